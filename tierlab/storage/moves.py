"""The log of tiers that were moved, trashed or restored: a small file for each time, never changed afterwards."""

import json
import os
import time
from collections.abc import Iterator, Sequence
from functools import lru_cache
from pathlib import Path
from typing import TYPE_CHECKING, Literal, NamedTuple

from tierlab.storage import authors, files, jsonfile
from tierlab.storage.extras import Extras

if TYPE_CHECKING:
    from tierlab.storage.journal import Transaction

Identifiers = tuple[str, ...]
Action = Literal["move", "trash", "restore"]


class Move(NamedTuple):
    time_ns: int
    action: Action
    source: Identifiers
    target: Identifiers = ()
    trash_entry: str = ""
    # False if only the tier's own files went, and its descendants stayed.
    whole: bool = True

    def affects(self, identifiers: Identifiers) -> bool:
        return (identifiers[: len(self.source)] if self.whole else identifiers) == self.source


class Whereabouts(NamedTuple):
    identifiers: Identifiers
    trash_entry: str | None


def record(extras: Extras, transaction: "Transaction", moves: Sequence[Move]) -> None:
    extras.make_folder(extras.moves)
    rows = [{key: value for key, value in move._asdict().items() if key != "time_ns"} for move in moves]
    content = jsonfile.dumps({"user": authors.user(), "moves": rows}) + "\n"
    transaction.write(extras.moves / f"{moves[0].time_ns}-{os.urandom(3).hex()}.json", content.encode())


def now(extras: Extras) -> int:
    """A time after every record seen so far, even if this machine's clock is behind or coarse."""
    return max(time.time_ns(), extras.latest_move + 1)


def new_stamp(extras: Extras) -> int:
    _records(extras)
    extras.latest_move = now(extras)
    return extras.latest_move


def _records(extras: Extras) -> list[tuple[int, str]]:
    names = (name for name in files.list_names(extras.moves) if name.endswith(".json"))
    records = [(int(stamp), name) for name in names if (stamp := name.partition("-")[0]).isdigit()]
    extras.latest_move = max([extras.latest_move, *(stamp for stamp, _ in records)])
    return records


@lru_cache(maxsize=50_000)
def _parsed(file: Path, stamp: int) -> tuple[Move, ...]:
    return tuple(
        Move(stamp, row["action"], tuple(row["source"]), tuple(row["target"]), row["trash_entry"], row["whole"])
        for row in json.loads(files.read_bytes(file) or b"")["moves"]
    )


def since(extras: Extras, time_ns: int = 0) -> Iterator[Move]:
    """Oldest first."""
    for stamp, name in sorted(record for record in _records(extras) if record[0] >= time_ns):
        try:
            yield from _parsed(extras.moves / name, stamp)
        except (ValueError, KeyError, TypeError):
            continue  # Not synced in full yet.


def follow(extras: Extras, identifiers: Identifiers, time_ns: int) -> Whereabouts:
    """Where the tier that had these identifiers at that time is now."""
    trash_entry = None
    for move in since(extras, time_ns):
        if trash_entry is not None:
            if move.action == "restore" and move.trash_entry == trash_entry and move.affects(identifiers):
                trash_entry = None
        elif move.action == "move" and move.affects(identifiers):
            identifiers = move.target + identifiers[len(move.source) :]
        elif move.action == "trash" and move.affects(identifiers):
            trash_entry = move.trash_entry
    return Whereabouts(identifiers, trash_entry)


def last_seen(extras: Extras, identifiers: Identifiers) -> Whereabouts | None:
    """Where the last tier to leave these identifiers is now."""
    departures = [move for move in since(extras) if move.action != "restore" and move.affects(identifiers)]
    return follow(extras, identifiers, departures[-1].time_ns) if departures else None


def former_identifiers(extras: Extras, identifiers: Identifiers) -> list[Identifiers]:
    """What this tier was called before, latest first."""
    former = []
    for move in reversed(list(since(extras))):
        if move.action == "move" and identifiers[: len(move.target)] == move.target:
            identifiers = move.source + identifiers[len(move.target) :]
            former.append(identifiers)
    return former


def retired_ids(extras: Extras, parent: Identifiers) -> set[str]:
    """The ids that children of this tier have given up. They may still be written on a vial."""
    retired = set()
    for move in reversed(list(since(extras))):
        if move.source[:-1] == parent and move.source:
            retired.add(move.source[-1])
        elif move.action == "move" and parent[: len(move.target)] == move.target:
            parent = move.source + parent[len(move.target) :]
    return retired
