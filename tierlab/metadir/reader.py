"""Loading a meta-based directory."""

import math
import os
from collections.abc import Collection, Iterable
from pathlib import Path
from typing import Any, Literal, overload

from tierlab.metadir.formats import FORMATS, read_bytes
from tierlab.metadir.journal import View, folder_to_read, passed_over, read_consistently
from tierlab.metadir.layout import FOLDER_TYPES, TABLE, UNWRITTEN_TYPES, Directory, Slot
from tierlab.metadir.skipped import Skipped, marked

QUICK_LOAD_MAX_SIZE = 10 * 1024

Members = dict[str, Any]
Table = dict[str, str]


@overload
def load_meta_based_dir(
    root_dir: str | os.PathLike[str],
    auxfile_types_member: str | None = ...,
    ignore_meta: Iterable[str] | None = ...,
    separate_auxfiletypes: Literal[False] = ...,
    quick_load: bool | int = ...,
    allow_pickle: bool = ...,
) -> Members: ...
@overload
def load_meta_based_dir(
    root_dir: str | os.PathLike[str],
    auxfile_types_member: str | None = ...,
    ignore_meta: Iterable[str] | None = ...,
    *,
    separate_auxfiletypes: Literal[True],
    quick_load: bool | int = ...,
    allow_pickle: bool = ...,
) -> tuple[Members, Table]: ...
@overload
def load_meta_based_dir(
    root_dir: str | os.PathLike[str],
    auxfile_types_member: str | None = ...,
    ignore_meta: Iterable[str] | None = ...,
    separate_auxfiletypes: bool = ...,
    quick_load: bool | int = ...,
    allow_pickle: bool = ...,
) -> Members | tuple[Members, Table]: ...
def load_meta_based_dir(
    root_dir: str | os.PathLike[str],
    auxfile_types_member: str | None = TABLE,
    ignore_meta: Iterable[str] | None = ("type",),
    separate_auxfiletypes: bool = False,
    quick_load: bool | int = False,
    allow_pickle: bool = True,
) -> Members | tuple[Members, Table]:
    """Give a dict of all members, the table of their types among them.

    - `auxfile_types_member` is the table's key. With `None`, only meta.json is read.
    - Members of the top folder that are named in `ignore_meta` are left out, and their files not read.
    - `separate_auxfiletypes` gives `(members, table)`.
    - `quick_load` gives `None` for each file of `QUICK_LOAD_MAX_SIZE` bytes or more, or of as many as it says.
      Writing the result back keeps those files.
    - A pickle can run any code. Without `allow_pickle` it is given as `Unread`, and nothing is run or imported.

    Raises `FileNotFoundError` if `root_dir` has no meta.json, and `ValueError`, naming the file, if one is damaged.
    """
    root = folder_to_read(root_dir)
    ignored = {ignore_meta} if isinstance(ignore_meta, str) else set(ignore_meta or ())
    limit: float = math.inf
    if quick_load is not False and quick_load is not None:  # By identity, as 0 and 1 are limits.
        limit = QUICK_LOAD_MAX_SIZE if quick_load is True else quick_load

    def read(view: View) -> Members | tuple[Members, Table]:
        members, table = _Reader(view, limit, allow_pickle).directory(root, auxfile_types_member, ignored)
        if separate_auxfiletypes and auxfile_types_member is not None:
            members.pop(auxfile_types_member, None)
        return (members, table) if separate_auxfiletypes else members

    return read_consistently(root, read)


class _Reader:
    def __init__(self, view: View, size_limit: float, allow_pickle: bool) -> None:
        self._view, self._size_limit, self._allow_pickle = view, size_limit, allow_pickle
        self._open_folders: list[Path] = []

    def directory(self, folder: Path, table_name: str | None, ignored: Collection[str]) -> tuple[Members, Table]:
        if (real := folder.resolve()) in self._open_folders:
            raise ValueError(f"{folder} is a link to a directory that contains it. Remove the link.")
        self._open_folders.append(real)
        directory = Directory(self._view, folder, table_name)
        stored = directory.meta if table_name is None else {**directory.meta, table_name: directory.table}
        members = {name: value for name, value in stored.items() if name not in ignored}
        if "dbcoordinates" in members and "dbcoordinates" not in directory.table:
            coordinates = members.pop("dbcoordinates")
            if "_dbcoordinates" not in ignored:
                members["_dbcoordinates"] = coordinates
        skipped: dict[str, Skipped] = {}
        for name in directory.table:
            if name not in ignored:
                members[name] = self._value(directory, directory.slot(name), skipped.setdefault(name, Skipped()))
        self._open_folders.pop()
        skipped = {name: each for name, each in skipped.items() if each.files}
        return marked(members, directory.table, skipped), directory.table

    def _value(self, directory: Directory, slot: Slot, skipped: Skipped) -> Any:
        if slot.container and slot.outline is not None:
            items = [(item.keys[-1], self._value(directory, item, skipped)) for item in slot.items()]
            return [value for _, value in items] if slot.container == "list" else dict(items)
        if slot.container or slot.kind in UNWRITTEN_TYPES:
            return None
        path = directory.find(slot)
        if path is None:
            skipped.missing.add(slot.keys)
            return None
        if slot.kind in FOLDER_TYPES:
            return self.directory(directory.folder / slot.name, TABLE, ())[0]
        if path.stat().st_size >= self._size_limit:
            passed_over(path)
            skipped.files[slot.keys] = directory.folder / slot.name
            return None
        return read_bytes(path) if slot.kind == "pickle" and not self._allow_pickle else FORMATS[slot.kind].read(path)
