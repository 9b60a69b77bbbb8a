"""Whether to run a project's file that the user did not name, and that was only found in a folder above."""

import os
import stat
import sys
from pathlib import Path

from tierlab.errors import ProjectLoadError


def may_be_a_strangers(file: Path) -> bool:
    """Not if it is the user's own, the administrator's, or in a folder that only one of the user's groups writes."""
    if sys.platform == "win32":  # Python tells no owners there.
        return False
    folder = file.parent.stat()
    if file.lstat().st_uid in (os.geteuid(), 0):
        return False
    is_groups = folder.st_mode & (stat.S_IWGRP | stat.S_IWOTH) == stat.S_IWGRP
    return not (is_groups and folder.st_gid in (os.getegid(), *os.getgroups()))


def shown(file: Path) -> str:
    """A stranger may have chosen the folder's name too, and a terminal must not obey it."""
    return str(file) if str(file).isprintable() else ascii(str(file))


def confirm(file: Path) -> None:
    """On a terminal it asks about a stranger's file. Anywhere else it refuses one."""
    if not may_be_a_strangers(file):
        return
    doubt = f"{shown(file)} was found above this folder, and belongs to another user. It would run with your rights."
    if sys.stdin and sys.stdin.isatty():
        print(doubt, "Run it? [y/N] ", end="", file=sys.stderr, flush=True)
        if sys.stdin.readline().strip().lower() in ("y", "yes"):
            return
    raise ProjectLoadError(f"{doubt} If you trust it, work from its own folder, or give that folder's path.", file)
