"""Telling cheaply whether a file has changed, for the watcher, the index and the cache."""

import os
import time
from collections.abc import Callable, Sequence
from contextlib import suppress
from operator import attrgetter

Stamp = tuple[int, int, int, int]
# It differs after a write, unless that came within the same tick of the file clock.
stamp: Callable[[os.stat_result], Stamp] = attrgetter("st_size", "st_mtime_ns", "st_ctime_ns", "st_ino")

# Where stamps are kept by the thousand they are hashed. No file has these hashes.
MISSING, UNKNOWN = 0, -1
_SECOND = 10**9
# A file server's clock may be this far from ours.
_SKEW = 600 * _SECOND


def stamp_of(path: str | os.PathLike[str]) -> Stamp | None:
    """It does not open the file, which would make a sync client fetch it."""
    try:
        return stamp(os.stat(path))
    except (OSError, ValueError):
        return None


def fine_stamp_of(path: str) -> Stamp | None:
    """None if the file clock counts whole seconds, in which several writes fit."""
    found = stamp_of(path)
    return found if found and found[1] % _SECOND else None


def hashed_in(folder: str, names: Sequence[str]) -> list[int]:
    descriptor = None
    if os.stat in os.supports_dir_fd and len(names) > 4:
        with suppress(OSError):
            descriptor = os.open(folder, os.O_RDONLY)
    hashes, look = [], os.stat
    try:
        for name in names if descriptor is not None else [os.path.join(folder, name) for name in names]:
            try:
                hashes.append(hash(stamp(look(name, dir_fd=descriptor))))
            except OSError:
                hashes.append(MISSING)
    finally:
        if descriptor is not None:
            os.close(descriptor)
    return hashes


def hashed_if_settled(path: str) -> int:
    """`UNKNOWN` while the stamp cannot be relied on. A folder's differs after a file is added, removed or replaced."""
    try:
        info = os.stat(path)
    except OSError:
        return MISSING
    return UNKNOWN if seconds_unsettled(info) else hash(stamp(info))


def _last_change(info: os.stat_result) -> tuple[int, int]:
    """When it was, and for how long a later change could be given the same time."""
    # Windows keeps a file's creation in ctime.
    changed = info.st_mtime_ns if os.name == "nt" else max(info.st_mtime_ns, info.st_ctime_ns)
    return changed, (_SECOND // 20 if changed % _SECOND else 5 * _SECOND // 2)


def seconds_unsettled(info: os.stat_result) -> float:
    """How much longer, by this machine's clock, another write could leave the stamp as it is."""
    (changed, tick), now = _last_change(info), time.time_ns()
    return (changed + tick - now) / _SECOND if abs(now - changed) < tick else 0.0


class Clock:
    """For whoever looks again and again. It does not rely on the drive's clock agreeing with ours."""

    def __init__(self) -> None:
        self._newest = 0
        self._doubted: dict[str, tuple[int, int]] = {}

    def has_passed(self, path: str, info: os.stat_result) -> bool:
        """Whether the file clock has moved on since the last change, so that the stamp holds. Ask before reading."""
        changed, tick = _last_change(info)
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
