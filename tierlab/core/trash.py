"""The trash. Files are renamed into it and back, and only emptying it deletes anything."""

import json
import os
import shutil
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from datetime import datetime
from pathlib import Path
from typing import TYPE_CHECKING, Any

from tierlab.core.bases import NotebookTierBase
from tierlab.core.belongings import ConflictCopies, own_paths
from tierlab.core.create import Vacancies
from tierlab.core.tier import TierABC
from tierlab.core.tiermeta import require_present
from tierlab.core.walk import walk
from tierlab.errors import InvalidNameError, TierExistsError, TierNotFoundError
from tierlab.storage import authors, changelog, files, jsonfile, moves
from tierlab.storage.journal import Transaction, portable

if TYPE_CHECKING:
    from tierlab.core.project import Project

_MANIFEST = "trashed.json"
# What lies on another drive cannot be renamed into the trash, so it is hidden where it is, under this prefix.
_HIDDEN_IN_PLACE = ".trashed-"


@dataclass(frozen=True)
class TrashEntry:
    id: str
    name: str
    identifiers: tuple[str, ...]
    time: datetime
    user: str
    # How many tiers it holds, and whether descendants and folders came too.
    tiers: int
    whole: bool
    # Where each file or folder was, and where it is now, from the project folder.
    items: list[tuple[str, str]]


def _outermost(paths: Iterable[Path]) -> list[Path]:
    kept: dict[Path, None] = {}
    for path in paths:
        if not any(folder in kept for folder in path.parents) and os.path.lexists(path):
            kept[path] = None
    return list(kept)


def _plan(transaction: Transaction, tier: TierABC, entry_id: str, paths: list[Path], tiers: int, whole: bool) -> None:
    extras = tier.project.extras
    drive = extras.folder.stat().st_dev
    items = []
    for index, path in enumerate(paths):
        if path.parent.stat().st_dev == drive:
            target = extras.trash / entry_id / f"{index}-{path.name}"
        else:
            target = path.with_name(f"{_HIDDEN_IN_PLACE}{entry_id}-{path.name}")
        transaction.rename(path, target)
        items.append((portable(path, extras.root), portable(target, extras.root)))
    manifest = {
        "name": tier.name,
        "identifiers": tier.identifiers,
        "time": datetime.now().astimezone().isoformat(),
        "user": authors.user(),
        "tiers": tiers,
        "whole": whole,
        "items": items,
    }
    transaction.write(extras.trash / entry_id / _MANIFEST, jsonfile.dumps(manifest, indent=1).encode())


def trash(tiers: Sequence[TierABC], whole: bool = True, along_with: Transaction | None = None) -> list[str]:
    """Trash all of these tiers or none, and give their entries' ids. None may lie under another.

    The steps of `along_with` are committed in the same go.
    """
    extras = tiers[0].project.extras
    with extras.lock():
        extras.make_folder(extras.trash)
        transaction, copies, stamp = along_with or extras.transaction(), ConflictCopies(), moves.new_stamp(extras)
        techniques: dict[Path, list[str]] = {}
        records = []
        for number, tier in enumerate(tiers):
            if not tier.identifiers and whole:
                raise InvalidNameError(f"{tier.name} is the root, and cannot be trashed.")
            require_present(tier)
            if whole:
                members = list(walk(tier, techniques))
                paths = [path for member in members for path in (*own_paths(member).values(), *copies.of(member))]
                paths.append(changelog.folder_of(extras, tier.identifiers))
            else:
                members, paths = [tier], [own_paths(tier)[role] for role in ("meta", "notebook")]
            entry_id = f"{stamp}-{number}"
            _plan(transaction, tier, entry_id, _outermost(paths), len(members), whole)
            records.append(moves.Move(stamp, "trash", tier.identifiers, (), entry_id, whole))
        moves.record(extras, transaction, records)
        transaction.commit()
    return [record.trash_entry for record in records]


def trash_own_files(tier: TierABC) -> None:
    if isinstance(tier, NotebookTierBase) and tier.exists():
        trash([tier], whole=False)


def entries(project: "Project") -> list[TrashEntry]:
    """Newest first."""
    found = []
    for entry_id in sorted(files.list_names(project.extras.trash), reverse=True):
        try:
            fields = json.loads(files.read_bytes(project.extras.trash / entry_id / _MANIFEST) or b"")
            fields |= {"identifiers": tuple(fields["identifiers"]), "time": datetime.fromisoformat(fields["time"])}
            found.append(TrashEntry(entry_id, **fields))
        except (ValueError, KeyError, TypeError):
            continue  # Not synced in full yet.
    return found


def restore_named(project: "Project", name: str) -> Any:
    """A tier that went with its parent comes back with its parent."""
    tier = project[name]
    with project.extras.lock():
        in_trash = entries(project)
        for entry in in_trash:
            if entry.identifiers == tier.identifiers:
                return restore(project, entry.id)
        whereabouts = moves.last_seen(project.extras, tier.identifiers)
        holder = next((entry for entry in in_trash if whereabouts and entry.id == whereabouts.trash_entry), None)
        if holder is None or whereabouts is None:
            holds = ", ".join(entry.name for entry in in_trash[:10]) or "nothing"
            raise TierNotFoundError(f"{name} is not in the trash, which holds {holds}.")
        restore(project, holder.id)
        return project.get_tier(whereabouts.identifiers)


def restore(project: "Project", entry_id: str) -> Any:
    extras = project.extras
    with extras.lock():
        entry = next((entry for entry in entries(project) if entry.id == entry_id), None)
        if entry is None:
            raise TierNotFoundError("That is no longer in the trash. It was restored, or the trash was emptied.")
        tier = project.get_tier(entry.identifiers)
        if len(tier.identifiers) > 1:
            _require_same_parent(tier, entry)
        if tier.exists():
            raise TierExistsError(f"There is a new {tier.name}. Rename it, then restore the old one.")
        try:
            Vacancies().claim(tier)
        except InvalidNameError as error:
            if isinstance(error, TierExistsError):  # An identifier that is only unwise may come back as it was.
                raise
        transaction = extras.transaction()
        for was, now in entry.items:
            if os.path.lexists(extras.root / now):  # git drops empty folders.
                place = extras.root / was
                if place.is_relative_to(extras.history) and place.exists():
                    transaction.rename(place, place.with_name(f"former{place.name}-{moves.now(extras)}"))
                transaction.rename(extras.root / now, place)
        transaction.rename(extras.trash / entry.id / _MANIFEST, extras.trash / entry.id / "restored.json")
        record = moves.Move(moves.new_stamp(extras), "restore", entry.identifiers, (), entry.id, entry.whole)
        moves.record(extras, transaction, [record])
        transaction.commit()
        shutil.rmtree(extras.trash / entry.id, ignore_errors=True)
    return project.get_tier(entry.identifiers)


def _require_same_parent(tier: TierABC, entry: TrashEntry) -> None:
    parent = tier.parent
    whereabouts = moves.follow(tier.project.extras, parent.identifiers, int(entry.id.partition("-")[0]))
    now = tier.project.get_tier(whereabouts.identifiers).name
    if whereabouts.trash_entry:
        raise TierNotFoundError(f"{tier.name} belongs under {now}, which is in the trash too. Restore that first.")
    if whereabouts.identifiers != parent.identifiers:
        raise TierNotFoundError(
            f"{tier.name} belongs under {parent.name}, which has since moved to {now}. "
            f"Move that back to {parent.name}, restore {tier.name}, and move it again."
        )
    require_present(parent)


def empty(project: "Project", entry_ids: Sequence[str]) -> None:
    """Delete these entries for good. They are named, so that nothing goes that the user has not seen listed."""
    extras = project.extras
    with extras.lock(), files.explaining_read_only(extras.trash):
        for entry in entries(project):
            if entry.id not in entry_ids:
                continue
            for path in (extras.root / now for _, now in entry.items):
                if path.name.startswith(f"{_HIDDEN_IN_PLACE}{entry.id}-"):
                    if path.is_dir() and not path.is_symlink():
                        shutil.rmtree(path)
                    else:
                        path.unlink(missing_ok=True)
            shutil.rmtree(extras.trash / entry.id)  # It removes a link, and never what the link leads to.
