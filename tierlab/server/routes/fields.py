"""Changing a tier's fields."""

from collections.abc import Sequence
from pathlib import Path

from tierlab.core.tier import TierABC
from tierlab.editing.changes import ChangeSet
from tierlab.meta.errors import MetaValidationError
from tierlab.server.failures import StoredValue
from tierlab.server.routing import Context, Named, Nothing, Repeatable, route
from tierlab.tree.schemas import schema_of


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
