"""The two versions of a file: itself and a conflict copy, or the two sides of git's conflict marks."""

import re
from contextlib import suppress
from functools import lru_cache
from pathlib import Path
from typing import NamedTuple

from tierlab.errors import DamagedFileError, LimitError
from tierlab.storage import files, jsonfile
from tierlab.storage.journal import Transaction
from tierlab.storage.jsonfile import Entries

_CARRIED = " (conflict, carried over"
# Git makes its marks longer in a file that both sides have renamed.
_MARK = re.compile(rb"([<|=>])\1{6,}(?: .*)?\s*")
# The part that each mark opens, and the parts that it may follow.
_PARTS = {b"<": ("ours", {""}), b"|": ("base", {"ours"}), b"=": ("theirs", {"ours", "base"}), b">": ("", {"theirs"})}


class Versions(NamedTuple):
    file: Path
    # None if both sides are in the file itself.
    copy: Path | None
    # What the file holds now.
    stored: bytes
    sides: tuple[bytes, bytes]
    # What both started from, if git has noted it.
    base: bytes | None = None

    def entries(self) -> tuple[Entries, Entries]:
        """Raises `DamagedFileError` or `LimitError` if a side cannot be read."""
        return _entries(self.sides[0], self.file), _entries(self.sides[1], self.copy or self.file)

    def base_entries(self) -> Entries | None:
        with suppress(DamagedFileError, LimitError):
            return _entries(self.base, self.file) if self.base else None
        return None

    @property
    def places(self) -> tuple[str, str]:
        return ("in the file", "in the copy") if self.copy else ("git's first side", "git's second side")


def _entries(data: bytes, file: Path) -> Entries:
    return jsonfile.split(jsonfile.parse(data, file)[0], file)


def with_copy(file: Path, copy: Path) -> Versions | None:
    own, other = files.read_bytes(file), files.read_bytes(copy)
    return None if own is None or other is None else Versions(file, copy, own, (own, other))


def within(file: Path) -> Versions | None:
    """None unless the file has whole sets of git's marks. No line of JSON can be taken for one."""
    try:
        info = file.stat()
    except (FileNotFoundError, NotADirectoryError):
        return None
    if not _has_marks(file, info.st_size, info.st_mtime_ns) or (data := files.read_bytes(file)) is None:
        return None
    lines: dict[str, list[bytes]] = {"ours": [], "base": [], "theirs": []}
    part, opened = "", []
    for line in data.splitlines(keepends=True):
        if mark := _MARK.fullmatch(line):
            if part not in _PARTS[mark[1]][1]:
                return None
            opened.append(part := _PARTS[mark[1]][0])
        else:
            for name in [part] if part else lines:
                lines[name].append(line)
    if part or not opened:
        return None
    ours, base, theirs = map(b"".join, lines.values())
    return Versions(file, None, data, (ours, theirs), base if opened.count("base") == opened.count("ours") else None)


@lru_cache(maxsize=256)
def _has_marks(file: Path, size: int, changed: int) -> bool:
    """Highlights can be large, and so are looked through once for each change."""
    with files.own_access(), file.open("rb") as stream:
        return any(line.startswith(b"<<<<<<<") for line in stream)


def carried_name(transaction: Transaction, file: Path, taken: set[Path]) -> Path:
    """A free name for a second version of the file, which every release takes for a conflict copy."""
    number = 1
    while True:
        name = file.with_stem(f"{file.stem}{_CARRIED}{f' {number}' * (number > 1)})")
        if name not in taken and not transaction.will_hold(name):
            taken.add(name)
            return name
        number += 1


def was_carried(copy: Path | None) -> bool:
    return copy is not None and _CARRIED in copy.name
