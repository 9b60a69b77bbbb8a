"""Changing several files of a folder, all or none.

The folder itself is never swapped for another: it may hold other files, be a link, or be someone's working folder.
"""

import errno
import filecmp
import json
import os
import shutil
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import asdict
from itertools import takewhile
from pathlib import Path
from typing import BinaryIO

from tierlab.metadir.journal import JOURNAL, NEW, OLD, Step, enclosing_directories, fingerprint, unfinished_steps
from tierlab.metadir.lock import folder_locked
from tierlab.metadir.names import META, WORK_FOLDER, folded
from tierlab.storage.files import copy_permissions, explaining_read_only, own_access, replace, retrying, write_atomic


class Transaction:
    """Collects changes. Paths are those that the files will have, below `root`."""

    def __init__(self, root: Path) -> None:
        self.root = root
        self._written: list[str] = []
        self._removed: set[str] = set()
        self._kept: set[str] = set()

    @contextmanager
    def create(self, path: Path) -> Iterator[BinaryIO]:
        name = self._name(path)
        with _with_parent(self.root / NEW / name).open("wb") as file:
            yield file
            file.flush()
            os.fsync(file.fileno())
        self._written.append(name)

    def copy(self, source: Path, path: Path) -> None:
        with source.open("rb") as original, self.create(path) as file:
            shutil.copyfileobj(original, file)

    def remove(self, path: Path) -> None:
        """Unless it is also created or kept."""
        self._removed.add(self._name(path))

    def keep(self, path: Path) -> None:
        self._kept.add(self._name(path))

    def scratch_folder(self) -> Path:
        """An empty folder, good until the next call."""
        folder = self.root / WORK_FOLDER / "scratch"
        if folder.exists():
            shutil.rmtree(folder)
        folder.mkdir()
        return folder

    def _name(self, path: Path) -> str:
        return path.relative_to(self.root).as_posix()

    def commit(self) -> None:
        root, steps = self.root, self._steps()
        for step in steps:
            if step.old is not None:
                if not os.access(root / step.name, os.W_OK):  # A rename would get round its protection.
                    with explaining_read_only(root / step.name):
                        raise PermissionError(errno.EACCES, "read-only")
                _keep_old(root / step.name, _with_parent(root / OLD / step.name))
            if step.old is not None and step.new is not None:
                copy_permissions((root / step.name).stat(), root / NEW / step.name)
        write_atomic(root / JOURNAL, json.dumps([asdict(step) for step in steps]).encode())
        for step in steps:
            if step.new is None:
                retrying((root / step.name).unlink)
            else:
                replace(root / NEW / step.name, _with_parent(root / step.name))
        if (root / NEW / META).exists():
            # Readers notice a write by a new meta.json, so even an equal one is swapped.
            with suppress(OSError):
                copy_permissions((root / META).stat(), root / NEW / META)
                replace(root / NEW / META, root / META)
        _remove_emptied_folders(root, [step.name for step in steps if step.new is None])

    def _steps(self) -> list[Step]:
        """Removals come last, so that a program which ignores the journal finds all that a meta.json lists."""
        root, steps = self.root, []
        filecmp.clear_cache()
        for name in self._written:
            if (root / name).is_dir():
                raise IsADirectoryError(f"{root / name} is a folder, where a member's file must go. Move or rename it.")
            step = Step(name, fingerprint(root / name), fingerprint(root / NEW / name))
            if step.old != step.new or not filecmp.cmp(root / name, root / NEW / name, shallow=False):
                steps.append(step)
        spellings = {folded(name): root / name for name in self._written}
        for name in sorted(self._removed - self._kept - set(self._written)):
            old, twin = fingerprint(root / name), spellings.get(folded(name))
            # Where case is ignored, the old 'A.json' is the new 'a.json'.
            if old is not None and not (twin and twin.exists() and twin.samefile(root / name)):
                steps.append(Step(name, old, None))
        return steps


@contextmanager
def transaction(root: Path) -> Iterator[Transaction]:
    """Commit when the block ends. After an error the folder is as it was, or absent if it was."""
    made = list(takewhile(lambda folder: not folder.exists(), (root, *root.parents)))
    root.mkdir(parents=True, exist_ok=True)
    try:
        for folder in enclosing_directories(root):
            settle(folder)
        with folder_locked(root), own_access(), explaining_read_only(root):
            _settle(root)
            (root / WORK_FOLDER).mkdir(parents=True, exist_ok=True)
            try:
                changes = Transaction(root)
                yield changes
                changes.commit()
            finally:
                # If this fails too, the journal stays, and readers still see one whole directory.
                with suppress(OSError):
                    _settle(root)
    except BaseException:
        with suppress(OSError):
            for folder in made:
                folder.rmdir()
        raise


def settle(folder: Path) -> None:
    """Undo a killed write of a nested or enclosing directory, before writing to files that it shares."""
    if (folder / JOURNAL).exists():
        with folder_locked(folder):
            _settle(folder)


def _settle(root: Path) -> None:
    """Undo a write that did not finish, and clear the work folder. This may itself be killed at any point."""
    steps = unfinished_steps(root)
    for step in reversed(steps):
        path, kept = root / step.name, root / OLD / step.name
        if step.new is not None and (root / NEW / step.name).exists() and fingerprint(path) == step.old:
            continue  # Not reached, perhaps because it cannot be replaced.
        if step.old is None:
            path.unlink(missing_ok=True)
        elif os.path.lexists(kept):
            replace(kept, _with_parent(path))
    _remove_emptied_folders(root, [step.name for step in steps if step.old is None])
    (root / JOURNAL).unlink(missing_ok=True)
    if (root / WORK_FOLDER).exists():
        shutil.rmtree(root / WORK_FOLDER)


def _with_parent(path: Path) -> Path:
    path.parent.mkdir(parents=True, exist_ok=True)
    return path


def _keep_old(path: Path, kept: Path) -> None:
    """Not by moving it: other programs must find it in place until the new one is."""
    if not path.is_symlink():
        with suppress(OSError):  # Many network and USB drives have no hard links.
            os.link(path, kept)
            return
    shutil.copy2(path, kept, follow_symlinks=False)
    with suppress(OSError), kept.open("rb+") as file:
        os.fsync(file.fileno())


def _remove_emptied_folders(root: Path, names: list[str]) -> None:
    for name in names:
        with suppress(OSError):
            for parent in Path(name).parents[:-1]:
                (root / parent).rmdir()
