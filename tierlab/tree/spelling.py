"""Windows and macOS open a tier's files under other spellings too, but our records know it only by its own."""

import os
import sys
from functools import lru_cache
from pathlib import Path
from typing import TypeVar

from tierlab.storage import files
from tierlab.storage.movelog import Log
from tierlab.tree import listing
from tierlab.tree.filenames import folded
from tierlab.tree.presence import made
from tierlab.tree.protocols import TierLike, has_notebook

Tier = TypeVar("Tier", bound=TierLike)

# Elsewhere two spellings are two files, and a look-up need not touch the drive.
IS_LOOSE = sys.platform in ("win32", "darwin")


def on_disk(tier: Tier) -> Tier:
    """The tier that exists under this name in another case, or with its accents in another form. Else this one."""
    if not IS_LOOSE or all(map(str.isdigit, tier.identifiers)):
        return tier
    tier = _at(tier, (*on_disk(tier.parent).identifiers, tier.id))
    return _at(tier, (*tier.identifiers[:-1], _stored_id(tier)))


def as_typed(tier: Tier, name: str) -> Tier:
    """For a new name, whose own identifier counts as it was typed: that is how a tier's case is changed."""
    typed = tier.project.parse_name(name)[-1:]
    return _at(tier, tier.identifiers[:-1] + typed) if typed and folded(typed[0]) == folded(tier.id) else tier


def _at(tier: Tier, identifiers: tuple[str, ...]) -> Tier:
    return tier if identifiers == tier.identifiers else made(type(tier), identifiers, tier.project, tier._log)


def _named_path(tier: TierLike) -> Path:
    """The file or folder that has the tier's identifier in its name."""
    if has_notebook(tier):
        return tier.meta_file
    return tier.folder.parent if tier._holds_data else tier.folder


@lru_cache(maxsize=64)
def _last_listing(folder: str, log: Log) -> set[str]:
    """Kept until the next move, so that a loop over many names lists their folder once."""
    return set()


def _stored_id(tier: TierLike) -> str:
    if tier.id.isdigit():
        return tier.id
    path = _named_path(tier)
    known = _last_listing(str(path.parent), tier._log)
    # Windows does not find a name whose accents are in another form, so only a listing rules that out.
    if path.name in known or (path.name.isascii() and not os.path.lexists(path)):
        return tier.id
    names = files.list_names(path.parent)
    known.update(names)
    alike = [name for name in names if folded(name) == folded(path.name)]
    if len(alike) != 1 or alike == [path.name]:
        return tier.id
    if not tier._holds_data:
        stem = Path(alike[0]).stem if has_notebook(tier) else alike[0]
        alike = listing.child_ids(type(tier), tier.parent, [stem])
    return next((one for one in alike if folded(one) == folded(tier.id)), tier.id)
