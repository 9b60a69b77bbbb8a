"""Telling from the names of files which tiers there are."""

import re
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import TypeVar

from tierlab.storage import files, movelog
from tierlab.storage.movelog import Log
from tierlab.tree import filenames, names
from tierlab.tree.overrides import is_stock
from tierlab.tree.presence import made
from tierlab.tree.protocols import Level, TierLike

Tier = TypeVar("Tier", bound=TierLike)


def in_order(cls: Level, ids: Iterable[str]) -> list[str]:
    return sorted(sorted(ids), key=names.sort_key(cls))


def children_with_ids(cls: type[Tier], parent: TierLike, ids: Iterable[str], log: Log | None = None) -> Iterator[Tier]:
    """`log` is from before the ids were listed. So each child is the one that was listed, however late it is made."""
    log = log or movelog.look(parent.project.extras, quick=True)
    for one in in_order(cls, ids):
        child = made(cls, (*parent.identifiers, one), parent.project, log)
        child._parent = parent
        yield child


def name_prefix(parent: TierLike) -> str:
    """What its children's names start with, unless the user's code makes them."""
    return names.joined(parent.project.hierarchy[1:], parent.identifiers)


def techniques_in(folder: Path) -> list[str]:
    return sorted(name for name in files.list_folders(folder) if name[0] not in "._")


def data_sets(cls: type[Tier], sample: TierLike, techniques: list[str], log: Log) -> Iterator[Tier]:
    ids = (technique for technique in techniques if re.fullmatch(cls.id_regex, technique))
    return (dataset for dataset in children_with_ids(cls, sample, ids, log) if dataset.exists())


def child_ids(cls: Level, parent: TierLike, stems: Iterable[str]) -> list[str]:
    """The identifiers of the children whose names these are. Hidden files and conflict copies are nobody's."""
    stems = [stem for stem in stems if not stem.startswith("._") and not filenames.has_conflict_mark(stem)]
    if not is_stock(cls, "tier", "name"):
        return [one for stem in stems for one in _ids_in_custom_name(cls, parent, stem)]
    prefix = name_prefix(parent)
    part, template = re.compile(cls.name_part_regex), cls.name_part_template
    ids = []
    for stem in stems:
        match = part.match(stem[len(prefix) :])
        if match and match[1] and stem == prefix + template.format(match[1]):
            ids.append(match[1])
    # Whether the parent's part of the name ends where it should depends only on what follows it first.
    levels = parent.project.hierarchy[1:]
    fits = {one[0]: one for one in ids}
    unfit = {
        c for c, one in fits.items() if names.parse(levels, prefix + template.format(one))[:-1] != parent.identifiers
    }
    return [one for one in ids if one[0] not in unfit and one not in (".", "..")]


def _ids_in_custom_name(cls: Level, parent: TierLike, stem: str) -> list[str]:
    """A name that the user's code makes cannot be parsed, so try each piece of it that could be the identifier."""
    pieces = (stem[start:end] for start in reversed(range(len(stem))) for end in range(len(stem), start, -1))
    for piece in pieces:
        place = (*parent.identifiers, piece)
        if re.fullmatch(cls.id_regex, piece) and made(cls, place, parent.project, parent._log).name == stem:
            return [piece]
    return []
