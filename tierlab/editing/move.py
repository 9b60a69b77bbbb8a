"""Moving or renaming a tier with all that is under it."""

import logging
from collections.abc import Sequence
from typing import TypeVar

from tierlab.editing import cached, loose, mentions, relocation
from tierlab.editing.create import Vacancies
from tierlab.errors import InvalidNameError
from tierlab.storage import moves
from tierlab.storage.journal import portable
from tierlab.tree import TierLike, has_notebook, own_paths, presence, require_present, spelling
from tierlab.tree.environment import env

Tier = TypeVar("Tier", bound=TierLike)

# A script that moves many tiers must not read a large project through for each. The browser's preview does read all.
_SEARCH_SECONDS = 0.5


def require_movable(tier: TierLike) -> None:
    if not tier.identifiers:
        raise InvalidNameError(f"{tier.name} is the root, and cannot be moved.")
    require_present(tier)


def check(tier: TierLike, target: TierLike) -> None:
    """Refuse a name that the tier cannot have. This does not look at its descendants, and so is quick."""
    require_movable(tier)
    if len(target.identifiers) != len(tier.identifiers):
        raise InvalidNameError(
            f"{target.name} would be of type {target.pretty_type}, and {tier.name} is of type {tier.pretty_type}. "
            "A tier keeps its level when it moves."
        )
    if target == tier:
        raise InvalidNameError(f"{target.name} is its name already.")
    if len(target.identifiers) > 1:
        require_present(target.parent)
    vacancies = Vacancies()
    for path in own_paths(tier).values():
        vacancies.vacate(path)
    vacancies.claim(target, {tier.identifiers})


def carry_out(tier: TierLike, target: TierLike) -> list[relocation.Pair]:
    """Move all of it or none. Gives each tier as it was and as it is, the named one first."""
    extras = tier.project.extras
    with extras.lock():
        check(tier, target)
        members = relocation.members(tier)
        relocation.require_connected(members, will_rename=True)
        pairs = [(old, relocation.counterpart(old, target)) for old in members]
        Vacancies().claim_names([new for _, new in pairs], {old.identifiers for old in members})
        stamp, transaction = relocation.clear_the_way(pairs).next_stamp(), extras.transaction()
        plan = relocation.Relocation(transaction)
        plan.add_tiers(pairs)
        plan.add_history(tier, target, stamp)
        cached.carry(transaction, tier.project, {old.name: new.name for old, new in pairs if old.name != new.name})
        record = moves.Move(stamp, "move", tier.identifiers, target.identifiers)
        record = record._replace(below=relocation.below(members), rewritten=tuple(plan.rewritten))
        moves.record(extras, transaction, [record])
        relocation.commit(transaction, tier)
    return pairs


def find_mentions(
    named: Sequence[TierLike], moving: Sequence[TierLike], seconds: float, after: mentions.Cursor = ()
) -> mentions.Found:
    notebooks = {tier.file for tier in moving if has_notebook(tier)}
    return mentions.search(named[0].project.project_folder, [tier.name for tier in named], notebooks, seconds, after)


def move(tier: Tier, new_name: str) -> Tier:
    project, target = tier.project, spelling.as_typed(tier.project[new_name], new_name)
    olds = [old for old, _ in carry_out(tier, target)]
    moved: Tier = project.get_tier(target.identifiers)
    if env.o in olds:  # A notebook that moves its own tier goes on keeping highlights there.
        bound = presence.whereabouts(env.o, moved._log)
        env.o = env.o if bound.trash_entry else presence.made(type(env.o), bound.identifiers, project, moved._log)
    loose.warn(olds, f"{tier.name} is now {target.name}.", [tier.parent.folder, target.parent.folder])
    found = find_mentions(olds, (), _SEARCH_SECONDS)
    if found.notebooks:
        logging.getLogger("tierlab").warning(
            "%s is now %s. These notebooks still mention an old name%s:\n%s",
            tier.name,
            target.name,
            ", and there may be more" if found.cursor else "",
            "\n".join(f"  {portable(file, project.project_folder)}" for file in found.notebooks),
        )
    return moved
