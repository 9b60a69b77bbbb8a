"""What tiers were called before they were moved."""

from collections.abc import Iterable

from tierlab.search.entry import Identifiers
from tierlab.storage.moves import Move

# For each tier that was itself moved, where it is now and where it has been. Its descendants went with it.
Trails = dict[Identifiers, list[Identifiers]]


def trails_of(moves: Iterable[Move]) -> Trails:
    trails: Trails = {}
    trashed: dict[tuple[str, Identifiers], Trails] = {}
    for move in moves:
        if move.action == "restore":
            stored = trashed.pop((move.trash_entry, move.source), {})
            trails |= {move.after(place): trail for place, trail in stored.items()}
            if move.target:  # It has come back under another name.
                trails[move.target] = [*stored.get(move.source, ()), move.source]
            continue
        before = [*former(trails, move.source), move.source]
        taken = {place: trails.pop(place) for place in list(trails) if move.affects(place)}
        if move.action == "trash":
            trashed[move.trash_entry, move.source] = taken
        else:
            trails |= {move.target + place[len(move.source) :]: trail for place, trail in taken.items()}
            trails[move.target] = before
    return trails


def former(trails: Trails, identifiers: Identifiers) -> list[Identifiers]:
    places = (
        old + identifiers[depth:]
        for depth in range(1, len(identifiers) + 1)
        for old in trails.get(identifiers[:depth], ())
    )
    return [place for place in dict.fromkeys(places) if place != identifiers]
