"""Which entries a query matches. Call all of this with the index's lock held."""

import difflib
import re
from collections.abc import Iterable
from datetime import datetime
from itertools import chain
from typing import Any

from tierlab.errors import InvalidNameError, QueryError
from tierlab.meta.kinds import NUMERIC, Kind, Name
from tierlab.meta.typed import dates, reader, units
from tierlab.search import query as language
from tierlab.search import values, words
from tierlab.search.catalog import Column
from tierlab.search.entry import Entry
from tierlab.search.index import Index
from tierlab.search.query import Comparison, Filter, Joined, Node, Not, Phrase, Token

_LOOKS_NUMERIC = re.compile(r"[+-]?[.,]?\d")
_PLAIN_NUMBER = re.compile(r"[-+−]?((\d+\.?\d*|\.\d+)(e[-+]?\d+)?|inf(inity)?)", re.IGNORECASE)
_NEAR = 0.75
_NO_NUMBER = "This is no number. Write it as 2.5 or 1e-3, with no unit but the field's own."
_NO_DATE = "This is no date. Write it as 2025-03-14, 2025-03 or 2025-03-14T09:30."


class Search:
    def __init__(self, index: Index, text: str) -> None:
        self._index, self._catalog = index, index.catalog
        self.text, self.node = text, language.parse(text, self._unit_of)

    def _unit_of(self, key: str) -> str | None:
        declared = (level.kind(key) for level in self._index.levels)
        return next(
            (kind.unit for kind in declared if kind and kind.unit and kind.leaf in NUMERIC), units.split(key)[1]
        )

    def _kinds_of(self, key: str) -> set[Name]:
        return {kind for level in self._index.levels if (kind := level.leaf(key))}

    def among(self, entries: set[Entry]) -> set[Entry]:
        return self._narrow(self.node, entries)

    def unknown_fields(self) -> list[Token]:
        """Those that no class declares and no tier has."""
        known = {"name", "tags", *(key for level in self._index.levels for key in level.declared)}
        fields = filter(None, map(language.field_of, language.terms(self.node)))
        return [
            field
            for field in fields
            if field.text not in known and not self._catalog.any_live(self._catalog.column(field.text).present)
        ]

    def refuse_misspelt_fields(self) -> None:
        """A field that is like no other may just not have been filled in yet, and is let through."""
        for field in self.unknown_fields():
            by_fold = {words.fold(key): key for key in field_names(self._index)}
            typed = words.fold(field.text)
            longer = [key for key in by_fold if len(typed) > 2 and (key.startswith(typed) or key.endswith(f".{typed}"))]
            if near := difflib.get_close_matches(typed, by_fold, 1, _NEAR) or longer:
                nearest = language.quoted(by_fold[near[0]])
                raise self._error(f"No tier has a field {language.quoted(field.text)}. Did you mean {nearest}?", field)

    def _error(self, reason: str, token: Token) -> QueryError:
        return QueryError(reason, self.text, token.start, token.end)

    def _narrow(self, node: Node, entries: set[Entry]) -> set[Entry]:
        match node:
            case Joined("and", parts):
                for part in parts:
                    entries = self._narrow(part, entries)
                return entries
            case Joined(_, parts):
                return set().union(*(self._narrow(part, entries) for part in parts))
            case Not(part):
                return entries - self._narrow(part, entries)
            case Phrase():
                return with_phrase(self._index, node.words, entries) | self._once_named(node.words, entries)
            case Comparison(field, "!=", value):
                column = self._catalog.column(field.text)
                return entries.intersection(column.present).difference(self._equal(field.text, value))
            case Comparison(field, "=", value):
                return entries.intersection(self._equal(field.text, value))
            case Comparison(field, sign, value):
                if self._kinds_of(field.text) == {"boolean"}:
                    raise self._error(f"{field.text} is true or false. Compare it with = true or = false.", field)
                return entries.intersection(self._beyond(field.text, sign, value))
            case Filter("tag", value):
                return entries.intersection(self._equal("tags", value))
            case Filter("has", value):
                column = self._catalog.column(value.text)
                return entries.intersection(column.present).difference(column.empty)
            case Filter("in", value):
                return entries & self._index.under(self._identifiers(value))
        depths = self._catalog.depths()
        return entries.intersection(chain.from_iterable(map(depths.equal, self._depths(node.value))))

    def _once_named(self, phrase: tuple[str, ...], entries: set[Entry]) -> set[Entry]:
        needle = words.needle(phrase)
        return entries.intersection(one for one, (_, text) in self._index.moved().items() if phrase and needle in text)

    def _equal(self, key: str, value: Token) -> Iterable[Entry]:
        column, kinds = self._catalog.column(key), self._kinds_of(key)
        folded = words.fold(value.text)
        is_a_text = self._catalog.any_live(column.texts.equal(folded))
        number, period = self._read(key, value, asks=not is_a_text)
        answer = reader.ANSWERS.get(folded) if number is None or "boolean" in kinds else None
        if not is_a_text:
            if kinds == {"boolean"} and answer is None:
                raise self._error(f"{key} is true or false. Write one of those, or yes or no.", value)
            if kinds == {"date"} and period is None:
                raise self._error(_NO_DATE, value)
            if kinds and kinds.issubset(NUMERIC) and number is None and folded != "nan":
                raise self._error(_NO_NUMBER, value)
            self._refuse_several(key, column, value)
        return chain(
            column.texts.equal(folded),
            column.booleans.equal(str(answer).lower()),
            column.numbers.equal(number),
            column.dates.between(*period) if period else (),
        )

    def _refuse_several(self, key: str, column: Column, value: Token) -> None:
        """Only the stored values tell `DMF,GBL` from `N,N-dimethylformamide`."""
        parts = re.split("[,;|&]", value.text) if value.kind == "word" else []
        if len(parts) > 1 and all(self._catalog.any_live(column.texts.equal(words.fold(one))) for one in parts):
            either = " or ".join(f"{language.quoted(key)} = {language.quoted(one)}" for one in parts)
            raise self._error(
                f"Compare with one value at a time, as in {either}. If it is one, put it in quotes.", value
            )

    def _read(self, key: str, value: Token, asks: bool) -> tuple[Any, tuple[datetime, datetime] | None]:
        """As a number and as a period. What is ambiguous is asked about, if the field holds such values."""
        column = self._catalog.column(key)

        def read_as(kind: Kind, is_held: bool) -> Any:
            try:
                return reader.read(value.text, kind)
            except reader.QuestionError as question:
                if asks and is_held:
                    remedy = "Write it as 2025-03-14." if kind.name == "date" else "Write the one that you mean."
                    raise self._error(f"{value.text} {question} {remedy}", value) from None
            except reader.RefusedError:
                return None

        number = read_as(Kind("number", unit=self._unit_of(key)), bool(column.numbers.under))
        period = values.period(value.text)
        if period is None and dates.looks_like(value.text):
            period = values.period(read_as(Kind("date"), bool(column.dates.under)) or "")
        return number if number == number else None, period

    def _beyond(self, key: str, sign: str, value: Token) -> Iterable[Entry]:
        column, (number, period) = self._catalog.column(key), self._read(key, value, asks=True)
        if not (_PLAIN_NUMBER.fullmatch(value.text) or values.period(value.text)):
            # `45%` is a number only among numbers, and `2025/03/14` a date only among dates.
            number, period = number if column.numbers.under else None, period if column.dates.under else None
        if number is None and period is None:
            is_text = self._catalog.any_live(chain.from_iterable(column.texts.under.values()))
            if column.dates.under and not is_text:
                raise self._error(_NO_DATE, value)
            if column.numbers.under and (not is_text or _LOOKS_NUMERIC.match(value.text)):
                raise self._error(_NO_NUMBER, value)
            return column.texts.beyond(sign, words.fold(value.text))
        found = column.numbers.beyond(sign, number) if number is not None else ()
        if period is None:
            return found
        edge = period[0] if sign in ("<", ">=") else period[1]
        return chain(found, column.dates.beyond("<" if sign[0] == "<" else ">=", edge))

    def _identifiers(self, name: Token) -> tuple[str, ...]:
        try:
            tier = self._index.project[name.text]
        except InvalidNameError as error:
            raise self._error(str(error), name) from None
        identifiers = tuple(tier.identifiers)
        went = None if tier.exists() else tier._log.last_seen(identifiers)
        return went.identifiers if went and not went.trash_entry else identifiers

    def _depths(self, name: Token) -> list[int]:
        def plain(text: str) -> str:
            return "".join(words.split(text))

        levels = self._index.levels[1:]
        depths = [
            level.depth
            for level in levels
            if plain(name.text) in map(plain, (level.cls.pretty_type, level.cls.short_type, level.cls.__name__))
        ]
        if not depths:
            types = ", ".join(level.cls.pretty_type for level in levels)
            raise self._error(f"There is no type {name.text}. The types are {types}.", name)
        return depths


def with_phrase(index: Index, phrase: tuple[str, ...], entries: set[Entry]) -> set[Entry]:
    postings = index.catalog.words()
    if len(phrase) < 2:
        return entries.intersection(postings.starting(phrase[0])) if phrase else set()
    needle = words.needle(phrase)
    rarest = min((postings.under.get(word, []) for word in phrase[:-1]), key=len)
    return entries.intersection([entry for entry in rarest if needle in entry.haystack])


def field_names(index: Index) -> list[str]:
    """Declared fields first, then the others, commonest first."""
    under = index.catalog.keys().under
    used = sorted((key for key in under if index.catalog.any_live(under[key])), key=lambda key: -len(under[key]))
    declared = [key for level in reversed(index.levels) for key in level.declared]
    return list(dict.fromkeys([*declared, *used, "name"]))
