"""The records of tiers that were moved, trashed or restored: a small file for each time, never changed afterwards."""

import json
import os
from collections.abc import Iterable, Sequence
from functools import lru_cache
from pathlib import Path
from typing import TYPE_CHECKING, Any, Literal, NamedTuple, get_args

from tierlab.storage import authors, files, jsonfile
from tierlab.storage.extras import Extras

if TYPE_CHECKING:
    from tierlab.storage.journal import Transaction

Identifiers = tuple[str, ...]
Action = Literal["move", "trash", "restore"]

# Stands for the entry in the trash of a tier that was deleted by hand, and so has none.
DELETED = "deleted"
# Stands for it too, where records that a holder had seen are gone, as after `git checkout`. No record has it.
UNKNOWN = "unknown"


class Whereabouts(NamedTuple):
    identifiers: Identifiers
    trash_entry: str | None


class Move(NamedTuple):
    stamp: int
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

    def taking(self, place: Whereabouts) -> Whereabouts:
        """Where a tier that is there is afterwards."""
        if not self.affects(place.identifiers):
            return place
        if self.action == "trash":
            return Whereabouts(place.identifiers, place.trash_entry or self.trash_entry)
        return (
            Whereabouts(self.after(place.identifiers), None) if self.trash_entry == (place.trash_entry or "") else place
        )

    def _rest(self, identifiers: Identifiers) -> Identifiers:
        return identifiers[len(self.source) :]


def record(extras: Extras, transaction: "Transaction", moves: Sequence[Move]) -> None:
    extras.make_folder(extras.moves)
    rows = [move._asdict() | {"below": sorted(move.below)} for move in moves]
    for row in rows:
        del row["stamp"]
    content = jsonfile.dumps({"user": authors.user(), "moves": rows}) + "\n"
    transaction.write(extras.moves / f"{moves[0].stamp}-{os.urandom(3).hex()}.json", content.encode())


def stamp_of(name: str) -> int | None:
    """None for a file that is no record."""
    stamp = name.partition("-")[0]
    return int(stamp) if stamp.isdecimal() and name.endswith(".json") else None


def read(folder: Path, name: str) -> tuple[Move, ...] | None:
    """None if it has not been synced in full yet."""
    try:
        return _parsed(folder, name)
    except (ValueError, KeyError, TypeError, RecursionError):
        return None


@lru_cache(maxsize=50_000)
def _parsed(folder: Path, name: str) -> tuple[Move, ...]:
    rows = json.loads(files.read_bytes(folder / name) or b"")["moves"]
    return tuple(_from_row(stamp_of(name) or 0, row) for row in rows)


def identifiers_in(recorded: object) -> Identifiers:
    """Our records are checked like any input. Raises `ValueError` for what no tier could have."""
    if not isinstance(recorded, list) or not all(
        isinstance(one, str) and one not in ("", ".", "..") for one in recorded
    ):
        raise ValueError(recorded)
    return tuple(recorded)


def _from_row(stamp: int, row: dict[str, Any]) -> Move:
    places = identifiers_in(row["source"]), identifiers_in(row["target"])
    below = frozenset(map(identifiers_in, row["below"]))
    if row["action"] not in get_args(Action) or not isinstance(row["trash_entry"], str):
        raise ValueError(row)
    rewritten = tuple((before, after) for before, after in row["rewritten"])
    return Move(stamp, row["action"], *places, row["trash_entry"], row["whole"], below, rewritten)


def follow_through(log: Iterable[Move], identifiers: Identifiers) -> Whereabouts:
    """Where these moves take the tier that has these identifiers before them."""
    place = Whereabouts(identifiers, None)
    for move in log:
        place = move.taking(place)
    return place
