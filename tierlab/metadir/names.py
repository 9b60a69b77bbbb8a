"""Which names may become files."""

import os
import re
import unicodedata

META = "meta.json"
WORK_FOLDER = ".tierlab-write"
LOCK_FILE = f"{WORK_FOLDER}.lock"

_ON_WINDOWS = os.name == "nt"
_REFUSED_BY_WINDOWS = re.compile(r'[<>:"|?*\x01-\x1f]|[. ]$|^(con|prn|aux|nul|com\d|lpt\d) *(\.|$)', re.IGNORECASE)
_LONGEST_NAME = 255


def folded(name: str) -> str:
    """The name as a disk that ignores case and Unicode form sees it."""
    return unicodedata.normalize("NFC", name).casefold()


def file_name(name: str, place: str) -> str:
    """The name, if it can only mean an entry of the folder itself. It is judged as text, so links are followed."""
    if name in ("", ".", "..") or re.search(r"[/\\\x00]", name):
        fault = "is not a plain name inside the folder"
    elif folded(name).startswith(WORK_FOLDER):
        fault = "is kept for writes in progress"
    elif len(name.encode(errors="replace")) > _LONGEST_NAME:
        fault = "is too long"
    elif _ON_WINDOWS and _REFUSED_BY_WINDOWS.search(name):
        fault = "is not allowed on Windows"
    else:
        return name
    raise ValueError(f"{place}: the file name {name!r} {fault}. Rename the member or its key.")


class Claims:
    """The names taken in one folder. Those that differ only in case collide, as the folder may be synced to Windows."""

    def __init__(self) -> None:
        self._owners: dict[str, tuple[str, str]] = {}

    def take(self, name: str, place: str) -> None:
        key = folded(file_name(name, place))
        if key in self._owners:
            taken, owner = self._owners[key]
            where = "" if taken == name else " on Windows and macOS, which ignore case"
            raise ValueError(f"{place} and {owner} would share the file {name!r}{where}. Rename one of them.")
        self._owners[key] = (name, place)
