"""Which files and folders are a tier's own, and go where it goes."""

from functools import cache
from pathlib import Path

from tierlab.storage import files
from tierlab.tree import envlines, filenames, listing, names, notebooks
from tierlab.tree.overrides import is_stock
from tierlab.tree.presence import made
from tierlab.tree.protocols import NotebookLike, TierLike, has_notebook

CHECKPOINT_FOLDER = ".ipynb_checkpoints"
# The remedy for a conflict copy that cannot be merged by key.
COMPARE = "Compare the two, bring over what only the copy has, and then delete the copy."


def own_paths(tier: TierLike) -> dict[str, Path]:
    """By role, whether they exist or not. The folder is first, since the files may lie in it."""
    paths = {"folder": tier.folder} if _has_own_folder(tier) else {}
    if has_notebook(tier):
        paths |= {"meta": tier.meta_file, "highlights": tier.highlights_file, "notebook": tier.file}
    return paths


def carried_paths(tier: TierLike) -> dict[str, Path]:
    """Jupyter's checkpoint goes along too. Left behind, it would be offered to the next tier of that name."""
    paths = own_paths(tier)
    if notebook := paths.get("notebook"):
        paths["checkpoint"] = notebook.parent / CHECKPOINT_FOLDER / f"{notebook.stem}-checkpoint{notebook.suffix}"
    return paths


def _has_own_folder(tier: TierLike) -> bool:
    """A folder that it shares with its parent or its siblings is not its own."""
    cls = type(tier)
    if tier.parent is None or is_stock(cls, "tier", "folder") or is_stock(cls, "data set", "folder"):
        return True
    if is_stock(cls, "sample", "folder") or tier.parent.folder.is_relative_to(tier.folder):
        return False
    sibling = made(cls, (*tier.parent.identifiers, next(names.successors(cls, [tier.id]))), tier.project, tier._log)
    try:
        return sibling.id == tier.id or sibling.folder != tier.folder
    except (ValueError, LookupError):  # The user's code has no folder for an identifier that we made up.
        return True


class ConflictCopies:
    """Finds the second versions that sync clients leave. It lists each folder once."""

    def __init__(self) -> None:
        self._names_in = cache(lambda folder: frozenset(files.list_names(folder)))
        self._strays: dict[tuple[Path, str], list[str]] = {}
        # For each folder of meta files, the tiers whose names are another's with a mark, by that other's name.
        self._lookalikes: dict[Path, dict[str, list[TierLike]]] = {}

    def of(self, tier: TierLike) -> list[Path]:
        """Those that are no tier's own files, and so go where this tier goes."""
        if not has_notebook(tier) or tier.parent is None:
            return []
        found: list[Path] = []
        for file in (tier.meta_file, tier.highlights_file, tier.file):
            stems = [stem for stem in self._strays_beside(tier, file) if filenames.is_copy_of(stem, file.stem)]
            if file.suffix == ".ipynb":  # Scientists copy notebooks on purpose, so a number alone does not count.
                stems = [
                    stem
                    for stem in stems
                    if filenames.has_conflict_mark(stem)
                    or filenames.is_computers_copy_of(stem, file.stem)
                    or any(copy.stem == stem for copy in found)
                ]
            found += [file.with_name(stem + file.suffix) for stem in stems]
        return found

    def likely(self, tier: TierLike, reads_notebooks: bool = False) -> list[Path]:
        """Copies such as `WP1.1a 2.json`, whose name would do for a tier. A real tier has a notebook of its own."""
        if not has_notebook(tier) or tier.parent is None:
            return []
        self._strays_beside(tier, tier.meta_file)
        found: list[Path] = []
        for other in self._lookalikes[tier.meta_file.parent].get(tier.name, ()):
            if has_notebook(other) and self._lacks_own_notebook(other, tier.name, reads_notebooks):
                found += filter(self.is_there, (other.meta_file, other.highlights_file, other.file))
        return found

    def original_of(self, tier: TierLike, reads_notebooks: bool = False) -> TierLike | None:
        """The tier of which this one is likely only a copy."""
        if not has_notebook(tier) or tier.parent is None:
            return None
        stem = self._original_name(tier.meta_file)
        if stem is None or not self._lacks_own_notebook(tier, stem, reads_notebooks):
            return None
        return next(iter(self._tiers_named(tier, [stem])), None)

    def is_there(self, file: Path) -> bool:
        """By the listing, which costs nothing more for a file that `of` has looked beside."""
        return file.name in self._names_in(file.parent)

    def _original_name(self, meta_file: Path) -> str | None:
        return next(
            (one for one in filenames.originals_of(meta_file.stem) if self.is_there(meta_file.with_stem(one))), None
        )

    def _lacks_own_notebook(self, tier: NotebookLike, original: str, reads: bool) -> bool:
        """A notebook that was copied along still binds the original. A listing has no time to look for that."""
        if not self.is_there(tier.file):
            return True
        cells = notebooks.read_cells(files.read_bytes(tier.file) or b"")[1] if reads else []
        bound = envlines.names_in("\n".join(source for _, source in cells))
        return original in bound and tier.name not in bound

    def _tiers_named(self, sibling: TierLike, stems: list[str]) -> list[TierLike]:
        ids = listing.child_ids(type(sibling), sibling.parent, stems)
        return list(listing.children_with_ids(type(sibling), sibling.parent, ids, sibling._log))

    def _strays_beside(self, tier: NotebookLike, file: Path) -> list[str]:
        """The stems of files of this kind that are no tier's."""
        folder, suffix = key = file.parent, file.suffix
        if key not in self._strays:
            # Every mark has one of these in it, and looking for them is much quicker than parsing each name.
            marked = (name for name in self._names_in(folder) if ("-" in name or " " in name) and name.endswith(suffix))
            stems = sorted(name.removesuffix(suffix) for name in marked)
            metas, named = self._names_in(tier.meta_file.parent), self._tiers_named(tier, stems)
            owned = {child.name for child in named if child.name + tier.meta_file.suffix in metas}
            self._strays[key] = [stem for stem in stems if stem not in owned]
            if file == tier.meta_file:
                lookalikes = self._lookalikes[folder] = {}
                for child in named:
                    if original := self._original_name(file.with_stem(child.name)):
                        lookalikes.setdefault(original, []).append(child)
        return self._strays[key]
