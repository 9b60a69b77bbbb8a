"""Windows does not rename what a program has open or runs in, nor a folder above that. This finds out which it is."""

import os
import stat
import sys
import time
from collections import deque
from contextlib import suppress
from pathlib import Path

from tierlab.errors import InUseError

# The caller holds the project's lock, and a folder of data may be huge.
_SEARCH_SECONDS = 5.0
_SHARING_VIOLATION = 32
JUNCTION_TAG = 0xA0000003


def refusal(path: Path) -> InUseError | None:
    """Why this file or folder could not be renamed or replaced, if a program is the reason."""
    if os.name != "nt" or (held := _first_held(path)) is None:
        return None
    if not held.is_dir():
        message = f"{held} is open in a program, and Windows does not move or replace such a file. Close it there"
    elif held == Path.cwd():
        message = f"This program runs in {held}, and Windows does not move such a folder. Leave it with os.chdir()"
    else:
        message = (
            f"A notebook's kernel, a terminal or another program runs in {held}, and Windows does not move such a "
            "folder. Shut that down"
        )
    return InUseError(f"{message}, and try again.", path)


def _first_held(top: Path) -> Path | None:
    """Level by level, since kernels run near the top."""
    waiting, deadline = deque([top]), time.monotonic() + _SEARCH_SECONDS
    while waiting and time.monotonic() < deadline:
        if _is_held(str(path := waiting.popleft())):
            return path
        with suppress(OSError):
            # What lies behind a link or a junction does not move.
            if stat.S_ISDIR((info := path.lstat()).st_mode) and getattr(info, "st_reparse_tag", 0) != JUNCTION_TAG:
                waiting += path.iterdir()
    return None


def _is_held(path: str) -> bool:
    """It asks for the right that a rename needs, and changes nothing."""
    if sys.platform == "win32":
        import _winapi

        delete, share_all, open_existing, folders_and_links = 0x10000, 7, 3, 0x02200000
        try:
            _winapi.CloseHandle(_winapi.CreateFile(path, delete, share_all, 0, open_existing, folders_and_links, 0))
        except OSError as error:
            return error.winerror == _SHARING_VIOLATION
    return False
