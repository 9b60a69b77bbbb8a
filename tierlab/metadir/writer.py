"""Saving a dict or an object as a meta-based directory."""

import os
from collections.abc import Container, Iterable, Iterator, Mapping
from contextlib import suppress
from pathlib import Path
from typing import Any

from tierlab.metadir.formats import check_json, json_bytes, type_name, write_value
from tierlab.metadir.journal import View
from tierlab.metadir.layout import FOLDER_TYPES, PARTIAL_FOLDER, TABLE, UNWRITTEN_TYPES, Directory, Slot, check_type
from tierlab.metadir.names import META, Claims
from tierlab.metadir.skipped import Skipped, skipped_of
from tierlab.metadir.transaction import Transaction, settle, transaction
from tierlab.storage.files import is_link

_Leaf = tuple[Slot, Any]


def write_meta_based_dir(
    root_dir: str | os.PathLike[str],
    valuedict: Mapping[str, Any],
    auxfile_types: Mapping[str, str] | None = None,
    init_meta: Mapping[str, Any] | None = None,
) -> None:
    """Save the members that `auxfile_types` names in files of their own, and the others in meta.json.

    The table defaults to `valuedict['auxfile_types']`. `init_meta` gives further keys, such as `type`.
    A write that fails changes nothing. Files that belong to no member named here are left alone.

    Raises `ValueError`, naming the member, if one does not fit its type.
    """
    with transaction(Path(root_dir).resolve()) as changes:
        stage_directory(changes, changes.root, valuedict, auxfile_types, init_meta)


def write_obj_to_meta_based_dir(
    obj: object,
    dirname: str | os.PathLike[str],
    auxfile_types_member: str | None,
    omit_attributes: Iterable[str] = (),
    include_attributes: Iterable[str] | None = None,
    additional_meta: Mapping[str, Any] | None = None,
) -> None:
    """Save `vars(obj)`, with its class as `type`, and the attribute `auxfile_types_member` as the table of types.

    With `include_attributes`, just those are saved, where they exist, and `omit_attributes` is ignored.

    It writes to the folder `dirname`, and raises as `write_meta_based_dir` does.
    """
    attributes = vars(obj)
    table = {} if auxfile_types_member is None else getattr(obj, auxfile_types_member) or {}
    if include_attributes is None:
        wanted = {*attributes, *table} - _names(omit_attributes)
    else:
        wanted = _names(include_attributes) & set(attributes)
    write_meta_based_dir(
        dirname,
        {name: value for name, value in attributes.items() if name in wanted},
        {name: kind for name, kind in table.items() if name in wanted},
        {"type": f"{type(obj).__module__}.{type(obj).__name__}", **(additional_meta or {})},
    )


def _names(names: Iterable[str] | None) -> set[str]:
    return {names} if isinstance(names, str) else set(names or ())


def stage_directory(
    changes: Transaction,
    folder: Path,
    values: Mapping[str, Any],
    table: Mapping[str, str] | None = None,
    init_meta: Mapping[str, Any] | None = None,
    prefix: str = "",
) -> None:
    """`prefix` is the place of a nested directory, for errors."""
    table = (values.get(TABLE) or {}) if table is None else table
    meta = _plain_members(values, table, init_meta or {}, prefix)
    claims = Claims()
    claims.take(META, "the directory's own index")
    leaves: list[tuple[Slot, Any, Path | None]] = []
    for name, kind in table.items():
        if check_type(kind, prefix + name) in UNWRITTEN_TYPES:
            continue
        if name not in values:
            raise KeyError(
                f"{prefix}{name} has the type {kind!r} but no value. Give it one, or take it out of {TABLE}."
            )
        found: list[_Leaf] = []
        if (outline := _outline(Slot(prefix + name, kind, name), values[name], found)) is not None:
            meta[name] = outline
        skipped = skipped_of(name, values, table)
        skipped.check_unmoved(prefix + name, found)
        _keep_skipped(changes, folder, skipped)
        for slot, value in found:
            claims.take(slot.name, slot.place)
            leaves.append((slot, value, skipped.files.get(slot.keys)))

    for slot, value, skipped_file in leaves:
        if value is not None:
            _stage_value(changes, folder / slot.name, slot, value)
        elif skipped_file:
            _stage_skipped(changes, folder / slot.name, slot, skipped_file)
        else:
            _remove(changes, folder / slot.name, slot)
    in_use = {slot.name for slot, _, _ in leaves}
    for slot in _stored_leaves(folder, {*values, *table}):
        if slot.name not in in_use:
            _remove(changes, folder / slot.name, slot)
    with changes.create(folder / META) as file:
        file.write(json_bytes(meta))


def _plain_members(
    values: Mapping[str, Any], table: Mapping[str, str], init_meta: Mapping[str, Any], prefix: str
) -> dict[str, Any]:
    if not isinstance(table, Mapping) or TABLE in table:
        raise ValueError(f"{prefix}{TABLE} must be a dict that gives the types of the other members.")
    for name in (*init_meta, *values, *table):
        if not isinstance(name, str):
            raise ValueError(f"{prefix}{name!r} cannot name a member: names must be text. Use str(name).")
    meta = {name: value for name, value in {**init_meta, TABLE: None, **values}.items() if name not in table}
    meta[TABLE] = dict(table)
    if (coordinates := meta.pop("_dbcoordinates", None)) is not None:
        if not isinstance(coordinates, list | tuple) or len(coordinates) != 2:
            raise ValueError(f"{prefix}_dbcoordinates must be a pair: a collection's name and a document's id.")
        meta["dbcoordinates"] = [str(part) for part in coordinates]
    for name, value in meta.items():
        check_json(value, prefix + name)
    return meta


def _outline(slot: Slot, value: Any, leaves: list[_Leaf]) -> Any:
    """Give what meta.json says of this value, and add its plain items to `leaves`."""
    if not slot.container and slot.kind not in UNWRITTEN_TYPES:
        leaves.append((slot, value))
    if not slot.container or value is None:
        return None
    if slot.container == "list":
        if isinstance(value, str | bytes | Mapping) or not isinstance(value, Iterable):
            raise ValueError(f"{slot.place} must be a list to be a {slot.kind!r}, but is of type {type_name(value)}.")
        return [_outline(slot.item(index, index), item, leaves) for index, item in enumerate(value)]
    if not isinstance(value, Mapping):
        raise ValueError(f"{slot.place} must be a dict to be a {slot.kind!r}, but is of type {type_name(value)}.")
    pairs = []
    for index, (key, item) in enumerate(value.items()):
        if slot.container == "dict" and not isinstance(key, str):
            raise ValueError(f"{slot.place} has the key {key!r}, but 'dict:' takes text keys. Use 'fancykeydict:'.")
        check_json(key, f"The key {key!r} of {slot.place}")
        pairs.append((key, _outline(slot.item(index, key), item, leaves)))
    return dict(pairs) if slot.container == "dict" else pairs


def _stage_value(changes: Transaction, path: Path, slot: Slot, value: Any) -> None:
    if slot.kind not in FOLDER_TYPES:
        with changes.create(path) as file:
            write_value(slot.kind, value, file, slot.place)
        return
    settle(path)
    if hasattr(value, "write"):
        _stage_object(changes, path, slot, value)
    elif isinstance(value, Mapping):
        stage_directory(changes, path, value, prefix=f"{slot.place}.")
    else:
        raise ValueError(f"{slot.place} must be a dict or have write(folder), but is of type {type_name(value)}.")


def _stage_object(changes: Transaction, path: Path, slot: Slot, value: Any) -> None:
    scratch = changes.scratch_folder()
    # The `write` of pyGSTi's results makes a whole protocol tree, where only their own part belongs.
    write = getattr(value, "_write_partial", value.write) if slot.kind == PARTIAL_FOLDER else value.write
    write(scratch)
    if not (scratch / META).is_file():
        raise ValueError(f"{slot.place}.write(folder) made no {META} in that folder, so it could not be loaded again.")
    written = Directory(View(scratch), scratch)
    for leaf in _stored_leaves(path, {*written.meta, *written.table}):
        _remove(changes, path / leaf.name, leaf)
    for source in sorted(scratch.rglob("*"), key=lambda each: each == scratch / META):
        if source.is_file():
            changes.copy(source, path / source.relative_to(scratch))


def _keep_skipped(changes: Transaction, folder: Path, skipped: Skipped) -> None:
    for source in skipped.files.values():
        if source.parent == folder or not source.parent.exists():
            changes.keep(folder / source.name)


def _stage_skipped(changes: Transaction, path: Path, slot: Slot, source: Path) -> None:
    """Give the member the file that was not read for it, also in another folder or under another name."""
    if source.suffix != path.suffix:
        raise ValueError(f"{slot.place} was skipped by quick_load, so its type cannot change. Load it in full first.")
    moved = path.with_name(source.name)  # Where it is if its folder was renamed since.
    found = View(source.parent).find(source) or View(path.parent).find(moved)
    if found and found != path:
        changes.copy(found, path)


def _remove(changes: Transaction, path: Path, slot: Slot) -> None:
    if slot.kind not in FOLDER_TYPES:
        changes.remove(path)
    elif (path / META).is_file():
        if is_link(path):
            raise ValueError(f"{slot.place} is a link, {path}, and files elsewhere are never removed. Delete the link.")
        settle(path)
        remove_members(changes, path)
        changes.remove(path / META)


def remove_members(changes: Transaction, folder: Path) -> None:
    """Remove the files of all members that the folder has now, but for those that are written again."""
    for slot in _stored_leaves(folder, None):
        _remove(changes, folder / slot.name, slot)


def _stored_leaves(folder: Path, members: Container[str] | None) -> Iterator[Slot]:
    """What the folder holds now for these members, or all. Damage hides some, but does not stop a new write."""
    try:
        directory = Directory(View(folder), folder)
    except (FileNotFoundError, ValueError):
        return
    for member in directory.table:
        if members is None or member in members:
            with suppress(ValueError):
                yield from [leaf for leaf in directory.slot(member).leaves() if directory.find(leaf)]
