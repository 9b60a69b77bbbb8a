"""Changes to several files that happen whole or not at all.

The plan is written down before the first step. If a step fails, the earlier ones are undone at once; if the program
is killed, `undo_unfinished` does it later. Undoing looks at the disk for what was done, so it can itself be killed.
"""

import hashlib
import json
import os
import shutil
import time
import unicodedata
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any

from tierlab.errors import TierExistsError
from tierlab.storage import authors, files
from tierlab.storage.forecast import Forecast

Step = dict[str, Any]

# In a synced folder another machine's plan may arrive while it is still being carried out there.
_FOREIGN_PLAN_AGE = 600
# With more writes than this, one flush of everything is quicker than one for each file.
_MANY_WRITES = 200


def portable(path: Path, root: Path) -> str:
    """The path as it is recorded: from the project folder, unless it lies on another Windows drive."""
    inside = str(path).removeprefix(f"{root}{os.sep}")
    if inside != str(path) and ".." not in inside:  # Nearly always, and `relpath` is slow.
        return inside.replace(os.sep, "/")
    try:
        return os.path.relpath(path, root).replace(os.sep, "/")
    except ValueError:
        return path.as_posix()


def _digest(data: bytes | None) -> str | None:
    return None if data is None else hashlib.sha256(data).hexdigest()


class Transaction:
    """Collect steps, then `commit`. The caller holds the project's lock throughout."""

    def __init__(self, root: Path, journals: Path) -> None:
        self._root = root
        self._journal = journals / f"{authors.machine()}_{time.time_ns()}"
        self._steps: list[Step] = []
        self._contents: dict[int, bytes] = {}
        self._planned: dict[Path, bytes] = {}
        self._backups: dict[int, bytes] = {}
        self._folders: set[Path] = set()
        self._forecast = Forecast()

    def make_folder(self, folder: Path) -> None:
        """With its parents. Nothing is planned for a folder that is there, or that an earlier step brings."""
        if folder in self._folders:
            return
        self._folders.add(folder)
        if not self.will_hold(folder):
            self.make_folder(folder.parent)
            self._steps.append({"do": "mkdir", "path": portable(folder, self._root)})

    def will_hold(self, path: Path) -> bool:
        """Whether something that exists now will be at this path after the renames so far."""
        origin = self._forecast.origin(path)
        return origin is not None and os.path.lexists(origin)

    def rename(self, source: Path, target: Path) -> None:
        """A link is renamed itself, and nothing is ever replaced.

        A target that is taken is refused here: an undo could not tell what lies there from what was moved there.
        """
        if self._differ_in_case_only(source, target):
            aside = source.with_name(f"{source.name}.renaming")
            self.rename(source, aside)
            source = aside
        elif self.will_hold(target):
            raise _in_the_way(portable(self._forecast.origin(target) or target, self._root))
        self.make_folder(target.parent)
        self._folders.add(target)
        self._forecast.rename(source, target)
        self._steps.append({"do": "rename", "path": portable(source, self._root), "to": portable(target, self._root)})

    def _differ_in_case_only(self, source: Path, target: Path) -> bool:
        """Whether the target is taken only by the source itself, on a drive that ignores case."""
        first, second = self._forecast.origin(source), self._forecast.origin(target)
        if not (first and second and _caseless(first) == _caseless(second)):
            return False
        try:
            return os.path.samestat(first.lstat(), second.lstat())
        except OSError:
            return False

    def write(self, file: Path, data: bytes, replacing: bytes | None = None) -> None:
        """Make a file, or change one whose content is `replacing`."""
        self.make_folder(file.parent)
        self._contents[len(self._steps)] = self._planned[file] = data
        if replacing is not None:
            self._backups[len(self._steps)] = replacing
        path = portable(file, self._root)
        self._steps.append({"do": "write", "path": path, "old": _digest(replacing), "new": _digest(data)})

    def planned_content(self, file: Path) -> bytes | None:
        """What a step will write to this file, if one will."""
        return self._planned.get(file)

    def commit(self, progress: Callable[[int, int], None] | None = None) -> None:
        flush_each = len(self._contents) <= _MANY_WRITES or not hasattr(os, "sync")
        with files.own_access(), files.explaining_read_only(self._root):
            self._journal.mkdir(parents=True)
            begun = 0
            try:
                (self._journal / _disk_mark(self._journal)).touch()
                for index, old in self._backups.items():
                    files.write_atomic(self._journal / str(index), old, flush_each)
                if self._backups and not flush_each:
                    os.sync()
                files.write_atomic(self._journal / "plan.json", json.dumps(self._steps).encode())
                for index, step in enumerate(self._steps):
                    self._check(step)
                    begun += 1
                    self._carry_out(index, step, flush_each)
                    if progress:
                        progress(index + 1, len(self._steps))
                if not flush_each:
                    os.sync()
            except BaseException:
                _undo(self._root, self._journal, self._steps[:begun])
                raise
            _discard(self._journal)

    def _check(self, step: Step) -> None:
        if step["do"] == "rename" and os.path.lexists(self._root / step["to"]):
            raise _in_the_way(step["to"])
        if step["do"] == "write" and _digest(files.read_bytes(files.joined(self._root, step["path"]))) != step["old"]:
            raise TierExistsError(
                f"{step['path']} was just written by another program. Nothing was changed: try again."
            )

    def _carry_out(self, index: int, step: Step, flush: bool) -> None:
        path = files.joined(self._root, step["path"])
        if step["do"] == "mkdir":
            path.mkdir(exist_ok=True)
        elif step["do"] == "rename":
            files.replace(path, self._root / step["to"])
        else:
            files.write_atomic(path, self._contents[index], flush)


def _caseless(path: Path) -> str:
    return unicodedata.normalize("NFD", str(path)).casefold()


def _in_the_way(path: str) -> TierExistsError:
    return TierExistsError(f"{path} is in the way, so nothing was changed. Rename or remove it first.")


def _disk_mark(journal: Path) -> str:
    """A name that fits this very folder, and not a copy of it that a sync client has made."""
    return f"inode-{journal.stat().st_ino}"


def _discard(journal: Path) -> None:
    files.retrying(lambda: (journal / "plan.json").unlink(missing_ok=True))
    shutil.rmtree(journal, ignore_errors=True)


def _remove_half_written(folder: Path) -> None:
    for name in files.list_names(folder):
        if name.endswith(files.TEMPORARY_SUFFIX):
            with suppress(OSError):
                (folder / name).unlink()


def _undo(root: Path, journal: Path, steps: list[Step]) -> None:
    for folder in {(root / step["path"]).parent for step in steps if step["do"] == "write"}:
        _remove_half_written(folder)
    for index, step in reversed(list(enumerate(steps))):
        path = root / step["path"]
        if step["do"] == "mkdir":
            with suppress(OSError):  # It stays unless it is empty.
                path.rmdir()
        elif step["do"] == "rename":
            if os.path.lexists(root / step["to"]) and not os.path.lexists(path):
                path.parent.mkdir(parents=True, exist_ok=True)
                files.replace(root / step["to"], path)
        elif path.is_file() and _digest(files.read_bytes(path)) == step["new"]:  # Else it is somebody's later work.
            if step["old"] is None:
                files.retrying(path.unlink)
            else:
                files.write_atomic(path, (journal / str(index)).read_bytes())
    _discard(journal)


def _is_under_our_lock(journal: Path) -> bool:
    """A container gets a new machine name at each start, and a network drive is shared by several machines."""
    try:
        return journal.stat().st_ino != 0 and (journal / _disk_mark(journal)).exists()
    except OSError:
        return False


def unfinished(journals: Path) -> list[Path]:
    """The plans that nobody is carrying out, provided that the caller holds the lock."""
    found = []
    for name in sorted(files.list_names(journals), reverse=True):
        machine, _, started = name.rpartition("_")
        if started.isdigit() and (
            machine == authors.machine()
            or _is_under_our_lock(journals / name)
            or time.time() - int(started) / 1e9 > _FOREIGN_PLAN_AGE
        ):
            found.append(journals / name)
    return found


def undo_unfinished(root: Path, journals: Path) -> set[Path]:
    """Gives the files that the plans would have written."""
    undone: set[Path] = set()
    for journal in unfinished(journals):
        try:
            steps = json.loads(files.read_bytes(journal / "plan.json") or b"[]")
        except ValueError:
            continue  # Not synced in full yet.
        with files.own_access():
            _undo(root, journal, steps)
        undone.update(root / step["path"] for step in steps if step["do"] == "write")
    return undone
