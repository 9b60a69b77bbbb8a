"""Creating a child."""

from collections import Counter
from pathlib import Path

from tierlab.core.bases import NotebookTierBase
from tierlab.editing import create
from tierlab.editing.changes import ChangeSet
from tierlab.errors import InvalidNameError, TierExistsError
from tierlab.server.failures import StoredValue
from tierlab.server.routes.fields import checked_texts
from tierlab.server.routing import Context, Message, Named, Repeatable, route
from tierlab.tree import inspection
from tierlab.tree.schemas import schema_of
from tierlab.tree.walk import children_of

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
    """Undeclared fields that the latest siblings use, commonest first, each with an example of its value."""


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
    answer = Draft(level=len(parent.identifiers) + 1, next_id=next_id, templates=[], sibling_fields=[])
    if issubclass(cls, NotebookTierBase):
        paths = (cls.default_template, *cls.get_templates(context.project))
        answer.templates = list(dict.fromkeys(str(path).replace("\\", "/") for path in paths))
        declared = schema_of(cls).declared
        used = [
            (key, text)
            for sibling in children_of(parent)[-_SIBLINGS_LOOKED_AT:]
            for key, text in inspection.Stored(sibling).public.items()
            if key not in declared and text != "null"
        ]
        examples, counts = dict(used), Counter(key for key, _ in used)
        answer.sibling_fields = [StoredValue(key=key, text=examples[key]) for key, _ in counts.most_common(30)]
    return answer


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
