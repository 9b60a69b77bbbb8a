"""Finding the notebooks whose cells name a tier that is to move. A move changes none of those cells."""

import json
import os
import re
import time
from collections.abc import Collection, Iterator
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from tierlab.storage import files, jsonfile
from tierlab.tree import envlines
from tierlab.tree.notebooks import read_cells

# A place in the search: a path's parts, from the project folder.
Cursor = tuple[str, ...]

_GOES_ON = re.compile(r"\w|\.\d")


class Found(NamedTuple):
    notebooks: list[Path]
    # Where to go on from, if time ran out.
    cursor: Cursor | None


class _Names:
    def __init__(self, names: Collection[str]) -> None:
        self._names = set(names)
        self._lengths = {len(name) for name in names}
        # As a rule all of them start with the first.
        stems: list[str] = []
        for name in sorted(names):
            if not stems or not name.startswith(stems[-1]):
                stems.append(name)
        self._start = re.compile(rf"(?<!\w)(?={'|'.join(map(re.escape, stems))})")
        self._needles = {dumps(stem)[1:-1].encode() for stem in stems for dumps in (json.dumps, jsonfile.dumps)}

    def may_be_in(self, data: bytes) -> bool:
        return any(needle in data for needle in self._needles)

    def are_in(self, source: str) -> bool:
        """`WP1.1` is not in `WP1.10`, nor `WP1` in `WP1.2`."""
        return any(
            source[match.start() : (end := match.start() + length)] in self._names and not _GOES_ON.match(source, end)
            for match in self._start.finditer(source)
            for length in self._lengths
        )


def _places(root: Path, folder: Cursor, after: Cursor, followed: tuple[Path, ...]) -> Iterator[tuple[Cursor, bool]]:
    """Each folder and notebook after the cursor, in order, with whether it is a notebook."""
    try:
        with os.scandir(root.joinpath(*folder)) as listing:
            entries = sorted((one.name, one.is_dir()) for one in listing if one.name[0] != ".")
    except OSError:
        return
    for name, is_folder in entries:
        place = (*folder, name)
        if place < after[: len(place)] or name == "node_modules" or place == ("cache",):
            continue
        if place > after and (is_folder or name.endswith(".ipynb")):
            yield place, not is_folder
        if is_folder and not files.is_link(root.joinpath(*place)):
            yield from _places(root, place, after, followed)
        elif is_folder:
            target = root.joinpath(*place).resolve()
            if not any(target.is_relative_to(seen) or seen.is_relative_to(target) for seen in followed):
                yield from _places(root, place, after, (*followed, target))


def search(root: Path, names: Collection[str], moving: Collection[Path], seconds: float, after: Cursor = ()) -> Found:
    """Search for about this long. In the notebooks that are `moving`, an `env` line is no mention."""
    wanted, blanks = _Names(names), dict.fromkeys(names, "")
    deadline, notebooks = time.monotonic() + seconds, []
    for place, is_notebook in _places(root, (), after, (root,)):
        file, data = root.joinpath(*place), b""
        with suppress(OSError):
            data = (is_notebook and files.read_bytes(file)) or b""
        if wanted.may_be_in(data):
            sources = (source for _, source in read_cells(data)[1])
            if any(wanted.are_in(envlines.renamed_in(one, blanks) if file in moving else one) for one in sources):
                notebooks.append(file)
        if time.monotonic() >= deadline:
            return Found(notebooks, place)
    return Found(notebooks, None)
