"""Searching the whole project: results, completions, and what links to a tier."""

import time
from collections.abc import Sequence
from itertools import islice
from typing import Literal

from pydantic import Field

from tierlab.core import TierABC
from tierlab.errors import QueryError
from tierlab.search import complete, mentions, words
from tierlab.search import query as language
from tierlab.search.entry import Entry
from tierlab.search.links import Links
from tierlab.search.live import LiveIndex
from tierlab.search.matching import Search
from tierlab.server import indexing
from tierlab.server.routing import Context, Message, Named, Nothing, Referenced, route
from tierlab.tree.walk import walk

MAX_LINKS = 500
# A small project is indexed within this time, and then its first answer is whole.
_WORTH_WAITING = 1.0


def _index(context: Context) -> LiveIndex:
    live = indexing.live_index(context)
    live.is_built.wait(max(0.0, live.started_at + _WORTH_WAITING - time.monotonic()))
    indexing.watch_index(context, live)
    return live


class IndexProgress(Message):
    tiers: int
    """How many are in the index."""
    is_complete: bool


def _progress(live: LiveIndex) -> IndexProgress:
    return IndexProgress(is_complete=live.is_built.is_set(), tiers=len(live.index.catalog.live))


@route("GET", "search/progress")
def progress(context: Context, request: Nothing) -> IndexProgress:
    """Start to build the index, if that has not begun, and say how far it is."""
    return _progress(_index(context))


class QueryFault(Message):
    message: str
    start: int
    """In code points, as is `end`."""
    end: int


def _matches(live: LiveIndex, search: Search) -> list[Entry]:
    """In the order of the tree, but for a tier that has or had just this name, which comes first."""

    def work_out() -> list[Entry]:
        index = live.index
        found = live.matches(search, index.catalog.live)
        entries = index.catalog.in_order(found)
        if not isinstance(search.node, language.Phrase):
            return entries
        name = words.fold(search.node.text)
        named = [*index.catalog.names().equal(name)]
        named += [entry for entry, (names, _) in index.moved().items() if name in map(words.fold, names)]
        for entry in reversed([entry for entry in dict.fromkeys(named) if entry in found]):
            entries.remove(entry)
            entries.insert(0, entry)
        return entries

    return live.remembered(("search", search.text, live.is_built.is_set()), (), work_out)


class SearchPage(Message):
    query: str
    offset: int = Field(0, ge=0)
    limit: int = Field(50, ge=1, le=1000)


class HitReason(Message):
    kind: Literal["field", "highlight", "former-name"]
    key: str
    pieces: list[str]


class SearchHit(Referenced):
    """Texts come in pieces, of which every second is a match."""

    level: int
    name_pieces: list[str]
    info_pieces: list[str]
    """From its description."""
    reasons: list[HitReason]


class SearchHits(Message):
    total: int = 0
    hits: list[SearchHit] = []
    unknown_fields: list[str] = []
    """Fields in the query that no tier has."""
    fault: QueryFault | None = None
    progress: IndexProgress


@route("GET", "search")
def hits(context: Context, page: SearchPage) -> SearchHits:
    """A page of the tiers that match, among those indexed so far. Private fields are not searched."""
    live, shown = _index(context), slice(page.offset, page.offset + page.limit)
    index, answer = live.index, SearchHits(progress=_progress(live))
    try:
        search = Search(index, page.query)
        index.recheck(_matches(live, search)[shown])
        entries = _matches(live, search)
    except QueryError as error:
        answer.fault = QueryFault(message=error.reason, start=error.start, end=error.end)
        return answer
    indexing.watch_rows(context, live, entries[shown])
    answer.total = len(entries)
    with index.lock:
        answer.unknown_fields = [field.text for field in search.unknown_fields()]
    for entry in entries[shown]:
        name, info, reasons = mentions.explain(entry, search.node, index.former_names(entry.identifiers))
        why = [HitReason(kind=kind, key=key, pieces=pieces) for kind, key, pieces in reasons]
        answer.hits.append(
            SearchHit(
                name=entry.name,
                ref=context.ref(entry.identifiers),
                level=entry.level.depth,
                name_pieces=name,
                info_pieces=info,
                reasons=why,
            )
        )
    return answer


class Typing(Message):
    text: str
    cursor: int = Field(ge=0)
    """In code points."""


class Completion(Message):
    label: str
    text: str
    """What to put in, with any quotes that it needs."""
    kind: complete.Kind


class Completions(Message):
    start: int
    """The part of the text that a completion replaces, in code points."""
    end: int
    completions: list[Completion]
    fault: QueryFault | None
    """What is wrong with the text as it stands."""


@route("GET", "search/complete")
def completions(context: Context, request: Typing) -> Completions:
    """The field names or values that could stand at the cursor."""
    live, fault = _index(context), None
    with live.index.lock:
        start, end, offers = complete.complete(live.index, request.text, min(request.cursor, len(request.text)))
        try:
            live.matches(Search(live.index, request.text), set())
        except QueryError as error:
            fault = QueryFault(message=error.reason, start=error.start, end=error.end)
    found = [Completion(label=label, text=text, kind=kind) for label, text, kind in offers]
    return Completions(start=start, end=end, completions=found, fault=fault)


class Backlink(Message):
    name: str
    level: int
    key: str
    """The field that has the name in it, such as `description`."""
    pieces: list[str]
    """The text around it. Every second piece is the name."""


class Backlinks(Message):
    links: list[Backlink]
    """At most 500."""
    refs: list[str]
    """That of each link's tier."""
    progress: IndexProgress


def _backlinks(context: Context, tiers: Sequence[TierABC], left_out: tuple[str, ...] | None = None) -> Backlinks:
    live = _index(context)
    answer = Backlinks(links=[], refs=[], progress=_progress(live))
    live.index.read_moves()
    with live.index.lock:
        found = Links(context.project, context.log).to(live.index, tiers) if tiers[0].identifiers else iter(())
        for entry, key, links in islice((one for one in found if one[0].identifiers != left_out), MAX_LINKS):
            pieces = mentions.excerpt(links[0].text, [link.span for link in links if link.text is links[0].text])
            answer.refs.append(context.ref(entry.identifiers))
            answer.links.append(Backlink(name=entry.name, level=entry.level.depth, key=key, pieces=pieces))
    return answer


@route("GET", "search/links")
def links(context: Context, request: Named) -> Backlinks:
    """The other tiers whose description, conclusion or fields name this one, as it is or was called."""
    tier = context.tier(request.name)
    return _backlinks(context, [tier], tier.identifiers)


@route("GET", "move/links")
def links_to_branch(context: Context, request: Named) -> Backlinks:
    """The fields that name this tier or one under it, which a move can rewrite."""
    return _backlinks(context, list(walk(context.tier(request.name))))
