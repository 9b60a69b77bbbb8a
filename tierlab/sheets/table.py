"""Tiers as a table of values, ready to be exported."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any

from tierlab.meta.kinds import declared
from tierlab.meta.schema import CORE_KEYS
from tierlab.meta.typed import dates
from tierlab.sheets import headings
from tierlab.sheets.stored import as_cell, paths_in, unit_of
from tierlab.tree import Level, Stored, TierLike, schema_of


@dataclass
class Series:
    key: str
    heading: str
    # The name of its declared kind. None if an import would have to guess.
    kind: str | None
    values: list[Any]


@dataclass
class Table:
    names: list[str]
    series: list[Series]
    # Why some tiers have only their name.
    faults: list[str]


def table_of(tiers: Iterable[TierLike], level: Level, keys: Sequence[str] | None = None) -> Table:
    """These fields, or all that are declared or stored. Private ones are never among them.

    With no tiers it still has the level's headings, and so makes a sheet to fill in.
    """
    rows = [Stored(tier) for tier in tiers]
    schemas = list(dict.fromkeys(row.schema for row in rows)) or [schema_of(level)]
    kinds = {key: kind.name for schema in schemas for key in schema.declared if (kind := declared(schema, key))}
    paths = paths_in(rows) | {key: (key,) for key in kinds}
    private = {key for schema in schemas for key in schema.private}
    if keys is None:
        keys = [*kinds, *(key for row in rows for key in row.entries)]
    series = []
    for key in dict.fromkeys(keys):
        path = paths.get(key, (key,))
        # The tiers' names have their column already, so `name` adds one only if it is a field.
        if path[0] in private or (key == "name" and key not in paths):
            continue
        values = [row.value(*path) for row in rows]
        if key in CORE_KEYS:
            values = [None if value == "" else value for value in values]
        unit = next(filter(None, (unit_of(key, schema, paths) for schema in schemas)), None)
        series.append(Series(key, headings.heading_for(key, unit, paths), kinds.get(key), values))
    faults = [f"{row.tier.name} has no values here. {row.fault}" for row in rows if row.fault]
    return Table([row.tier.name for row in rows], series, faults)


def is_iso_dates(series: Series) -> bool:
    """Whether an import would read all of the column as dates, and store the same text."""

    def is_iso(value: Any) -> bool:
        found = dates.likely_readings(value) if isinstance(value, str) and dates.looks_like(value) else {}
        return bool(found) and all(day.isoformat() == value for day in found.values())

    return all(value is None or is_iso(value) for value in series.values)


def plain_cell(value: Any) -> str:
    # With a hyphen, a spreadsheet would take it for a formula.
    return "−Infinity" if value == float("-inf") else as_cell(value)
