"""Jupyter knows a notebook by its path. These keep what it files under that with the tier, whoever moves it.

Jupyter has no hooks for this, so each wraps a few methods of one of its managers, and catches up with the log of moves
just before the manager answers. That needs no browser and no polling. In the same way, `absence` keeps a drive that is
away from passing for a deleted folder.
"""

from logging import Logger
from pathlib import Path
from typing import Any

from tierlab.server.host import ProjectHost
from tierlab.server.jupyter import absence, checkpoints, collaboration, sessions
from tierlab.server.jupyter.paths import Paths


def follow_moves(server: Any, host: ProjectHost, root: Path, log: Logger) -> None:
    sessions.follow_moves(server.session_manager, Paths(host, root, log))
    sessions.tell_kernels_their_tier(server.session_manager, host, root)
    checkpoints.follow_moves(server.contents_manager, host, root)
    absence.tell_away_from_gone(server.contents_manager, host, root)
    if file_ids := server.web_app.settings.get("file_id_manager"):
        collaboration.follow_moves(server, file_ids, Paths(host, root, log))
