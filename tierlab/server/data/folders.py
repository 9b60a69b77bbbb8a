"""What the tier page lists of a folder."""

import os
from functools import lru_cache
from pathlib import Path

from tierlab.core import TierABC
from tierlab.errors import InvalidNameError
from tierlab.server.routing import inside
from tierlab.storage import files
from tierlab.tree import children_of, filenames, is_stock, own_paths
from tierlab.tree.names import natural_key
from tierlab.tree.walk import child_names, children_page

_CLUTTER = frozenset({"Thumbs.db", "desktop.ini", "__pycache__"})


def is_hidden(name: str) -> bool:
    return name.startswith((".", "~$")) or name in _CLUTTER


def locate(tier: TierABC, relative: str) -> Path:
    """A path within the tier's folder. Hidden ones are refused, as they hold private fields and tierlab's own files."""
    path = inside(tier.folder, relative)
    if any(is_hidden(part) for part in path.relative_to(tier.folder).parts):
        raise InvalidNameError(f"{relative!r} is hidden, and the tier page leaves hidden files alone.")
    return path


def tiers_own(tier: TierABC, folder: Path) -> set[str]:
    """The names in the folder that the page shows in other ways: the tier's notebook, and all of each child's."""
    children = children_page(tier, 0, 1)[1] if folder == tier.folder else []
    names = set()
    if children and _has_usual_paths(type(children[0])):
        # Making each child's paths would take most of a second for 10,000 samples.
        endings = [".ipynb", ""] if "folder" in own_paths(children[0]) else [".ipynb"]
        names, children = {name + ending for name in child_names(tier).values() for ending in endings}, []
    elif children:
        children = children_of(tier)
    paths = (path for one in (tier, *children) for path in own_paths(one).values())
    return names | {path.name for path in paths if path.parent == folder}


def _has_usual_paths(cls: type) -> bool:
    has_usual_folder = is_stock(cls, "tier", "folder") or is_stock(cls, "sample", "folder")
    return has_usual_folder and is_stock(cls, "notebook", "file", "meta_file", "highlights_file")


def names_in(tier: TierABC, folder: Path) -> list[str]:
    """Folders first, and in natural order. A folder that was never made is empty."""
    try:
        with os.scandir(folder) as entries:
            found = frozenset((entry.name, _is_folder(entry)) for entry in entries)
    except FileNotFoundError:
        if files.is_link(folder):
            raise FileNotFoundError(
                f"{folder} is a link to {folder.readlink()}, which is not there. Connect that drive, or mend the link."
            ) from None
        return []
    except PermissionError:
        raise PermissionError(f"You may not read {folder}. Ask its owner for access.") from None
    owned = tiers_own(tier, folder)
    return [name for name in _in_order(found) if name not in owned]


def _is_folder(entry: os.DirEntry[str]) -> bool:
    try:
        return entry.is_dir()
    except OSError:  # A link in a circle, or to a drive that does not answer.
        return False


@lru_cache(maxsize=8)
def _in_order(found: frozenset[tuple[str, bool]]) -> list[str]:
    """Each page of a huge folder needs the same order."""

    def key(name: str, is_folder: bool) -> tuple[bool, str, str]:
        # With a dot in front, a name of letters alone is not counted as a spreadsheet's column would be.
        return not is_folder, natural_key("." + filenames.folded(name)), name

    return [name for *_, name in sorted(key(*one) for one in found if not is_hidden(one[0]))]


def require_file(path: Path) -> None:
    """Reading a pipe or a device would never end."""
    if not path.is_file():
        raise FileNotFoundError(f"There is no file {path}. It may have been moved or deleted.")
