"""Whether a tier's object still means the tier that it was made for."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager

from tierlab.errors import TierNotFoundError
from tierlab.storage import moves
from tierlab.tree.protocols import TierLike


def gone(tier: TierLike, whereabouts: moves.Whereabouts | None) -> TierNotFoundError:
    if whereabouts is None or whereabouts == (tier.identifiers, None):
        return TierNotFoundError(f"{tier.name} does not exist. Create it in the sidebar, or with setup_files().")
    name = tier.project.get_tier(whereabouts.identifiers).name
    if whereabouts.trash_entry and not (tier.project.extras.trash / whereabouts.trash_entry).exists():
        return TierNotFoundError(f"{tier.name} was put in the trash, and the trash has been emptied since.")
    if whereabouts.trash_entry:
        return TierNotFoundError(f"{tier.name} is in the trash. project.restore({name!r}) brings it back.")
    return TierNotFoundError(f"{tier.name} has moved to {name}. Use project[{name!r}], or run the first cell again.")


def require_present(tier: TierLike, log: Sequence[moves.Move] | None = None) -> None:
    """Refuse a tier that does not exist, or an object whose name has since passed to another tier.

    Whoever asks about many tiers reads the `log` once.
    """
    extras, made_at = tier.project.extras, tier._made_at
    later = moves.since(extras, made_at) if log is None else (move for move in log if move.time_ns >= made_at)
    whereabouts = moves.follow_through(later, tier.identifiers)
    if whereabouts != (tier.identifiers, None):
        raise gone(tier, whereabouts)
    if not tier.exists():
        raise gone(tier, moves.last_seen(extras, tier.identifiers))


def require_not_replaced(tier: TierLike) -> None:
    """Refuse an object whose name has since passed to another tier, as the way to that tier's children."""
    whereabouts = moves.follow(tier.project.extras, tier.identifiers, tier._made_at, may_lag=True)
    if whereabouts != (tier.identifiers, None) and tier.exists():
        raise gone(tier, whereabouts)


@contextmanager
def editing(tier: TierLike) -> Iterator[None]:
    """Hold the project's lock, with the tier known to be there."""
    with tier.project.extras.lock():
        require_present(tier)
        yield
