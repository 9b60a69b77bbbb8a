"""The top left corner of a table file, from formats that hold no code."""

import importlib
import json
from collections.abc import Callable, Iterable, Sequence
from itertools import islice
from pathlib import Path
from typing import Any, NamedTuple

from tierlab.meta.typed import delimited
from tierlab.metadir import previews
from tierlab.sheets import archives

MOST_ROWS = 10
MOST_COLUMNS = 20
_HEAD_SIZE = 256 << 10
_LARGEST_JSON = 8 << 20

Rows = Iterable[Sequence[Any]]


class Corner(NamedTuple):
    rows: list[list[str]]
    """The first holds the columns' names."""
    is_cut: bool


def corner_of(file: Path, settings: dict[str, Any]) -> Corner | None:
    """`settings` is what `PandasCacher` noted. None for a format that cannot be read safely, or lacks its library."""
    read = _READERS.get(file.suffix.lower())
    rows = list(islice(read(file, settings), MOST_ROWS + 2)) if read else []
    if not rows:
        return None
    is_cut = len(rows) > MOST_ROWS + 1 or any(len(row) > MOST_COLUMNS for row in rows)
    return Corner([[_shown(cell) for cell in row[:MOST_COLUMNS]] for row in rows[: MOST_ROWS + 1]], is_cut)


def _shown(cell: object) -> str:
    return "" if cell is None else previews.shortened(f"{cell:.8g}" if isinstance(cell, float) else str(cell))


def _csv(file: Path, settings: dict[str, Any]) -> Rows:
    separator = dict(settings.get("to_args") or {}).get("sep", "\t" if file.suffix == ".tsv" else ",")
    return delimited.rows(previews.head_of(file, _HEAD_SIZE), separator)


def _json(file: Path, settings: dict[str, Any]) -> Rows:
    """Only pandas' usual layout, by column. Any other is better shown as the JSON that it is."""
    if settings.get("format") != "json" or dict(settings.get("to_args") or {}).get("orient", "columns") != "columns":
        return
    table = json.loads(file.read_bytes()) if file.stat().st_size <= _LARGEST_JSON else None
    if isinstance(table, dict) and table and all(isinstance(column, dict) for column in table.values()):
        yield ["", *table]
        for label in next(iter(table.values())):
            yield [label, *(column.get(label) for column in table.values())]


def _excel(file: Path, settings: dict[str, Any]) -> Rows:
    with file.open("rb") as stream, archives.open_book(stream, with_results=True) as book:
        return list(islice(book.worksheets[0].iter_rows(values_only=True), MOST_ROWS + 2))


def _arrow(file: Path, settings: dict[str, Any]) -> Rows:
    from packaging.version import Version

    is_parquet = file.suffix.lower() == ".parquet"
    try:
        # Before this version, a file could make pyarrow unpickle its metadata.
        if Version(importlib.import_module("pyarrow").__version__) < Version("14.0.1"):
            return []
        reader = importlib.import_module("pyarrow.parquet" if is_parquet else "pyarrow.orc")
    except ImportError:
        return []
    with file.open("rb") as stream:
        if is_parquet:
            batch = next(reader.ParquetFile(stream).iter_batches(MOST_ROWS + 1), None)
        else:
            orc = reader.ORCFile(stream)
            batch = orc.read_stripe(0).slice(0, MOST_ROWS + 1) if orc.nstripes else None
        if batch is None:
            return []
        return [batch.schema.names, *zip(*(column.to_pylist() for column in batch.columns), strict=True)]


_READERS: dict[str, Callable[[Path, dict[str, Any]], Rows]] = {
    ".csv": _csv,
    ".tsv": _csv,
    ".json": _json,
    ".xlsx": _excel,
    ".parquet": _arrow,
    ".orc": _arrow,
}
