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

from tierlab.errors import LimitError, ReadOnlyError, UnreachableError
from tierlab.storage import ground, holders, pauses

T = TypeVar("T")

TEMPORARY_SUFFIX = ".tierlab-tmp"
# Two seconds in all. The tries are many, so that one falls between two reads by another program.
_RETRY_DELAYS = tuple(0.001 * 1.02**turn for turn in range(190))
_BUFFER = 4096  # With a size given, Python does not ask whether the file is a terminal.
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


def looked_at(path: Path, look: Callable[[], T], is_own: bool = True) -> T | None:
    """None only if it is missing, and not if it is out of reach."""
    token = _own_access.set(is_own)
    try:
        return retrying(look)
    except OSError as error:
        if ground.is_no_answer(error):
            raise ground.unreachable(path, str(error.strerror)) from error
        if not isinstance(error, FileNotFoundError | NotADirectoryError):
            raise
        try:
            if isinstance(error, FileNotFoundError):
                ground.confirm_absent(path)
        except UnreachableError:
            with suppress(OSError):  # Another program may just have made it, as when two start on a new project.
                return look()
            raise
        return None
    finally:
        _own_access.reset(token)


def read_bytes(path: Path, limit: int | None = None) -> bytes | None:
    """The file's content, or None if there is no file."""
    found = read_with_info(path, limit)
    return None if found is None else found[0]


def read_with_info(path: Path, limit: int | None = None) -> tuple[bytes, os.stat_result] | None:
    """The information is from before the content was read."""

    def read() -> tuple[bytes, os.stat_result]:
        with path.open("rb", buffering=0) as stream:
            info = os.fstat(stream.fileno())
            if limit is not None and info.st_size > limit:
                raise LimitError(f"{path} is over the limit of {limit >> 20} MB. Keep bulky data in a file of its own.")
            return stream.readall(), info

    if os.name != "nt":
        return looked_at(path, read)
    started, found = time.perf_counter(), looked_at(path, read)
    pauses.after_reading(path, started)
    return found


def require_missing(path: Path) -> None:
    """Before a file that could not be found is made anew. A drive remembers what is missing, but lists afresh."""
    if path.name in list_names(path.parent) and not is_dead_link(path):
        raise ground.unreachable(path, "it is in its folder, but cannot be opened")


def list_names(folder: Path) -> list[str]:
    """What the folder holds, in no order. A missing folder is empty."""
    return looked_at(folder, lambda: os.listdir(folder)) or []  # noqa: PTH208 - a Path for each name is slow.


def list_folders(folder: Path) -> list[str]:
    """The names of the sub-folders, links to folders included."""
    return looked_at(folder, lambda: scan_for_folders(folder), is_own_access()) or []


def scan_for_folders(folder: Path) -> list[str]:
    """The record of what code has read knows this function, and so that the folder's files do not count."""
    with os.scandir(folder) as entries:
        return [entry.name for entry in entries if entry.is_dir()]


def info_of(path: Path) -> os.stat_result | None:
    """None if nothing is there, or only a link that leads nowhere."""
    try:
        return looked_at(path, path.stat)
    except OSError as error:
        if error.errno == errno.ELOOP or getattr(error, "winerror", None) in (123, 1921):  # No file can have that name.
            return None
        raise
    except ValueError:
        return None


def is_file(path: Path) -> bool:
    return (info := info_of(path)) is not None and stat.S_ISREG(info.st_mode)


def is_folder(path: Path) -> bool:
    return (info := info_of(path)) is not None and stat.S_ISDIR(info.st_mode)


def is_there(path: Path) -> bool:
    """As `os.path.lexists`, which says no to every error."""
    return looked_at(path, path.lstat) is not None


def make_folder(folder: Path) -> None:
    """With its parents."""
    try:
        folder.mkdir()
    except FileNotFoundError:
        ground.confirm_absent(folder.parent)
        if folder.parent == folder:
            raise
        make_folder(folder.parent)
        folder.mkdir(exist_ok=True)
    except OSError:
        if not is_folder(folder):
            raise
        return
    ground.share(folder)


def is_link(path: Path | str) -> bool:
    """A symbolic link or a junction, which is the kind that a Windows user may make with no special rights."""
    try:
        info = os.lstat(path)
    except OSError:
        return False
    return stat.S_ISLNK(info.st_mode) or getattr(info, "st_reparse_tag", 0) == holders.JUNCTION_TAG


def is_dead_link(path: Path) -> bool:
    """As one to a drive that is not connected is. `Path.exists` raises for some of those on Windows."""
    return is_link(path) and not os.path.exists(path)  # noqa: PTH110


def replace(source: Path, target: Path) -> None:
    try:
        retrying(lambda: source.replace(target))
    except PermissionError as error:
        if refusal := holders.refusal(source) or holders.refusal(target):
            raise refusal from error
        raise


@contextmanager
def explaining_read_only(path: Path) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        if ground.is_no_answer(error):
            raise ground.unreachable(path, str(error.strerror)) from error
        if error.errno not in (errno.EACCES, errno.EPERM, errno.EROFS):
            raise
        raise ReadOnlyError(
            f"{path} cannot be changed: it is read-only, or another program holds it open. "
            "Close that program, or ask the folder's owner for write access."
        ) from error


def _permissions(info: os.stat_result) -> tuple[int, int, int]:
    return info.st_mode, info.st_uid, info.st_gid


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
    old = looked_at(path, path.lstat)
    if old and stat.S_ISLNK(old.st_mode):
        path = path.resolve()
        old = info_of(path)
    sibling = path.with_name(f".{os.urandom(6).hex()}{TEMPORARY_SUFFIX}")
    with own_access(), explaining_read_only(path):
        # A rename would get round the file's own protection.
        if old is not None and not os.access(path, os.W_OK):
            raise PermissionError(errno.EACCES, "read-only", str(path))
        try:
            with sibling.open("xb", buffering=_BUFFER) as stream:
                if old is None:
                    ground.share(sibling)
                elif _permissions(old) != _permissions(os.fstat(stream.fileno())):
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


def append(path: Path, data: bytes) -> None:
    """A write may be cut short with no error, as by a limit on the file's size. Only the next one says why."""
    with own_access(), explaining_read_only(path), retrying(lambda: path.open("ab", buffering=0)) as stream:
        if not stream.tell():
            ground.share(path)
        while data:
            data = data[stream.write(data) :]
