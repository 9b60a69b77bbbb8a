"""Which files and folders are a tier's own, and go where it goes."""

from pathlib import Path

from tierlab.storage import files
from tierlab.tree import filenames, listing, names
from tierlab.tree.overrides import is_stock
from tierlab.tree.presence import made
from tierlab.tree.protocols import TierLike, has_notebook

CHECKPOINT_FOLDER = ".ipynb_checkpoints"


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
        self._strays: dict[tuple[Path, str], list[str]] = {}

    def of(self, tier: TierLike) -> list[Path]:
        if not has_notebook(tier) or tier.parent is None:
            return []
        found = []
        for file in (tier.meta_file, tier.highlights_file, tier.file):
            strays = self._strays_beside(tier, file)
            # Scientists copy notebooks on purpose, so there only a sync client's own mark counts.
            found += [
                file.with_name(stem + file.suffix)
                for stem in strays
                if filenames.is_copy_of(stem, file.stem)
                and (file.suffix != ".ipynb" or filenames.has_conflict_mark(stem))
            ]
        return found

    def _strays_beside(self, tier: TierLike, file: Path) -> list[str]:
        """The stems of files of this kind that are not named for any tier."""
        folder, suffix = key = file.parent, file.suffix
        if key not in self._strays:
            # Every mark has one of these in it, and looking for them is much quicker than parsing each name.
            marked = (
                name for name in files.list_names(folder) if ("-" in name or " " in name) and name.endswith(suffix)
            )
            stems = sorted(name.removesuffix(suffix) for name in marked)
            ids = listing.child_ids(type(tier), tier.parent, stems)
            named = {child.name for child in listing.children_with_ids(type(tier), tier.parent, ids, tier._log)}
            self._strays[key] = [stem for stem in stems if stem not in named]
        return self._strays[key]
