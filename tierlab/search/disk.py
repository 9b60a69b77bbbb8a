"""Telling cheaply whether files have changed, and reading those that have."""

import os
import stat
import sys
import time
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from tierlab.storage import files, jsonfile

# No file has these stamps.
MISSING, UNKNOWN = 0, -1

_SECOND = 10**9
# A file server's clock may be this far from ours.
_SKEW = 600 * _SECOND


def stamps_of(folder: str, names: Sequence[str]) -> list[int]:
    """A number for each file, which differs after a write unless that came within the same tick of the clock."""
    descriptor = None
    if os.stat in os.supports_dir_fd and len(names) > 4:
        try:
            descriptor = os.open(folder, os.O_RDONLY)
        except OSError:
            descriptor = None
    stamps, look = [], os.stat
    try:
        for name in names if descriptor is not None else [os.path.join(folder, name) for name in names]:
            try:
                info = look(name, dir_fd=descriptor)
                stamps.append(hash((info.st_mtime_ns, info.st_ctime_ns, info.st_size, info.st_ino)))
            except OSError:
                stamps.append(MISSING)
    finally:
        if descriptor is not None:
            os.close(descriptor)
    return stamps


def _last_change(path: str) -> tuple[int, int]:
    """When it was, and for how long a later change could be given the same time."""
    info = os.stat(path)
    changed = info.st_mtime_ns if os.name == "nt" else max(info.st_mtime_ns, info.st_ctime_ns)
    return changed, (_SECOND // 20 if changed % _SECOND else 5 * _SECOND // 2)


def folder_stamp(folder: str) -> int:
    """It differs after a file is added, removed or replaced. `UNKNOWN` while that cannot be relied on."""
    try:
        changed, tick = _last_change(folder)
    except OSError:
        return MISSING
    return UNKNOWN if abs(time.time_ns() - changed) < tick else changed


class Clock:
    """Says whether the file clock has moved on since a file's last change, so that its stamp can be trusted."""

    def __init__(self) -> None:
        self._newest = 0
        self._doubted: dict[str, tuple[int, int]] = {}

    def has_passed(self, path: str) -> bool:
        """Ask before reading the file. It does not rely on the drive's clock agreeing with ours."""
        try:
            changed, tick = _last_change(path)
        except OSError:
            return False
        now, elapsed = time.time_ns(), time.monotonic_ns()
        if self._newest < changed <= now:
            self._newest = changed
        doubted, since = self._doubted.pop(path, (None, 0))
        if doubted != changed:
            since = elapsed
        if changed + tick < max(self._newest, now - _SKEW) or elapsed - since > tick:
            return True
        self._doubted[path] = changed, since
        return False


def read_object(path: str, limit: int | None) -> dict[str, Any] | None:
    """None if the file is damaged. An `OSError` may pass with no change to the file, and so is raised."""
    file = Path(path)
    try:
        if not stat.S_ISREG(os.stat(path).st_mode):
            return None
        stored = jsonfile.parse(files.read_bytes(file, limit) or b"", file)[1]
    except ValueError:
        return None
    # Siblings have the same keys, and one copy of each is enough.
    return dict(zip(map(sys.intern, stored), stored.values(), strict=True))
