"""Reading a tier for display: its fields as they are stored, and what is wrong with its files."""

import json
from dataclasses import dataclass, field
from datetime import datetime
from pathlib import Path
from typing import Any, NamedTuple

from tierlab.core.bases import NotebookTierBase
from tierlab.core.tiermeta import schema_of
from tierlab.errors import DamagedFileError, LimitError
from tierlab.meta.meta import MAX_SIZE
from tierlab.storage import files, jsonfile


class Fault(NamedTuple):
    message: str
    file: Path
    line: int | None = None
    # The field whose value is not valid. None if the whole file cannot be read.
    key: str | None = None


@dataclass
class Inspection:
    # Without the private fields.
    entries: jsonfile.Entries = field(default_factory=dict)
    started: datetime | None = None
    faults: list[Fault] = field(default_factory=list)

    def text(self, key: str) -> str:
        value = json.loads(self.entries.get(key, "null"))
        return value if isinstance(value, str) else ""


def first_line(markdown: str) -> str:
    return markdown.lstrip().partition("\n")[0].lstrip("# ").strip()[:300]


def inspect(tier: NotebookTierBase) -> Inspection:
    """Never raises for a bad file: the rest of the project must go on working."""
    file, schema = tier.meta_file, schema_of(type(tier))
    try:
        data = files.read_bytes(file, MAX_SIZE)
        source, stored = ("{}", {}) if data is None else jsonfile.parse(data, file)
        entries = jsonfile.split(source, file)
    except DamagedFileError as error:
        return Inspection(faults=[Fault(error.cause[0].upper() + error.cause[1:], file, error.line)])
    except LimitError as error:
        return Inspection(faults=[Fault(str(error).replace(str(file), "It"), file)])
    except OSError as error:
        return Inspection(faults=[Fault(f"It cannot be read: {error.strerror}.", file)])
    instance: Any
    instance, reasons, _ = schema.load(stored)
    faults = [Fault(reason, file, _line_of(source, key), key) for key, reason in reasons.items()]
    started = getattr(instance, "started", None)
    return Inspection(
        {key: text for key, text in entries.items() if key not in schema.private},
        started if isinstance(started, datetime) else None,
        [
            fault._replace(key="", message=f"A private field is not valid. {fault.message}")
            if fault.key in schema.private
            else fault
            for fault in faults
        ],
    )


def _line_of(source: str, key: str) -> int:
    return source.count("\n", 0, max(0, source.find(jsonfile.dumps(key)))) + 1
