"""Changes to several files that happen whole or not at all.

The plan is written down before the first step. If a step fails, the earlier ones are undone at once; if the program
is killed or the drive has gone, that is done when the project is next used.
"""

import json
import os
import shutil
import time
import unicodedata
from collections.abc import Callable
from pathlib import Path

from tierlab.errors import TierExistsError
from tierlab.storage import authors, files, longpaths, recovery
from tierlab.storage.forecast import Forecast
from tierlab.storage.recovery import Step, digest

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


class Transaction:
    """Collect steps, then `commit`. The caller holds the project's lock throughout."""

    def __init__(self, root: Path, journals: Path, on_interrupt: Callable[[], None]) -> None:
        self._root, self._on_interrupt = root, on_interrupt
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
        return origin is not None and files.is_there(origin)

    def rename(self, source: Path, target: Path) -> None:
        """A link is renamed itself, and nothing is ever replaced.

        A target that is taken is refused here: an undo could not tell what lies there from what was moved there.
        """
        longpaths.require_fit(source, target)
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
        return files.is_there(first) and files.is_there(second) and os.path.samestat(first.lstat(), second.lstat())

    def write(self, file: Path, data: bytes, replacing: bytes | None = None) -> None:
        """Make a file, or change one whose content is `replacing`."""
        self.make_folder(file.parent)
        self._contents[len(self._steps)] = self._planned[file] = data
        if replacing is not None:
            self._backups[len(self._steps)] = replacing
        path = portable(file, self._root)
        self._steps.append({"do": "write", "path": path, "old": digest(replacing), "new": digest(data)})

    def append(self, file: Path, size: int, text: str) -> None:
        """Add to a file of this size. Release 0.1 takes the step for a write that was never made."""
        path = portable(file, self._root)
        self._steps.append({"do": "append", "path": path, "size": size, "added": text, "new": ""})

    def planned_content(self, file: Path) -> bytes | None:
        """What a step will write to this file, if one will."""
        return self._planned.get(file)

    def commit(self, progress: Callable[[int, int], None] | None = None) -> None:
        """If this raises, nothing was changed. Should the drive fail the undoing too, `on_interrupt` is called."""
        flush_each = len(self._contents) <= _MANY_WRITES or not hasattr(os, "sync")
        with files.own_access(), files.explaining_read_only(self._root):
            begun = 0
            try:
                files.make_folder(self._journal)
                if mark := recovery.disk_mark(self._journal):
                    (self._journal / mark).touch()
                for index, old in self._backups.items():
                    files.write_atomic(self._journal / str(index), old, flush_each)
                if self._backups and not flush_each:
                    os.sync()
                files.write_atomic(self._journal / recovery.PLAN, json.dumps(self._steps).encode())
                for index, step in enumerate(self._steps):
                    self._check(step)
                    begun += 1
                    self._carry_out(index, step, flush_each)
                    if progress:
                        progress(index + 1, len(self._steps))
                if not flush_each:
                    os.sync()
                begun += 1
                files.retrying((self._journal / recovery.PLAN).unlink)
            except BaseException as error:
                if not (self._take_back(begun) and isinstance(error, OSError)):
                    raise
            shutil.rmtree(self._journal, ignore_errors=True)

    def _take_back(self, begun: int) -> bool:
        """Gives true if it is too late: the plan was removed, and only the drive's answer was lost."""
        try:
            if begun > len(self._steps) and not files.is_there(self._journal / recovery.PLAN):
                return True
            recovery.undo(self._root, self._journal, self._steps[:begun])
        except OSError:
            self._on_interrupt()
        return False

    def _check(self, step: Step) -> None:
        if step["do"] == "rename" and files.is_there(self._root / step["to"]):
            raise _in_the_way(step["to"])
        path = files.joined(self._root, step["path"])
        is_longer = step["do"] == "append" and getattr(files.info_of(path), "st_size", 0) != step["size"]
        if is_longer or (step["do"] == "write" and digest(files.read_bytes(path)) != step["old"]):
            raise TierExistsError(
                f"{step['path']} was just written by another program. Nothing was changed: try again."
            )

    def _carry_out(self, index: int, step: Step, flush: bool) -> None:
        path = files.joined(self._root, step["path"])
        if step["do"] == "mkdir":
            files.make_folder(path)
        elif step["do"] == "append":
            files.append(path, step["added"].encode())
        elif step["do"] == "rename":
            files.replace(path, self._root / step["to"])
        else:
            files.write_atomic(path, self._contents[index], flush)


def _caseless(path: Path) -> str:
    return unicodedata.normalize("NFD", str(path)).casefold()


def _in_the_way(path: str) -> TierExistsError:
    return TierExistsError(f"{path} is in the way, so nothing was changed. Rename or remove it first.")
