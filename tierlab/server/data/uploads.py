"""Receiving a file in pieces. It grows under a hidden name, and gets its own only when it is whole."""

import os
import time
from contextlib import suppress
from itertools import count
from pathlib import Path
from typing import Literal

from tierlab.errors import InvalidNameError, TierlabError
from tierlab.server.data import taken
from tierlab.storage import files
from tierlab.tree import filenames

IfTaken = Literal["refuse", "keep-both", "replace"]

_ABANDONED_AFTER = 24 * 3600


class Upload:
    def __init__(self, target: Path, upload_id: str) -> None:
        self._target = target
        self._part = target.with_name(f"{taken.PART}{upload_id}{files.TEMPORARY_SUFFIX}")

    def begin(self, if_taken: IfTaken) -> None:
        """Refuse now what would be refused at the end, before gigabytes are sent."""
        folder = self._target.parent
        for path in (self._target, *self._target.parents):
            if path.exists():
                break
            if fault := filenames.portability_fault(path.name):
                raise InvalidNameError(f"{path.name!r} {fault}. Rename it and try again.")
        try:
            with files.explaining_read_only(folder):
                folder.mkdir(parents=True, exist_ok=True)
        except (FileExistsError, NotADirectoryError):
            raise InvalidNameError(f"{folder} cannot be made: a file or a broken link is in its way.") from None
        self._destination(if_taken)
        parts = taken.remembered(folder).parts
        for name in list(parts):
            try:
                if time.time() - (folder / name).stat().st_mtime > _ABANDONED_AFTER:
                    (folder / name).unlink()
            except OSError:
                parts.discard(name)
        with files.explaining_read_only(folder), taken.adding(self._part):
            self._part.touch()

    def write(self, offset: int, data: bytes) -> None:
        """A piece may be sent twice, as it is when its answer was lost."""
        if offset and (not self._part.is_file() or self._part.stat().st_size < offset):
            raise TierlabError(f"The start of {self._target.name} was lost on the way. Upload it again.")
        with files.explaining_read_only(self._part.parent), self._part.open("r+b" if offset else "wb") as stream:
            stream.seek(offset)
            stream.write(data)
            stream.truncate()
            os.fsync(stream.fileno())  # Piece by piece, so that the project's lock is never held for long.

    def finish(self, if_taken: IfTaken, modified: float | None) -> Path:
        destination = self._destination(if_taken)
        with files.explaining_read_only(destination), taken.adding(destination):
            if if_taken == "replace":
                files.replace(self._part, destination)
            else:
                self._take_free_name(destination)
        if modified is not None:
            with suppress(OSError, OverflowError):
                os.utime(destination, (modified, modified))
        return destination

    def discard(self) -> None:
        with suppress(FileNotFoundError, NotADirectoryError):
            self._part.unlink()

    def _take_free_name(self, destination: Path) -> None:
        """A link fails if the name was taken in the last moment, where a rename would replace the file."""
        try:
            os.link(self._part, destination)
        except OSError:  # Or the drive has no links.
            if os.path.lexists(destination):
                raise _taken(destination) from None
            files.retrying(lambda: self._part.rename(destination))
        else:
            files.retrying(self._part.unlink)

    def _destination(self, if_taken: IfTaken) -> Path:
        target, key = self._target, filenames.folded(self._target.name)
        if key not in taken.remembered(target.parent).spellings and not os.path.lexists(target):
            return target
        names = taken.listed(target.parent).spellings  # Nothing is refused or replaced from memory.
        if key not in names:
            return target
        if if_taken == "keep-both":
            others = (f"{target.stem} ({number}){target.suffix}" for number in count(2))
            return target.with_name(next(name for name in others if filenames.folded(name) not in names))
        # A drive that tells case apart may hold both spellings.
        old = target if target.name in files.list_names(target.parent) else target.with_name(names[key])
        if if_taken == "refuse":
            raise _taken(old)
        if old.is_dir():
            raise InvalidNameError(f"{old} is a folder, and a file cannot replace it. Keep both, or rename the file.")
        if old.exists() and not os.access(old, os.W_OK):  # A rename would get round the file's own protection.
            raise PermissionError(f"{old} is read-only, and was not replaced. Keep both, or make it writable.")
        return old


def _taken(path: Path) -> FileExistsError:
    return FileExistsError(f"{path} is already there.")
