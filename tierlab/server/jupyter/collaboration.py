"""With jupyter-collaboration, an open document lives in the server, and is saved to wherever its file's id points."""

import asyncio
from collections.abc import Callable
from datetime import UTC, datetime
from typing import TYPE_CHECKING, Any

from tierlab.server.jupyter.paths import Paths
from tierlab.tree import envlines

if TYPE_CHECKING:
    from tierlab.editing.trail import Step


class _FileIds:
    def __init__(self, server: Any, manager: Any, paths: Paths) -> None:
        self._server, self._manager, self._paths = server, manager, paths
        self._get_id, self._get_path = manager.get_id, manager.get_path
        # Only an id that has been asked about can have an open document.
        self._in_use: set[str] = set()
        self._is_catching_up = False
        self._tasks: set[asyncio.Task[None]] = set()

    def caught_up(self, method: Callable[[str], str | None], takes_id: bool) -> Callable[[str], str | None]:
        def call(given: str) -> str | None:
            if not self._is_catching_up:
                self._is_catching_up = True
                try:
                    self._catch_up()
                except Exception:  # It runs the user's classes, and Jupyter must work whatever they do.
                    self._paths.log.exception("tierlab could not move the ids of open files")
                finally:
                    self._is_catching_up = False
            answer = method(given)
            if answer:
                self._in_use.add(given if takes_id else answer)
            return answer

        return call

    def _catch_up(self) -> None:
        if not (steps := self._paths.new_steps()):
            return
        paths = {file_id: path for file_id in self._in_use if (path := self._get_path(file_id))}
        followed: dict[str, list[Step]] = {}
        for step in steps:
            for file_id, old in paths.items():
                if (new := self._paths.after(step, file_id, old, paths.values())) != old:
                    if self._get_id(new):  # That of a file which is gone.
                        self._manager.delete(new)
                    self._manager.move(old, new)
                    paths[file_id] = new
                    followed.setdefault(file_id, []).append(step)
        for file_id, taken in followed.items():
            if any(step.rewrites_notebooks for step in taken) and paths[file_id].endswith(".ipynb"):
                self._keep_unsaved_edits(file_id, paths[file_id], taken)

    def _keep_unsaved_edits(self, file_id: str, path: str, steps: "list[Step]") -> None:
        """The move has changed the file's `env` line. Seeing that, the document would be read again, and lose them."""
        point = self._server.extension_manager.extension_points.get("jupyter_server_ydoc")
        file = self._paths.root / path
        if not point or file_id not in point.app.file_loaders:
            return
        loader = point.app.file_loaders[file_id]
        before = loader.last_modified
        if file.exists():
            loader.last_modified = datetime.fromtimestamp(file.lstat().st_mtime, UTC)

        async def change_env_lines() -> None:
            try:
                shared = await point.app.get_document(room_id=f"json:notebook:{file_id}", copy=False)
                for text in (cell["source"] for cell in shared.ycells if cell["cell_type"] == "code"):
                    source = old = str(text)
                    for step in steps:
                        source = envlines.renamed_in(source, step.renamed)
                    if source != old:
                        text.clear()
                        text.insert(0, source)
            except Exception:
                loader.last_modified = before  # So it is read again after all, with the right line.
                self._paths.log.exception("tierlab could not change the env line of the open %s", path)

        self._tasks.add(task := asyncio.get_running_loop().create_task(change_env_lines()))
        task.add_done_callback(self._tasks.discard)


def follow_moves(server: Any, manager: Any, paths: Paths) -> None:
    file_ids = _FileIds(server, manager, paths)
    for name in ("index", "get_id", "get_path"):
        setattr(manager, name, file_ids.caught_up(getattr(manager, name), takes_id=name == "get_path"))
