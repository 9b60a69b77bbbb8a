"""Which children a tier has and where their files are, without an object for each unless the user's code needs one."""

import os
import re
from collections import defaultdict
from collections.abc import Collection
from pathlib import Path
from typing import Any, NamedTuple

from tierlab.storage import distant, files, stamps
from tierlab.tree import TierLike, has_notebook, is_stock, listing, walk
from tierlab.tree.overrides import Role

# The folders that a listing was read from, and how each stood just before.
Sources = dict[str, int]
Techniques = dict[str, list[str]]


class Listing(NamedTuple):
    ids: list[str]
    names: list[str]
    # For each child, from the folder of the listing. Empty if the children are only folders.
    metas: list[str]
    # By id, for those that may have any.
    highlights: dict[str, str]


NOBODY = Listing([], [], [], {})

_PLACING: dict[Role, tuple[str, ...]] = {
    "notebook": ("name", "meta_file", "highlights_file", "_parent_folder"),
    "sample": ("name", "folder", "__iter__"),
    "data set": ("name", "folder", "exists", "iter_siblings"),
}


def is_plain(cls: type, role: Role) -> bool:
    """Whether the class names and places its files as tierlab's own class of that role does."""
    return is_stock(cls, role, *_PLACING[role])


def names_in(folder: Path, sources: Sources) -> list[str]:
    sources[os.fspath(folder)] = stamps.hashed_if_settled(os.fspath(folder))
    try:
        return files.list_names(folder)
    except PermissionError:
        return []


def signs_in(folder: Path, sources: Sources) -> dict[str, object]:
    sources[os.fspath(folder)] = stamps.hashed_if_settled(os.fspath(folder))
    try:
        return distant.signs_in(folder)
    except PermissionError:
        return {}


def from_file_names(parent: TierLike, file_names: list[str], known: Listing) -> Listing:
    """For children that are the `*.json` files of one folder. Only names that are not in `known` are parsed."""
    cls: Any = parent.child_cls
    present = set(file_names)
    id_of = {meta: one for meta, one in zip(known.metas, known.ids, strict=True) if meta in present}
    stems = [name[:-5] for name in present.difference(id_of) if name.endswith(".json")]
    prefix = listing.name_prefix(parent)
    for one in listing.in_order(cls, listing.child_ids(cls, parent, stems)):
        id_of[f"{prefix}{cls.name_part_template.format(one)}.json"] = one
    with_highlights = [name for name in file_names if name.endswith(".hlts")]
    highlights = {id_of[meta]: name for name in with_highlights if (meta := name[:-5] + ".json") in id_of}
    return Listing(list(id_of.values()), [meta[:-5] for meta in id_of], list(id_of), highlights)


def from_objects(parent: TierLike, sources: Sources) -> Listing:
    """For any children. The paths are absolute."""
    names_in(walk.meta_folder_of_children(parent) or parent.folder, sources)
    try:
        children = list({child.id: child for child in walk.children_of(parent)}.values())
    except (FileNotFoundError, PermissionError):
        return NOBODY
    notebooks = [child for child in children if has_notebook(child)]
    for folder in {os.fspath(child.meta_file.parent) for child in notebooks} - sources.keys():
        sources[folder] = stamps.hashed_if_settled(folder)
    return Listing(
        [child.id for child in children],
        [child.name for child in children],
        [os.fspath(child.meta_file) for child in notebooks],
        {child.id: os.fspath(child.highlights_file) for child in notebooks},
    )


def data_sets(experiment: TierLike, cls: type[TierLike], samples: Collection[str], sources: Sources) -> Techniques:
    """The techniques of each sample that has any, from one listing of each technique's folder."""
    folder = experiment.folder
    found = defaultdict(list)
    for technique in listing.techniques_in(folder) if names_in(folder, sources) else ():
        if re.fullmatch(cls.id_regex, technique) and names_in(folder / technique, sources):
            for sample in files.list_folders(folder / technique):
                if sample in samples:
                    found[sample].append(technique)
    return found
