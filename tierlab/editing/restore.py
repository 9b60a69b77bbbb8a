"""Bringing tiers back from the trash."""

import shutil
from contextlib import suppress
from pathlib import Path
from typing import Any

from tierlab.editing import cached, relocation
from tierlab.editing.create import Vacancies
from tierlab.editing.trash import MANIFEST, TrashEntry, absolute, entries, is_hidden_in_place, read_entry, stored_paths
from tierlab.errors import InvalidNameError, TierExistsError, TierlabError, TierNotFoundError
from tierlab.storage import files, movelog, moves
from tierlab.storage.journal import Transaction, portable
from tierlab.tree import ProjectLike, TierLike, has_notebook

_SPENT = "restored.json"


def destination(project: ProjectLike, entry: TrashEntry, log: movelog.Log | None = None) -> Any:
    """The tier that it would come back as: under its parent, wherever that is now."""
    if len(entry.identifiers) < 2:
        return project.get_tier(entry.identifiers)
    parent = (log or movelog.look(project.extras)).follow(entry.identifiers[:-1], entry.stamp)
    return project.get_tier((*parent.identifiers, entry.identifiers[-1]))


def _require_parent(project: ProjectLike, entry: TrashEntry, parent: TierLike) -> None:
    holder_id = movelog.look(project.extras).follow(entry.identifiers[:-1], entry.stamp).trash_entry
    holder = read_entry(project, holder_id or "")
    if holder and (holder.whole or not parent.exists()):
        raise TierNotFoundError(
            f"{entry.name} belongs under {parent.name}, which is in the trash too. Restore {holder.name} first."
        )
    if not parent.exists():
        raise TierNotFoundError(f"{entry.name} belongs under {parent.name}, which is gone. Create that again first.")


def _require_vacant(target: TierLike) -> None:
    if target.exists():
        raise TierExistsError(f"There is a new {target.name}. Rename it, then restore the old one.")
    try:
        Vacancies().claim(target)
    except InvalidNameError as error:
        if isinstance(error, TierExistsError):  # An identifier that is only unwise may come back as it was.
            raise


def _require_all_here(entry: TrashEntry, old: TierLike, stored: dict[Path, Path]) -> None:
    """An item in the trash itself may be missing for good, as git drops empty folders."""
    needed = [path for path in stored.values() if is_hidden_in_place(path, entry)]
    if has_notebook(old):
        needed.append(relocation.mapped(old.meta_file, stored))
    for path in needed:
        if not files.is_there(path):
            raise TierNotFoundError(
                f"{entry.name} was not restored: {portable(path, old.project.project_folder)} is missing. "
                "Connect its drive, or wait for the folder to sync."
            )


def _plan(entry: TrashEntry, target: TierLike, stored: dict[Path, Path]) -> Transaction:
    project = target.project
    members = [project.get_tier(entry.identifiers + rest) for rest in ((), *entry.below)]
    pairs = [(member, relocation.counterpart(member, target)) for member in members]
    Vacancies().claim_names([new for _, new in pairs])
    log = relocation.clear_the_way(pairs) if entry.whole else movelog.look(project.extras)
    stamp, transaction = log.next_stamp(), project.extras.transaction()
    plan = relocation.Relocation(transaction, stored)
    plan.add_tiers(pairs, [absolute(project, copy) for copy in entry.copies])
    if entry.whole:
        plan.add_history(*pairs[0], stamp)
        renamed = {old.name: new.name for old, new in pairs}
        cached.carry(transaction, project, renamed, cached.trash_folder(project, entry.id))
    for was, place in stored.items():
        if transaction.will_hold(place):  # The project's classes have changed, and no longer claim it.
            if not was.is_relative_to(project.project_folder):
                raise TierlabError(
                    f"{entry.name} was not restored: its record would put a file at {was}, outside the project. "
                    f"Take what you need from {portable(place.parent, project.project_folder)} by hand."
                )
            transaction.rename(place, was)
    for _, new in pairs:
        if not has_notebook(new):
            transaction.make_folder(new.folder)
    manifest = project.extras.trash / entry.id / MANIFEST
    transaction.rename(manifest, manifest.with_name(_SPENT))
    elsewhere = () if target.identifiers == entry.identifiers else target.identifiers
    record = moves.Move(stamp, "restore", entry.identifiers, elsewhere, entry.id, entry.whole)
    record = record._replace(below=frozenset(entry.below), rewritten=tuple(plan.rewritten))
    moves.record(project.extras, transaction, [record])
    return transaction


def require_entry(project: ProjectLike, entry_id: str) -> TrashEntry:
    entry = read_entry(project, entry_id)
    if entry is None:
        raise TierNotFoundError("That is no longer in the trash. It was restored, or the trash was emptied.")
    return entry


def restore(project: ProjectLike, entry_id: str, new_id: str | None = None) -> Any:
    """Bring an entry back under its parent, by default with its own identifier. Gives the tier."""
    extras = project.extras
    with extras.lock():
        entry = require_entry(project, entry_id)
        old, target = project.get_tier(entry.identifiers), destination(project, entry)
        if len(entry.identifiers) > 1:
            _require_parent(project, entry, target.parent)
        if new_id is None:
            _require_vacant(target)
        else:
            target = project.get_tier((*target.identifiers[:-1], new_id))
            Vacancies().claim(target)
        stored = stored_paths(project, entry)
        _require_all_here(entry, old, stored)
        relocation.commit(_plan(entry, target, stored), old)
        shutil.rmtree(cached.trash_folder(project, entry.id), ignore_errors=True)
        with suppress(OSError):
            (extras.trash / entry.id / _SPENT).unlink()
        for holder in {extras.trash / entry.id, *(place.parent for place in stored.values())}:
            with suppress(OSError):
                holder.rmdir()
    return project.get_tier(target.identifiers)


def restore_named(project: ProjectLike, name: str) -> Any:
    """A tier that went with its parent comes back with its parent."""
    with project.extras.lock():
        in_trash = list(entries(project))
        log = movelog.look(project.extras)
        for entry in in_trash:
            if name in (entry.name, destination(project, entry, log).name):
                return restore(project, entry.id)
        whereabouts = movelog.look(project.extras).last_seen(project[name].identifiers)
        if whereabouts is None or not any(entry.id == whereabouts.trash_entry for entry in in_trash):
            holds = ", ".join(entry.name for entry in in_trash[:10]) or "nothing"
            raise TierNotFoundError(f"{name} is not in the trash, which holds {holds}.")
        holder = restore(project, whereabouts.trash_entry or "")
        return relocation.counterpart(project.get_tier(whereabouts.identifiers), holder)
