"""Digests of files and folders. A file is read again only when its size, times or identity have changed."""

import hashlib
import json
import os
import stat
import time
from collections.abc import Collection, Iterable
from contextlib import suppress
from typing import NamedTuple

from tierlab.storage import stamps
from tierlab.tracing.files import files_in, is_clutter, read_json, write_text
from tierlab.tracing.places import Places
from tierlab.tracing.watching import Unwatched

MEMO_FOLDER = ".digests"
_LARGE = 1 << 20
_MOST_REMEMBERED = 100_000
_remembered: dict[str, "FileState"] = {}


class FileState(NamedTuple):
    size: int
    digest: str
    # Empty if the file was so new that another write might have left its times as they were.
    stamp: str


def digest_of(data: bytes | str) -> str:
    return hashlib.sha256(data.encode("utf-8", "surrogatepass") if isinstance(data, str) else data).hexdigest()[:32]


def _stamp(status: os.stat_result) -> str:
    return "%d:%d:%d:%d" % stamps.stamp(status)  # noqa: UP031 - it is a tuple.


def _regular(path: str) -> os.stat_result | None:
    try:
        status = os.stat(path)
    except (OSError, ValueError):
        return None
    return status if stat.S_ISREG(status.st_mode) else None


def _read_state(path: str, status: os.stat_result) -> FileState:
    settled = not stamps.seconds_unsettled(status)
    with open(path, "rb") as file:
        digest = hashlib.file_digest(file, "sha256").hexdigest()[:32]
    return FileState(status.st_size, digest, _stamp(status) if settled else "")


def _large_state(path: str, status: os.stat_result, places: Places) -> FileState:
    """A large file's digest is kept in the cache, so that other stages and processes need not read it."""
    memo = os.path.join(places.cache, MEMO_FOLDER, digest_of(places.shorten(path)))
    with suppress(OSError, ValueError, TypeError):
        state = FileState(*read_json(memo))
        if state.stamp == _stamp(status):
            return state
    time.sleep(stamps.seconds_unsettled(status))
    state = _read_state(path, status)
    with suppress(OSError):  # A read-only cache still works.
        write_text(memo, json.dumps(state))
    return state


def file_state(path: str, places: Places) -> FileState | None:
    """None unless `path` is an ordinary file that can be read."""
    status = _regular(path)
    if status is None:
        return None
    state = _remembered.get(path)
    if state is None or state.stamp != _stamp(status):
        try:
            with Unwatched():
                state = _large_state(path, status, places) if status.st_size >= _LARGE else _read_state(path, status)
        except OSError:
            return None
        if len(_remembered) > _MOST_REMEMBERED:
            _remembered.clear()
        _remembered[path] = state
    return state


def file_change(path: str, before: FileState | None, places: Places) -> str | None:
    """How the file differs from `before`, as the end of a sentence."""
    if before is None:
        return "has appeared" if file_state(path, places) else None
    size, digest, stamp = before
    status = _regular(path)
    if status is None:
        return "is gone"
    if stamp == _stamp(status):
        return None
    now = file_state(path, places) if size == status.st_size else None
    return None if now and now.digest == digest else "changed"


def names_in(folder: str) -> list[str] | None:
    try:
        return os.listdir(folder)
    except (OSError, ValueError):
        return None


def listing_digest(names: Iterable[str] | None, ignoring: Collection[str]) -> str:
    if names is None:
        return "absent"
    return digest_of("/".join(sorted(name for name in names if name not in ignoring and not is_clutter(name))))


def content_digest(paths: Iterable[str], places: Places) -> str:
    """One digest for all that these files and folders hold, wherever they lie."""
    found = [(file[len(path) :], file_state(file, places)) for path in paths for file in files_in(path)]
    return digest_of(repr([(name.replace(os.sep, "/"), state and state.digest) for name, state in found]))
