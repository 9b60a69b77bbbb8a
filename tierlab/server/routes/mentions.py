"""The tiers that a tier's fields name, so that those names can be shown as links."""

import json

from tierlab.core import NotebookTierBase
from tierlab.search.links import Links
from tierlab.server.failures import StoredValue
from tierlab.server.routing import Context, Message, Named, route
from tierlab.storage.moves import Identifiers
from tierlab.tree import inspection


class FieldMention(Message):
    key: str
    """The field that has the name in it."""
    written: str
    name: str
    """What the tier is called now."""
    ref: str


class FieldMentions(Message):
    mentions: list[FieldMention]


def _targets(tier: NotebookTierBase) -> dict[tuple[str, str], Identifiers]:
    links = Links(tier.project, tier._log)
    return {
        (key, link.written): link.target
        for key, stored in inspection.Stored(tier).public.items()
        for link in links.in_field(tier, key, json.loads(stored))
        if link.target != tier.identifiers
    }


@route("GET", "mentions")
def mentions(context: Context, request: Named) -> FieldMentions:
    """The other tiers that a tier's fields name, outside code and maths. A name means the tier that had it then."""
    tier = context.notebook_tier(request.name)
    context.watch.files(tier.meta_file)
    context.watch.value(("mentions", tier.identifiers, context.log), lambda: _targets(tier))
    return FieldMentions(
        mentions=[
            FieldMention(key=key, written=written, name=tier.project.get_tier(place).name, ref=context.ref(place))
            for (key, written), place in _targets(tier).items()
        ]
    )


class FieldsToCopy(Message):
    fields: list[StoredValue]


@route("GET", "mentions/renamed")
def renamed(context: Context, request: Named) -> FieldsToCopy:
    """A tier's fields, with each tier that they mention by its present name. A copy of those means the same tiers."""
    tier = context.tier(request.name)
    links, stored = Links(tier.project, context.log), inspection.Stored(tier).public
    targets = {link.target for key, text in stored.items() for link in links.in_field(tier, key, json.loads(text))}
    names = {place: tier.project.get_tier(place).name for place in targets}
    return FieldsToCopy(
        fields=[StoredValue(key=key, text=links.rewritten(tier, key, text, names)) for key, text in stored.items()]
    )
