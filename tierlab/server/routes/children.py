"""Creating a child."""

import json
from collections import Counter
from pathlib import Path

from tierlab.core import create, inspection
from tierlab.core.bases import NotebookTierBase
from tierlab.core.tiermeta import schema_of
from tierlab.core.walk import children_of
from tierlab.errors import InvalidNameError, TierExistsError
from tierlab.server.failures import StoredValue
from tierlab.server.routes.fields import checked_texts
from tierlab.server.routing import Context, Message, Named, route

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
            for key, text in inspection.inspect(sibling).entries.items()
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


class NewChild(Candidate):
    template: str | None = None
    fields: list[StoredValue] = []


@route("POST", "child/create")
def create_child(context: Context, request: NewChild) -> Named:
    """Create all of a child, or none of it."""
    child = context.tier(request.parent).get_child(request.id)
    template = None if request.template is None else Path(request.template)
    if isinstance(child, NotebookTierBase):
        texts = checked_texts(child, request.fields)
        if type(child).setup_files is NotebookTierBase.setup_files:
            create.create(child, template, texts)
        else:  # The user's own method must run, and expects Python values.
            stored = {key: json.loads(text) for key, text in texts.items() if text is not None}
            schema = schema_of(type(child))
            values = {key: schema.value(key, stored, child.meta_file) for key in stored if key in schema.declared}
            child.setup_files(template, stored | values)
    elif request.fields:
        raise ValueError(f"{child.name} would be only a folder, which has no fields.")
    else:
        child.setup_files()
    return Named(name=child.name)
