"""Whether a tier's object still means the tier that it was made for.

An object is a reference: its identifiers, with the log of moves as it was when the object was made.
"""

import sys
import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import TypeVar

from tierlab.errors import TierNotFoundError
from tierlab.storage import movelog, moves
from tierlab.storage.movelog import Log
from tierlab.tree.protocols import ProjectLike, TierLike

Tier = TypeVar("Tier", bound=TierLike)


def made(cls: type[Tier], identifiers: Sequence[str], project: ProjectLike, log: Log) -> Tier:
    """An object for the tier that had these identifiers when the log was as given."""
    tier = cls.__new__(cls)
    tier._log = log
    tier.__init__(*identifiers, project=project)  # type: ignore[misc]
    return tier


def whereabouts(tier: TierLike, log: Log) -> moves.Whereabouts:
    if tier.identifiers and log.lost_since(tier._log) - tier.project.extras.undone_moves:
        return moves.Whereabouts(tier.identifiers, moves.UNKNOWN)
    return moves.follow_through(log.unseen_by(tier._log), tier.identifiers)


def has_left(tier: TierLike, log: Log) -> bool:
    return log is not tier._log and whereabouts(tier, log) != (tier.identifiers, None)


def gone(tier: TierLike, went: moves.Whereabouts | None) -> TierNotFoundError:
    if went is None or went == (tier.identifiers, None):
        return TierNotFoundError(f"{tier.name} does not exist. Create it in the sidebar, or with setup_files().")
    name = tier.project.get_tier(went.identifiers).name
    if went.trash_entry == moves.UNKNOWN:
        return TierNotFoundError(
            f"Records of moves have gone from the project, as after `git checkout`, so {name} may be another tier now. "
            "Choose it again, or run the first cell again."
        )
    if went.trash_entry == moves.DELETED:
        return TierNotFoundError(f"{tier.name} was deleted. If you mean a new {name}, use project[{name!r}].")
    if went.trash_entry and not (tier.project.extras.trash / went.trash_entry).exists():
        return TierNotFoundError(f"{tier.name} was put in the trash, and the trash has been emptied since.")
    if went.trash_entry:
        return TierNotFoundError(f"{tier.name} is in the trash. project.restore({name!r}) brings it back.")
    return TierNotFoundError(f"{tier.name} has moved to {name}. Use project[{name!r}], or run the first cell again.")


def require_present(tier: TierLike, log: Log | None = None) -> None:
    """Refuse a tier that does not exist, or an object whose name has since passed to another tier.

    Whoever asks about many tiers looks at the `log` once.
    """
    log = log or movelog.look(tier.project.extras)
    if has_left(tier, log):
        raise gone(tier, whereabouts(tier, log))
    if not tier.exists():
        raise gone(tier, log.last_seen(tier.identifiers))


def require_not_gone(tier: TierLike, is_there: bool | None = None) -> None:
    """For whoever reads. A name that no tier ever had passes, since programs look at a tier before they create it."""
    log = movelog.look(tier.project.extras, quick=True)
    if has_left(tier, log):
        raise gone(tier, whereabouts(tier, log))
    if log.names and not (tier.exists() if is_there is None else is_there):
        went = log.last_seen(tier.identifiers)
        if went and went != (tier.identifiers, None):
            raise gone(tier, went)


def warn_of_absence(tier: TierLike) -> None:
    """The warning points at the user's line, so that each such line gets one."""
    frame, level = sys._getframe(), 1
    while frame.f_back and frame.f_globals.get("__name__", "").startswith("tierlab."):
        frame, level = frame.f_back, level + 1
    advice = "Check the name, or create it in the sidebar or with setup_files()."
    warnings.warn(f"{tier.name} does not exist, so its fields have only their defaults. {advice}", stacklevel=level)


def require_not_replaced(tier: TierLike, log: Log | None = None) -> None:
    """Refuse an object whose name has since passed to another tier, as the way to that tier's children and files."""
    log = log or movelog.look(tier.project.extras, quick=True)
    if has_left(tier, log) and tier.exists():
        raise gone(tier, whereabouts(tier, log))


def require_children(tier: TierLike) -> None:
    """Refuse to list a tier that is gone, which would seem to have none."""
    try:
        require_not_gone(tier)
    except TierNotFoundError:
        if tier.exists() or not lost_only_its_files(tier, movelog.look(tier.project.extras)):
            raise


def lost_only_its_files(tier: TierLike, log: Log) -> bool:
    """Whether `remove_files` was the last that happened here. Its folder, children and history are then in place."""
    last = next((move for move in reversed(log.moves) if move.affects(tier.identifiers)), None)
    return bool(last and last.action == "trash" and not last.whole and last.trash_entry != moves.DELETED)


@contextmanager
def editing(tier: TierLike) -> Iterator[None]:
    """Hold the project's lock, with the tier known to be there."""
    with tier.project.extras.lock():
        require_present(tier)
        yield
