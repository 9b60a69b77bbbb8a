"""What tiers hold now, in terms of a sheet's columns and cells."""

import json
from collections.abc import Iterable
from typing import Any

from tierlab.meta.schema import Schema
from tierlab.storage import jsonfile
from tierlab.tree import Stored

# From a column's key to the field's key and any keys inside that.
Paths = dict[str, tuple[str, ...]]


def paths_in(tiers: Iterable[Stored]) -> Paths:
    """The keys that these tiers have, then the keys inside their fields as the table names them: `humidity.mean`."""
    own: Paths = {}
    inner: Paths = {}

    def look_into(value: Any, path: tuple[str, ...]) -> None:
        for key, item in value.items() if isinstance(value, dict) else ():
            inner.setdefault(".".join((*path, key)), (*path, key))
            look_into(item, (*path, key))

    for tier in tiers:
        for key, text in tier.entries.items():
            own[key] = (key,)
            if text[0] == "{":
                look_into(json.loads(text), (key,))
    return own | {key: path for key, path in inner.items() if key not in own}


def unit_of(key: str, schema: Schema, paths: Paths) -> str | None:
    return schema.units.get(key) or schema.units.get(paths.get(key, (key,))[0])


def as_cell(value: Any) -> str:
    """Text as it is, and anything else as JSON."""
    return "" if value is None else value if isinstance(value, str) else jsonfile.dumps(value)
