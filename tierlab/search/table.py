"""Entries as the rows of a table: their order, and the columns that they have."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cache
from typing import Any, Literal

from tierlab.meta import kinds
from tierlab.search import values, words
from tierlab.search.entry import Entry, Level
from tierlab.tree.names import natural_key

Kind = Literal["number", "text", "date", "boolean", "list", "object", "mixed"]

_SHOWN_AS: dict[kinds.Name, Kind] = {
    **{"number": "number", "integer": "number", "date": "date", "datetime": "date"},
    **{"boolean": "boolean", "list": "list", "json": "object"},
}


@dataclass
class ColumnFacts:
    key: str
    kind: Kind
    unit: str | None
    count: int
    differs: bool
    nested: bool
    # How typed text is read.
    reads_as: kinds.Name


def _rank(value: Any) -> tuple[Any, ...]:
    """Numbers, then dates, text, booleans, lists and objects."""
    if isinstance(value, str):
        moment = values.moment(value)
        # Capitals, because `natural_key` takes small letters for a counter, in which z comes before aa.
        return (1, moment) if moment else (2, natural_key(words.fold(value[:200]).upper()))
    if isinstance(value, list):
        return 4, [_rank(item) for item in value]
    if isinstance(value, int | float) and value == value:
        return 3 if isinstance(value, bool) else 0, value
    return 5, repr(value)


def sort(entries: list[Entry], key: str, descending: bool) -> list[Entry]:
    """From the order of the tree, which is also that of `name` and of ties. Missing values come last either way."""
    if key == "name":
        return entries[::-1] if descending else entries
    cells = [entry.value(key) for entry in entries]
    places = [place for place, cell in enumerate(cells) if cell is not None and cell == cell]
    missing = [entry for entry, cell in zip(entries, cells, strict=True) if cell is None or cell != cell]
    if not set(map(type, cells)) <= {int, float, type(None)}:
        text_rank = cache(_rank)
        cells = [text_rank(cell) if type(cell) is str else _rank(cell) for cell in cells]
    places.sort(key=cells.__getitem__, reverse=descending)
    return [entries[place] for place in places] + missing


def _transposed(rows: Iterable[dict[str, Any]]) -> dict[str, list[Any]]:
    """The values under each key. Rows with the same keys are turned together, which is many times faster."""
    by_keys = defaultdict(list)
    for row in rows:
        by_keys[tuple(row)].append(row.values())
    cells: defaultdict[str, list[Any]] = defaultdict(list)
    for keys, alike in by_keys.items():
        for key, column in zip(keys, zip(*alike, strict=True), strict=True):
            cells[key] += column
    return cells


def _kind(key: str, counts: Counter[kinds.Name], declared: kinds.Kind | None) -> Kind:
    """What all of the values are. With none yet, what is declared."""
    names = set(counts) or {declared.name if declared else "text"}
    if names <= {"text", "date"} and (key == "started" or len(names) > 1):
        return "date" if key == "started" else "text"
    return _SHOWN_AS.get(names.pop(), "text") if len(names) == 1 else "mixed"


def _differs(cells: list[Any], kind: Kind, total: int) -> bool:
    if len(cells) < total:
        return bool(cells)
    if not cells or (kind != "mixed" and cells.count(cells[0]) == total):
        return False
    first = repr(cells[0])
    return any(repr(cell) != first for cell in cells)


def columns(entries: Sequence[Entry], levels: Sequence[Level], only_filled: bool = False) -> list[ColumnFacts]:
    """The fields that the levels declare, then the others as they first appear, each followed by what is in it."""
    units = {key: unit for level in levels for key, unit in level.schema.units.items()}
    top: dict[str, list[Any]] = {key: [] for level in levels for key in level.declared}
    top |= _transposed(entry.fields for entry in entries)
    top = {key: cells for key, cells in top.items() if cells or not only_filled}

    def described(key: str, cells: list[Any], outer: str | None) -> Iterator[ColumnFacts]:
        declared = next(filter(None, (level.kind(key) for level in levels)), None)
        if any(level.leaf(key) in (*kinds.NUMERIC, "boolean") for level in levels) and str in set(map(type, cells)):
            cells = [cell for entry in entries if (cell := entry.value(key)) is not None]
        counts = kinds.tally(cells)
        kind = _kind(key, counts, declared)
        reads_as = declared.name if declared else next(iter(counts)) if len(counts) == 1 else kinds.usual(cells)
        differs = _differs(cells, kind, len(entries))
        if outer is None or kind != "object":
            yield ColumnFacts(key, kind, units.get(outer or key), len(cells), differs, outer is not None, reads_as)
        if kind in ("object", "mixed"):
            for inner, found in _transposed(cell for cell in cells if type(cell) is dict).items():
                if (found := [cell for cell in found if cell is not None]) and f"{key}.{inner}" not in top:
                    yield from described(f"{key}.{inner}", found, outer or key)

    return list({one.key: one for key, cells in top.items() for one in described(key, cells, None)}.values())


def highlight_titles(entries: Iterable[Entry]) -> list[tuple[str, int]]:
    """Commonest first."""
    return Counter(title for entry in entries for title in entry.titles).most_common()
