"""Lets one process compute a result while the others wait for it."""

import logging
import os
import time
from collections.abc import Iterable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path

from tierlab.errors import LockTimeoutError
from tierlab.storage.locks import holding
from tierlab.tracing.digests import digest_of
from tierlab.tracing.files import make_folder
from tierlab.tracing.places import Places

log = logging.getLogger("tierlab.cache")


@contextmanager
def computing(sidecars: Iterable[str], places: Places, what: str | None) -> Iterator[None]:
    """Hold the lock of each result. A dead process's locks are freed, so the wait needs no limit.

    `what` names the result in the line that announces a wait. With None, a taken lock is a `LockTimeoutError`.
    """
    folder = os.path.join(places.cache, ".locks")
    make_folder(folder)
    files = {Path(folder, digest_of(places.shorten(os.path.abspath(path)))) for path in sidecars}
    with ExitStack() as stack:
        for file in sorted(files):  # Always in one order, so that no two processes wait for each other.
            try:
                stack.enter_context(holding(file, timeout=0))
            except LockTimeoutError:
                if what is None:
                    raise
                log.warning("Waiting for %s: another process is computing it.", what)
                _wait_for(file, stack)
        yield


def _wait_for(file: Path, stack: ExitStack) -> None:
    """This may take hours, so ask seldom."""
    while True:
        time.sleep(0.1)
        with suppress(LockTimeoutError):
            stack.enter_context(holding(file, timeout=0))
            return
