"""Taking an import back, from the record that it left in `.tierlab/imports/`."""

import hashlib
import json
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from itertools import islice
from pathlib import Path
from typing import Any

from tierlab.core import trash
from tierlab.core.bases import NotebookTierBase
from tierlab.core.belongings import own_paths
from tierlab.core.project import Project
from tierlab.core.tier import TierABC
from tierlab.core.walk import walk
from tierlab.errors import TierlabError
from tierlab.meta.errors import MetaValidationError
from tierlab.meta.meta import encode
from tierlab.sheets.stored import Stored
from tierlab.storage import changelog, files, jsonfile, moves
from tierlab.storage.extras import Extras
from tierlab.storage.journal import Transaction

KEPT_RECORDS = 50
_UNDONE = ".undone"


@dataclass(frozen=True)
class UndoResult:
    """`source` is the file that had been imported. `kept` says, by tier, what was left because it had changed since."""

    source: str
    trashed: list[str]
    restored: list[str]
    kept: dict[str, str]


def _fingerprint(tier: TierABC, read: Callable[[Path], bytes | None]) -> str:
    own = (tier.meta_file, tier.file, tier.highlights_file) if isinstance(tier, NotebookTierBase) else ()
    return hashlib.sha256(b"\0".join(read(path) or b"" for path in own)).hexdigest()[:20]


def _folder(extras: Extras) -> Path:
    return extras.folder / "imports"


@dataclass
class Record:
    source: str
    into: Sequence[str]
    time_ns: int
    # Identifiers, with a fingerprint of the tier's files or with the edits of its fields.
    created: list[tuple[Sequence[str], str]] = field(default_factory=list)
    changed: list[tuple[Sequence[str], list[changelog.Edit]]] = field(default_factory=list)

    def add_created(self, tier: TierABC, read: Callable[[Path], bytes | None]) -> None:
        self.created.append((tier.identifiers, _fingerprint(tier, read)))

    def save(self, extras: Extras, transaction: Transaction) -> str:
        extras.make_folder(_folder(extras))
        transaction.write(_folder(extras) / f"{self.time_ns}.json", jsonfile.dumps(vars(self)).encode() + b"\n")
        return str(self.time_ns)


def _record_ids(extras: Extras) -> list[str]:
    """Newest first."""
    stems = (name.removesuffix(".json") for name in files.list_names(_folder(extras)) if name.endswith(".json"))
    return sorted(filter(str.isdecimal, stems), key=int, reverse=True)


def forget_oldest(extras: Extras) -> None:
    for record_id in _record_ids(extras)[KEPT_RECORDS:]:
        with suppress(OSError):
            (_folder(extras) / f"{record_id}.json").unlink()


def _find(project: Project, record_id: str | None, into: TierABC | None) -> tuple[Path, Record]:
    for candidate in _record_ids(project.extras):
        if record_id in (None, candidate):
            file = _folder(project.extras) / f"{candidate}.json"
            try:
                record = Record(**json.loads(files.read_bytes(file) or b""))
            except (ValueError, TypeError):
                raise TierlabError(f"{file} is damaged or still syncing. Delete it to undo earlier imports.") from None
            where = moves.follow(project.extras, tuple(record.into), record.time_ns)
            if into is None or where == (into.identifiers, None):
                return file, record
    if record_id:
        raise TierlabError(
            "That import has been undone already, or is too old. Each tier's history has its old values."
        )
    raise TierlabError(f"There is no import{f' into {into.name}' if into is not None else ''} to undo.")


def undo(project: Project, record_id: str | None = None, into: TierABC | None = None) -> UndoResult:
    """Undo that import, or the latest into that tier, or the latest of all."""
    extras = project.extras
    with extras.lock():
        file, record = _find(project, record_id, into)
        result, transaction = UndoResult(record.source, [], [], {}), extras.transaction()
        locate = _locator(project, record.time_ns)
        for identifiers, edits in record.changed:
            if (tier := locate(identifiers)) is not None:
                _plan_restoring(transaction, tier, edits, result)
        untouched: list[TierABC] = []
        techniques: dict[Path, list[str]] = {}
        for identifiers, fingerprint in record.created:
            if (tier := locate(identifiers)) is None:
                continue
            if reason := _later_work(tier, tuple(identifiers), fingerprint, techniques):
                result.kept[tier.name] = reason
            else:
                untouched.append(tier)
        result.trashed.extend(tier.name for tier in untouched)
        transaction.rename(file, file.with_suffix(_UNDONE))
        if untouched:
            trash.trash(untouched, along_with=transaction)
        else:
            transaction.commit()
        with suppress(OSError):
            file.with_suffix(_UNDONE).unlink()
    return result


def _locator(project: Project, time_ns: int) -> Callable[[Sequence[str]], Any]:
    """Finds where a tier of that time is now, or gives None if it is gone."""
    departed = {move.source for move in moves.since(project.extras, time_ns)}

    def locate(recorded: Sequence[str]) -> Any:
        identifiers, trash_entry = tuple(recorded), None
        if any(identifiers[:depth] in departed for depth in range(len(identifiers) + 1)):
            identifiers, trash_entry = moves.follow(project.extras, identifiers, time_ns)
        tier = project.get_tier(identifiers)
        return tier if trash_entry is None and tier.exists() else None

    return locate


def _later_work(tier: TierABC, was: tuple[str, ...], fingerprint: str, techniques: dict[Path, list[str]]) -> str | None:
    if tier.id != was[-1]:
        return "it has been renamed"
    if _fingerprint(tier, files.read_bytes) != fingerprint:
        return "its fields, notebook or highlights have changed"
    if any(True for _ in islice(walk(tier, techniques), 1, 2)):
        return "it has children"
    folder = own_paths(tier).get("folder")
    if folder and any(not name.startswith(".") for name in files.list_names(folder)):
        return "its folder has files in it"
    return None


def _plan_restoring(transaction: Transaction, tier: Any, edits: list[changelog.Edit], result: UndoResult) -> None:
    stored = Stored(tier)
    if stored.fault:
        result.kept[tier.name] = stored.fault
        return
    now = stored.entries
    reverse = [(key, now.get(key), old) for key, old, new in edits if jsonfile.same(now.get(key), new)]
    later = [key for key, *both in edits if not any(jsonfile.same(now.get(key), text) for text in both)]
    entries = {key: text for key, text in (now | {key: old for key, _, old in reverse}).items() if text is not None}
    if later:
        result.kept[tier.name] = f"{', '.join(later)} has been changed again"
    try:
        stored.schema.check_whole(entries, {}, tier.meta_file)
    except MetaValidationError as error:
        result.kept[tier.name] = f"its old values do not go with a later change ({error.summary})"
        return
    if reverse:
        changelog.record_in(transaction, tier.project.extras, tier.identifiers, reverse)
        transaction.write(tier.meta_file, encode(entries, tier.meta_file), replacing=stored.data)
        result.restored.append(tier.name)
