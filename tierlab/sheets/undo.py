"""Finding an import, and taking it back."""

from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

from tierlab.editing import steps
from tierlab.editing.steps import UNDONE
from tierlab.editing.undo import reversal
from tierlab.errors import TierlabError
from tierlab.storage import movelog
from tierlab.tree import ProjectLike, TierLike
from tierlab.tree.presence import require_not_replaced


@dataclass(frozen=True)
class UndoResult:
    """`source` is the file that had been imported. `kept` says, by tier, what was left because it had changed since."""

    source: str
    trashed: list[str]
    restored: list[str]
    kept: dict[str, str]


def _find(project: ProjectLike, record_id: str | None, into: TierLike | None) -> tuple[Path, steps.Step]:
    extras, log = project.extras, movelog.look(project.extras)
    if into is not None:
        require_not_replaced(into, log)
    for file in (extras.imports / name for name in steps.names_in(extras.imports) if name.endswith(".json")):
        if file.stem.isdecimal() and record_id in (None, file.stem):
            step = steps.read(file)
            if into is None or log.follow(tuple(step.into), step.time_ns) == (into.identifiers, None):
                return file, step
    if record_id:
        raise TierlabError(
            "That import has been undone already, or is too old. Each tier's history has its old values."
        )
    raise TierlabError(f"There is no import{f' into {into.name}' if into is not None else ''} to undo.")


def undo(project: ProjectLike, record_id: str | None = None, into: TierLike | None = None) -> UndoResult:
    """Undo that import, or the latest into that tier, or the latest of all."""
    with project.extras.lock():
        file, step = _find(project, record_id, into)
        kept: dict[str, str] = {}
        changes = reversal(project, step, kept)
        changes.spent_record = file
        restored = [project.get_tier(identifiers).name for identifiers, _ in changes.commit().changed]
        with suppress(OSError):
            file.with_suffix(UNDONE).unlink()
    return UndoResult(step.source, [tier.name for tier in changes.to_trash], restored, kept)
