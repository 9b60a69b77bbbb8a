"""Jupyter answers 404 for whatever is on a drive that is away. Its file browser takes that for a deleted folder: it
leaves the folder, and takes the focus with a dialog at every refresh. On a 503 it keeps still, and asks again later.
"""

import asyncio
import inspect
import os
from pathlib import Path
from typing import Any

from tornado.web import HTTPError

from tierlab.errors import UnreachableError
from tierlab.server.host import ProjectHost


def tell_away_from_gone(contents: Any, host: ProjectHost, root: Path) -> None:
    get, root = contents.get, root.resolve()

    def doubt(error: HTTPError, path: str) -> None:
        if error.status_code != 404 or (project := host.project) is None:
            return
        try:
            project.extras.ground.require_reachable()
            # The system may answer that from memory for a while, but not this.
            list(project.project_folder.iterdir())
        except (UnreachableError, OSError):
            if Path(os.path.realpath(root / path.strip("/"))).is_relative_to(_lost_with(project.project_folder)):
                raise HTTPError(503, "The project's folder cannot be reached. Connect its drive.") from None

    async def get_later(path: str, *args: Any, **options: Any) -> Any:
        try:
            return await get(path, *args, **options)
        except HTTPError as error:
            await asyncio.to_thread(doubt, error, path)
            raise

    def get_now(path: str, *args: Any, **options: Any) -> Any:
        try:
            return get(path, *args, **options)
        except HTTPError as error:
            doubt(error, path)
            raise

    # A manager calls its own `get`, so that has to stay of the kind that it was.
    contents.get = get_later if inspect.iscoroutinefunction(get) else get_now


def _lost_with(folder: Path) -> Path:
    """The highest folder that went with this one. `Path.is_dir` would raise the drive's error."""
    folder = Path(os.path.realpath(folder))
    return next((one for one in reversed(folder.parents) if not os.path.isdir(one)), folder)  # noqa: PTH112
