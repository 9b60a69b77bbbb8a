"""Which tier is which. A name says that only together with the records of moves that its holder had seen.

A record's stamp is above those of all that its writer had seen. So stamps give the order whatever the clocks say,
and none is ever compared with a time.
"""

import os
import time
from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterable, Iterator
from functools import cached_property
from pathlib import Path
from typing import NamedTuple

from tierlab.storage import files, moves, stamps
from tierlab.storage.extras import Extras
from tierlab.storage.moves import Identifiers, Move, Whereabouts

# A network drive may give a folder's old stamp for a minute, and only listing it makes the drive ask again.
_STAMP_TRUSTED_FOR = 0.5


class Stay(NamedTuple):
    """A tier had these identifiers before all records with a stamp of `since` or more.

    Its first stay is its reference: that is the same after any move, and no other tier ever has it.
    """

    identifiers: Identifiers
    since: int

    def __str__(self) -> str:
        return f"{self.since}/{'/'.join(self.identifiers)}"

    @classmethod
    def parse(cls, text: str) -> "Stay | None":
        """None for a name, which cannot have a slash in it."""
        since, slash, rest = text.partition("/")
        is_one = slash and since.isdecimal() and len(since) <= 20
        return cls(tuple(rest.split("/")) if rest else (), int(since)) if is_one else None


def _records_among(names: Iterable[str]) -> list[tuple[int, str]]:
    return sorted((stamp, name) for name in names if (stamp := moves.stamp_of(name)) is not None)


class Log:
    """The records that there were at one moment. They are read only when they are needed."""

    def __init__(self, folder: Path, names: frozenset[str], earlier: "Log | None" = None) -> None:
        """What an `earlier` log has worked out is taken over, if this one only adds to its end."""
        self._folder, self.names = folder, names
        added = _records_among(names - earlier.names) if earlier else []
        goes_on = (
            earlier and earlier.names <= names and not earlier._unread and all(one[0] > earlier.latest for one in added)
        )
        self._records: list[tuple[int, str]] = (
            earlier._records + added if earlier and goes_on else _records_among(names)
        )
        self.latest: int = self._records[-1][0] if self._records else 0
        self._unread: set[str] = set()
        self._last_asked: tuple[frozenset[str], list[Move]] = names, []
        if earlier and goes_on and "_about" in vars(earlier):
            self._last_asked = earlier.names, self._read(added)
            self.moves = earlier.moves + self._last_asked[1]
            self._about = self._indexed(dict(earlier._about), len(earlier.moves))

    @cached_property
    def moves(self) -> list[Move]:
        """Oldest first."""
        return self._read(self._records)

    def next_stamp(self) -> int:
        """It is a time if it can be, as release 0.1 takes it for one."""
        return max(time.time_ns(), self.latest + 1)

    def before(self, stamp: int) -> "Log":
        return Log(self._folder, frozenset(name for one, name in self._records if one < stamp))

    def since(self, stamp: int) -> list[Move]:
        return self._read(self._records[bisect_left(self._records, (stamp, "")) :])

    def unseen_by(self, earlier: "Log") -> list[Move]:
        """A sync may bring a record that is older than some which the earlier log has."""
        if earlier is self:
            return []
        seen = earlier.names - earlier._unread if earlier._unread else earlier.names
        asked, unseen = self._last_asked
        if asked is not seen:
            unseen = self._read(record for record in self._records if record[1] not in seen)
            self._last_asked = seen, unseen
        return unseen

    def lost_since(self, earlier: "Log") -> set[str]:
        """The records that the earlier log had, and this one has not."""
        return {name for name in earlier.names - self.names if moves.stamp_of(name) is not None}

    def locate(self, reference: Stay) -> Whereabouts:
        """A reference starts just after a record, unless it is from before them all."""
        after = bisect_left(self._records, (reference.since, ""))
        is_known = reference.since == (self._records[after - 1][0] + 1 if after else 0)
        return self.follow(*reference) if is_known else Whereabouts(reference.identifiers, moves.UNKNOWN)

    def follow(self, identifiers: Identifiers, since: int) -> Whereabouts:
        """Where the tier of this stay is now."""
        place, start = Whereabouts(identifiers, None), bisect_left(self.moves, since, key=lambda move: move.stamp)
        while (index := self._first_about(place.identifiers, start)) is not None:
            place, start = self.moves[index].taking(place), index + 1
        return place

    def stays(self, identifiers: Identifiers) -> Iterator[Stay]:
        """Those of the tier that has these identifiers now, or would if it were made. The latest is first."""
        end = len(self.moves)
        while (index := self._last_about(identifiers, end)) >= 0:
            end, move = index, self.moves[index]
            if (earlier := move.before(identifiers)) is not None:
                yield Stay(identifiers, move.stamp + 1)
                if move.trash_entry and (end := self._trashing(move)) < 0:
                    return
                identifiers = earlier
            elif move.action != "restore" and move.affects(identifiers):
                break  # Another tier left this place, and this one was made in it afterwards.
        yield Stay(identifiers, self.moves[index].stamp + 1 if index >= 0 else 0)

    def reference(self, identifiers: Identifiers) -> Stay:
        return [*self.stays(identifiers)][-1]

    def references(self, places: Iterable[Identifiers]) -> Iterator[str]:
        """As text. Most tiers have stayed in their parent, and a long list is quick for that."""
        starts: dict[Identifiers, str | None] = {}
        for place in places:
            if (parent := place[:-1]) not in starts:
                is_settled = parent and self._last_about(parent, len(self.moves)) < 0
                starts[parent] = f"{Stay(parent, 0)}/" if is_settled else None
            start = starts[parent]
            yield start + place[-1] if start and place not in self._about else str(self.reference(place))

    def settled_since(self, places: Iterable[Identifiers]) -> int:
        """The lowest stamp from which the tiers at these places can be followed. A low one misses no late record."""
        return max((next(self.stays(place)).since for place in places), default=0) if self._records else 0

    def last_seen(self, identifiers: Identifiers, before: int | None = None) -> Whereabouts | None:
        """Where the last tier to leave these identifiers is now."""
        end = len(self.moves)
        while (end := self._last_about(identifiers, end)) >= 0:
            move = self.moves[end]
            if move.action != "restore" and move.took(identifiers) and (before is None or move.stamp < before):
                return self.follow(identifiers, move.stamp)
        return None

    def former_identifiers(self, identifiers: Identifiers) -> list[Identifiers]:
        """What this tier was called before, latest first."""
        places = dict.fromkeys(stay.identifiers for stay in self.stays(identifiers))
        return [place for place in places if place != identifiers]

    def retired_ids(self, parent: Identifiers) -> set[str]:
        """The ids that children of this tier have given up, under any of its names. They may still be on a vial."""
        names = {parent, *self.former_identifiers(parent)}
        retired = {move.source[-1] for move in self.moves if move.source and move.source[:-1] in names}
        # The children of an earlier tier of this name had the very names that this one's would get.
        for move in self.moves:
            if move.below and move.action != "restore" and move.affects(parent):
                rest = parent[len(move.source) :]
                retired.update(one[-1] for one in move.below if one[:-1] == rest)
        return retired

    def is_outdated(self) -> bool:
        """Whether a record that was half synced can be read now."""
        return any(moves.read(self._folder, name) is not None for name in list(self._unread))

    def _read(self, records: Iterable[tuple[int, str]]) -> list[Move]:
        found: list[Move] = []
        for _, name in records:
            if (read := moves.read(self._folder, name)) is None:
                self._unread.add(name)
            found += read or ()
        return found

    @cached_property
    def _about(self) -> dict[Identifiers, list[int]]:
        """The moves that lead from each place, or to it."""
        return self._indexed({}, 0)

    def _indexed(self, about: dict[Identifiers, list[int]], start: int) -> dict[Identifiers, list[int]]:
        added = defaultdict(list)
        for index, move in enumerate(self.moves[start:], start):
            for place in {move.source, move.target or move.source}:
                added[place].append(index)
        about.update({place: about.get(place, []) + indices for place, indices in added.items()})
        return about

    def _trashing(self, restore: Move) -> int:
        """The move that it takes back, or -1."""
        for index in reversed(self._about[restore.source]):
            if (move := self.moves[index]).action == "trash" and move.trash_entry == restore.trash_entry:
                return index
        return -1

    def _lists_about(self, identifiers: Identifiers) -> Iterator[list[int]]:
        return filter(None, (self._about.get(identifiers[:depth]) for depth in range(len(identifiers) + 1)))

    def _last_about(self, identifiers: Identifiers, end: int) -> int:
        """The last move before `end` from or to this place or one above it, or -1."""
        return max((one[at - 1] for one in self._lists_about(identifiers) if (at := bisect_left(one, end))), default=-1)

    def _first_about(self, identifiers: Identifiers, start: int) -> int | None:
        lists = self._lists_about(identifiers)
        return min((one[at] for one in lists if (at := bisect_left(one, start)) < len(one)), default=None)


class _Listing(NamedTuple):
    log: Log
    # The log's folder or, while there is none, the nearest above it. With its stamp before the listing.
    watched: str
    stamp: stamps.Stamp | None
    trusted_until: float


_listings: dict[Path, _Listing] = {}
_clock = stamps.Clock()


def look(extras: Extras, quick: bool = False) -> Log:
    """The log as it is now, and the same object while that is unchanged. Whoever writes must not be `quick`."""
    if extras.is_interrupted:  # Whoever reads a tier comes by here, and must not see half of a change.
        extras.open()
    folder, now = extras.moves, time.monotonic()
    known = _listings.get(folder)
    if known and known.log._unread and known.log.is_outdated():
        known = None
    if quick and known and now < known.trusted_until and stamps.stamp_of(known.watched) == known.stamp:
        return known.log
    watched, stamp, is_settled = _watched((folder, extras.folder, extras.root)) if quick else ("", None, False)
    names = frozenset(files.list_names(folder))
    log = known.log if known and names == known.log.names else Log(folder, names, known.log if known else None)
    if quick or not known or log is not known.log:
        _listings[folder] = _Listing(log, watched, stamp, now + _STAMP_TRUSTED_FOR * is_settled)
    return log


def seen(extras: Extras) -> Log:
    """For a new object. While the drive is away it is the last that was seen, by which an object only refuses more."""
    try:
        return look(extras, quick=True)
    except OSError:
        return known.log if (known := _listings.get(extras.moves)) else Log(extras.moves, frozenset())


def glance(extras: Extras) -> Log:
    """For what is asked all the time. It goes by the folder's stamp alone."""
    known = _listings.get(extras.moves)
    return known.log if known and known.stamp and stamps.stamp_of(known.watched) == known.stamp else seen(extras)


def _watched(folders: Iterable[Path]) -> tuple[str, stamps.Stamp | None, bool]:
    for folder in map(str, folders):
        try:
            info = os.stat(folder)  # noqa: PTH116
        except FileNotFoundError:
            continue
        except OSError:
            break
        return folder, stamps.stamp(info), _clock.has_passed(folder, info)
    return "", None, False
