"""The log of tiers that were moved, trashed or restored: a small file for each time, never changed afterwards."""

import json
import os
import time
from bisect import bisect_left
from collections.abc import Iterable, Iterator, Sequence
from functools import lru_cache
from pathlib import Path
from typing import TYPE_CHECKING, Any, Literal, NamedTuple

from tierlab.storage import authors, files, jsonfile
from tierlab.storage.extras import Extras

if TYPE_CHECKING:
    from tierlab.storage.journal import Transaction

Identifiers = tuple[str, ...]
Action = Literal["move", "trash", "restore"]

# Every read of a tier consults the log. A list longer than this is slower than the read, and is reused for a moment.
_LONG_LOG = 50
_LAG = 0.5


class Move(NamedTuple):
    time_ns: int
    action: Action
    source: Identifiers
    # Where a move went, or where a restored tier came back if that is not where it had been.
    target: Identifiers = ()
    trash_entry: str = ""
    # False if only the tier's own files went, and its descendants stayed.
    whole: bool = True
    # The descendants that went along, each by the identifiers that follow the tier's own.
    below: frozenset[Identifiers] = frozenset()
    # The short digests, before and after, of each notebook whose `project.env` line was changed.
    rewritten: tuple[tuple[str, str], ...] = ()

    def affects(self, identifiers: Identifiers) -> bool:
        """Whether this place lay in what went, be there a tier in it or not."""
        return (identifiers[: len(self.source)] if self.whole else identifiers) == self.source

    def took(self, identifiers: Identifiers) -> bool:
        """Whether a tier with these identifiers was among those that went."""
        return identifiers == self.source or (self.affects(identifiers) and self._rest(identifiers) in self.below)

    def after(self, identifiers: Identifiers) -> Identifiers:
        return (self.target or self.source) + self._rest(identifiers)

    def before(self, identifiers: Identifiers) -> Identifiers | None:
        """None unless a tier came to these identifiers by it."""
        earlier = self.source + self._rest(identifiers)
        return earlier if self.action != "trash" and self.after(earlier) == identifiers and self.took(earlier) else None

    def _rest(self, identifiers: Identifiers) -> Identifiers:
        return identifiers[len(self.source) :]


class Whereabouts(NamedTuple):
    identifiers: Identifiers
    trash_entry: str | None


class _Listing(NamedTuple):
    # Each record's time and file name, oldest first.
    records: list[tuple[int, str]]
    reusable_until: float


_listings: dict[Path, _Listing] = {}


def record(extras: Extras, transaction: "Transaction", moves: Sequence[Move]) -> None:
    extras.make_folder(extras.moves)
    rows = [move._asdict() | {"below": sorted(move.below)} for move in moves]
    for row in rows:
        del row["time_ns"]
    content = jsonfile.dumps({"user": authors.user(), "moves": rows}) + "\n"
    transaction.write(extras.moves / f"{moves[0].time_ns}-{os.urandom(3).hex()}.json", content.encode())
    _listings.pop(extras.moves, None)


def now(extras: Extras) -> int:
    """A time after every record seen so far, even if this machine's clock is behind or coarse."""
    return max(time.time_ns(), extras.latest_move + 1)


def latest(extras: Extras) -> int:
    """The time of the last record, or 0."""
    records = _records(extras)
    return records[-1][0] if records else 0


def new_stamp(extras: Extras) -> int:
    _records(extras)
    extras.latest_move = now(extras)
    return extras.latest_move


def _records(extras: Extras, may_lag: bool = False) -> list[tuple[int, str]]:
    listing = _listings.get(extras.moves)
    if may_lag and listing and time.monotonic() < listing.reusable_until:
        return listing.records
    names = (name for name in files.list_names(extras.moves) if name.endswith(".json"))
    records = sorted((int(stamp), name) for name in names if (stamp := name.partition("-")[0]).isdecimal())
    if records:
        extras.latest_move = max(extras.latest_move, records[-1][0])
    if may_lag and len(records) > _LONG_LOG:
        _listings[extras.moves] = _Listing(records, time.monotonic() + _LAG)
    return records


def _from_row(stamp: int, row: dict[str, Any]) -> Move:
    places = tuple(row["source"]), tuple(row["target"])
    below = frozenset(map(tuple, row["below"]))
    rewritten = tuple((before, after) for before, after in row["rewritten"])
    return Move(stamp, row["action"], *places, row["trash_entry"], row["whole"], below, rewritten)


@lru_cache(maxsize=50_000)
def _parsed(folder: Path, name: str, stamp: int) -> tuple[Move, ...]:
    return tuple(_from_row(stamp, row) for row in json.loads(files.read_bytes(folder / name) or b"")["moves"])


def since(extras: Extras, time_ns: int = 0, may_lag: bool = False) -> Iterator[Move]:
    """Oldest first. With `may_lag`, what another program did in the last moment may be missing."""
    records = _records(extras, may_lag)
    for stamp, name in records[bisect_left(records, (time_ns, "")) :]:
        try:
            yield from _parsed(extras.moves, name, stamp)
        except (ValueError, KeyError, TypeError):
            continue  # Not synced in full yet.


def follow(extras: Extras, identifiers: Identifiers, time_ns: int, may_lag: bool = False) -> Whereabouts:
    """Where the tier that had these identifiers at that time is now."""
    return follow_through(since(extras, time_ns, may_lag), identifiers)


def follow_through(log: Iterable[Move], identifiers: Identifiers) -> Whereabouts:
    trash_entry = None
    for move in log:
        if not move.affects(identifiers):
            continue
        if move.action == "trash":
            trash_entry = trash_entry or move.trash_entry
        elif move.trash_entry == (trash_entry or ""):
            identifiers, trash_entry = move.after(identifiers), None
    return Whereabouts(identifiers, trash_entry)


def last_seen(extras: Extras, identifiers: Identifiers) -> Whereabouts | None:
    """Where the last tier to leave these identifiers is now."""
    departures = [move for move in since(extras) if move.action != "restore" and move.took(identifiers)]
    return follow(extras, identifiers, departures[-1].time_ns) if departures else None


def former_identifiers(extras: Extras, identifiers: Identifiers) -> list[Identifiers]:
    """What this tier was called before, latest first."""
    former, trash_entry = [], ""
    for move in reversed(list(since(extras))):
        if trash_entry:
            if move.action == "trash" and move.trash_entry == trash_entry:
                trash_entry = ""
        elif (earlier := move.before(identifiers)) is not None:
            if earlier != identifiers:
                former.append(earlier)
            identifiers, trash_entry = earlier, move.trash_entry
        elif move.action != "restore" and move.took(identifiers):
            break  # Another tier left this place, and this one was made in it afterwards.
    return former


def retired_ids(extras: Extras, parent: Identifiers) -> set[str]:
    """The ids that children of this tier have given up, under any of its names. They may still be on a vial."""
    names = {parent, *former_identifiers(extras, parent)}
    retired = {move.source[-1] for move in since(extras) if move.source and move.source[:-1] in names}
    # The children of an earlier tier of this name had the very names that this one's would get.
    for move in since(extras):
        if move.below and move.action != "restore" and move.affects(parent):
            rest = parent[len(move.source) :]
            retired.update(one[-1] for one in move.below if one[:-1] == rest)
    return retired
