"""The names in a folder that files are uploaded to. They are remembered, so that each upload need not list it."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

from tierlab.storage import files
from tierlab.storage.recent import Recent
from tierlab.storage.stamps import Stamp, stamp_of
from tierlab.tree import filenames

PART = ".upload-"


@dataclass
class Names:
    stamp: Stamp | None
    # From each name as Windows and macOS compare it, to the name.
    spellings: dict[str, str]
    # The files of uploads that have not ended.
    parts: set[str]


_folders = Recent[Names](8)


def listed(folder: Path) -> Names:
    stamp, names = stamp_of(folder), files.list_names(folder)
    spellings = dict(zip(map(filenames.folded, names), names, strict=True))
    return _folders.put(folder, Names(stamp, spellings, {name for name in names if name.startswith(PART)}))


def _current(folder: Path) -> Names | None:
    names = _folders.get(folder)
    return names if names and names.stamp == stamp_of(folder) else None


def remembered(folder: Path) -> Names:
    """It can miss what another program did at the very moment of a change of ours."""
    return _current(folder) or listed(folder)


@contextmanager
def adding(path: Path) -> Iterator[None]:
    """Around our own making of this entry, which is no reason to list its folder again."""
    names = _current(path.parent)
    yield
    if names:
        names.spellings[filenames.folded(path.name)] = path.name
        if path.name.startswith(PART):
            names.parts.add(path.name)
        names.stamp = stamp_of(path.parent)
