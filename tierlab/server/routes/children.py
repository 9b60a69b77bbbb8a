"""Creating a child."""

import json
from collections import defaultdict
from pathlib import Path

from tierlab.editing import create, templates
from tierlab.editing.changes import ChangeSet
from tierlab.errors import InvalidNameError, TierExistsError
from tierlab.meta import kinds
from tierlab.server.failures import StoredValue
from tierlab.server.routes.fields import checked_texts
from tierlab.server.routing import Context, Message, Named, Repeatable, route
from tierlab.tree import children_of, inspection

_SIBLINGS_LOOKED_AT = 50


class Parent(Message):
    parent: str


class Draft(Message):
    level: int
    next_id: str
    """Empty if no identifier could be worked out."""
    templates: list[str]
    """The default is first."""
    sibling_fields: list[StoredValue]
    """Undeclared fields that the latest siblings use, commonest first, each with a value of its usual kind."""


@route("GET", "child/draft")
def draft(context: Context, request: Parent) -> Draft:
    """What the New Child dialog starts from."""
    parent = context.tier(request.parent)
    cls = parent.child_cls
    try:
        next_id = parent.next_id()
    except InvalidNameError:
        if cls is None:
            raise
        next_id = ""
    used: defaultdict[str, list[str]] = defaultdict(list)
    for sibling in children_of(parent)[-_SIBLINGS_LOOKED_AT:] if cls._has_notebook else ():
        stored = inspection.Stored(sibling)
        for key, text in stored.public.items():
            if key not in stored.schema.declared and text != "null":
                used[key].append(text)
    commonest = sorted(used, key=lambda key: -len(used[key]))[:30]
    return Draft(
        level=len(parent.identifiers) + 1,
        next_id=next_id,
        templates=templates.choices(cls, context.project),
        sibling_fields=[StoredValue(key=key, text=_example(used[key])) for key in commonest],
    )


def _example(texts: list[str]) -> str:
    """The latest that is of the field's kind."""
    values = list(map(json.loads, texts))
    kind = kinds.usual(values)
    return next(text for text, value in zip(texts[::-1], values[::-1], strict=True) if kind in kinds.tally([value]))


class Candidate(Parent):
    id: str


class Verdict(Message):
    name: str | None
    objection: str | None


@route("GET", "child/check")
def check(context: Context, request: Candidate) -> Verdict:
    """The name that this identifier would give, and any objection to it."""
    parent, name = context.tier(request.parent), None
    try:
        child = parent.get_child(request.id)
        name = child.name
        create.Vacancies().claim(child)
    except (InvalidNameError, TierExistsError) as error:
        return Verdict(name=name, objection=str(error))
    return Verdict(name=name, objection=None)


class NewChild(Candidate, Repeatable):
    template: str | None = None
    fields: list[StoredValue] = []


@route("POST", "child/create")
def create_child(context: Context, request: NewChild) -> Named:
    """Create all of a child, or none of it."""

    def changes() -> ChangeSet:
        child = context.tier(request.parent).get_child(request.id)
        template = None if request.template is None else Path(request.template)
        return ChangeSet(context.project).create(child, checked_texts(child, request.fields), template)

    ((identifiers, _),) = context.commit(request, changes).created
    return Named(name=context.project.get_tier(identifiers).name)
