"""`.tierlab/`, where a project keeps its lock, history, trash and format version."""

import json
import os
import stat
from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager, suppress
from pathlib import Path
from typing import TYPE_CHECKING

from tierlab.errors import FormatVersionError, LockTimeoutError, ReadOnlyError
from tierlab.storage import files, jsonfile, locks

if TYPE_CHECKING:
    from tierlab.storage.journal import Transaction

FORMAT_VERSION = 1
FOLDER_NAME = ".tierlab"
PROJECT_FILE = "cas_project.py"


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
        self._journals = self.folder / "journal"
        self._format_file = self.folder / "format.json"
        self._lock_file = self.folder / "lock"

    def open(self, patience: float = 0) -> None:
        """Refuse a newer format, and undo what a killed program left half done. A sound project is not written to."""
        self._has_known_format()
        if files.list_names(self._journals):
            # If the lock is taken, its holder is at work on that plan, or has just undone it.
            with suppress(LockTimeoutError, ReadOnlyError), self.lock(timeout=patience):
                pass

    @contextmanager
    def lock(self, timeout: float = locks.TIMEOUT) -> Iterator[None]:
        """The one lock for all writes to the project, so that no edit can slip between the steps of a move."""
        is_set_up = self._has_known_format()
        if not is_set_up:
            self.make_folder(self.folder)
        with locks.holding(self._lock_file, timeout) as outermost:
            if not is_set_up and not self._has_known_format():
                files.write_atomic(self.folder / ".gitignore", b"/lock*\n/journal/\n")
                files.write_atomic(self.folder / ".gitattributes", b"/history/**/*.jsonl merge=union\n")
                files.write_atomic(self._format_file, f'{{"version": {FORMAT_VERSION}}}\n'.encode())
            if outermost and files.list_names(self._journals):
                from tierlab.storage.journal import undo_unfinished

                undone = undo_unfinished(self.root, self._journals)
                self.undone_moves.update(file.name for file in undone if file.parent == self.moves)
            yield

    def transaction(self) -> "Transaction":
        from tierlab.storage.journal import Transaction

        self.make_folder(self._journals)
        return Transaction(self.root, self._journals)

    def make_folder(self, folder: Path) -> None:
        """Our own folders take the project folder's mode: whoever may edit the project must be able to write here."""
        if folder.is_dir():
            return
        if folder != self.folder:
            self.make_folder(folder.parent)
        with files.explaining_read_only(self.root):
            folder.mkdir(exist_ok=True)
        with suppress(OSError):
            folder.chmod(stat.S_IMODE(self.root.stat().st_mode))

    def read_only_reason(self) -> str | None:
        if os.access(self.folder if self.folder.exists() else self.root, os.W_OK):
            return None
        return "The project folder is read-only. You can browse it; to edit, ask its owner for write access."

    def _has_known_format(self) -> bool:
        data = files.read_bytes(self._format_file)
        if data is None:
            return False
        version = jsonfile.parse(data, self._format_file)[1].get("version")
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
