"""Locks that hold between threads, processes and machines.

Some mounts refuse the system's lock, and some only pretend to have it. So everybody also makes a marker, which is
atomic on every drive. The system's lock is kept because it tells at once that a holder on this machine has died.
"""

import errno
import os
import stat
import threading
import time
from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager, nullcontext, suppress
from functools import cache
from pathlib import Path

from tierlab.errors import LockTimeoutError
from tierlab.storage import authors, files, ground

TIMEOUT = 60.0
# Another machine's marker is taken over when it has not been renewed for this long.
ABANDONED_AFTER = 15.0
# A marker that stays empty for this long was left by a program that died just as it made it.
_SIGNED_WITHIN = 3.0
_POLL = 0.002
_UNSUPPORTED = (errno.ENOLCK, errno.ENOSYS, errno.EOPNOTSUPP, errno.EINVAL)
_FLAGS = os.O_RDWR | getattr(os, "O_NOFOLLOW", 0)


class _Holder:
    """Threads queue here first: on NFS the system's lock does not tell one thread from another."""

    def __init__(self) -> None:
        self.turn = threading.RLock()
        self.depth = 0
        self.thread: int | None = None


class _Renewer:
    """One thread keeps the markers fresh that this process holds."""

    def __init__(self) -> None:
        self.markers: set[Path] = set()
        self._is_started = False

    def add(self, marker: Path) -> None:
        self.markers.add(marker)
        if not self._is_started:
            self._is_started = True
            threading.Thread(target=self._run, name="tierlab-locks", daemon=True).start()

    def _run(self) -> None:
        while True:
            time.sleep(ABANDONED_AFTER / 5)
            for marker in list(self.markers):
                with suppress(OSError):
                    os.utime(marker)


_holders: dict[Path, _Holder] = {}
_renewer = _Renewer()
# The signatures of our markers that stayed because the drive had gone. We need not wait to take those over.
_not_removed: set[bytes] = set()


def _start_afresh() -> None:
    global _renewer
    _holders.clear()
    _not_removed.clear()
    _renewer = _Renewer()


if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_start_afresh)


def _timeout_error(lock_file: Path, timeout: float) -> LockTimeoutError:
    return LockTimeoutError(
        f"Another program has held {lock_file} for over {timeout:g} s, so nothing was changed. "
        "A large move or import may be under way: try again when it has finished."
    )


def _opened(lock_file: Path) -> int:
    with suppress(FileNotFoundError):
        return files.retrying(lambda: os.open(lock_file, _FLAGS))
    descriptor = os.open(lock_file, _FLAGS | os.O_CREAT, 0o666)
    with suppress(OSError):  # Whoever may write in the folder must be able to lock.
        lock_file.chmod(0o666)
    ground.share(lock_file)
    return descriptor


def _take_system_lock(descriptor: int, deadline: float) -> bool | None:
    """False if time ran out, and None if the drive has no locks."""
    import filelock  # Slow to import, and readers never need it.

    try:
        while not filelock.lock_descriptor(descriptor, blocking=False):
            if time.monotonic() > deadline:
                return False
            time.sleep(_POLL)
    except (OSError, NotImplementedError) as error:
        if isinstance(error, OSError) and error.errno not in _UNSUPPORTED:
            raise
        return None
    return True


def _was_removed(info: os.stat_result, lock_file: Path) -> bool:
    """By its last holder, while we waited. Some drives count no links at all."""
    return not info.st_nlink and not ((now := files.info_of(lock_file)) and os.path.samestat(info, now))


def _release(descriptor: int, has_lock: bool) -> None:
    """Closing frees the lock even if the drive has gone, but not while a forked process has the file open."""
    import filelock

    with suppress(OSError):
        if has_lock:
            filelock.unlock_descriptor(descriptor)
    with suppress(OSError):
        os.close(descriptor)


@cache
def _system() -> str:
    """Containers have names of their own, but share their host's locks."""
    with suppress(OSError):
        return Path("/proc/sys/kernel/random/boot_id").read_text().strip()
    return authors.machine()


def _is_left_over(signature: bytes, scope: str | None) -> bool:
    return signature in _not_removed or (scope is not None and signature.partition(b"\n")[0] == scope.encode())


def _make_marker(marker: Path, signature: bytes, scope: str | None, deadline: float) -> bool:
    """`scope` is where our system lock surely holds. A marker that was made in the same scope is a dead program's.

    It gives up only on a holder that is seen to be alive, so that a dead one's work is always cleared up.
    """
    seen, seen_at, is_alive = None, 0.0, False
    while True:
        try:
            with marker.open("xb", buffering=0) as stream, suppress(OSError):
                stream.write(signature)
        except (FileExistsError, PermissionError) as error:
            # Release 0.1 makes a folder. Windows refuses to open that, or a file that is being deleted.
            if isinstance(error, PermissionError) and (os.name != "nt" or not os.path.lexists(marker)):
                raise
        else:
            ground.share(marker)
            return True
        now = time.monotonic()
        with suppress(FileNotFoundError, PermissionError):
            # Timed by our own clock, since the drive's may be set differently.
            if (info := marker.stat()).st_mtime_ns != seen:
                seen, seen_at, is_alive = info.st_mtime_ns, now, seen is not None
            is_folder = stat.S_ISDIR(info.st_mode)
            is_unsigned = not is_folder and not info.st_size
            is_old = now - seen_at > (_SIGNED_WITHIN if is_unsigned else ABANDONED_AFTER)
            if is_old or (not is_folder and (scope or _not_removed) and _is_left_over(marker.read_bytes(), scope)):
                marker.rmdir() if is_folder else marker.unlink()
                continue
        if now > deadline + (0 if is_alive else ABANDONED_AFTER + 1):
            return False
        time.sleep(_POLL * 5)


@contextmanager
def _between_processes(lock_file: Path, timeout: float) -> Iterator[None]:
    marker, deadline = lock_file.with_name(lock_file.name + ".held"), time.monotonic() + timeout
    descriptor = has_lock = None
    try:
        with files.own_access(), files.explaining_read_only(lock_file.parent):
            while descriptor is None:
                descriptor = _opened(lock_file)
                has_lock = _take_system_lock(descriptor, deadline)
                info = os.fstat(descriptor)
                if has_lock and _was_removed(info, lock_file):
                    _release(descriptor, has_lock)
                    descriptor = None
            scope = f"{_system()} {info.st_dev}" if has_lock else None
            signature = f"{scope or '?'}\n{os.urandom(8).hex()}".encode()
            if has_lock is False or not _make_marker(marker, signature, scope, deadline):
                raise _timeout_error(lock_file, timeout)
        _renewer.add(marker)
        try:
            yield
        finally:
            _renewer.markers.discard(marker)
            try:
                files.retrying(marker.unlink)
            except OSError:
                _not_removed.add(signature)
    finally:
        if descriptor is not None:
            _release(descriptor, bool(has_lock))


def is_held(lock_file: Path) -> bool:
    """By this thread."""
    return (holder := _holders.get(lock_file)) is not None and holder.thread == threading.get_ident()


@contextmanager
def holding(lock_file: Path, timeout: float = TIMEOUT) -> Iterator[bool]:
    """Hold the lock. A thread may take it again; the value is true for its outermost hold."""
    holder = _holders.setdefault(lock_file, _Holder())
    if not holder.turn.acquire(timeout=timeout):
        raise _timeout_error(lock_file, timeout)
    holder.depth, holder.thread = holder.depth + 1, threading.get_ident()
    try:
        with _between_processes(lock_file, timeout) if holder.depth == 1 else nullcontext():
            yield holder.depth == 1
    finally:
        holder.depth -= 1
        holder.thread = holder.thread if holder.depth else None
        holder.turn.release()


def locked(path: Path, timeout: float = TIMEOUT) -> AbstractContextManager[bool]:
    """Lock one file or folder, through a hidden sibling."""
    return holding(path.with_name(f".{path.name}.lock"), timeout)
