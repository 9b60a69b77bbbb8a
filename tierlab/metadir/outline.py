"""What a file browser shows of a meta-based directory or a protocol tree.

Time and memory are bounded whatever the folder holds. Nothing is unpickled, imported, locked or written.
"""

import os
import re
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from functools import partial
from itertools import islice, takewhile
from pathlib import Path
from typing import Any, Literal

from tierlab.metadir import previews
from tierlab.metadir.formats import read_json
from tierlab.metadir.journal import View
from tierlab.metadir.layout import FOLDER_TYPES, TABLE, UNWRITTEN_TYPES, Directory, Slot
from tierlab.metadir.loose import loose_files
from tierlab.metadir.names import META, file_name

MAX_MEMBERS = 200
MAX_ENTRIES = 2000
MAX_DEPTH = 12
MAX_INDEX_SIZE = 4 << 20
MAX_BYTES_PARSED = 16 << 20

_SIGNS = re.compile(rf'"{TABLE}"\s*:|\A\s*\{{\s*"type"\s*:\s*"[\w.]+\.\w+"')
_SIGNS_WITHIN = 256 * 1024
_TREE_PARTS = ("edesign", "data", "results")

Kind = Literal["meta-directory", "protocol-tree"]


@dataclass
class Entry:
    """One row. `dataclasses.asdict` of it is valid JSON.

    - `type`: the member's type as its table gives it; `value` for one kept in meta.json; or, for what no table lists,
      `meta-directory`, `protocol-tree`, `loose-files` or `dataset`.
    - `detail`: an array's dtype, a saved object's class, or a JSON value's Python type.
    - `shape`: an array's, or the length of a list or dict. `None` also if it would be slow to find.
    - `path`: of the member's file or folder, with `/`, from the described folder (`.`). `size` is a file's, in bytes.
    - `dataset`: the path of the dataset.txt of a tree or of its `data`. It may be a parent's, through `..`.
    - `truncated`: there are more members than are listed. An entry with a `path` can be described by itself.
    - `problem`: why it could not be read. Its neighbours are not affected.
    """

    name: str
    type: str
    detail: str | None = None
    shape: tuple[int, ...] | None = None
    preview: str = ""
    path: str | None = None
    size: int | None = None
    dataset: str | None = None
    members: list["Entry"] = field(default_factory=list)
    truncated: bool = False
    problem: str | None = None


def recognise(folder: str | os.PathLike[str]) -> Kind | None:
    """Quick enough to ask of each folder in a listing. Another program's meta.json does not count."""
    if _is_directory(Path(folder)):
        return "meta-directory"
    return "protocol-tree" if _is_directory(Path(folder, "edesign")) else None


def describe(folder: str | os.PathLike[str]) -> Entry | None:
    """The folder with its members, or `None` if it is not recognised."""
    root = Path(folder).resolve()
    kind = recognise(root)
    if kind is None:
        return None
    top = Entry(Path(folder).name or root.name, kind)
    _Describer(root).run(top)
    return top


def _is_directory(folder: Path) -> bool:
    try:
        return (folder / META).is_file() and bool(_SIGNS.search(previews.head_of(folder / META, _SIGNS_WITHIN)))
    except OSError:
        return False


class _Describer:
    """Fills entries level by level, so that the limits cut the deepest ones and never the folder's own members."""

    def __init__(self, root: Path) -> None:
        self._root, self._view = root, View(root)
        self._entries_left, self._bytes_left = MAX_ENTRIES, MAX_BYTES_PARSED
        self._next_level: list[tuple[Entry, Callable[[Entry], None]]] = []

    def run(self, top: Entry) -> None:
        is_tree = top.type == "protocol-tree"
        self._next_level = [(top, self._top_tree if is_tree else partial(self._directory, self._root))]
        for depth in range(MAX_DEPTH + 1):
            if depth == MAX_DEPTH:
                self._entries_left = 0
            level, self._next_level = self._next_level, []
            for entry, fill in level:
                try:
                    fill(entry)
                except (OSError, ValueError, RecursionError) as error:
                    message = str(error).replace(f"{self._root}{os.sep}", "").replace(str(self._root), ".")
                    entry.problem = message[:500].encode(errors="replace").decode()

    def _add(self, parent: Entry, name: object, kind: object, fill: Callable[[Entry], None]) -> bool:
        if len(parent.members) >= MAX_MEMBERS or self._entries_left <= 0:
            parent.truncated = True
            return False
        self._entries_left -= 1
        entry = Entry(previews.shortened(str(name)), previews.shortened(str(kind)))
        parent.members.append(entry)
        self._next_level.append((entry, fill))
        return True

    def _relative(self, path: Path) -> str:
        return path.relative_to(self._root).as_posix()

    def _may_parse(self, path: Path, limit: int) -> bool:
        size = path.stat().st_size
        if size > min(limit, self._bytes_left):
            return False
        self._bytes_left -= size
        return True

    def _check_index(self, path: Path) -> None:
        found = self._view.find(path)
        if found and not self._may_parse(found, MAX_INDEX_SIZE):
            raise ValueError(f"{path} is too large to show here. Load it with tierlab.metadir.")

    def _directory(self, folder: Path, entry: Entry) -> None:
        entry.path, entry.dataset = self._relative(folder), self._dataset_in(folder)
        self._check_index(folder / META)
        directory = Directory(self._view, folder)
        if directory.table.get("dataset") == "text-circuit-list":
            entry.dataset = None
        if entry.dataset:
            self._add(entry, "dataset.txt", "dataset", partial(self._file, folder / "dataset.txt"))
        stored = dict(directory.meta)
        if isinstance(stored.get("type"), str):
            entry.detail = previews.shortened(stored.pop("type"))
        stored.pop(TABLE, None)
        for name in {**stored, **directory.table}:
            if name in directory.table:
                added = self._add(entry, name, directory.table[name], partial(self._member, directory, name))
            else:
                added = self._add(entry, name, "value", partial(_show_value, stored[name]))
            if not added:
                return
        if folder.name == "results":
            self._unlisted_directories(folder, directory.table, entry)
        elif (folder / "cache").is_dir() and folder.name == "data" and "cache" not in directory.table:
            self._add(entry, "cache", "loose-files", partial(self._loose, folder / "cache"))

    def _dataset_in(self, folder: Path) -> str | None:
        return self._relative(folder / "dataset.txt") if self._view.find(folder / "dataset.txt") else None

    def _member(self, directory: Directory, name: str, entry: Entry) -> None:
        self._slot(directory, directory.slot(name), entry)

    def _slot(self, directory: Directory, slot: Slot, entry: Entry) -> None:
        if slot.container and slot.outline is not None:
            for item in slot.items():
                if not self._add(entry, item.keys[-1], item.kind, partial(self._slot, directory, item)):
                    break
            entry.shape = (len(slot.outline),)
        elif slot.container or slot.kind in UNWRITTEN_TYPES or not directory.find(slot):
            entry.preview = "None"
        elif slot.kind in FOLDER_TYPES:
            self._directory(directory.folder / slot.name, entry)
        else:
            self._file(directory.folder / slot.name, entry)

    def _file(self, path: Path, entry: Entry) -> None:
        found = self._view.find(path) or path
        entry.path, entry.size = self._relative(path), found.stat().st_size
        whole = path.suffix in (".json", ".txt") and self._may_parse(found, previews.WHOLE_FILE_LIMIT)
        _show(previews.of_file(entry.type, found, whole), entry)

    def _loose(self, folder: Path, entry: Entry) -> None:
        entry.path = self._relative(folder)
        for key, (kind, path) in loose_files(self._view, folder, _some_names(folder, entry)).items():
            self._add(entry, key, kind, partial(self._file, folder / path.name))

    def _unlisted_directories(self, folder: Path, members: Iterable[str], entry: Entry) -> None:
        for name in sorted(set(_some_names(folder, entry)) - set(members)):
            if os.path.isfile(folder / name / META):  # noqa: PTH113 (Path.is_file raises if it may not look)
                self._add(entry, name, "meta-directory", partial(self._directory, folder / name))

    def _top_tree(self, entry: Entry) -> None:
        inherited = None
        for levels, parent in enumerate(takewhile(lambda each: _is_directory(each / "edesign"), self._root.parents), 1):
            if (parent / "data" / "dataset.txt").is_file():
                inherited = "../" * levels + "data/dataset.txt"
                break
        self._tree(self._root, inherited, entry)

    def _tree(self, folder: Path, inherited: str | None, entry: Entry) -> None:
        entry.path, entry.dataset = self._relative(folder), self._dataset_in(folder / "data") or inherited
        if not folder.is_dir():
            raise ValueError(f"{folder} is listed in edesign/subdirs.json, but is missing.")
        for part in _TREE_PARTS:
            if (folder / part).is_dir():
                self._add(entry, part, "meta-directory", partial(self._tree_part, folder / part))
        for name, label in self._children(folder / "edesign" / "subdirs.json").items():
            if not self._add(entry, label, "protocol-tree", partial(self._child, folder, name, entry.dataset)):
                break

    def _tree_part(self, folder: Path, entry: Entry) -> None:
        if folder.name == "results" and not (folder / META).exists():  # Saving one result alone makes none.
            entry.path = self._relative(folder)
            self._unlisted_directories(folder, (), entry)
        else:
            self._directory(folder, entry)

    def _child(self, parent: Path, name: str, dataset: str | None, entry: Entry) -> None:
        self._tree(parent / file_name(name, "edesign/subdirs.json"), dataset, entry)

    def _children(self, index: Path) -> dict[str, Any]:
        if not index.is_file():
            return {}
        self._check_index(index)
        listed = read_json(index)
        children = listed.get("directories", {}) if isinstance(listed, dict) else None
        if not isinstance(children, dict):
            raise ValueError(f'{index} must hold {{"directories": {{<folder>: <name>}}}}.')
        return children


def _some_names(folder: Path, entry: Entry) -> list[str]:
    with os.scandir(folder) as listing:
        names = sorted(item.name for item in islice(listing, MAX_ENTRIES))
        entry.truncated |= next(listing, None) is not None
    return names


def _show_value(value: object, entry: Entry) -> None:
    _show(previews.of_value(value), entry)


def _show(glimpse: previews.Glimpse, entry: Entry) -> None:
    entry.preview, entry.shape, entry.detail = glimpse.preview, glimpse.shape, glimpse.detail
