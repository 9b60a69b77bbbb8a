"""Keeping the versions that a merge replaces."""

import os
import time
from pathlib import Path

from tierlab.editing.mending.versions import Versions
from tierlab.storage.extras import FOLDER_NAME, Extras
from tierlab.storage.journal import Transaction

_FOLDER = "merged"
KEPT = f"The two versions are kept as they are now, in {FOLDER_NAME}/{_FOLDER}."


class Aside:
    """One folder for each merge. Its name is random, since two machines may merge one conflict."""

    def __init__(self, extras: Extras, transaction: Transaction) -> None:
        extras.make_folder(extras.folder / _FOLDER)
        self._transaction = transaction
        self._folder = extras.folder / _FOLDER / f"{time.time_ns()}-{os.urandom(3).hex()}"

    def replace(self, versions: Versions, content: bytes | None) -> None:
        """Plan to give the file this content, or to take it away for None, and to keep both versions."""
        file, copy = versions.file, versions.copy
        if content is None:
            self._take(file, f"before{file.suffix}")
        else:
            self._transaction.write(self._folder / f"{file.stem}-before{file.suffix}", versions.stored)
            # Even where nothing changes, this makes sure that the file is still as it was read.
            self._transaction.write(file, content, replacing=versions.stored)
        if copy:
            self._take(copy, f"copy{file.suffix}", file.stem)

    def _take(self, path: Path, ending: str, stem: str = "") -> None:
        # The client's mark is left out of the name: some refuse to sync a file that has one.
        is_near = path.parent.stat().st_dev == self._folder.parent.stat().st_dev
        holder = self._folder if is_near else path.with_name(f".{_FOLDER}-{self._folder.name}")
        self._transaction.rename(path, holder / f"{stem or path.stem}-{ending}")
