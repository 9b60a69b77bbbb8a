"""Taking a step back, which is a change set too."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

from tierlab.editing import steps
from tierlab.editing.changes import ChangeSet
from tierlab.editing.steps import Step
from tierlab.errors import EditConflictError, LimitError, TierNotFoundError
from tierlab.meta import content
from tierlab.meta.errors import MetaValidationError
from tierlab.storage import files, jsonfile, movelog, moves
from tierlab.tree import NotebookLike, ProjectLike, Stored, TierLike, own_paths, schema_of
from tierlab.tree.walk import walk


def reversal(project: ProjectLike, step: Step, kept: dict[str, str] | None = None) -> ChangeSet:
    """The changes that undo the step, on its tiers wherever they are now. Hold the lock until they are committed.

    Later work is never undone. With `kept`, it is left alone and listed there by tier. Without, it stops the undo.
    Old values come back even if they are no longer valid.
    """
    changes, log = ChangeSet(project), movelog.look(project.extras).since(step.time_ns)
    changes.restores = True
    departed = {move.source for move in log}

    def located(recorded: Sequence[str]) -> Any:
        identifiers, trash_entry = tuple(recorded), None
        if any(identifiers[:depth] in departed for depth in range(len(identifiers) + 1)):
            identifiers, trash_entry = moves.follow_through(log, identifiers)
        tier = project.get_tier(identifiers)
        if kept is None and trash_entry:
            raise TierNotFoundError(f"{tier.name} has been put in the trash, so nothing was changed. Restore it first.")
        return tier if kept is None or (trash_entry is None and tier.exists()) else None

    for identifiers, edits in step.changed:
        if (tier := located(identifiers)) is not None:
            edits = edits if kept is None else _reversible(tier, edits, kept)
            if edits:
                olds, news = {key: old for key, old, _ in edits}, {key: new for key, _, new in edits}
                changes.edit(tier, olds, expected=news, checks_rules=False)
    going, created = _Going(), [(located(was), was[-1], fingerprint) for was, fingerprint in step.created]
    verdicts = [(one[0], going.take(*one)) for one in reversed(created) if one[0] is not None]
    for tier, reason in reversed(verdicts):
        if not reason:
            changes.to_trash.append(tier)
        elif kept is None:
            raise EditConflictError(f"Nothing was changed, since {tier.name} would go to the trash, and {reason}.")
        else:
            kept[tier.name] = reason
    return changes


def _reversible(tier: NotebookLike, edits: list[jsonfile.Edit], kept: dict[str, str]) -> list[jsonfile.Edit]:
    try:
        now = content.entries_in(files.read_bytes(tier.meta_file, content.MAX_SIZE), tier.meta_file)
    except (MetaValidationError, LimitError) as error:
        kept[tier.name] = Stored(tier).fault or str(error)
        return []
    intact = [(key, old, new) for key, old, new in edits if jsonfile.same(now.get(key), new)]
    if later := [key for key, *both in edits if not any(jsonfile.same(now.get(key), text) for text in both)]:
        kept[tier.name] = f"{', '.join(later)} has been changed again"
    try:
        schema_of(type(tier)).check_whole(
            content.edited(now, {key: old for key, old, _ in intact}, {})[1], {}, tier.meta_file
        )
    except MetaValidationError as error:
        kept[tier.name] = f"its old values do not go with a later change ({error.summary})"
        return []
    return intact


class _Going:
    """The created tiers that can go again. It is asked about children before their parents."""

    def __init__(self) -> None:
        self._tiers: set[TierLike] = set()
        self._techniques: dict[Path, list[str]] = {}

    def take(self, tier: TierLike, created_as: str, fingerprint: str) -> str | None:
        """Gives the later work for which it must stay, if there is any."""
        if tier.id != created_as:
            return "it has been renamed"
        if steps.fingerprint(tier, files.read_bytes) != fingerprint:
            return "its fields, notebook or highlights have changed"
        below = list(walk(tier, self._techniques))[1:]
        if not self._tiers.issuperset(below):
            return "it has children"
        if folder := own_paths(tier).get("folder"):
            theirs = {place for one in below for path in own_paths(one).values() for place in (path, *path.parents)}
            if any(name[0] != "." and folder / name not in theirs for name in files.list_names(folder)):
                return "its folder has files in it"
        self._tiers.add(tier)
        return None
