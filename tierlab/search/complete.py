"""What could be typed next in a query. Call this with the index's lock held."""

import heapq
import json
from collections.abc import Iterator
from typing import Literal, NamedTuple

from tierlab.search import matching, query, values, words
from tierlab.search.index import Index
from tierlab.search.query import Token

MOST = 12
Kind = Literal["field", "filter", "value"]


class Offer(NamedTuple):
    label: str
    # What replaces the part that is being typed.
    text: str
    kind: Kind


def complete(index: Index, text: str, cursor: int) -> tuple[int, int, list[Offer]]:
    """The start and end of the part under the cursor, and what could stand there."""
    tokens = [token for token in query.tokens_of(text) if token.start < cursor]
    part = Token("word", "", cursor, cursor)
    if tokens and tokens[-1].end >= cursor and tokens[-1].kind in ("word", "keyword", "quoted", "unclosed"):
        part = tokens.pop()
    typed = words.fold(text[part.start : cursor].strip("\"'“”„"))
    last = tokens[-1] if tokens else part
    if last.kind == "sign":
        field = tokens[-2].text if len(tokens) > 1 else ""
        offers = [_value(one) for one in _values(index, field, typed)]
    elif last.kind == "filter":
        offers = [_value(one) for one in _arguments(index, last.text.lower(), typed)]
    else:
        offers = [Offer(key, query.quoted(key) + " ", "field") for key in _fields(index, typed)]
        filters = [Offer(f"{name}:", f"{name}:", "filter") for name in query.FILTERS if name.startswith(typed)]
        offers = offers[: MOST - len(filters)] + filters
    return part.start, cursor if part.kind == "unclosed" else part.end, offers[:MOST]


def _value(label: str) -> Offer:
    return Offer(label, (label if values.period(label) and " " not in label else query.quoted(label)) + " ", "value")


def _fields(index: Index, typed: str) -> list[str]:
    keys = {key: words.fold(key) for key in matching.field_names(index)}
    starting = [key for key, folded in keys.items() if folded.startswith(typed)]
    return starting + [key for key, folded in keys.items() if f".{typed}" in folded and key not in starting]


def _arguments(index: Index, name: str, typed: str) -> list[str]:
    if name == "tag":
        return _values(index, "tags", typed)
    if name == "has":
        return _fields(index, typed)
    if name == "type":
        return [one.cls.pretty_type for one in index.levels[1:] if words.fold(one.cls.pretty_type).startswith(typed)]
    return list(_parents(index, typed)) if name == "in" else []


def _parents(index: Index, typed: str) -> Iterator[str]:
    """Tiers that have children, the highest first."""
    families, count = [index.root], 0
    for family in families:
        for identifier, below in family.below.items():
            entry = family.entries.get(identifier)
            folded = words.fold(entry.name) if entry and below.entries else None
            if entry and folded and folded.startswith(typed):
                yield entry.name
                if (count := count + 1) == MOST:
                    return
            if folded and (folded.startswith(typed) or typed.startswith(folded)):
                families.append(below)


def _values(index: Index, key: str, typed: str) -> list[str]:
    """Commonest first, as some tier has them written."""
    catalog = index.catalog
    column = catalog.column(key)
    found = [(text, holders) for text, holders in column.texts.under.items() if text.startswith(typed)]
    found += [(text, holders) for text, holders in column.booleans.under.items() if text.startswith(typed)]
    if len(column.numbers.under) <= 50:
        found += [(json.dumps(number), holders) for number, holders in column.numbers.under.items()]
    usable = (one for one in found if one[0].startswith(typed) and 0 < len(one[0]) < 80 and "\n" not in one[0])
    labels = []
    for folded, holders in heapq.nlargest(4 * MOST, usable, key=lambda one: len(one[1])):
        if holder := next(filter(catalog.live.__contains__, holders), None):
            written = (text for text in values.texts_in(holder.value(key)) if words.fold(text) == folded)
            labels.append(next(written, folded))
    return list(dict.fromkeys(labels))
