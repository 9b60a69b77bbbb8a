"""The folder that a project stands on: whether it is still there, how far away, and whose it is.

A drive that has gone away looks just like a project with nothing in it. So whoever misses a file asks here first.
"""

import errno
import os
import stat
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from pathlib import Path
from weakref import WeakValueDictionary

from tierlab.errors import TierlabError, UnreachableError

FOLDER_NAME = ".tierlab"
PROJECT_FILE = "cas_project.py"
_NO_ANSWER_NAMES = """EIO ESTALE ENOTCONN ETIMEDOUT ENODEV ECONNRESET ECONNABORTED
EHOSTDOWN EHOSTUNREACH ENETDOWN ENETUNREACH"""
_NO_ANSWER = {getattr(errno, name) for name in _NO_ANSWER_NAMES.split() if hasattr(errno, name)}
# Windows: the drive is not ready, or the network's path, name or connection is gone. Some arrive as "not found".
_NO_ANSWER_ON_WINDOWS = {21, 53, 55, 59, 64, 67, 121, 1231}

_SLOW = 0.0005

_slow_starts: set[str] = set()
_grounds: "WeakValueDictionary[int, Ground]" = WeakValueDictionary()
_written_to: "ContextVar[Ground | None]" = ContextVar("tierlab_written_to", default=None)


def is_no_answer(error: OSError) -> bool:
    return error.errno in _NO_ANSWER or getattr(error, "winerror", None) in _NO_ANSWER_ON_WINDOWS


def unreachable(path: object, cause: str) -> UnreachableError:
    return UnreachableError(f"{path} cannot be reached: {cause}. Connect its drive, and try again.")


def _ask_the_drive(path: str) -> None:
    """A `stat` may be answered from memory after the drive has gone. How much room there is never is."""
    os.stat(path)
    if hasattr(os, "statvfs"):
        try:
            os.statvfs(path)
        except OSError as error:  # Some drives cannot say, which is an answer too.
            if error.errno == errno.ENOENT or is_no_answer(error):
                raise


class Ground:
    def __init__(self, root: Path) -> None:
        self.root, self._start = root, os.path.join(root, "")
        # What has been seen in the folder, and would not be in an empty mount point.
        self._landmarks: list[str] = []
        self._folder: os.stat_result | None = None
        # Whether each request goes over a network. Round trips then cost far more than all else.
        self.is_slow = False

    def survey(self) -> None:
        """Note how the folder stands. From now on, files that are missing under it are doubted."""
        for name in (PROJECT_FILE, FOLDER_NAME):
            if (path := self._start + name) not in self._landmarks and os.path.exists(path):
                self._landmarks.append(path)
        with suppress(OSError):
            self._folder = os.stat(self.root)
        self.is_slow = min(self._round_trip() for _ in range(3)) > _SLOW
        _grounds[id(self)] = self
        if self.is_slow:
            _slow_starts.add(self._start)

    def _round_trip(self) -> float:
        """No client can know without asking that a name is missing which nobody has asked for."""
        name, start = f"{self._start}.{os.urandom(6).hex()}", time.perf_counter()
        with suppress(OSError):
            os.lstat(name)
        return time.perf_counter() - start

    def require_reachable(self) -> None:
        cause = "it is not where it was"
        for landmark in self._landmarks:
            try:
                _ask_the_drive(landmark)
            except OSError as error:
                cause = cause if error.errno == errno.ENOENT else str(error.strerror)
            else:
                return
        if self._landmarks and not self._was_emptied():
            raise unreachable(f"The project's folder, {self.root},", cause)

    def _was_emptied(self) -> bool:
        """A program that made its project without a project file may clear the folder, and start again."""
        with suppress(OSError):
            is_same = self._folder and os.path.samestat(self._folder, os.stat(self.root))
            return bool(is_same) and self._landmarks == [self._start + FOLDER_NAME]
        return False

    @contextmanager
    def writing(self) -> Iterator[None]:
        token = _written_to.set(self)
        try:
            yield
        except OSError as error:
            if not isinstance(error, TierlabError) and (error.errno == errno.ENOENT or is_no_answer(error)):
                self.require_reachable()
            raise
        finally:
            _written_to.reset(token)


def _under(path: str | os.PathLike[str]) -> Ground | None:
    text = os.path.join(path, "")
    return next((one for one in reversed(list(_grounds.values())) if text.startswith(one._start)), None)


def may_read_from_memory(path: Path) -> bool:
    """On a slow drive, but never for a write."""
    return bool(_slow_starts) and not _written_to.get() and str(path).startswith(tuple(_slow_starts))


def confirm_absent(path: str | os.PathLike[str]) -> None:
    """Raises unless it can be believed that this is missing. A write acts on that, and so looks a second time."""
    if (ground := _written_to.get() or _under(path)) is None:
        return
    ground.require_reachable()
    if _written_to.get():
        try:
            os.stat(path)
        except (FileNotFoundError, NotADirectoryError):
            return
        except OSError as error:
            if error.errno == errno.ELOOP:
                return
        raise unreachable(path, "it was missing a moment ago, and now it is not")


def share(path: str | os.PathLike[str]) -> None:
    """In a group's project, give what we have just made to the group, whatever this member's umask is."""
    ground = _under(path) if hasattr(os, "chown") else None
    if not (ground and (folder := ground._folder) and folder.st_mode & stat.S_IWGRP):
        return
    with suppress(OSError):  # Mounts without permissions refuse this.
        made = os.lstat(path)
        wanted = folder.st_mode & (0o2075 if stat.S_ISDIR(made.st_mode) else 0o064)
        if made.st_mode & wanted != wanted and not stat.S_ISLNK(made.st_mode):
            os.chmod(path, stat.S_IMODE(made.st_mode) | wanted)
        if made.st_gid != folder.st_gid:
            os.lchown(path, -1, folder.st_gid)
