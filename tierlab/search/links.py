"""The tiers that fields name. A name means the tier that had it when it was written, whoever has it now."""

import json
import re
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from datetime import datetime
from functools import cache
from itertools import islice
from typing import Any, NamedTuple

from tierlab.errors import InvalidNameError
from tierlab.search import matching, words
from tierlab.search.entry import Entry
from tierlab.search.index import Index
from tierlab.search.values import texts_in
from tierlab.storage import changelog, jsonfile
from tierlab.storage.movelog import Log
from tierlab.storage.moves import Identifiers, Whereabouts
from tierlab.tree import ProjectLike, Stored, TierLike

# WP1 is not mentioned by WP1.2, nor WP1.2c by WP1.2c-XRD. src/ui/occurrences.ts has the same rule.
_NAME_START = r"(?<![A-Za-z0-9_])"
_NAME_END = re.compile(r"(?<=\S)(?![.-]?[A-Za-z0-9_\u00c0-\u052f])")
_CODE_OR_MATHS = re.compile(r"```.*?```|`[^`]*`|\$\$.*?\$\$|\$[^$\n]*\$", re.DOTALL)
_JSON_STRING = re.compile(r'("(?:[^"\\]|\\.)*")(\s*:)?')
_MOST_TRIED = 300
_LONGEST_NAME = 100


class Link(NamedTuple):
    written: str
    # Where the tier that it means is now.
    target: Identifiers
    # The field's text that has it, and where in that.
    text: str
    span: words.Span


class Links:
    """It holds for the project as it is now, so make one for each answer."""

    def __init__(self, project: ProjectLike, log: Log) -> None:
        self._project, self._log = project, log
        self._place_named = cache(self._place_named_uncached)
        self._exists = cache(lambda place: bool(project.get_tier(place).exists()))
        self._meant = cache(self._meant_uncached)

    def in_field(self, owner: TierLike, key: str, value: Any) -> Iterator[Link]:
        """Those to tiers that exist, outside code and maths."""
        for text in texts_in(value) if key != "started" else ():
            for start, end in self._names_in(text):
                if target := self._meant(owner, key, text[start:end]):
                    yield Link(text[start:end], target, text, (start, end))

    def rewritten(self, owner: TierLike, key: str, stored: str, names: Mapping[Identifiers, str]) -> str:
        """A field's JSON text, with these names for the tiers that it mentions. All else in it stays as it is."""

        def rewrite(string: re.Match[str]) -> str:
            text = before = json.loads(string[1])
            for link in reversed([*self.in_field(owner, key, text)]) if not string[2] else ():
                text = text[: link.span[0]] + names.get(link.target, link.written) + text[link.span[1] :]
            return string[0] if text == before else jsonfile.dumps(text)

        return _JSON_STRING.sub(rewrite, stored)

    def to(self, index: Index, tiers: Sequence[TierLike]) -> Iterator[tuple[Entry, str, list[Link]]]:
        """Each field that mentions one of these, with its tier and its key. Hold the index's lock."""
        places, starts = {tier.identifiers for tier in tiers}, set[str]()
        for name in sorted({name for tier in tiers for name in (tier.name, *index.former_names(tier.identifiers))}):
            if not any(name[:end] in starts for end in range(len(name))):
                starts.add(name)
        candidates: set[Entry] = set()
        for phrase in {tuple(words.split(start)) for start in starts}:
            # Past the tier's own name, which is the haystack's first line.
            found, needle = matching.with_phrase(index, phrase, index.catalog.live), words.needle(phrase)
            candidates.update(one for one in found if needle in one.haystack.partition("\n")[2])
        for entry in index.catalog.in_order(candidates):
            owner = index.tier(entry, self._log)
            for key, value in entry.fields.items():
                if links := [link for link in self.in_field(owner, key, value) if link.target in places]:
                    yield entry, key, links

    def _names_in(self, text: str) -> Iterator[words.Span]:
        """An identifier may hold spaces and commas, so each possible end of a name is tried, the farthest first."""
        text, taken_until = _CODE_OR_MATHS.sub(lambda match: "\n" * len(match[0]), text), 0
        first_part = self._project.hierarchy[1].name_part_regex
        for match in islice(re.finditer(f"{_NAME_START}(?={first_part})", text), _MOST_TRIED):
            if (start := match.start()) < taken_until:
                continue
            line = text[start : start + _LONGEST_NAME].partition("\n")[0]
            for end in reversed([one.start() for one in _NAME_END.finditer(line)]):
                if end < _LONGEST_NAME and self._place_named(line[:end]):
                    yield start, (taken_until := start + end)
                    break

    def _place_named_uncached(self, written: str) -> Identifiers:
        """Empty unless a tier has or had this name."""
        with suppress(InvalidNameError, OSError):  # Any text is tried, even what no file could be called.
            if (place := self._project.parse_name(written)) and (self._exists(place) or self._log.last_seen(place)):
                return place
        return ()

    def _meant_uncached(self, owner: TierLike, key: str, written: str) -> Identifiers | None:
        log, place = self._log, self._place_named(written)
        went = Whereabouts(place, None)
        if log.last_seen(place):
            since = self._written_since(owner, key, written)
            # A name that nobody had just then meant the last tier to have it.
            went = (None if self._was_taken(place, since) else log.last_seen(place, since)) or log.follow(place, since)
        return went.identifiers if not went.trash_entry and self._exists(went.identifiers) else None

    def _was_taken(self, place: Identifiers, since: int) -> bool:
        for move in self._log.since(since):
            if move.action != "restore" and move.affects(place):
                return move.took(place)
            if move.before(place) is not None:
                return False
        return self._exists(place)

    def _written_since(self, owner: TierLike, key: str, written: str) -> int:
        """The lowest stamp that a move made after the name was written can have.

        Release 0.1 and Cassini do not note what they had seen. Only for what they wrote, times stand in for that.
        """

        def has_it(stored: str | None) -> bool:
            texts = texts_in(json.loads(stored or "null"))
            return any(text[start:end] == written for text in texts for start, end in self._names_in(text))

        extras = self._project.extras
        restored = None
        for line in changelog.read(extras, owner.identifiers):
            if (line.kind, line.key) != ("meta", key):
                continue
            if restored:  # Back to the change that had replaced that value.
                restored = None if jsonfile.same(line.old, restored) else restored
            elif line.restores and has_it(line.new):
                restored = line.new
            elif not (has_it(line.old) and has_it(line.new)):
                return _as_stamp(line.time) if line.seen is None else line.seen + 1
        seen = changelog.seen_at_creation(extras, owner.identifiers)
        return _as_stamp(Stored(owner).started) if seen is None else seen + 1


def _as_stamp(time: datetime | None) -> int:
    return round(time.timestamp() * 1e9) if time else 0
