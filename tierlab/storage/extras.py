"""`.tierlab/`, where a project keeps its lock, history, trash and format version."""

import json
import os
import stat
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager, suppress
from pathlib import Path
from typing import TYPE_CHECKING

from tierlab.errors import DamagedFileError, FormatVersionError, LockTimeoutError, ReadOnlyError
from tierlab.storage import files, ground, jsonfile, locks
from tierlab.storage.ground import FOLDER_NAME as FOLDER_NAME
from tierlab.storage.ground import PROJECT_FILE as PROJECT_FILE

if TYPE_CHECKING:
    from tierlab.storage.journal import Transaction
    from tierlab.storage.recovery import Plan

FORMAT_VERSION = 1


class Extras:
    def __init__(self, root: Path) -> None:
        self.root = root
        self.folder = root / FOLDER_NAME
        self.history = self.folder / "history"
        self.old_highlights = self.folder / "highlights"
        self.moves = self.folder / "moves"
        self.trash = self.folder / "trash"
        self.steps = self.folder / "steps"
        self.imports = self.folder / "imports"
        # The records of moves that were killed at the last moment, and that this process has taken back.
        self.undone_moves: set[str] = set()
        self.journals = self.folder / "journal"
        self.undone = self.folder / "undone"
        self.ground = ground.Ground(root)
        # Whether a write of this process failed, and could not yet be taken back.
        self.is_interrupted = False
        self._chores: list[Callable[[], None]] = []
        self._is_surveyed = False
        self._format_file = self.folder / "format.json"
        self._lock_file = self.folder / "lock"

    def open(self, patience: float = 0) -> None:
        """Refuse a newer format, and undo what was left half done. A sound project is not written to."""
        if not self._is_surveyed:
            self._is_surveyed = True
            self.ground.survey()
        self._has_known_format()
        if self.is_interrupted or files.list_names(self.journals):
            # If the lock is taken, its holder is at work on that plan, or has just undone it.
            with suppress(LockTimeoutError, ReadOnlyError), self.lock(timeout=patience):
                pass

    @contextmanager
    def lock(self, timeout: float = locks.TIMEOUT) -> Iterator[None]:
        """The one lock for all writes to the project, so that no edit can slip between the steps of a move."""
        if locks.is_held(self._lock_file):
            yield
            return
        with self.ground.writing():
            if not (is_set_up := self._has_known_format()):
                self.make_folder(self.folder)
            if not is_set_up or not self._is_surveyed:
                self._is_surveyed = True
                self.ground.survey()
            with locks.holding(self._lock_file, timeout):
                if not is_set_up and not self._has_known_format():
                    files.write_atomic(self.folder / ".gitignore", b"/lock*\n/journal/\n")
                    files.write_atomic(self.folder / ".gitattributes", b"/history/**/*.jsonl merge=union\n")
                    files.write_atomic(self._format_file, f'{{"version": {FORMAT_VERSION}}}\n'.encode())
                self._recover()
                yield

    def _recover(self) -> None:
        while self._chores:
            self._chores[-1]()
            self._chores.pop()
        if files.list_names(self.journals):
            from tierlab.storage import recovery

            for plan in recovery.plans(self.journals):
                if not plan.doubt:
                    self.undo(plan)
        self.is_interrupted = False

    def undo(self, plan: "Plan") -> None:
        """Hold the lock. The original of a copied plan may have been finished, so what that wrote is kept."""
        from tierlab.storage import recovery

        steps = plan.steps or []
        with files.own_access(), files.explaining_read_only(self.root):
            recovery.undo(self.root, plan.journal, steps, None if plan.is_original else self.undone / plan.journal.name)
        written = (self.root / step["path"] for step in steps if step["do"] == "write")
        self.undone_moves.update(file.name for file in written if file.parent == self.moves)

    def tidy(self, chore: Callable[[], None]) -> None:
        """Clear up after a write that failed: now or, if the drive has gone, when it is back."""
        try:
            chore()
        except OSError:
            self._chores.append(chore)
            self.is_interrupted = True

    def transaction(self) -> "Transaction":
        from tierlab.storage.journal import Transaction

        self.make_folder(self.journals)
        return Transaction(self.root, self.journals, lambda: setattr(self, "is_interrupted", True))

    def make_folder(self, folder: Path) -> None:
        """Our own folders take the project folder's mode: whoever may edit the project must be able to write here."""
        if files.is_folder(folder):
            return
        if folder != self.folder:
            self.make_folder(folder.parent)
        with files.explaining_read_only(self.root):
            folder.mkdir(exist_ok=True)
        with suppress(OSError):
            folder.chmod(stat.S_IMODE(self.root.stat().st_mode))
        ground.share(folder)

    def read_only_reason(self) -> str | None:
        if os.access(self.folder if self.folder.exists() else self.root, os.W_OK):
            return None
        return "The project folder is read-only. You can browse it; to edit, ask its owner for write access."

    def _has_known_format(self) -> bool:
        data = files.read_bytes(self._format_file)
        if data is None:
            return False
        try:
            version = jsonfile.parse(data, self._format_file)[1].get("version")
        except DamagedFileError as error:
            remedy = "Unless a newer tierlab has been used on this project, delete it: it is made again."
            raise DamagedFileError(self._format_file, f"it does not say which format this is. {remedy}") from error
        if not isinstance(version, int) or version > FORMAT_VERSION:
            raise FormatVersionError(
                f"{self.root} is in format {json.dumps(version)}, and this tierlab knows formats up to "
                f"{FORMAT_VERSION}. Upgrade tierlab to open it. Nothing was changed."
            )
        return True


def lock_for(file: Path) -> AbstractContextManager[object]:
    """The lock of the project that the file lies in; outside a project, one of its own."""
    file = file.absolute()
    for folder in file.parents:
        if (folder / FOLDER_NAME).is_dir() or (folder / PROJECT_FILE).is_file():
            return Extras(folder.resolve()).lock()
    return locks.locked(file)
