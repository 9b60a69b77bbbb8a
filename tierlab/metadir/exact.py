"""Any dict as a meta-based directory that loads back the same, with the members' types chosen from their values.

What the format would lose (tuples, NumPy scalars, the order of keys, keys that cannot name a file) is noted in one
further member. Only what is neither JSON nor an array is pickled.
"""

import json
import re
import sys
from collections.abc import Iterable
from pathlib import Path
from typing import Any

from tierlab.metadir.formats import require_numpy, type_name
from tierlab.metadir.layout import FOLDER, TABLE
from tierlab.metadir.reader import load_meta_based_dir
from tierlab.metadir.transaction import transaction
from tierlab.metadir.writer import remove_members, stage_directory

NOTES = "_python"

_LONGEST_INLINE = 1000
_RESERVED = {NOTES, TABLE, "type", "meta", "dbcoordinates", "_dbcoordinates"}
_DEVICES = re.compile(r"con|prn|aux|nul|com\d|lpt\d")
_NUMPY_SCALAR = re.compile(r"bool|u?int\d+|float(16|32|64)")

_Place = list[str | int]
_Notes = dict[str, list[_Place]]


class _NotPlainError(Exception):
    pass


def write_exact(folder: Path, values: dict[Any, Any]) -> None:
    """Replace all members that the folder has."""
    if type(values) is not dict:
        raise TypeError(f"A dict is needed, not {type_name(values)}. Wrap the value: {{'result': value}}.")
    try:
        members = _members(values)
    except _NotPlainError as error:
        raise TypeError(f"A key must be made of text, numbers and tuples, not {error}.") from None
    with transaction(folder.resolve()) as changes:
        remove_members(changes, changes.root)
        stage_directory(changes, changes.root, members)


def load_exact(folder: Path) -> dict[Any, Any]:
    values: dict[Any, Any] = _restored(load_meta_based_dir(folder), folder)
    return values


def _plain(value: Any, place: _Place, types: _Notes) -> Any:
    """The value as JSON holds it. `types` gets the places where that is another type."""
    kind = type(value)
    if value is None or kind in (str, int, float, bool):
        return value
    if kind is dict and all(type(key) is str for key in value):
        return {key: _plain(item, [*place, key], types) for key, item in value.items()}
    if kind in (list, tuple):
        if kind is tuple:
            types.setdefault("tuple", []).append(place)
        return [_plain(item, [*place, index], types) for index, item in enumerate(value)]
    numpy = sys.modules.get("numpy")
    if numpy and isinstance(value, numpy.generic):
        name = value.dtype.name
        if _NUMPY_SCALAR.fullmatch(name) and numpy.dtype(name).type is kind:
            types.setdefault(name, []).append(place)
            return value.item()
    raise _NotPlainError(type_name(value))


def _is_plain(value: object) -> bool:
    try:
        _plain(value, [], {})
    except (_NotPlainError, RecursionError):
        return False
    return True


def _is_array(value: Any) -> bool:
    numpy = sys.modules.get("numpy")
    return numpy is not None and type(value) is numpy.ndarray and not value.dtype.hasobject


def _items(value: Any) -> Iterable[Any]:
    return value.values() if type(value) is dict else value if type(value) in (list, tuple) else ()


def _holds_array(value: Any) -> bool:
    return any(_is_array(item) or _holds_array(item) for item in _items(value))


def _file_type(value: Any, name: str, names: Iterable[str]) -> str:
    if _is_array(value):
        return "numpy-array"
    if type(value) is dict and not all(map(_is_plain, value)):
        return "pickle"
    # The items' stems extend the name, so they could meet those of a longer name.
    clashes = (other != name and other.lower().startswith(name.lower()) for other in names)
    if type(value) in (list, dict) and all(map(_is_array, _items(value))) and not any(clashes):
        if type(value) is list:
            return "list:numpy-array"
        if _names(value) == list(value) and all(type(key) is str for key in value):
            return "dict:numpy-array"
    if _holds_array(value) or (type(value) is dict and _is_plain(list(value.values()))):
        return FOLDER
    return "pickle"


def _names(keys: Iterable[Any]) -> list[str]:
    """A name for each key that is safe as a file's on any system, and is the key itself where that is."""
    names: list[str] = []
    taken = set(_RESERVED)
    for key in keys:
        stem = name = re.sub(r"[^A-Za-z0-9_() +=,-]", "_", str(key))[:60].strip() or "_"
        number = 1
        while name.lower() in taken or _DEVICES.fullmatch(name.lower()):
            number = max(number + 1, len(names))
            name = f"{stem}-{number}"
        taken.add(name.lower())
        names.append(name)
    return names


def _members(container: Any) -> dict[str, Any]:
    values = (
        container if type(container) is dict else dict(zip(map(str, range(len(container))), container, strict=True))
    )
    names, table = _names(values), {}
    members: dict[str, Any] = {}
    keys: dict[str, Any] = {}
    types: _Notes = {}
    for name, (key, value) in zip(names, values.items(), strict=True):
        if type(key) is not str or key != name:
            keys[name] = _plain(key, ["keys", name], types)
        if _is_plain(value):
            members[name] = _plain(value, ["values", name], types)
            if len(json.dumps(members[name])) > _LONGEST_INLINE:
                table[name] = "json"
            continue
        try:
            table[name] = _file_type(value, name, names)
        except RecursionError:
            table[name] = "pickle"
        members[name] = _members(value) if table[name] == FOLDER else value

    notes = {
        "container": None if values is container else type(container).__name__,
        "order": None if _usual_order(names, table) == names else names,
        "keys": keys,
        "types": types,
    }
    if any(notes.values()):
        members[NOTES] = {name: note for name, note in notes.items() if note}
        if len(json.dumps(members[NOTES])) > _LONGEST_INLINE:
            table[NOTES] = "json"
    return {TABLE: table, **members}


def _usual_order(names: Iterable[str], table: dict[str, str]) -> list[str]:
    return [name for name in names if name not in table] + [name for name in table if name != NOTES]


def _restored(members: dict[str, Any], folder: Path) -> Any:
    table = members.pop(TABLE)
    for name, kind in table.items():
        value = members[name]
        if value is None or (":" in kind and any(item is None for item in _items(value))):
            raise FileNotFoundError(f"{folder} has lost a file of its member {name!r}. Save or compute it again.")
        if kind == FOLDER:
            members[name] = _restored(value, folder / name)
    notes = members.pop(NOTES, {})
    parts = {"keys": notes.get("keys", {}), "values": members}
    changes = [(place, kind) for kind, places in notes.get("types", {}).items() for place in places]
    for place, kind in sorted(changes, key=lambda change: -len(change[0])):  # Items before the tuples that hold them.
        holder: Any = parts
        for step in place[:-1]:
            holder = holder[step]
        convert = tuple if kind == "tuple" else require_numpy(folder / place[1]).dtype(kind).type
        holder[place[-1]] = convert(holder[place[-1]])
    order = notes.get("order") or _usual_order(members, table)
    values = {parts["keys"].get(name, name): members[name] for name in order}
    if "container" in notes:
        return (tuple if notes["container"] == "tuple" else list)(values.values())
    return values
