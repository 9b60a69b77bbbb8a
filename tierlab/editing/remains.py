"""What is left of a tier that was deleted by hand. The next tier of its name must not inherit that."""

from collections.abc import Sequence
from contextlib import suppress
from functools import cache
from pathlib import Path

from tierlab.storage import changelog, files, moves
from tierlab.storage.movelog import Log
from tierlab.tracing.places import CACHE_FOLDER
from tierlab.tree import TierLike, has_notebook, presence
from tierlab.tree.belongings import carried_paths


def set_aside(tiers: Sequence[TierLike], log: Log) -> bool:
    """Clear the places of these tiers, which do not exist. Gives whether anything lay there. Hold the lock.

    This is a change of its own, and right whether or not they are then made. The log gets a record of it, so that
    whoever holds one of the dead is refused.
    """
    project = tiers[0].project
    extras, names_in = project.extras, cache(lambda folder: set(files.list_names(folder)))
    dead: dict[moves.Identifiers, list[Path]] = {}
    for tier in tiers:
        history = changelog.folder_of(extras, tier.identifiers)
        own: list[Path] = []
        if history.name in names_in(history.parent):
            # The folders are its children's, and those may be alive.
            own = [history / name for name in names_in(history) if name.endswith((".jsonl", ".json"))]
        if has_notebook(tier) and files.is_there(tier.highlights_file):
            own.append(tier.highlights_file)
        if own and not presence.lost_only_its_files(tier, log):
            dead[tier.identifiers] = own + [
                one for one in [carried_paths(tier).get("checkpoint")] if one and files.is_there(one)
            ]
    starts: set[str] = set()
    with suppress(PermissionError):
        starts = {name.partition("_")[0] for name in names_in(project.project_folder / CACHE_FOLDER)}
    suspects = {
        tier.name: tier.identifiers
        for tier in tiers
        if (tier.name.partition("_")[0] in starts or (starts and tier.identifiers in dead))
        and not presence.lost_only_its_files(tier, log)
    }
    if not dead and not suspects:
        return False
    from tierlab.editing import cached

    transaction, stamp = extras.transaction(), log.next_stamp()
    for name in cached.carry(transaction, project, {name: f"former-{stamp}-{name}" for name in suspects}):
        dead.setdefault(suspects[name], [])
    for identifiers, own in dead.items():
        history = changelog.folder_of(extras, identifiers)
        for path in own:
            transaction.rename(path, history.with_name(f"former{history.name}-{stamp}") / path.name)
    if dead:
        moves.record(extras, transaction, [moves.Move(stamp, "trash", one, (), moves.DELETED, False) for one in dead])
        transaction.commit()
    for identifiers in sorted(dead, reverse=True):
        with suppress(OSError):
            changelog.folder_of(extras, identifiers).rmdir()
    return bool(dead)
