"""Whose notebook this kernel was started for. The server says, with a reference that outlasts any move."""

import os
import sys
from functools import cache

from tierlab.errors import TierNotFoundError
from tierlab.storage import movelog, moves
from tierlab.tree.protocols import ProjectLike, TierLike

VARIABLE = "TIERLAB_NOTEBOOK_OF"


def described(tier: TierLike) -> str:
    return f"{tier._log.reference(tier.identifiers)}\n{tier.project.project_folder}"


@cache
def _told() -> str:
    """It is taken out of the environment, since it does not hold for the programs that this kernel starts."""
    return os.environ.pop(VARIABLE, "") if "ipykernel" in sys.modules else ""


def owner(project: ProjectLike) -> moves.Whereabouts | None:
    """None if it is no tier's, or if that is not known."""
    reference, _, folder = _told().partition("\n")
    if folder != str(project.project_folder) or not (stay := movelog.Stay.parse(reference)):
        return None
    found = movelog.look(project.extras, quick=True).locate(stay)
    return None if found.trash_entry in (moves.UNKNOWN, moves.DELETED) else found


def require_no_mix_up(tier: TierLike) -> None:
    """Refuse to bind a tier that has only taken over a name of this notebook's own."""
    if (own := owner(tier.project)) is None or own == (tier.identifiers, None):
        return
    name = tier.project.get_tier(own.identifiers).name
    if own.trash_entry and own.identifiers == tier.identifiers:
        raise TierNotFoundError(
            f"This notebook belongs to the {name} that is in the trash, and another tier has that name now. "
            "Restore it from the trash, or open the new tier's own notebook."
        )
    if not own.trash_entry and tier.identifiers in tier._log.former_identifiers(own.identifiers):
        raise TierNotFoundError(
            f"This notebook belongs to {name}, which was called {tier.name}. Another tier has that name now. "
            f"Use project.env({name!r}), or project[{tier.name!r}] if you do mean the other."
        )
