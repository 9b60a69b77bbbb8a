"""Many tiers side by side: rows, columns, and whole columns of values."""

import math
from typing import Any

from pydantic import Field, TypeAdapter

from tierlab.meta import kinds
from tierlab.search import table
from tierlab.search.entry import Entry
from tierlab.search.index import Index
from tierlab.search.results import cell_text
from tierlab.server import indexing
from tierlab.server.failures import StoredValue
from tierlab.server.indexing import Scope, SortedScope
from tierlab.server.routes.tiers import Problem, _summary
from tierlab.server.routing import Context, Message, route
from tierlab.storage import jsonfile
from tierlab.storage.recent import Recent
from tierlab.tree.belongings import ConflictCopies

MAX_VALUES = 100_000
# The orders in which tables were lately shown, so that rows can keep their places while they are edited.
_orders = Recent[list[Entry]](16)


class TablePage(SortedScope):
    offset: int = Field(0, ge=0)
    limit: int = Field(100, ge=1, le=1000)
    order: str = ""
    """From an earlier answer: list the rows that it had, in its order, for as long as that is remembered."""


class TableRow(Message):
    name: str
    level: int
    started: str | None
    """In ISO form, with an offset."""
    fields: list[StoredValue]
    """As they are stored, without private ones, and with the defaults of those that are unset."""
    unset: list[str]
    """The keys that hold only their default."""
    problems: list[Problem]


class TableRows(Message):
    total: int
    rows: list[TableRow]
    order: str


def _row(index: Index, entry: Entry, copies: ConflictCopies) -> TableRow:
    summary, found = _summary(index.tier(entry), copies)
    defaults = {} if entry.stored is None else entry.level.defaults
    unset = {key: jsonfile.dumps(value) for key, value in defaults.items() if found.public.get(key, "null") == "null"}
    return TableRow(
        name=entry.name,
        level=entry.level.depth,
        started=summary["started"],
        fields=[StoredValue(key=key, text=text) for key, text in (found.public | unset).items()],
        unset=list(unset),
        problems=summary["problems"],
    )


def _as_now(index: Index, entries: list[Entry]) -> list[Entry]:
    """Without those that have gone."""
    return [found for entry in entries if (found := index.entry(entry.identifiers))]


@route("GET", "table/rows")
def rows(context: Context, page: TablePage) -> TableRows:
    """A page of a scope, sorted by type with missing values last. Its rows are read from the disk."""
    live, shown = indexing.live_index(context), slice(page.offset, page.offset + page.limit)
    index, which = live.index, (id(live), page.name, page.level, page.query, page.sort, page.descending)
    entries = _orders.get((which, page.order)) or indexing.entries_in(context, page)
    index.recheck(_as_now(index, entries[shown]))
    if not page.order or len(on_page := _as_now(index, entries[shown])) < len(entries[shown]):
        entries = indexing.entries_in(context, page)
        on_page = entries[shown]
    indexing.watch_rows(context, live, on_page)
    copies, order = ConflictCopies(), str(id(entries))  # No other list has that id while this one is kept.
    _orders.put((which, order), entries)
    return TableRows(total=len(entries), rows=[_row(index, entry, copies) for entry in on_page], order=order)


class TableColumn(Message):
    key: str
    kind: table.Kind
    unit: str | None
    count: int
    """How many rows have a value, their default included."""
    differs: bool
    """False if it is equal in all rows, or missing from all."""
    nested: bool
    """Whether it lies inside another field, as `humidity.mean` does."""
    reads_as: kinds.Name
    """The field's kind: as it is declared, or else as most of its values are."""


class HighlightTitle(Message):
    title: str
    count: int


class TableColumns(Message):
    total: int
    columns: list[TableColumn]
    highlight_titles: list[HighlightTitle]


@route("GET", "table/columns")
def columns(context: Context, scope: Scope) -> TableColumns:
    """The fields and highlight titles that the tiers of a scope have, declared fields first."""
    live, identifiers = indexing.live_index(context), context.tier(scope.name).identifiers
    depth = indexing.depth_of(scope, identifiers)
    entries = indexing.entries_in(context, scope, titles=True)

    def work_out() -> TableColumns:
        present = {entry.level for entry in entries}
        levels = [level for level in live.index.levels if level in present or level.depth == depth]
        return TableColumns(
            total=len(entries),
            columns=[TableColumn(**vars(facts)) for facts in table.columns(entries, levels)],
            highlight_titles=[HighlightTitle(title=title, count=n) for title, n in table.highlight_titles(entries)],
        )

    # The list is kept with the answer, so that no other can have its id.
    return live.remembered(("columns", id(entries)), identifiers, lambda: (work_out(), entries))[0]


class ValuesWanted(SortedScope):
    keys: str = "[]"
    """A JSON list of at most 20 keys."""


class TableValues(Message):
    total: int
    names: list[str]
    """Of the first 100,000 rows."""
    values: list[list[bool | int | float | str | None]]
    """For each key, a value for each name. Lists and objects come as short text, and NaN and infinity as null."""


def _plain(value: Any) -> Any:
    if isinstance(value, list | dict):
        return cell_text(value)
    return None if isinstance(value, float) and not math.isfinite(value) else value


@route("GET", "table/values")
def whole_columns(context: Context, request: ValuesWanted) -> TableValues:
    """Some fields of all rows of a scope, in order."""
    keys = TypeAdapter(list[str]).validate_json(request.keys)
    if len(keys) > 20:
        raise ValueError("Ask for at most 20 fields at a time.")
    entries = indexing.entries_in(context, request)
    given = entries[:MAX_VALUES]
    return TableValues.model_construct(
        total=len(entries),
        names=[entry.name for entry in given],
        values=[[_plain(entry.value(key)) for entry in given] for key in keys],
    )
