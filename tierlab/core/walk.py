"""Going down the tree."""

from collections.abc import Iterator
from functools import lru_cache
from pathlib import Path
from typing import Any

from tierlab.core import defaults, listing, names
from tierlab.core.bases import NotebookTierBase
from tierlab.core.defaults import DataSet
from tierlab.core.tier import TierABC
from tierlab.meta.attr import MetaAttr
from tierlab.storage import files


def _lists_children_as(tier: TierABC, base: type[TierABC]) -> bool:
    method = getattr(getattr(tier.child_cls, "iter_siblings", None), "__func__", None)
    return type(tier).__iter__ is _PLAIN_ITER and method is _PLAIN_LISTINGS[base]


_PLAIN_ITER = TierABC.__iter__
_PLAIN_LISTINGS: dict[type[TierABC], object] = {
    cls: vars(cls)["iter_siblings"].__func__ for cls in (NotebookTierBase, DataSet)
}


def meta_folder_of_children(tier: TierABC) -> Path | None:
    """The folder whose `*.json` files are the children. None if they are folders, or the user's code lists them."""
    child_cls: Any = tier.child_cls
    return tier.folder / child_cls.meta_folder_name if _lists_children_as(tier, NotebookTierBase) else None


def children_of(tier: TierABC) -> list[Any]:
    """In natural order. The last level has none, though it may iterate over something else, as a data set does."""
    if tier.child_cls is None:
        return []
    if _lists_children_as(tier, NotebookTierBase):
        return list(tier)
    key = names.sort_key(tier.child_cls)
    return sorted((child for child in tier if isinstance(child, TierABC)), key=lambda child: key(child.id))


def children_page(tier: TierABC, offset: int, limit: int) -> tuple[int, list[Any]]:
    """How many children there are, and some of them. Objects are made only for those."""
    folder, child_cls = meta_folder_of_children(tier), tier.child_cls
    if folder is None or child_cls is None:
        children = children_of(tier)
        return len(children), children[offset : offset + limit]
    ids = _sorted_ids(tier, MetaAttr.revision, frozenset(files.list_names(folder)))
    return len(ids), list(listing.children_with_ids(child_cls, tier, ids[offset : offset + limit]))


def child_names(tier: TierABC) -> list[str]:
    """In the same order. Where names are made in the usual way, that takes no object for each child."""
    folder, child_cls = meta_folder_of_children(tier), tier.child_cls
    if folder is None or child_cls is None or child_cls.name is not TierABC.name:
        return [child.name for child in children_of(tier)]
    prefix, template = TierABC.name.__get__(tier) if tier.identifiers else "", child_cls.name_part_template
    ids = _sorted_ids(tier, MetaAttr.revision, frozenset(files.list_names(folder)))
    return [prefix + template.format(one) for one in ids]


@lru_cache(maxsize=16)
def _sorted_ids(parent: TierABC, revision: int, file_names: frozenset[str]) -> list[str]:
    """Scrolling asks for page after page of the same listing. `revision` changes when a class does."""
    child_cls: Any = parent.child_cls
    stems = (name[:-5] for name in file_names if name.endswith(".json"))
    return listing.in_order(child_cls, listing.child_ids(child_cls, parent, stems))


def walk(tier: TierABC, techniques: dict[Path, list[str]] | None = None) -> Iterator[Any]:
    """The tier, then all that is under it, each parent before its children."""
    yield tier
    # Samples share a folder, and listing it again for each would take time in the square of their number.
    techniques = {} if techniques is None else techniques
    if _lists_children_as(tier, DataSet):
        child_cls: Any = tier.child_cls
        if (folder := tier.folder) not in techniques:
            techniques[folder] = defaults._techniques(folder)
        children = child_cls._among(tier, techniques[folder])
    else:
        children = children_of(tier)
    for child in children:
        yield from walk(child, techniques)
