"""The trash. Files are renamed into it, and only emptying it deletes anything."""

import errno
import json
import os
import shutil
import stat
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from datetime import datetime
from pathlib import Path, PureWindowsPath
from typing import Any

from tierlab.editing import cached, loose, relocation
from tierlab.errors import InvalidNameError
from tierlab.storage import authors, changelog, files, jsonfile, longpaths, movelog, moves
from tierlab.storage.extras import FOLDER_NAME
from tierlab.storage.journal import Transaction, portable
from tierlab.tree import ProjectLike, TierLike, has_notebook, own_paths, require_present
from tierlab.tree.belongings import ConflictCopies, carried_paths

MANIFEST = "trashed.json"
# What lies on another drive cannot be renamed into the trash. It goes into a folder beside it, with this prefix.
_HIDDEN_IN_PLACE = ".trashed-"
_BEING_DELETED = "deleting-"


@dataclass(frozen=True)
class TrashEntry:
    id: str
    name: str
    identifiers: tuple[str, ...]
    time: datetime
    user: str
    # Whether descendants and folders came too.
    whole: bool
    # The descendants, each by the identifiers that follow the tier's own.
    below: list[tuple[str, ...]]
    # Where each file or folder was, and where it was put, from the project folder.
    items: list[tuple[str, str]]
    # Where the conflict copies among them were.
    copies: list[str]

    @property
    def stamp(self) -> int:
        return int(self.id.partition("-")[0])


def _outermost(paths: Iterable[Path]) -> list[Path]:
    present = dict.fromkeys(filter(files.is_there, paths))
    return [path for path in present if not any(folder in present for folder in path.parents)]


class _Trashing:
    """Plans one transaction. It lists each folder once, however many tiers it is given."""

    def __init__(self, project: ProjectLike, transaction: Transaction, whole: bool, leaves_in_place: bool) -> None:
        self._extras, self._whole = project.extras, whole
        self._drive = None if leaves_in_place else self._extras.trash.stat().st_dev
        self._finder, self._stamp = ConflictCopies(), movelog.look(self._extras).next_stamp()
        self._techniques: dict[Path, list[str]] = {}
        self._checked: set[Path] = set()
        self.transaction = transaction
        self.records: list[moves.Move] = []
        self._project = project
        self._entry_ids: dict[str, str] = {}

    def add_cached_results(self) -> None:
        for result in cached.results_of(self._project, self._entry_ids) if self._entry_ids else ():
            hidden = cached.trash_folder(self._project, self._entry_ids[result.tier])
            cached.plan(self.transaction, result, hidden.parent, hidden, result.tier)

    def add(self, tier: TierLike) -> None:
        extras, entry_id = self._extras, f"{self._stamp}-{len(self.records)}"
        if self._whole:
            members = relocation.members(tier, self._techniques)
            if tier.folder not in self._checked:
                self._checked.add(tier.folder)
                relocation.require_connected(members, will_rename=False)
            copies = [copy for member in members for copy in self._finder.of(member)]
            paths = [path for member in members for path in carried_paths(member).values()]
            self._entry_ids |= {member.name: entry_id for member in members}
            paths += [*copies, changelog.folder_of(extras, tier.identifiers)]
        else:
            members, copies, paths = [tier], [], [own_paths(tier)[role] for role in ("meta", "notebook")]
        places = {}
        for index, path in enumerate(_outermost(paths)):
            is_near = path.parent.stat().st_dev == self._drive or path.is_relative_to(extras.folder)
            holder = extras.trash / entry_id if is_near else path.with_name(_HIDDEN_IN_PLACE + entry_id)
            places[path] = holder / f"{index}-{path.name}"
            self.transaction.rename(path, places[path])
        # A restore must find each tier's own files inside those folders. Data goes along whatever its length.
        for path in filter(files.is_there, paths) if longpaths.limit() else ():
            longpaths.require_fit(path, relocation.mapped(path, places))
        below = relocation.below(members)
        manifest = {
            "name": tier.name,
            "identifiers": tier.identifiers,
            "time": datetime.now().astimezone().isoformat(),
            "user": authors.user(),
            "whole": self._whole,
            "below": sorted(below),
            "items": [(portable(was, extras.root), portable(put, extras.root)) for was, put in places.items()],
            "copies": [portable(copy, extras.root) for copy in copies],
        }
        self.transaction.write(extras.trash / entry_id / MANIFEST, (jsonfile.dumps(manifest) + "\n").encode())
        self.records.append(moves.Move(self._stamp, "trash", tier.identifiers, (), entry_id, self._whole, below))


def trash(tiers: Sequence[TierLike], whole: bool = True, along_with: Transaction | None = None) -> list[str]:
    """Trash all of these tiers or none, and give their entries' ids. One that lies under another goes with that.

    The steps of `along_with` are committed in the same go.
    """
    project = tiers[0].project
    named = {tier.identifiers for tier in tiers}

    def attempt(leaves_in_place: bool) -> list[str]:
        plan = _Trashing(project, along_with or project.extras.transaction(), whole, leaves_in_place)
        for tier in dict.fromkeys(tiers):
            if not whole or not any(tier.identifiers[:depth] in named for depth in range(len(tier.identifiers))):
                plan.add(tier)
        plan.add_cached_results()
        moves.record(project.extras, plan.transaction, plan.records)
        plan.transaction.commit()
        return [record.trash_entry for record in plan.records]

    with project.extras.lock():
        log = movelog.look(project.extras)
        for tier in tiers:
            if not tier.identifiers and whole:
                raise InvalidNameError(f"{tier.name} is the root, and cannot be trashed.")
            require_present(tier, log)
        project.extras.make_folder(project.extras.trash)
        try:
            return attempt(leaves_in_place=False)
        except OSError as error:
            # Two mounts of one drive look alike, but no rename crosses them.
            if error.errno != errno.EXDEV or along_with:
                raise
            return attempt(leaves_in_place=True)


def trash_and_warn(tier: TierLike) -> None:
    with tier.project.extras.lock():
        members = relocation.members(tier) if tier.identifiers and tier.exists() else []
        trash([tier])
    loose.warn(members, f"{tier.name} is in the trash.")


def trash_own_files(tier: TierLike) -> None:
    if has_notebook(tier) and tier.exists():
        trash([tier], whole=False)


def read_entry(project: ProjectLike, entry_id: str) -> TrashEntry | None:
    if not entry_id.replace("-", "", 1).isdecimal():
        return None
    try:
        fields = json.loads(files.read_bytes(project.extras.trash / entry_id / MANIFEST) or b"")
        texts = (fields["name"], fields["user"], *fields["copies"], *(was for was, _ in fields["items"]))
        if not all(isinstance(text, str) for text in texts) or not all(
            _is_in(entry_id, put) for _, put in fields["items"]
        ):
            return None
        return TrashEntry(
            id=entry_id,
            identifiers=moves.identifiers_in(fields["identifiers"]),
            time=datetime.fromisoformat(fields["time"]),
            below=[moves.identifiers_in(rest) for rest in fields["below"]],
            **{key: fields[key] for key in ("name", "user", "whole", "items", "copies")},
        )
    except (ValueError, KeyError, TypeError, RecursionError):
        return None  # Not synced in full yet, or damaged. `tierlab check` points it out.


def _is_in(entry_id: str, put: str) -> bool:
    """Whether the trash could have put something there. No other file is ever restored or deleted."""
    place = PureWindowsPath(put)
    is_in_trash = place.parts[:-1] == (FOLDER_NAME, "trash", entry_id)
    return place.name not in ("", "..") and (is_in_trash or place.parent.name == _HIDDEN_IN_PLACE + entry_id)


def entries(project: ProjectLike) -> Iterator[TrashEntry]:
    """Newest first."""
    found = (read_entry(project, name) for name in sorted(files.list_names(project.extras.trash), reverse=True))
    return filter(None, found)


def _hiding_places(project: ProjectLike, entry: TrashEntry, place: Path) -> Iterator[Path]:
    """What was hidden beside its old place has gone wherever the folders around it went."""
    yield place
    for depth in range(len(entry.identifiers) - 1, 0, -1):
        was = project.get_tier(entry.identifiers[:depth])
        now = project.get_tier(movelog.look(project.extras).follow(was.identifiers, entry.stamp).identifiers)
        yield relocation.mapped(place, {was.folder: now.folder})


def stored_paths(project: ProjectLike, entry: TrashEntry) -> dict[Path, Path]:
    """Where each of its files and folders lies now, by where it was."""
    stored = {}
    for was, put in entry.items:
        place = absolute(project, put)
        if is_hidden_in_place(place, entry):
            place = next(filter(files.is_there, _hiding_places(project, entry, place)), place)
        stored[absolute(project, was)] = place
    return stored


def absolute(project: ProjectLike, recorded: str) -> Path:
    return Path(os.path.normpath(project.project_folder / recorded))


def is_hidden_in_place(path: Path, entry: TrashEntry) -> bool:
    return path.parent.name == _HIDDEN_IN_PLACE + entry.id


def _delete_read_only(delete: Callable[[str], object], path: str, failure: Any) -> None:
    """Instruments often write read-only data, and Windows will not delete that."""
    if delete not in (os.unlink, os.rmdir) or not isinstance(failure[1], PermissionError):
        raise failure[1]
    for one in (Path(path).parent, Path(path)):
        if not files.is_link(one):
            one.chmod(one.stat().st_mode | stat.S_IWUSR)
    delete(path)


def _delete(folder: Path) -> None:
    # It removes a link, and never what that leads to.
    shutil.rmtree(longpaths.unlimited(folder), onerror=_delete_read_only)


def empty(project: ProjectLike, entry_ids: Sequence[str]) -> None:
    """Delete these entries for good. They are named, so that nothing goes that the user has not seen listed."""
    extras = project.extras
    with extras.lock(), files.explaining_read_only(extras.trash):
        for entry in filter(None, (read_entry(project, entry_id) for entry_id in entry_ids)):
            hidden = {path.parent for path in stored_paths(project, entry).values() if is_hidden_in_place(path, entry)}
            for folder in filter(Path.exists, hidden):
                _delete(folder)
            # An entry of which a part is gone must not be offered for restoring.
            files.replace(extras.trash / entry.id, extras.trash / (_BEING_DELETED + entry.id))
        for name in files.list_names(extras.trash):
            if name.startswith(_BEING_DELETED):
                _delete(extras.trash / name)
        for entry_id, folder in cached.trash_folders(project):
            if not files.is_there(extras.trash / entry_id):
                _delete(folder)
