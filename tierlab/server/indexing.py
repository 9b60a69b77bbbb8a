"""The index of the open project, and the tiers of a scope, for routes to use."""

import threading
import time
from collections.abc import Sequence
from typing import Any

from pydantic import Field

from tierlab.search import query as language
from tierlab.search import table
from tierlab.search.entry import Entry
from tierlab.search.live import LiveIndex
from tierlab.search.matching import Search
from tierlab.server.routing import Context, Named
from tierlab.storage import movelog

_turn = threading.Lock()


def live_index(context: Context) -> LiveIndex:
    """It starts to be built at the first call, and again when the project's classes have changed."""
    host, project = context.host, context.project
    with _turn:
        live = host.index
        if live is None or not live.index.is_for(project):
            if live:
                live.stop()
            live = host.index = LiveIndex(project, host.gate.shared)
    live.used_at = time.monotonic()
    live.catch_up(host.writes + len(context.log.names))
    return live


def watch_index(context: Context, live: LiveIndex, identifiers: tuple[str, ...] = ()) -> None:
    """The answer depends on all that is under this tier."""
    host = context.host

    def look() -> object:
        live.catch_up(host.writes + len(movelog.look(live.index.project.extras, quick=True).names))
        live.look_at(identifiers)
        return live.revision(identifiers), live.is_built.is_set()

    context.watch.value(("index", live, identifiers), look)


def watch_rows(context: Context, live: LiveIndex, entries: Sequence[Entry]) -> None:
    """Rows on screen are looked at again and again, as an edit in place may raise no event."""
    index = live.index

    def look() -> object:
        index.recheck(entries)
        return [index.entry(entry.identifiers) is entry for entry in entries]

    context.watch.value(("rows", live, *entries), look)


class Scope(Named):
    """Some of the descendants of the tier with this name."""

    level: int | None = Field(None, ge=0)
    """Only those of this level. Without it: the children or, if there is a query, all descendants."""
    query: str = ""


class SortedScope(Scope):
    sort: str = "name"
    """A field's key, or `name`."""
    descending: bool = False


def depth_of(scope: Scope, identifiers: tuple[str, ...]) -> int | None:
    return scope.level if scope.level is not None or scope.query.strip() else len(identifiers) + 1


def entries_in(context: Context, scope: Scope, titles: bool = False) -> list[Entry]:
    """In the order of the table. The answer is kept current."""
    live, identifiers = live_index(context), context.tier(scope.name).identifiers
    index, depth = live.index, depth_of(scope, identifiers)
    search = Search(index, scope.query)
    live.require(identifiers, depth, titles or language.has_words(search.node))
    watch_index(context, live, identifiers)

    def matches() -> list[Entry]:
        return index.catalog.in_order(live.matches(search, index.under(identifiers, depth)))

    key = identifiers, depth, scope.query
    with index.lock:
        entries = live.remembered(key, identifiers, matches)
        if not isinstance(scope, SortedScope):
            return entries
        order = scope.sort, scope.descending
        return live.remembered((key, order), identifiers, lambda: table.sort(entries, *order))


def peek(context: Context, scope: Scope, wanted: slice) -> tuple[int, list[Entry]] | None:
    """On a slow drive, a tier's children in their usual order are not kept waiting for the index. Else None."""
    live, identifiers = live_index(context), context.tier(scope.name).identifiers
    is_sorted = isinstance(scope, SortedScope) and (scope.sort != "name" or scope.descending)
    if is_sorted or scope.query.strip() or depth_of(scope, identifiers) != len(identifiers) + 1:
        return None
    if not live.index.is_slow or not (family := live.index.family(identifiers)) or family.is_read:
        return None
    context.watch.value(("read", family), lambda: family.is_read)
    return None if family.is_read else family.peek(wanted)


def tiers_in(context: Context, scope: Scope) -> list[Any]:
    """All tiers of the scope as the files are now, in the order of the table."""
    index, identifiers = live_index(context).index, context.tier(scope.name).identifiers
    index.refresh(identifiers, depth_of(scope, identifiers), titles=language.has_words(language.parse(scope.query)))
    return [index.tier(entry, context.log) for entry in entries_in(context, scope)]
