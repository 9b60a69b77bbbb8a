"""The content of a meta file: reading it, changing some of its keys, and encoding it again. Nothing here writes."""

import json
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from tierlab.errors import DamagedFileError, EditConflictError, LimitError
from tierlab.meta.errors import MetaValidationError
from tierlab.storage import jsonfile
from tierlab.storage.jsonfile import Edit, Entries

MAX_SIZE = 16 << 20
# The JSON text of each key's value. None is an absent value.
Texts = Mapping[str, str | None]


def _invalid(error: DamagedFileError) -> MetaValidationError:
    return MetaValidationError(None, error.file, {"": error.cause}, error.line)


def values_in(data: bytes, file: Path) -> dict[str, Any]:
    try:
        return jsonfile.parse(data, file)[1]
    except DamagedFileError as error:
        raise _invalid(error) from None


def entries_in(data: bytes | None, file: Path) -> Entries:
    try:
        return {} if data is None else jsonfile.split(jsonfile.parse(data, file)[0], file)
    except DamagedFileError as error:
        raise _invalid(error) from None


def edited(entries: Entries, changes: Texts, expected: Texts, owner: str = "") -> tuple[list[Edit], Entries]:
    """Which of the changes alter these entries, and the entries after them. What is altered must be as `expected`."""
    edits = [(key, entries.get(key), new) for key, new in changes.items() if not jsonfile.same(entries.get(key), new)]
    if clashes := {key: old for key, old, _ in edits if not jsonfile.same(expected.get(key, old), old)}:
        what = ", ".join(clashes) + (owner and f" of {owner}")
        message = f"Somebody has since changed {what}, so nothing was changed. Look at the new value first."
        raise EditConflictError(message, clashes)
    after = entries | {key: new for key, _, new in edits}
    return edits, {key: text for key, text in after.items() if text is not None}


def encode(entries: Entries, file: Path) -> bytes:
    """The content of a meta file. One that could not be read back is refused."""
    source = jsonfile.join(entries)
    content = source.encode("utf-8", "backslashreplace")
    if len(content) > MAX_SIZE:
        raise LimitError(
            f"{file} would be over the limit of {MAX_SIZE >> 20} MB. Keep bulky data in a file of its own."
        )
    jsonfile.check_depth(source, f"A value for {file}", jsonfile.MAX_DEPTH + 1)
    json.loads(source)
    return content
