"""Lets one process compute a result while the others wait for it."""

import logging
import os
from collections.abc import Iterable, Iterator
from contextlib import ExitStack, contextmanager
from contextvars import ContextVar

from tierlab.cache.digests import digest_of
from tierlab.cache.files import make_folder
from tierlab.cache.places import Places

LOCK_FOLDER = ".locks"
log = logging.getLogger("tierlab.cache")
# A stage may call itself, and must not wait for itself.
_held: ContextVar[frozenset[str]] = ContextVar("held", default=frozenset())


@contextmanager
def computing(sidecars: Iterable[str], places: Places, what: str | None) -> Iterator[None]:
    """Hold the lock of each result. The system frees the locks of a process that dies, so no wait has a limit.

    `what` names the result in the line that announces a wait. With None, a taken lock is a `TimeoutError`.
    """
    from filelock import FileLock, Timeout

    folder = os.path.join(places.cache, LOCK_FOLDER)
    make_folder(folder)
    files = {os.path.join(folder, digest_of(places.shorten(os.path.abspath(path)))) for path in sidecars}
    with ExitStack() as stack:
        for file in sorted(files - _held.get()):  # Always in one order, so that no two processes wait for each other.
            lock = FileLock(file)
            try:
                lock.acquire(blocking=False)
            except Timeout:
                if what is None:
                    raise
                log.warning("Waiting for %s: another process is computing it.", what)
                lock.acquire(poll_interval=0.1)
            except (OSError, NotImplementedError) as error:
                log.info("No lock can be taken in %s (%s), so two processes may compute one result.", folder, error)
                continue
            stack.callback(lock.release)
        stack.callback(_held.reset, _held.set(_held.get() | files))
        yield
