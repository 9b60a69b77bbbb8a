"""Reading and writing single files so that nobody ever sees half of one."""

import errno
import os
import stat
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from functools import lru_cache
from pathlib import Path
from typing import TypeVar

from tierlab.errors import LimitError, ReadOnlyError

T = TypeVar("T")

TEMPORARY_SUFFIX = ".tierlab-tmp"
_RETRY_DELAYS = (0.01, 0.02, 0.05, 0.1, 0.2, 0.4, 0.8)
_BUFFER = 4096  # With a size given, Python does not ask whether the file is a terminal.
_JUNCTION_TAG = 0xA0000003
_own_access: ContextVar[bool] = ContextVar("tierlab_own_access", default=False)


def is_own_access() -> bool:
    """Whether tierlab, not the user's code, is opening a file. The cache does not count those as inputs."""
    return _own_access.get()


@contextmanager
def own_access() -> Iterator[None]:
    token = _own_access.set(True)
    try:
        yield
    finally:
        _own_access.reset(token)


def joined(folder: str | os.PathLike[str], *names: str) -> Path:
    """As `Path(folder, *names)`. Parsing is slow, and a tier asks for its parents' folders at every step."""
    return _parsed(os.fspath(folder), *names)


# By text, since Windows paths that differ in case are equal.
@lru_cache(maxsize=256)
def _parsed(folder: str, *names: str) -> Path:
    return _parsed(folder).joinpath(*names) if names else Path(folder)


def _may_pass(error: OSError) -> bool:
    # Windows refuses a file that a virus scanner, a sync client or another reader has open.
    if isinstance(error, PermissionError):
        return os.name == "nt" or hasattr(error, "winerror")
    return error.errno in (errno.EBUSY, errno.ESTALE)


def retrying(action: Callable[[], T]) -> T:
    for delay in _RETRY_DELAYS:
        try:
            return action()
        except OSError as error:
            if not _may_pass(error):
                raise
        time.sleep(delay)
    return action()


def read_bytes(path: Path, limit: int | None = None) -> bytes | None:
    """The file's content, or None if there is no file."""

    def read() -> bytes:
        with path.open("rb", buffering=0) as stream:
            if limit is not None and os.fstat(stream.fileno()).st_size > limit:
                raise LimitError(f"{path} is over the limit of {limit >> 20} MB. Keep bulky data in a file of its own.")
            return stream.readall()

    token = _own_access.set(True)
    try:
        return retrying(read)
    except (FileNotFoundError, NotADirectoryError):
        return None
    finally:
        _own_access.reset(token)


def list_names(folder: Path) -> list[str]:
    """What the folder holds, in no order. A missing folder is empty."""
    try:
        with own_access():
            return os.listdir(folder)  # noqa: PTH208 - a Path for each of 100,000 names is slow.
    except (FileNotFoundError, NotADirectoryError):
        return []


def list_folders(folder: Path) -> list[str]:
    """The names of the sub-folders, links to folders included."""
    try:
        with os.scandir(folder) as entries:
            return [entry.name for entry in entries if entry.is_dir()]
    except (FileNotFoundError, NotADirectoryError):
        return []


def is_link(path: Path | str) -> bool:
    """A symbolic link or a junction, which is the kind that a Windows user may make with no special rights."""
    try:
        info = os.lstat(path)
    except OSError:
        return False
    return stat.S_ISLNK(info.st_mode) or getattr(info, "st_reparse_tag", 0) == _JUNCTION_TAG


def is_dead_link(path: Path) -> bool:
    """As one to a drive that is not connected is. `Path.exists` raises for some of those on Windows."""
    return is_link(path) and not os.path.exists(path)  # noqa: PTH110


def replace(source: Path, target: Path) -> None:
    retrying(lambda: source.replace(target))


@contextmanager
def explaining_read_only(path: Path) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        if error.errno not in (errno.EACCES, errno.EPERM, errno.EROFS):
            raise
        raise ReadOnlyError(
            f"{path} cannot be changed: it is read-only, or another program holds it open. "
            "Close that program, or ask the folder's owner for write access."
        ) from error


def copy_permissions(old: os.stat_result, path: Path) -> None:
    # Mounts without permissions refuse these, and only root may give a file away.
    if hasattr(os, "chown"):
        for owner in (old.st_uid, -1):
            with suppress(OSError):
                os.chown(path, owner, old.st_gid)
                break
    with suppress(OSError):
        path.chmod(stat.S_IMODE(old.st_mode))


def write_atomic(path: Path, data: bytes, flush: bool = True) -> None:
    """Write a sibling, flush it and rename it into place. A file that is replaced keeps its mode and group."""
    try:
        old = path.lstat()
        if stat.S_ISLNK(old.st_mode):
            path = path.resolve()
            old = path.stat()
    except FileNotFoundError:
        old = None
    sibling = path.with_name(f".{os.urandom(6).hex()}{TEMPORARY_SUFFIX}")
    with own_access(), explaining_read_only(path):
        # A rename would get round the file's own protection.
        if old is not None and not os.access(path, os.W_OK):
            raise PermissionError(errno.EACCES, "read-only", str(path))
        try:
            with sibling.open("xb", buffering=_BUFFER) as stream:
                if old is not None:
                    copy_permissions(old, sibling)
                stream.write(data)
                stream.flush()
                if flush:
                    os.fsync(stream.fileno())
            replace(sibling, path)
        except BaseException:
            with suppress(OSError):
                sibling.unlink()
            raise
