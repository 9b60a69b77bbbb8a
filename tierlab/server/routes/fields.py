"""Changing a tier's fields."""

from collections.abc import Sequence

from tierlab.core.bases import NotebookTierBase
from tierlab.core.tiermeta import schema_of
from tierlab.meta.errors import MetaValidationError
from tierlab.server.failures import StoredValue
from tierlab.server.routing import Context, Named, Nothing, route


class Update(Named):
    changes: list[StoredValue]
    """A null text removes the field."""
    expected: list[StoredValue] = []
    """What the sender last saw. If a changed field now holds something else, nothing is written."""


def checked_texts(tier: NotebookTierBase, values: Sequence[StoredValue]) -> dict[str, str | None]:
    """Fields from a browser, by key, once each is known to be valid."""
    schema = schema_of(type(tier))
    texts = {value.key: value.text and value.text.strip() for value in values}
    if hidden := {key: "It is private, and can be changed only from Python." for key in texts if key in schema.private}:
        raise MetaValidationError(None, tier.meta_file, hidden)
    schema.check_texts(texts, tier.meta_file)
    return texts


@route("POST", "tier/update")
def update(context: Context, request: Update) -> Nothing:
    """Set or remove the named fields, in one write. Other fields are left exactly as they are."""
    tier = context.notebook_tier(request.name)
    tier.meta._change(checked_texts(tier, request.changes), {value.key: value.text for value in request.expected})
    return Nothing()
