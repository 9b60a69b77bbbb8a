"""Reading on a drive where each request is a round trip: ask less, and ask for several things at once."""

import os
import time
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import NamedTuple, TypeVar

from tierlab.storage import files, ground, stamps
from tierlab.storage.recent import Recent

T = TypeVar("T")
R = TypeVar("R")

_AT_ONCE = 8
_LARGEST_KEPT = 16 << 10
# How long a stamp is trusted that only this machine's clock calls settled. Drives remember stamps for as long.
_BRIEFLY = 1.0


class _Kept(NamedTuple):
    stamp: stamps.Stamp
    data: bytes
    until: float


_kept = Recent[_Kept](2000)
_clock = stamps.Clock()


def read_bytes(path: Path, limit: int | None) -> bytes | None:
    """As `files.read_bytes`. On a slow drive, a file whose stamp has not changed is not opened again."""
    if not ground.may_read_from_memory(path):
        return files.read_bytes(path, limit)
    kept, now = _kept.get(path), time.monotonic()
    if kept and now < kept.until and stamps.stamp_of(path) == kept.stamp:
        return kept.data
    if (found := files.read_with_info(path, limit)) is None:
        return None
    data, info = found
    is_sure = _clock.has_passed(os.fspath(path), info)
    if len(data) == info.st_size <= _LARGEST_KEPT and (is_sure or not stamps.seconds_unsettled(info)):
        _kept.put(path, _Kept(stamps.stamp(info), data, float("inf") if is_sure else now + _BRIEFLY))
    return data


def overlapped(work: Callable[[T], R], items: Sequence[T]) -> list[R]:
    if len(items) < 2:
        return [work(item) for item in items]
    from concurrent.futures import ThreadPoolExecutor

    pool = ThreadPoolExecutor(_AT_ONCE, "tierlab-reading")
    try:
        return list(pool.map(work, items))
    finally:
        pool.shutdown(cancel_futures=True)


def signs_in(folder: Path) -> dict[str, object]:
    """For each name, what the listing itself tells that differs once the file is replaced."""

    def look() -> dict[str, object]:
        with os.scandir(folder) as entries:
            if os.name == "nt":
                return {one.name: stamps.stamp(one.stat(follow_symlinks=False)) for one in entries}
            return {one.name: one.inode() for one in entries}

    return files.looked_at(folder, look) or {}
