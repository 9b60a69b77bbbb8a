"""Reading a folder as it was before a write that has not finished.

While a write swaps files, its work folder holds the old ones and a journal that lists them. Readers look through
that and change nothing, so it works on a read-only copy too. The next write puts the old files back for good.
"""

import hashlib
import json
import os
import sys
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import TypeVar

from tierlab.errors import ReadOnlyError
from tierlab.meta.reads import LOOKED_FOR
from tierlab.metadir.lock import folder_locked
from tierlab.metadir.names import META, WORK_FOLDER, file_name
from tierlab.storage.stamps import stamp_of

JOURNAL = f"{WORK_FOLDER}/journal.json"
OLD = f"{WORK_FOLDER}/old"
NEW = f"{WORK_FOLDER}/new"

_SAMPLE_SIZE = 1 << 16
_TRIES_WITHOUT_LOCK = 3

T = TypeVar("T")


@dataclass(frozen=True)
class Step:
    """One file that a write changes, with its fingerprints. `None` is no file."""

    name: str
    old: str | None
    new: str | None


def fingerprint(path: Path) -> str | None:
    """The size and a hash of both ends: quick for any size and, unlike a time, the same in a copy."""
    if not os.path.isfile(path):  # noqa: PTH113 (Path.is_file raises for some names)
        return None
    with path.open("rb") as file:
        size = os.fstat(file.fileno()).st_size
        digest = hashlib.sha256(file.read(_SAMPLE_SIZE))
        file.seek(max(0, size - _SAMPLE_SIZE))
        digest.update(file.read(_SAMPLE_SIZE))
    return f"{size}:{digest.hexdigest()}"


def unfinished_steps(folder: Path) -> list[Step]:
    """What must be undone to get the old directory back."""
    try:
        steps = [Step(**step) for step in json.loads((folder / JOURNAL).read_bytes())]
        for step in steps:
            for part in step.name.split("/"):
                file_name(part, JOURNAL)
    except (FileNotFoundError, NotADirectoryError):
        return []
    except (ValueError, TypeError, AttributeError):
        raise ValueError(
            f"{folder / JOURNAL}, left by a write that was cut short, is damaged. The files from before that write "
            f"are in {folder / OLD}: move them back, then delete {WORK_FOLDER}."
        ) from None
    finished = True
    for step in steps:
        present = fingerprint(folder / step.name)
        if present not in (step.old, step.new):
            return []  # Another program has written here since, and undoing would destroy its work.
        if present != step.new or (step.old == step.new and (folder / NEW / step.name).exists()):
            finished = False
    return [] if finished else steps


def enclosing_directories(folder: Path) -> list[Path]:
    """Those whose writes may reach into this folder, outermost first."""
    found: list[Path] = []
    for parent in folder.parents:
        if not os.path.isfile(parent / META):  # noqa: PTH113
            break
        found.insert(0, parent)
    return found


def _stamp(folder: Path) -> object:
    return [stamp_of(path) for path in (folder / JOURNAL, folder / META, folder)]


def folder_to_read(given: str | os.PathLike[str]) -> Path:
    """Its real path. A cached stage is told of it as given, since it may be missing or relative."""
    sys.audit(LOOKED_FOR, given)
    return Path(given).resolve()


def passed_over(path: Path) -> None:
    """Open a file that is left unread for its size or date, so that a cached stage notices when it changes."""
    with suppress(OSError):
        path.open("rb").close()


class View:
    """The files at and below a folder, as the last finished write left them."""

    def __init__(self, root: Path) -> None:
        self._stamps: dict[Path, object] = {}
        self._undone: dict[Path, Path | None] = {}
        self._enclosing = enclosing_directories(root)

    def find(self, path: Path) -> Path | None:
        """Where to read this file, if it exists."""
        self._enter(path.parent)
        found = self._undone.get(path, path)
        if found and found.is_file():
            return found
        sys.audit(LOOKED_FOR, path)
        return None

    def names(self, folder: Path) -> list[str]:
        """Everything in the folder that may be a file."""
        self._enter(folder)
        present = folder.iterdir() if folder.is_dir() else ()
        return sorted({path.name for path in (*present, *self._undone) if path.parent == folder})

    def is_current(self) -> bool:
        return all(_stamp(folder) == stamp for folder, stamp in self._stamps.items())

    def _enter(self, folder: Path) -> None:
        for each in (*self._enclosing, folder):
            if each not in self._stamps:
                self._stamps[each] = _stamp(each)
                for step in unfinished_steps(each):
                    self._undone[each / step.name] = self._old_file(each, step)

    @staticmethod
    def _old_file(folder: Path, step: Step) -> Path | None:
        kept, present = folder / OLD / step.name, folder / step.name
        if step.old is None:
            return None
        if kept.is_symlink():
            return present.parent / kept.readlink()
        return kept if kept.exists() else present  # Gone once it has been put back.


def read_consistently(root: Path, read: Callable[[View], T]) -> T:
    """Read again if a write came between, so that the result never mixes two writes."""
    for _ in range(_TRIES_WITHOUT_LOCK):
        view = View(root)
        try:
            result = read(view)
        except (OSError, ValueError):
            if view.is_current():
                raise
        else:
            if view.is_current():
                return result
    with suppress(ReadOnlyError), folder_locked(root):
        return read(View(root))
    raise OSError(f"{root} kept changing while it was read. Try again when the program that writes it has finished.")
