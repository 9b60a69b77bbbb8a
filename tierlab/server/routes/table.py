"""Many tiers side by side: rows, columns, and whole columns of values."""

import math
from collections.abc import Sequence
from functools import partial
from typing import Any

from pydantic import Field, TypeAdapter

from tierlab.errors import TierNotFoundError
from tierlab.meta import kinds
from tierlab.search import table
from tierlab.search.entry import Entry
from tierlab.search.index import Index
from tierlab.search.results import cell_text
from tierlab.server import indexing
from tierlab.server.failures import StoredValue
from tierlab.server.indexing import Scope, SortedScope
from tierlab.server.routes.tiers import Problem, _summary
from tierlab.server.routing import Context, Message, Referenced, route
from tierlab.storage import distant, jsonfile, moves
from tierlab.storage.movelog import Log
from tierlab.storage.recent import Recent
from tierlab.tree.belongings import ConflictCopies

MAX_VALUES = 100_000
_EARLY_ROWS = 30
# The orders in which tables were lately shown, so that rows can keep their places while they are edited.
_orders = Recent[tuple[Log, list[Entry]]](16)


class OrderedScope(SortedScope):
    order: str = ""
    """From an earlier answer: list the rows that it had, in its order, for as long as that is remembered."""


class TablePage(OrderedScope):
    offset: int = Field(0, ge=0)
    limit: int = Field(100, ge=1, le=1000)


class TableRow(Referenced):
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


def _row(context: Context, index: Index, entry: Entry, copies: ConflictCopies) -> TableRow:
    summary, found = _summary(context, index.tier(entry, context.log), copies)
    defaults = {} if entry.stored is None else entry.level.defaults
    unset = {key: jsonfile.dumps(value) for key, value in defaults.items() if found.public.get(key, "null") == "null"}
    return TableRow(
        name=entry.name,
        ref=summary["ref"],
        level=entry.level.depth,
        started=summary["started"],
        fields=[StoredValue(key=key, text=text) for key, text in (found.public | unset).items()],
        unset=list(unset),
        problems=summary["problems"],
    )


def _as_now(
    index: Index, entries: list[Entry], unseen: Sequence[moves.Move] = (), top: moves.Identifiers = ()
) -> list[Entry]:
    """Under the names that they have now, and without those that are no longer under `top`."""
    places = (moves.follow_through(unseen, entry.identifiers) for entry in entries)
    within = (place for place, trash_entry in places if not trash_entry and place[: len(top)] == top)
    return list(filter(None, map(index.entry, within)))


def _ordered(context: Context, scope: OrderedScope, shown: slice) -> tuple[list[Entry], str]:
    """All rows, with those that are `shown` as the files are now, and the name of their order."""
    live, top = indexing.live_index(context), context.tier(scope.name).identifiers
    index, which = live.index, (id(live), context.ref(top), scope.level, scope.query, scope.sort, scope.descending)
    if held := _orders.get((which, scope.order)):
        entries, unseen = held[1], context.log.unseen_by(held[0])
        index.recheck(_as_now(index, entries[shown]))
        if unseen or len(_as_now(index, entries[shown])) < len(entries[shown]):
            live.require(top, indexing.depth_of(scope, top), titles=False)
            entries = _as_now(index, entries, unseen, top)
            index.recheck(entries[shown])
        return entries, scope.order
    index.recheck(_as_now(index, indexing.entries_in(context, scope)[shown]))
    entries = indexing.entries_in(context, scope)
    order = f"{id(entries)}-{id(context.log)}"  # Nothing else has those ids while these are kept.
    _orders.put((which, order), (context.log, entries))
    return entries, order


@route("GET", "table/rows")
def rows(context: Context, page: TablePage) -> TableRows:
    """A page of a scope, sorted by type with missing values last. Its rows are read from the disk."""
    live, shown = indexing.live_index(context), slice(page.offset, page.offset + page.limit)
    if early := indexing.peek(context, page, shown):
        (total, on_page), order = early, ""
    else:
        entries, order = _ordered(context, page, shown)
        total, on_page = len(entries), _as_now(live.index, entries[shown])
        indexing.watch_rows(context, live, on_page)
    row = partial(_row, context, live.index, copies=ConflictCopies())
    # The first lists the folders, for all.
    rest = distant.overlapped if live.index.is_slow else map
    return TableRows(total=total, rows=[*map(row, on_page[:1]), *rest(row, on_page[1:])], order=order)


class TableSpan(OrderedScope):
    one_end: str = ""
    """A row's name or reference. Without the two ends, the span is the whole table."""
    other_end: str = ""


class SpannedRows(Message):
    offset: int
    """The place of the first."""
    refs: list[str]
    """Of at most 100,000 rows."""


@route("GET", "table/span")
def span(context: Context, request: TableSpan) -> SpannedRows:
    """The rows from one tier to another, as they stand now."""
    places = [entry.identifiers for entry in _ordered(context, request, slice(0))[0]]
    ends = []
    for tier in map(context.tier, filter(None, (request.one_end, request.other_end))):
        if tier.identifiers not in places:
            raise TierNotFoundError(f"{tier.name} is no longer in the table. Choose another row.")
        ends.append(places.index(tier.identifiers))
    first, last = (min(ends), max(ends)) if ends else (0, len(places))
    return SpannedRows(offset=first, refs=context.refs(places[first : last + 1][:MAX_VALUES]))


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


class ColumnsWanted(Scope):
    early: bool = False
    """On a slow drive, answer from the first rows until all have been read. The answer then goes stale."""


@route("GET", "table/columns")
def columns(context: Context, scope: ColumnsWanted) -> TableColumns:
    """The fields and highlight titles that the tiers of a scope have, declared fields first."""
    live, identifiers = indexing.live_index(context), context.tier(scope.name).identifiers
    depth = indexing.depth_of(scope, identifiers)
    early = indexing.peek(context, scope, slice(_EARLY_ROWS)) if scope.early else None
    entries = early[1] if early else indexing.entries_in(context, scope, titles=True)

    def work_out() -> TableColumns:
        present = {entry.level for entry in entries}
        levels = [level for level in live.index.levels if level in present or level.depth == depth]
        return TableColumns(
            total=early[0] if early else len(entries),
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
