"""One writer at a time, with no lock file left among the user's data."""

import os
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from tierlab.metadir.names import LOCK_FILE
from tierlab.storage.locks import holding


@contextmanager
def folder_locked(folder: Path) -> Iterator[None]:
    """Removing the file is safe: a waiter starts again if it is gone, and Windows refuses."""
    path = folder / LOCK_FILE
    try:
        with holding(path) as outermost:
            if not outermost:
                raise RuntimeError(f"{folder} is being written. A member's write(folder) must use the given folder.")
            try:
                yield
            finally:
                if os.name != "nt":
                    _remove(path)
    finally:
        if os.name == "nt":
            _remove(path)


def _remove(path: Path) -> None:
    with suppress(OSError):
        path.unlink()
