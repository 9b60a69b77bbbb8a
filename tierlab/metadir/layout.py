"""Where a directory keeps its members, as its meta.json tells it."""

from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from tierlab.metadir.formats import FORMATS, read_json
from tierlab.metadir.journal import View
from tierlab.metadir.names import META, file_name

TABLE = "auxfile_types"
FOLDER = "dir-serialized-object"
PARTIAL_FOLDER = "partialdir-serialized-object"
FOLDER_TYPES = (FOLDER, PARTIAL_FOLDER)
UNWRITTEN_TYPES = ("none", "reset")
CONTAINERS = ("list", "dict", "fancykeydict")
OLD_TYPES = {
    "text-circuit-lists": "list:text-circuit-list",
    "list-of-protocolobjs": f"list:{FOLDER}",
    "protocolobj": FOLDER,
    "dict-of-protocolobjs": f"dict:{FOLDER}",
    "dict-of-resultsobjs": f"dict:{FOLDER}",
}


def check_type(kind: object, place: str) -> str:
    if isinstance(kind, str):
        if kind in OLD_TYPES:
            raise ValueError(f"{place} has the old type {kind!r}, which is only read. Use {OLD_TYPES[kind]!r}.")
        *containers, item = kind.split(":")
        if set(containers) <= set(CONTAINERS) and item in (*FORMATS, *FOLDER_TYPES, *UNWRITTEN_TYPES):
            return kind
    known = ", ".join([*FORMATS, *FOLDER_TYPES, *UNWRITTEN_TYPES])
    raise ValueError(
        f"{place} has the unknown type {kind!r}. Use one of {known}, after any of list:, dict: and fancykeydict:."
    )


@dataclass(frozen=True)
class Slot:
    """The place of a member, or of an item in one. `keys` lead from the member to the item."""

    member: str
    kind: str
    stem: str
    outline: Any = None
    keys: tuple[Any, ...] = ()

    @property
    def place(self) -> str:
        return self.member + "".join(f"[{key!r}]" for key in self.keys)

    @property
    def container(self) -> str | None:
        return self.kind.partition(":")[0] if ":" in self.kind else None

    @property
    def name(self) -> str:
        """That of its file or folder."""
        return file_name(self.stem + (FORMATS[self.kind].extension if self.kind in FORMATS else ""), self.place)

    def item(self, index: int, key: Any, outline: Any = None) -> "Slot":
        container, _, kind = self.kind.partition(":")
        suffix = f"_{key}" if container == "dict" else f"{index}" if container == "list" else f"_kvpair{index}"
        return Slot(self.member, kind, self.stem + suffix, outline, (*self.keys, key))

    def items(self) -> Iterator["Slot"]:
        """The items that the outline of a container lists."""
        if not isinstance(self.outline, dict if self.container == "dict" else list):
            raise self._bad_outline()
        for index, entry in enumerate(self.outline):
            if self.container == "list":
                yield self.item(index, index, entry)
            elif self.container == "dict":
                yield self.item(index, entry, self.outline[entry])
            elif isinstance(entry, list) and len(entry) == 2:
                yield self.item(index, self._key(entry[0]), entry[1])
            else:
                raise self._bad_outline()

    def leaves(self) -> Iterator["Slot"]:
        """Each place in it that can have a file or folder."""
        if self.container and self.outline is not None:
            for item in self.items():
                yield from item.leaves()
        elif not self.container and self.kind not in UNWRITTEN_TYPES:
            yield self

    def _key(self, stored: Any) -> Any:
        if isinstance(stored, dict):
            raise self._bad_outline()
        return tuple(map(self._key, stored)) if isinstance(stored, list) else stored

    def _bad_outline(self) -> ValueError:
        return ValueError(f"{self.place}: its outline in {META}, {self.outline!r:.60}, does not fit {self.kind!r}.")


class Directory:
    """A folder's meta.json, parsed."""

    def __init__(self, view: View, folder: Path, table_name: str | None = TABLE) -> None:
        self._view, self.folder = view, folder
        path = view.find(folder / META)
        if path is None:
            hint = " It is a protocol tree: load its edesign, data or results." if (folder / "edesign").is_dir() else ""
            raise FileNotFoundError(f"{folder} is not a meta-based directory: it has no {META}.{hint}")
        self.meta: dict[str, Any] = read_json(path)
        if not isinstance(self.meta, dict):
            raise ValueError(f"{path} must hold one JSON object, in braces.")
        table = None if table_name is None else self.meta.get(table_name)
        if not isinstance(table, dict | None):
            raise ValueError(f"{path}: {table_name!r} must be an object that gives each member's type.")
        self.table: dict[str, Any] = table or {}

    def slot(self, member: str) -> Slot:
        """The member's slot, with an old type put in today's terms."""
        kind, outline = self.table[member], self.meta.get(member)
        if not isinstance(kind, str) or kind not in OLD_TYPES:
            return Slot(member, check_type(kind, f"{self.folder / META}: {member}"), member, outline)
        slot = Slot(member, OLD_TYPES[kind], member)
        if slot.container == "list":
            outline = []
            while self.find(slot.item(len(outline), len(outline))):
                outline.append(None)
        elif slot.container and isinstance(outline, list):
            outline = dict.fromkeys(map(str, outline))
        return Slot(member, slot.kind, member, outline)

    def find(self, leaf: Slot) -> Path | None:
        """The file to read for a plain item, which for a nested directory is its meta.json."""
        path = self.folder / leaf.name
        return self._view.find(path / META if leaf.kind in FOLDER_TYPES else path)
