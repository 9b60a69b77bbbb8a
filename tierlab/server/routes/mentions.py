"""The tiers that a tier's fields name, so that those names can be shown as links."""

import json
import re
from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import cache
from itertools import islice

from tierlab.core import NotebookTierBase, Project
from tierlab.errors import InvalidNameError
from tierlab.search.mentions import NAME_END, NAME_START, prose_of
from tierlab.search.values import texts_in
from tierlab.server.routing import Context, Message, Named, route
from tierlab.storage import moves
from tierlab.tree import inspection

_MOST_TRIED = 300
_LONGEST_NAME = 100
_NAME_END = re.compile(rf"(?<=\S){NAME_END}")


class FieldMention(Message):
    key: str
    """The field that has the name in it."""
    written: str
    name: str
    """What the tier is called now."""


class FieldMentions(Message):
    mentions: list[FieldMention]


def _name_finder(project: Project) -> Callable[[str], str | None]:
    """Gives the present name of the tier that has, or else last had, a name."""
    log = list(moves.since(project.extras))

    @cache
    def present_name(written: str) -> str | None:
        with suppress(InvalidNameError, OSError):  # Any text is tried, even what no file could be called.
            if identifiers := project.parse_name(written):
                tier = project.get_tier(identifiers)
                if tier.exists():
                    return str(tier.name)
                if any(move.affects(identifiers) for move in log):
                    place = moves.last_seen(project.extras, identifiers)
                    if place and not place.trash_entry and (tier := project.get_tier(place.identifiers)).exists():
                        return str(tier.name)
        return None

    return present_name


def _names_in(text: str, first_part: str, present_name: Callable[[str], str | None]) -> Iterator[tuple[str, str]]:
    """An identifier may hold spaces and commas, so each place where a name could end is tried, the farthest first."""
    text, taken_until = prose_of(text), 0
    for start in islice(re.finditer(f"{NAME_START}(?={first_part})", text), _MOST_TRIED):
        if start.start() < taken_until:
            continue
        line = text[start.start() : start.start() + _LONGEST_NAME].partition("\n")[0]
        for end in reversed([match.start() for match in _NAME_END.finditer(line)]):
            if end < _LONGEST_NAME and (name := present_name(line[:end])):
                taken_until = start.start() + end
                yield line[:end], name
                break


def _mentions_by(tier: NotebookTierBase) -> list[FieldMention]:
    project = tier.project
    present_name, first_part = _name_finder(project), project.hierarchy[1].name_part_regex
    return [
        FieldMention(key=key, written=written, name=name)
        for key, stored in inspection.Stored(tier).public.items()
        if key != "started"
        for written, name in dict(_names_in("\n".join(texts_in(json.loads(stored))), first_part, present_name)).items()
        if name != tier.name
    ]


@route("GET", "mentions")
def mentions(context: Context, request: Named) -> FieldMentions:
    """The names in a tier's fields, outside code and maths, of other tiers that exist or were moved."""
    tier = context.notebook_tier(request.name)
    context.watch.files(tier.meta_file)
    context.watch.value(("mentions", tier.name), lambda: _mentions_by(tier))
    return FieldMentions(mentions=_mentions_by(tier))
