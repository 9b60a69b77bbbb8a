"""Checkpoints under a `checkpoint_dir` of the site's own, which a script that moves a tier knows nothing of.

They are filed under the tier's reference in place of its name, and so need never be moved.
"""

import asyncio
from contextlib import suppress
from pathlib import Path, PurePosixPath
from typing import Any

from jupyter_core.utils import ensure_async

from tierlab.errors import TierlabError
from tierlab.server.host import ProjectHost
from tierlab.storage import files
from tierlab.tree import addressing, envlines
from tierlab.tree.belongings import CHECKPOINT_FOLDER


def follow_moves(contents: Any, host: ProjectHost, root: Path) -> None:
    checkpoints = getattr(contents, "checkpoints", None)
    if checkpoints is None or getattr(checkpoints, "checkpoint_dir", CHECKPOINT_FOLDER) == CHECKPOINT_FOLDER:
        return
    place, restore = checkpoints.checkpoint_path, contents.restore_checkpoint

    def owner_of(path: str) -> Any:
        if host.project is None or not path.endswith(".ipynb"):
            return None
        return addressing.by_notebook(host.project, root.resolve() / path.strip("/"))

    def checkpoint_path(checkpoint_id: str, path: str) -> Any:
        with suppress(TierlabError):
            if (tier := owner_of(path)) is not None:
                identifiers, since = tier._log.reference(tier.identifiers)
                first = tier.project.get_tier(identifiers).file
                path = str(PurePosixPath(path).with_stem(f"{first.stem} {since}" if since else first.stem))
        return place(checkpoint_id, path)

    def bind_to_own_tier(path: str) -> None:
        """A checkpoint from before a move names the tier as it was called then."""
        if (tier := owner_of(path)) is not None and (data := files.read_bytes(tier.file)):
            former = map(tier.project.get_tier, tier._log.former_identifiers(tier.identifiers))
            if content := envlines.rewritten(data, {one.name: tier.name for one in former}):
                files.write_atomic(tier.file, content)

    async def restore_checkpoint(checkpoint_id: str, path: str) -> None:
        await ensure_async(restore(checkpoint_id, path))
        await asyncio.to_thread(bind_to_own_tier, path)

    checkpoints.checkpoint_path, contents.restore_checkpoint = checkpoint_path, restore_checkpoint
