"""A tier that two machines each moved to a different place, and that is now at both."""

import re
from collections import defaultdict
from collections.abc import Iterator
from contextlib import suppress
from functools import lru_cache
from itertools import pairwise
from typing import NamedTuple

from tierlab.editing.mending.offer import Offer
from tierlab.storage import files
from tierlab.storage.movelog import Log, Stay
from tierlab.storage.moves import Identifiers, Move
from tierlab.tree import NotebookLike, TierLike, has_notebook

# The file is not parsed, since git may have left its marks in it.
_STARTED = re.compile(rb'"started":\s*("[^"]*")')


class _Fork(NamedTuple):
    earlier: Move
    # Where the tiers are now that the earlier and the later move took.
    places: tuple[Identifiers, Identifiers]


@lru_cache(maxsize=2)
def _forks(log: Log) -> dict[Identifiers, list[_Fork]]:
    """Two moves from one place, to which no move has brought a tier in between. They are listed under both ends."""
    leaving, found = defaultdict(list), defaultdict(list)
    for move in log.moves:
        if move.action == "move":
            leaving[move.source].append(move)
    for earlier, later in (pair for moves in leaving.values() for pair in pairwise(moves)):
        first, second = (log.follow(move.target, move.stamp + 1) for move in (earlier, later))
        if first.trash_entry or second.trash_entry or first == second:
            continue
        if log.reference(second.identifiers) == Stay(earlier.source, earlier.stamp + 1):
            fork = _Fork(earlier, (first.identifiers, second.identifiers))
            for place in fork.places:
                found[place].append(fork)
    return dict(found)


def offers(tier: TierLike, log: Log) -> Iterator[Offer]:
    project = tier.project
    for earlier, places in _forks(log).get(tier.identifiers, ()) if has_notebook(tier) else ():
        first, second = map(project.get_tier, places)
        # The later move may be that of a new tier which was given the name.
        if (started := _started(first)) and started == _started(second):
            cause = (
                f"{project.get_tier(earlier.source).name} was moved to {first.name} on one machine and to "
                f"{second.name} on another, so it is there twice. Choose one, bring over what only the other has, "
                "and move the other to the trash. If they are two after all, give them different start times."
            )
            yield Offer(tier, project.get_tier(tier.identifiers).meta_file, cause)


def _started(tier: NotebookLike) -> bytes | None:
    with suppress(OSError):
        found = _STARTED.search(files.read_bytes(tier.meta_file) or b"")
        return found[1] if found else None
    return None
