"""Going down the tree."""

import time
from collections import deque
from collections.abc import Iterable, Iterator
from functools import lru_cache
from pathlib import Path
from typing import Any

from tierlab.errors import InvalidNameError
from tierlab.meta.attr import MetaAttr
from tierlab.storage import files, movelog
from tierlab.tree import listing, names
from tierlab.tree.overrides import Role, is_stock
from tierlab.tree.protocols import Level, TierLike

_PATIENCE = 0.5


def _lists_children_as(tier: TierLike, role: Role) -> bool:
    child_cls = tier.child_cls
    return (
        child_cls is not None
        and is_stock(type(tier), "tier", "__iter__")
        and is_stock(child_cls, role, "iter_siblings")
    )


def child_level(tier: TierLike) -> Level:
    if (child_cls := tier.child_cls) is None:
        raise InvalidNameError(f"{tier.name} is a {tier.pretty_type}, the last level, and has no children.")
    return child_cls


def meta_folder_of_children(tier: TierLike) -> Path | None:
    """The folder whose `*.json` files are the children. None if they are folders, or the user's code lists them."""
    child_cls: Any = tier.child_cls
    return tier.folder / child_cls.meta_folder_name if _lists_children_as(tier, "notebook") else None


def children_of(tier: TierLike) -> list[Any]:
    """In natural order. The last level has none, though it may iterate over something else, as a data set does."""
    if tier.child_cls is None:
        return []
    if _lists_children_as(tier, "notebook"):
        return list(tier)
    key = names.sort_key(tier.child_cls)
    return sorted((child for child in tier if hasattr(child, "_log")), key=lambda child: key(child.id))


def children_page(tier: TierLike, offset: int, limit: int) -> tuple[int, list[Any]]:
    """How many children there are, and some of them. Objects are made only for those."""
    folder, child_cls = meta_folder_of_children(tier), tier.child_cls
    if folder is None or child_cls is None:
        children = children_of(tier)
        return len(children), children[offset : offset + limit]
    ids = _sorted_ids(tier, MetaAttr.revision, frozenset(files.list_names(folder)))
    return len(ids), list(listing.children_with_ids(child_cls, tier, ids[offset : offset + limit]))


def child_names(tier: TierLike) -> dict[str, str]:
    """By identifier, in the same order. Where names are made in the usual way, that takes no object for each child."""
    folder, child_cls = meta_folder_of_children(tier), tier.child_cls
    if folder is None or child_cls is None or not is_stock(child_cls, "tier", "name"):
        return {child.id: child.name for child in children_of(tier)}
    prefix, template = listing.name_prefix(tier), child_cls.name_part_template
    ids = _sorted_ids(tier, MetaAttr.revision, frozenset(files.list_names(folder)))
    return {one: prefix + template.format(one) for one in ids}


@lru_cache(maxsize=16)
def _sorted_ids(parent: TierLike, revision: int, file_names: frozenset[str]) -> list[str]:
    """Scrolling asks for page after page of the same listing. `revision` changes when a class does."""
    child_cls: Any = parent.child_cls
    stems = (name[:-5] for name in file_names if name.endswith(".json"))
    return listing.in_order(child_cls, listing.child_ids(child_cls, parent, stems))


def walk(tier: TierLike, techniques: dict[Path, list[str]] | None = None) -> Iterator[Any]:
    """The tier, then all that is under it, each parent before its children."""
    yield tier
    # Samples share a folder, and listing it again for each would take time in the square of their number.
    techniques = {} if techniques is None else techniques
    if _lists_children_as(tier, "data set"):
        child_cls: Any = tier.child_cls
        log = tier._log
        if (folder := tier.folder) not in techniques:
            log = movelog.look(tier.project.extras, quick=True)
            techniques[folder] = listing.techniques_in(folder)
        children: Iterable[TierLike] = listing.data_sets(child_cls, tier, techniques[folder], log)
    else:
        children = children_of(tier)
    for child in children:
        yield from walk(child, techniques)


def names_under(tier: TierLike) -> list[str]:
    """The names of its descendants, a level at a time, for as long as somebody who has pressed Tab would wait."""
    names: list[str] = []
    parents, deadline = deque([tier]), time.monotonic() + _PATIENCE
    while parents and time.monotonic() < deadline:
        children = children_of(parents.popleft())
        names += (child.name for child in children)
        parents += children
    return names
