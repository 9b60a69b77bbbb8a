"""Files that have a tier's name in their own, such as `WP1.1a-counts.txt`. They are the user's, and never renamed.

The next tier of that name would read them as its own, so a move and the trash say that they are there.
"""

import logging
import os
import re
import time
from collections import deque
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from tierlab.errors import InvalidNameError
from tierlab.storage.journal import portable
from tierlab.tracing.places import CACHE_FOLDER
from tierlab.tree import TierLike, own_paths

_MOST_FOUND, _MOST_TOLD = 500, 20
# A script that moves many tiers must not look through a large project for each.
_BRIEFLY = 0.5
_START = re.compile(r"(?<![^\W_])(?=[^\W_])")
# WP1.1a is not in WP1.1a2, nor WP1 in WP1.2.
_GOES_ON = re.compile(r"[^\W_]|(?<=\d)\.\d")


class Loose(NamedTuple):
    files: list[Path]
    is_complete: bool


def search(tiers: Sequence[TierLike], seconds: float, within: Sequence[Path] = ()) -> Loose:
    """In the folders `within`, by default that of the first tier's parent, and in any letter case."""
    project, names = tiers[0].project, {tier.name.casefold() for tier in tiers}
    lengths, found = {len(name) for name in names}, list[Path]()
    common = os.path.commonprefix(list(names))  # noqa: RUF071 - these are no paths.

    def has_a_name(text: str) -> bool:
        if common not in text:
            return False
        spans = ((start.start(), start.start() + length) for start in _START.finditer(text) for length in lengths)
        return any(text[a:b] in names and not _GOES_ON.match(text, b) for a, b in spans)

    def is_a_tiers(path: Path) -> bool:
        for name in (path.name, path.stem):
            with suppress(InvalidNameError, OSError):
                if path in own_paths(owner := project[name]).values() and owner.exists():
                    return True
        return False

    waiting = deque(dict.fromkeys(within or [tiers[0].parent.folder]))
    seen, deadline = set[Path](), time.monotonic() + seconds
    while waiting and len(found) < _MOST_FOUND and time.monotonic() < deadline:
        folder = waiting.popleft()
        if (real := folder.resolve()) in seen or folder == project.project_folder / CACHE_FOLDER:
            continue
        seen.add(real)
        with suppress(OSError), os.scandir(folder) as entries:
            for entry in (one for one in entries if one.name[0] != "."):
                if has_a_name(entry.name.casefold()) and not is_a_tiers(folder / entry.name):
                    found.append(folder / entry.name)
                elif entry.is_dir():
                    waiting.append(folder / entry.name)
    return Loose(sorted(found)[:_MOST_FOUND], not waiting and len(found) <= _MOST_FOUND)


def warn(tiers: Sequence[TierLike], news: str, within: Sequence[Path] = ()) -> None:
    found, root = search(tiers, _BRIEFLY, within), tiers[0].project.project_folder
    if found.files:
        logging.getLogger("tierlab").warning(
            "%s These files still have an old name in theirs, and a later tier of that name would read them%s:\n%s",
            news,
            "" if found.is_complete and len(found.files) <= _MOST_TOLD else ". There may be more",
            "\n".join(f"  {portable(file, root)}" for file in found.files[:_MOST_TOLD]),
        )
