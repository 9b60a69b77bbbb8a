"""Telling from the names of files which tiers there are."""

import re
from collections.abc import Iterable, Iterator
from typing import TypeVar

from tierlab.core import filenames, names
from tierlab.core.tier import TierABC

Tier = TypeVar("Tier", bound=TierABC)


def in_order(cls: type[TierABC], ids: Iterable[str]) -> list[str]:
    return sorted(sorted(ids), key=names.sort_key(cls))


def children_with_ids(cls: type[Tier], parent: TierABC, ids: Iterable[str]) -> Iterator[Tier]:
    for one in in_order(cls, ids):
        child = cls(*parent.identifiers, one, project=parent.project)
        child._parent = parent
        yield child


def child_ids(cls: type[TierABC], parent: TierABC, stems: Iterable[str]) -> list[str]:
    """The identifiers of the children whose names these are. Hidden files and conflict copies are nobody's."""
    stems = [stem for stem in stems if not stem.startswith("._") and not filenames.has_conflict_mark(stem)]
    if cls.name is not TierABC.name:
        return [one for stem in stems for one in _ids_in_custom_name(cls, parent, stem)]
    prefix = TierABC.name.__get__(parent) if parent.identifiers else ""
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


def _ids_in_custom_name(cls: type[TierABC], parent: TierABC, stem: str) -> list[str]:
    """A name that the user's code makes cannot be parsed, so try each piece of it that could be the identifier."""
    pieces = (stem[start:end] for start in reversed(range(len(stem))) for end in range(len(stem), start, -1))
    for piece in pieces:
        if re.fullmatch(cls.id_regex, piece) and cls(*parent.identifiers, piece, project=parent.project).name == stem:
            return [piece]
    return []
