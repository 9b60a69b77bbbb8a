"""Changing the fields of one tier, or one field of many, and taking that back."""

from collections.abc import Sequence
from pathlib import Path

from pydantic import Field

from tierlab.core import TierABC
from tierlab.editing.changes import ChangeSet
from tierlab.editing.steps import Step
from tierlab.editing.undo import reversal
from tierlab.meta.errors import MetaValidationError
from tierlab.meta.schema import NO_FIELDS
from tierlab.server.failures import StoredValue
from tierlab.server.routing import Context, Message, Named, Nothing, Repeatable, route
from tierlab.tree import schema_of


class Update(Named, Repeatable):
    changes: list[StoredValue]
    """A null text removes the field."""
    expected: list[StoredValue] = []
    """What the sender last saw. If a changed field now holds something else, nothing is written."""


def checked_texts(tier: TierABC, values: Sequence[StoredValue]) -> dict[str, str | None]:
    """Fields from a browser, by key, once each is known to be valid."""
    schema, file = schema_of(type(tier)), Path(tier.name)
    texts = {value.key: value.text and value.text.strip() for value in values}
    if hidden := {key: "It is private, and can be changed only from Python." for key in texts if key in schema.private}:
        raise MetaValidationError(None, file, hidden)
    schema.check_texts(texts, file)
    return texts


@route("POST", "tier/update")
def update(context: Context, request: Update) -> Nothing:
    """Set or remove the named fields, in one write. Other fields are left exactly as they are."""

    def changes() -> ChangeSet:
        tier, expected = context.notebook_tier(request.name), {value.key: value.text for value in request.expected}
        return ChangeSet(context.project).edit(tier, checked_texts(tier, request.changes), expected)

    context.commit(request, changes)
    return Nothing()


class CellEdit(Message):
    name: str
    old: str | None
    new: str | None


class BulkEdit(Message):
    key: str
    cells: list[CellEdit]
    """Only the tiers whose value changed."""
    stamp: str
    """Tells where the log of moves stood when they had these names."""


class BulkSet(Repeatable):
    names: list[str]
    change: StoredValue
    expected: list[StoredValue] = []
    """What the sender last saw, in every one of the tiers. If one holds something else, nothing is written."""


class BulkUndo(Repeatable):
    key: str
    cells: list[CellEdit]
    stamp: str = Field("", pattern=r"^[0-9]{0,20}$")
    """With it, tiers that have been moved since are followed."""


def _described(context: Context, key: str, step: Step) -> BulkEdit:
    cells = [
        CellEdit(name=context.project.get_tier(identifiers).name, old=old, new=new)
        for identifiers, edits in step.changed
        for _, old, new in edits
    ]
    return BulkEdit(key=key, cells=cells, stamp=str(step.time_ns))


@route("POST", "tiers/set")
def set_field(context: Context, request: BulkSet) -> BulkEdit:
    """Set a field, or with a null text remove it, in all of these tiers or none. `tiers/undo` takes the answer."""

    def changes() -> ChangeSet:
        made, expected = ChangeSet(context.project), {value.key: value.text for value in request.expected}
        tiers = [context.notebook_tier(name) for name in request.names]
        texts = {cls: checked_texts(tier, [request.change]) for cls, tier in {type(one): one for one in tiers}.items()}
        for tier in tiers:
            made.edit(tier, texts[type(tier)], expected)
        return made

    return _described(context, request.change.key, context.commit(request, changes))


@route("POST", "tiers/undo")
def undo(context: Context, request: BulkUndo) -> BulkEdit:
    """Put back all of the old values, valid or not, or none if one was changed since. Undo the answer to redo."""

    def changes() -> ChangeSet:
        project, key = context.project, request.key
        step = Step("", (), int(request.stamp) if request.stamp else context.log.latest + 1, [], [])
        for cell in {cell.name: cell for cell in request.cells}.values():
            tier = project[cell.name]
            if not tier._has_notebook:
                context.notebook_tier(cell.name)  # It says why not.
            checked_texts(tier, [StoredValue(key=key, text=None)])  # It refuses a private field.
            NO_FIELDS.check_texts({key: cell.old}, tier.meta_file)
            step.changed.append((tier.identifiers, [(key, cell.old, cell.new)]))
        return reversal(project, step)

    return _described(context, request.key, context.commit(request, changes))
