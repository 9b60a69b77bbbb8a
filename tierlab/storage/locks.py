"""Locks that hold between threads, processes and, where the drive allows, machines."""

import errno
import os
import threading
import time
from collections.abc import Iterator
from contextlib import AbstractContextManager, ExitStack, contextmanager, suppress
from pathlib import Path

from tierlab.errors import LockTimeoutError
from tierlab.storage.files import explaining_read_only, own_access

TIMEOUT = 60.0
# Where the system cannot release a dead program's lock, one that is not renewed for this long is taken over.
ABANDONED_AFTER = 15.0
_POLL = 0.002
_UNSUPPORTED = (errno.ENOLCK, errno.ENOSYS, errno.EOPNOTSUPP, errno.EINVAL)


class _Holder:
    """Threads queue here first: on NFS the system's lock does not tell one thread from another."""

    def __init__(self) -> None:
        self.turn = threading.RLock()
        self.depth = 0


_holders: dict[Path, _Holder] = {}
if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_holders.clear)


def _timeout_error(lock_file: Path, timeout: float) -> LockTimeoutError:
    return LockTimeoutError(
        f"Another program has held {lock_file} for over {timeout:g} s, so nothing was changed. "
        "A large move or import may be under way: try again when it has finished."
    )


@contextmanager
def _system_lock(lock_file: Path, timeout: float) -> Iterator[None]:
    import filelock  # Slow to import, and readers never need it.

    # Whoever may write in the folder must be able to lock. Our own fallback outlasts a crash on another machine.
    lock = filelock.FileLock(lock_file, mode=0o666, fallback_to_soft=False)
    try:
        with own_access():
            lock.acquire(timeout=timeout, poll_interval=_POLL)
    except filelock.Timeout:
        raise _timeout_error(lock_file, timeout) from None
    try:
        yield
    finally:
        lock.release()


@contextmanager
def _folder_lock(lock_file: Path, timeout: float) -> Iterator[None]:
    """For mounts with no locks: making a folder is atomic everywhere."""
    marker = lock_file.with_name(lock_file.name + ".held")
    deadline = time.monotonic() + timeout
    seen, seen_at = None, 0.0
    while True:
        with suppress(FileExistsError):
            marker.mkdir()
            break
        now = time.monotonic()
        with suppress(FileNotFoundError):
            # Timed by our own clock, since the drive's may be set differently.
            if (renewed := marker.stat().st_mtime_ns) != seen:
                seen, seen_at = renewed, now
            elif now - seen_at > ABANDONED_AFTER:
                marker.rmdir()
                continue
        if now > deadline:
            raise _timeout_error(lock_file, timeout)
        time.sleep(_POLL * 5)

    released = threading.Event()

    def renew() -> None:
        while not released.wait(ABANDONED_AFTER / 5):
            with suppress(OSError):
                os.utime(marker)

    threading.Thread(target=renew, daemon=True).start()
    try:
        yield
    finally:
        released.set()
        with suppress(OSError):
            marker.rmdir()


@contextmanager
def holding(lock_file: Path, timeout: float = TIMEOUT) -> Iterator[bool]:
    """Hold the lock. A thread may take it again; the value is true for its outermost hold."""
    holder = _holders.setdefault(lock_file, _Holder())
    if not holder.turn.acquire(timeout=timeout):
        raise _timeout_error(lock_file, timeout)
    holder.depth += 1
    try:
        with ExitStack() as stack:
            if holder.depth == 1:
                with explaining_read_only(lock_file.parent):
                    try:
                        stack.enter_context(_system_lock(lock_file, timeout))
                    except (OSError, NotImplementedError) as error:
                        if isinstance(error, OSError) and error.errno not in _UNSUPPORTED:
                            raise
                        stack.enter_context(_folder_lock(lock_file, timeout))
            yield holder.depth == 1
    finally:
        holder.depth -= 1
        holder.turn.release()


def locked(path: Path, timeout: float = TIMEOUT) -> AbstractContextManager[bool]:
    """Lock one file or folder, through a hidden sibling."""
    return holding(path.with_name(f".{path.name}.lock"), timeout)
