"""What lies among the tiers' files: conflict copies, orphans, and names that are unsafe on another system.

Each folder is listed once, and each name is looked up and never searched for.
"""

import os
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

from tierlab.admin.finding import Finding, note
from tierlab.core import NotebookTierBase, Project
from tierlab.sharing.extract import MANIFEST
from tierlab.storage.files import TEMPORARY_SUFFIX, is_dead_link
from tierlab.tree import filenames, is_stock
from tierlab.tree.belongings import COMPARE
from tierlab.tree.walk import meta_folder_of_children

_CONFLICT = f"A sync client made this second version. {COMPARE}"


class _Layout:
    """Where the tiers' files belong."""

    def __init__(self, project: Project, tiers: Sequence[Any]) -> None:
        levels = [level for level in project.hierarchy if issubclass(level, NotebookTierBase)]
        self.meta_folder_names = {level.meta_folder_name for level in levels}
        self.owned: set[Path] = set()
        self.meta_folders: set[Path] = set()
        # The folders whose sub-folders are techniques, each with its samples' identifiers.
        self.samples: dict[Path, set[str]] = {}
        for tier in tiers:
            self.owned.add(tier.folder)
            if isinstance(tier, NotebookTierBase):
                self.owned.update((tier.file, tier.meta_file, tier.highlights_file))
            if folder := meta_folder_of_children(tier):
                self.meta_folders.add(folder)
            if tier.child_cls and is_stock(tier.child_cls, "data set", "folder"):
                self.samples.setdefault(tier.folder, set()).add(tier.id)
        self.folders = {tier.folder for tier in tiers} | {path.parent for path in self.owned} | self.meta_folders
        self.folders |= {project.project_folder, *(project.template_folder / level.pretty_type for level in levels)}
        self.notebook_folders = {folder.parent for folder in self.meta_folders}


def _entries(folder: Path) -> list[os.DirEntry[str]]:
    try:
        with os.scandir(folder) as entries:
            return sorted(entries, key=lambda entry: entry.name)
    except (FileNotFoundError, NotADirectoryError):
        return []


def check_folders(project: Project, tiers: Sequence[Any]) -> Iterator[Finding]:
    layout = _Layout(project, tiers)
    clashes_told: set[str] = set()
    for folder in sorted(layout.folders):
        try:
            entries = _entries(folder)
            yield from _clashes(folder, entries, clashes_told)
            for entry in entries:
                yield from _check_entry(layout, folder / entry.name, entry)
        except OSError as error:
            yield Finding(Path(error.filename), f"It cannot be listed: {error.strerror}. Ask its owner for access.")


def _clashes(folder: Path, entries: list[os.DirEntry[str]], told: set[str]) -> Iterator[Finding]:
    first: dict[str, str] = {}
    for name in (entry.name for entry in entries):
        other = first.setdefault(filenames.folded(name), name)
        # A tier's notebook and its meta clash together, and one rename mends both.
        place = folder.parent if folder.name.startswith(".") else folder
        if other != name and (key := f"{place}/{Path(name).stem}") not in told:
            told.add(key)
            cause = f"This and {other} would be one name on Windows or macOS, and a sync could lose one."
            yield Finding(folder / name, f"{cause} Rename one; for a tier, use Rename in the sidebar.")


def _check_entry(layout: _Layout, path: Path, entry: os.DirEntry[str]) -> Iterator[Finding]:
    name, is_owned = entry.name, path in layout.owned or path in layout.folders
    if name.endswith(TEMPORARY_SUFFIX):
        yield note(path, "A program was stopped while writing this. If none is at work here now, delete it.")
    elif name.startswith(".") and not (name.startswith(".sync-conflict") or filenames.has_conflict_mark(name)):
        return
    elif is_dead_link(path):
        yield Finding(path, f"It links to {path.readlink()}, which is not there. Connect that drive, or mend the link.")
    elif fault := filenames.portability_fault(name):
        yield Finding(path, f"{name!r} {fault}. Rename it; for a tier, use Rename in the sidebar.", is_problem=is_owned)
    elif filenames.has_conflict_mark(name):
        yield Finding(path, _CONFLICT)
    elif not is_owned and path.parent in layout.meta_folders:
        yield from _stray_meta(layout, path)
    elif not is_owned and path.parent in layout.notebook_folders and name.endswith(".ipynb"):
        advice = "If it should be one, rename it, create the tier, and put this in place of the new notebook."
        yield note(path, f"This notebook has no meta, and so is no tier. {advice}")
    if entry.is_dir() and path not in layout.owned and name[0] != ".":
        yield from _stray_folder(layout, path)


def _stray_meta(layout: _Layout, path: Path) -> Iterator[Finding]:
    if path.suffix not in (".json", ".hlts"):
        return
    stem = path.stem
    originals = (stem[:end] for end in range(1, len(stem)) if filenames.is_copy_of(stem, stem[:end]))
    if any(path.with_name(original + path.suffix) in layout.owned for original in originals):
        yield Finding(path, _CONFLICT)
    elif path.suffix == ".hlts":
        yield Finding(
            path, f"These highlights have no tier. Restore {stem} from the trash or a backup, or delete them."
        )
    else:
        remedy = "Give it and its notebook a name that does, or put them back where they came from."
        yield Finding(path, f"The name does not fit a tier in this folder, so it is not shown. {remedy}")


def _stray_folder(layout: _Layout, folder: Path) -> Iterator[Finding]:
    inside = [entry.name for entry in _entries(folder) if entry.is_dir()]
    hidden = sum(
        entry.name.endswith(".json")
        for name in layout.meta_folder_names.intersection(inside)
        if folder / name not in layout.meta_folders
        for entry in _entries(folder / name)
    )
    if hidden and folder not in layout.folders:
        cause = f"It holds {hidden} tier{'s' * (hidden > 1)} but belongs to none, so nothing in it is shown."
        yield Finding(folder, f"{cause} Restore {folder.name} from the trash or a backup, or create it again.")
    elif (samples := layout.samples.get(folder.parent)) is not None and folder.name[0] != "_":
        for name in inside:
            if name not in samples and name[0] != "." and not (folder / name / MANIFEST).exists():
                remedy = (
                    f"If it is a sample's data, rename it to that sample's identifier, or create the sample {name}."
                )
                yield note(folder / name, f"This folder belongs to no sample. {remedy}")
