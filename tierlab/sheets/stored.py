"""What tiers hold now, read once for a whole import or export."""

import json
from collections.abc import Iterable
from contextlib import suppress
from functools import cached_property
from typing import Any

from tierlab.core.bases import NotebookTierBase
from tierlab.core.tier import TierABC
from tierlab.core.tiermeta import schema_of
from tierlab.errors import DamagedFileError, LimitError
from tierlab.meta.meta import MAX_SIZE
from tierlab.meta.schema import NO_FIELDS, Schema
from tierlab.storage import files, jsonfile

# From a column's key to the field's key and any keys inside that.
Paths = dict[str, tuple[str, ...]]


def schema_for(cls: type[TierABC]) -> Schema:
    return schema_of(cls) if issubclass(cls, NotebookTierBase) else NO_FIELDS


class Stored:
    """One tier's meta. If it cannot be read, `fault` says why, and it has no values."""

    def __init__(self, tier: TierABC) -> None:
        self.tier = tier
        self.data: bytes | None = None
        self.entries: jsonfile.Entries = {}
        self.fault: str | None = None
        if isinstance(tier, NotebookTierBase):
            file = tier.meta_file
            try:
                self.data = files.read_bytes(file, MAX_SIZE)
                if self.data is not None:
                    self.entries = jsonfile.split(jsonfile.parse(self.data, file)[0], file)
            except (DamagedFileError, LimitError, OSError) as error:
                self.fault = str(error).replace(str(file), file.name)

    @cached_property
    def schema(self) -> Schema:
        return schema_for(type(self.tier))

    def value(self, key: str, *inner_keys: str) -> Any:
        """As JSON holds it, and as a table shows it: an unset field has its default, and `started` is in ISO form."""
        value = self._field(key)
        for inner in inner_keys:
            value = value.get(inner) if isinstance(value, dict) else None
        return value

    def _field(self, key: str) -> Any:
        value = json.loads(self.entries.get(key, "null"))
        if key not in self.schema.declared or self.fault:
            return value
        file = self.tier.project.project_folder
        with suppress(ValueError):  # A value that is not valid is shown as it is.
            if value is None and (default := self.schema.default(key)) is not None:
                return json.loads(self.schema.to_texts({key: default}, file)[key] or "null")
            if key == "started" and isinstance(value, str):
                return self.schema.value(key, {key: value}, file).isoformat()
        return value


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
