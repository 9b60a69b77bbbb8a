"""Carrying an import out, whole or not at all."""

import os
from contextlib import nullcontext
from dataclasses import dataclass, field
from pathlib import Path
from typing import IO, Any

from tierlab.editing.changes import ChangeSet, Progress
from tierlab.editing.steps import Step
from tierlab.sheets import grid
from tierlab.sheets.options import Options
from tierlab.sheets.planning import Plan, read_grid
from tierlab.tree import TierLike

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


def import_sheet(
    into: TierLike, source: Source, dry_run: bool, progress: Progress | None, **given: Any
) -> ImportResult:
    options, (name, data) = Options(**given), load(source)
    plan, record = attempt(into, name, read_grid(into, data, options), options, dry_run, progress)
    plan.require_sound()
    created, changed, unchanged = (
        [row.tier.name for row in rows] for rows in (plan.created, plan.changed, plan.unchanged)
    )
    return ImportResult(created, changed, unchanged, plan.notes, record)


def attempt(
    into: TierLike, name: str, sheet: grid.Grid, options: Options, dry_run: bool, progress: Progress | None
) -> tuple[Plan, str | None]:
    """Make the plan, and carry it out unless it has problems. Also gives the name of its record, if it wrote any."""
    with nullcontext() if dry_run else into.project.extras.lock():
        plan = Plan(into, sheet, options, progress)
        is_idle = dry_run or plan.problems
        return plan, None if is_idle else record_of(changes_for(plan, name).commit(progress=progress))


def record_of(step: Step) -> str | None:
    return str(step.stamp) if step.created or step.changed else None


def changes_for(plan: Plan, source_name: str) -> ChangeSet:
    """The caller holds the project's lock, from before the plan was made until these are committed."""
    plan.require_sound()
    changes = ChangeSet(plan.into.project, source_name or "pasted cells", plan.into.identifiers)
    for row in plan.created:
        changes.create(row.tier, {key: new for key, _, new in row.edits}, plan.options.template)
    for row in plan.changed:
        new, old = {key: new for key, _, new in row.edits}, {key: old for key, old, _ in row.edits}
        changes.edit(row.tier, new, expected=old, checks_rules=False)  # The plan has checked them.
    return changes
