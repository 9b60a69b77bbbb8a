"""Carrying an import out, whole or not at all."""

import json
import os
from dataclasses import dataclass, field
from pathlib import Path
from typing import IO, Any

from tierlab.core import create, trash
from tierlab.core.bases import NotebookTierBase
from tierlab.core.tier import TierABC
from tierlab.meta.meta import encode
from tierlab.sheets import grid, undo
from tierlab.sheets.options import Options
from tierlab.sheets.planning import Plan, Progress, read_grid
from tierlab.sheets.rows import Row
from tierlab.sheets.stored import schema_for
from tierlab.storage import changelog, files, moves

Source = str | os.PathLike[str] | IO[str] | IO[bytes]


@dataclass(frozen=True)
class ImportResult:
    """The names of the tiers in the sheet, by what became of them, and `notes` on how it was read."""

    created: list[str]
    changed: list[str]
    unchanged: list[str]
    notes: list[str]
    # Names the record that an undo needs. None if nothing was written.
    _record: str | None = field(default=None, repr=False, compare=False)

    def __repr__(self) -> str:
        counts = f"{len(self.created)} created, {len(self.changed)} changed, {len(self.unchanged)} unchanged"
        return " ".join([f"<ImportResult: {counts}.", *self.notes[:5]]) + ">"


def load(source: Source) -> tuple[str, bytes]:
    """Its name and its content. No more is read than the limit allows."""
    if isinstance(source, str | os.PathLike):
        with Path(source).open("rb") as stream:
            return Path(source).name, load(stream)[1]
    content = source.read(grid.MAX_FILE_SIZE + 1)
    grid.check_size(len(content))
    return "pasted cells", content.encode() if isinstance(content, str) else content


def import_sheet(into: TierABC, source: Source, dry_run: bool, progress: Progress | None, **given: Any) -> ImportResult:
    options, (name, data) = Options(**given), load(source)
    sheet = read_grid(into, data, options)
    if dry_run:
        plan = Plan(into, sheet, options, progress)
        plan.require_sound()
        return _result(plan, None)
    with into.project.extras.lock():
        return carry_out(Plan(into, sheet, options, progress), name, progress)


def _result(plan: Plan, record: str | None) -> ImportResult:
    created, changed, unchanged = (
        [row.tier.name for row in rows] for rows in (plan.created, plan.changed, plan.unchanged)
    )
    return ImportResult(created, changed, unchanged, plan.notes, record)


def _texts(row: Row) -> dict[str, str]:
    return {key: new for key, _, new in row.edits if new is not None}


def carry_out(plan: Plan, source_name: str, progress: Progress | None = None) -> ImportResult:
    """The caller has held the project's lock since before the plan was made."""
    plan.require_sound()
    created, changed = plan.created, plan.changed
    if not created and not changed:
        return _result(plan, None)
    extras, report = plan.into.project.extras, progress or (lambda stage, done, total: None)
    transaction = extras.transaction()
    record = undo.Record(source_name, plan.into.identifiers, moves.new_stamp(extras))
    # A class's own `setup_files` must run, and it can do anything, so it cannot be a step of the transaction.
    custom: list[TierABC] = []
    try:
        for done, row in enumerate([*created, *changed], 1):
            tier = row.tier
            if row.stored:
                changelog.record_in(transaction, extras, tier.identifiers, row.edits)
                content = encode(row.stored.entries | _texts(row), tier.meta_file)
                transaction.write(tier.meta_file, content, replacing=row.stored.data)
                record.changed.append((tier.identifiers, row.edits))
            elif type(tier).setup_files is not TierABC.setup_files:
                custom.append(tier)
                _set_up(plan, row)
                record.add_created(tier, files.read_bytes)
            else:
                create.plan(transaction, tier, plan.options.template, _texts(row))
                record.add_created(tier, transaction.planned_content)
            report("Preparing", done, len(created) + len(changed))
        record_id = record.save(extras, transaction)
        transaction.commit(lambda done, total: report("Writing", done, total))
    except BaseException:
        if made := [tier for tier in custom if tier.exists()]:
            trash.trash(made)
        raise
    undo.forget_oldest(extras)
    return _result(plan, record_id)


def _set_up(plan: Plan, row: Row) -> None:
    stored = {key: json.loads(text) for key, text in _texts(row).items()}
    schema, template = schema_for(type(row.tier)), plan.options.template
    typed = {key: schema.value(key, stored, row.tier.meta_file) for key in stored if key in schema.declared}
    if isinstance(row.tier, NotebookTierBase):
        row.tier.setup_files(None if template is None else Path(template), stored | typed)
    else:
        row.tier.setup_files()
