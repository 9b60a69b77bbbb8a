"""Reading a tier to show or export it: its fields as they are stored, and what is wrong with its file."""

import json
from contextlib import suppress
from datetime import datetime
from functools import cached_property
from pathlib import Path
from typing import Any, NamedTuple

from tierlab.errors import DamagedFileError, LimitError
from tierlab.meta.content import MAX_SIZE
from tierlab.meta.schema import Loaded
from tierlab.storage import jsonfile
from tierlab.tree.protocols import TierLike, has_notebook
from tierlab.tree.schemas import schema_of


class Fault(NamedTuple):
    message: str
    file: Path
    line: int | None = None
    # The field whose value is not valid. None if the whole file cannot be read.
    key: str | None = None


def fault_of(error: DamagedFileError | LimitError | OSError, file: Path) -> Fault:
    if isinstance(error, DamagedFileError):
        return Fault(error.cause[0].upper() + error.cause[1:], file, error.line)
    if isinstance(error, LimitError):
        return Fault(str(error).replace(str(file), "It"), file)
    return Fault(f"It cannot be read: {error.strerror}.", file)


class Stored:
    """One tier's fields, read once. If they cannot be, `fault` says why, and it has none. A mere folder has none."""

    def __init__(self, tier: TierLike, file: Path | None = None) -> None:
        """`file` stands in for the tier's meta file, as the one in the trash does."""
        self.tier, self.schema = tier, schema_of(type(tier))
        self._reading = reading = (
            jsonfile.Reading(file or tier.meta_file, MAX_SIZE, True) if has_notebook(tier) else None
        )
        # Private fields too.
        self.entries = reading.entries if reading else {}
        self.fault = (
            str(reading.error).replace(str(reading.file), reading.file.name) if reading and reading.error else None
        )

    @cached_property
    def public(self) -> jsonfile.Entries:
        return {key: text for key, text in self.entries.items() if key not in self.schema.private}

    def text(self, key: str) -> str:
        value = json.loads(self.entries.get(key, "null"))
        return value if isinstance(value, str) else ""

    @property
    def info(self) -> str:
        return first_line(self.text("description"))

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

    @cached_property
    def _loaded(self) -> Loaded:
        return self.schema.load(self._reading.values) if self._reading and not self.fault else (None, {}, None)

    @property
    def started(self) -> datetime | None:
        started = getattr(self._loaded[0], "started", None)
        return started if isinstance(started, datetime) else None

    @property
    def faults(self) -> list[Fault]:
        """That of the file, or else those of its values."""
        if not (reading := self._reading):
            return []
        if reading.error:
            return [fault_of(reading.error, reading.file)]
        faults = []
        for key, reason in self._loaded[1].items():
            line = reading.source.count("\n", 0, max(0, reading.source.find(jsonfile.dumps(key)))) + 1
            faults.append(Fault(reason, reading.file, line, "" if key in self.schema.private else key))
        return faults


def first_line(markdown: str) -> str:
    return markdown.lstrip().partition("\n")[0].lstrip("# ").strip()[:300]
