"""Changing one field on many tiers at once, and taking that back."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager

from pydantic import Field

from tierlab.core.bases import NotebookTierBase
from tierlab.core.project import Project
from tierlab.core.tiermeta import schema_of
from tierlab.errors import EditConflictError, TierNotFoundError
from tierlab.meta.errors import MetaValidationError
from tierlab.meta.meta import encode
from tierlab.meta.schema import NO_FIELDS
from tierlab.server.failures import StoredValue
from tierlab.server.routes.fields import checked_texts
from tierlab.server.routing import Context, Message, route
from tierlab.storage import changelog, moves


class CellEdit(Message):
    name: str
    old: str | None
    new: str | None


class BulkEdit(Message):
    key: str
    cells: list[CellEdit]
    """Only the tiers whose value changed."""
    stamp: str
    """When they had these names."""


class BulkSet(Message):
    names: list[str]
    change: StoredValue
    """A null text removes the field."""
    expected: list[StoredValue] = []
    """What the sender last saw, in every one of the tiers. If one holds something else, nothing is written."""


class BulkUndo(Message):
    key: str
    cells: list[CellEdit]
    stamp: str = Field("", pattern=r"^[0-9]{0,20}$")
    """With it, tiers that have been moved since are followed."""


@route("POST", "tiers/set")
def set_field(context: Context, request: BulkSet) -> BulkEdit:
    """Give a field the same value in all of these tiers, or in none. `tiers/undo` takes the answer."""
    key, expected = request.change.key, {value.key: value.text for value in request.expected}
    with _batch(context, key, len(request.names)) as batch:
        texts: dict[type, str | None] = {}
        for name in dict.fromkeys(request.names):
            tier = context.notebook_tier(name)
            if type(tier) not in texts:
                texts[type(tier)] = checked_texts(tier, [request.change])[key]
            batch.add(tier, texts[type(tier)], expected, checks_rules=True)
    return batch.edit


@route("POST", "tiers/undo")
def undo(context: Context, request: BulkUndo) -> BulkEdit:
    """Put back all of the old values, valid or not, or none if one was changed since. Undo the answer to redo."""
    key = request.key
    with _batch(context, key, len(request.cells)) as batch:
        log = list(moves.since(context.project.extras, int(request.stamp))) if request.stamp else []
        for cell in {cell.name: cell for cell in request.cells}.values():
            tier = context.notebook_tier(_name_now(context.project, cell.name, log))
            checked_texts(tier, [StoredValue(key=key, text=None)])  # It refuses a private field.
            NO_FIELDS.check_texts({key: cell.old}, tier.meta_file)
            batch.add(tier, cell.old, {key: cell.new}, checks_rules=False)
    return batch.edit


def _name_now(project: Project, name: str, log: list[moves.Move]) -> str:
    identifiers, trash_entry = moves.follow_through(log, project[name].identifiers)
    now: str = project.get_tier(identifiers).name
    if trash_entry:
        raise TierNotFoundError(f"{now} has been put in the trash, so nothing was changed. Restore it first.")
    return now


class _Batch:
    def __init__(self, context: Context, key: str, size: int) -> None:
        self._extras = context.project.extras
        self.edit = BulkEdit(key=key, cells=[], stamp=str(moves.new_stamp(self._extras)))
        self.transaction = self._extras.transaction()
        self._size = size

    def add(
        self, tier: NotebookTierBase, text: str | None, expected: Mapping[str, str | None], checks_rules: bool
    ) -> None:
        changes = {self.edit.key: text}
        try:
            data = tier.meta._load_bytes()
            edits, entries = tier.meta._edited(data, changes, expected)
            if edits and checks_rules:
                schema_of(type(tier)).check_whole(entries, changes, tier.meta_file)
        except EditConflictError as error:
            message = f"Somebody has since changed {self.edit.key} of {tier.name}, so nothing was changed."
            raise EditConflictError(message, error.current) from None
        except MetaValidationError as error:
            if self._size == 1:
                raise
            reason = f"{tier.name}: {error.summary} Nothing was changed. Mend that tier, or leave it out."
            raise MetaValidationError(None, tier.meta_file, {"": reason}) from None
        for _, old, new in edits:
            changelog.record_in(self.transaction, self._extras, tier.identifiers, edits)
            self.transaction.write(tier.meta_file, encode(entries, tier.meta_file), replacing=data)
            self.edit.cells.append(CellEdit(name=tier.name, old=old, new=new))


@contextmanager
def _batch(context: Context, key: str, size: int) -> Iterator[_Batch]:
    with context.project.extras.lock():
        batch = _Batch(context, key, size)
        yield batch
        if batch.edit.cells:
            batch.transaction.commit()
