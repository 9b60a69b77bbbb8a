"""Which children a tier has and where their files are, without an object for each unless the user's code needs one."""

import inspect
import os
import re
from collections import defaultdict
from collections.abc import Collection
from pathlib import Path
from typing import Any, NamedTuple

from tierlab.core import defaults, listing, walk
from tierlab.core.bases import NotebookTierBase
from tierlab.core.defaults import DataSet, Sample
from tierlab.core.tier import TierABC
from tierlab.search import disk
from tierlab.storage import files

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

# Users may replace these on tierlab's own classes too.
_PLAIN = {
    base: {name: inspect.getattr_static(base, name) for name in members}
    for base, members in (
        (NotebookTierBase, ("name", "meta_file", "highlights_file", "_parent_folder")),
        (Sample, ("name", "folder", "__iter__")),
        (DataSet, ("name", "folder", "exists", "iter_siblings")),
    )
}


def is_plain(cls: type[TierABC], base: Any) -> bool:
    """Whether the class names and places its files as this one of ours does."""
    return all(inspect.getattr_static(cls, name, None) is member for name, member in _PLAIN[base].items())


def names_in(folder: Path, sources: Sources) -> list[str]:
    sources[os.fspath(folder)] = disk.folder_stamp(os.fspath(folder))
    try:
        return files.list_names(folder)
    except PermissionError:
        return []


def from_file_names(parent: TierABC, file_names: list[str], known: Listing) -> Listing:
    """For children that are the `*.json` files of one folder. Only names that are not in `known` are parsed."""
    cls: Any = parent.child_cls
    present = set(file_names)
    id_of = {meta: one for meta, one in zip(known.metas, known.ids, strict=True) if meta in present}
    stems = [name[:-5] for name in present.difference(id_of) if name.endswith(".json")]
    prefix = TierABC.name.__get__(parent) if parent.identifiers else ""
    for one in listing.in_order(cls, listing.child_ids(cls, parent, stems)):
        id_of[f"{prefix}{cls.name_part_template.format(one)}.json"] = one
    with_highlights = [name for name in file_names if name.endswith(".hlts")]
    highlights = {id_of[meta]: name for name in with_highlights if (meta := name[:-5] + ".json") in id_of}
    return Listing(list(id_of.values()), [meta[:-5] for meta in id_of], list(id_of), highlights)


def from_objects(parent: TierABC, sources: Sources) -> Listing:
    """For any children. The paths are absolute."""
    names_in(walk.meta_folder_of_children(parent) or parent.folder, sources)
    try:
        children = list({child.id: child for child in walk.children_of(parent)}.values())
    except (FileNotFoundError, PermissionError):
        return NOBODY
    notebooks = [child for child in children if isinstance(child, NotebookTierBase)]
    for folder in {os.fspath(child.meta_file.parent) for child in notebooks} - sources.keys():
        sources[folder] = disk.folder_stamp(folder)
    return Listing(
        [child.id for child in children],
        [child.name for child in children],
        [os.fspath(child.meta_file) for child in notebooks],
        {child.id: os.fspath(child.highlights_file) for child in notebooks},
    )


def data_sets(experiment: TierABC, cls: type[TierABC], samples: Collection[str], sources: Sources) -> Techniques:
    """The techniques of each sample that has any, from one listing of each technique's folder."""
    folder = experiment.folder
    found = defaultdict(list)
    for technique in defaults._techniques(folder) if names_in(folder, sources) else ():
        if re.fullmatch(cls.id_regex, technique) and names_in(folder / technique, sources):
            for sample in files.list_folders(folder / technique):
                if sample in samples:
                    found[sample].append(technique)
    return found
