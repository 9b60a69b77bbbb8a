"""Who is told about the files that Python opens, lists and makes."""

import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from functools import cache
from typing import Any, Protocol

from tierlab.meta.reads import LOOKED_FOR

GLOBS = ("glob.glob/2", "pathlib.Path.glob", "pathlib.Path.rglob")
# From Python 3.12, `shutil.copy2` on Windows opens no file.
WINDOWS_COPY = "_winapi.CopyFile2"
_EVENTS = frozenset({"open", "os.listdir", "os.scandir", "os.mkdir", "os.rename", WINDOWS_COPY, LOOKED_FOR, *GLOBS})


class Watcher(Protocol):
    def notice(self, event: str, args: tuple[Any, ...]) -> None: ...


# None in a thread that runs no stage; empty while the cache does its own work.
_here: ContextVar[tuple[Watcher, ...] | None] = ContextVar("watchers", default=None)
_everywhere: list[Watcher] = []
_always: list[Watcher] = []


def current() -> tuple[Watcher, ...]:
    """A thread of no stage may be working for any of them, so all are told: a needless run beats a stale result."""
    here = _here.get()
    return tuple(_everywhere) if here is None else here


class Unwatched:
    """A block whose file access is the cache's own. It gives the watchers that it shuts out."""

    def __enter__(self) -> tuple[Watcher, ...]:
        outer = _here.get() or ()
        self._token = _here.set(())
        return outer

    def __exit__(self, *_: object) -> None:
        _here.reset(self._token)


@contextmanager
def watched_by(watcher: Watcher, outer: tuple[Watcher, ...] = ()) -> Iterator[None]:
    _install()
    token = _here.set((*outer, watcher))
    _everywhere.append(watcher)
    try:
        yield
    finally:
        _everywhere.remove(watcher)
        _here.reset(token)


def tell(event: str, args: tuple[Any, ...]) -> None:
    if _everywhere and (watchers := current()):
        with Unwatched():
            for watcher in watchers:
                watcher.notice(event, args)


def watch_always(watcher: Watcher) -> None:
    """Tell it of all that any thread does, the cache's own work included, until another takes its place."""
    _install()
    _always[:] = [watcher]


def _on_audit(event: str, args: tuple[Any, ...]) -> None:
    if event in _EVENTS:
        for watcher in _always:
            watcher.notice(event, args)
        tell(event, args)


@cache
def _install() -> None:
    """An audit hook can never be removed, so it waits until somebody really has to watch."""
    sys.addaudithook(_on_audit)
    if hasattr(os, "register_at_fork"):
        os.register_at_fork(after_in_child=lambda: _here.set(()))
