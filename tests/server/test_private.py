"""A private value reaches the browser neither in a message nor inside another field."""

import json
import traceback
from dataclasses import dataclass
from typing import Annotated

import pytest
from pydantic import BaseModel, Field
from typing_extensions import TypedDict

from tierlab.meta import MetaAttr, MetaValidationError
from tierlab.meta.schema import Schema

RULES = """
from pydantic import AfterValidator, BaseModel


def known(key):
    if not key.startswith("s3"):
        raise ValueError(f"{key[::-1]} is no key")
    return key


def booked(slot, info):
    if slot > 5:
        raise ValueError(f"{info.data['api_key']} has no slot {slot}" if slot > 6 else "That one is closed")
    return slot


class Supplier(BaseModel):
    firm: str
    password: str = Field(json_schema_extra={"x-cas-field": "private"})


class Guarded(Batch):
    api_key = MetaAttr(Annotated[str, AfterValidator(known)], str, cas_field="private")
    slot = MetaAttr(Annotated[int, AfterValidator(booked)], int)
    supplier = MetaAttr(Supplier, Supplier)


project = Project([Home, WorkPackage, Experiment, Guarded, DataSet], __file__)
"""


@pytest.fixture
def project_folder(project_folder):
    file = project_folder / "cas_project.py"
    file.write_text(file.read_text("utf-8").partition("\nproject = ")[0] + RULES, "utf-8")
    return project_folder


def store(tier, **fields):
    tier.meta_file.write_text(json.dumps(json.loads(tier.meta_file.read_bytes()) | fields))


async def all_shown(api):
    return json.dumps([await api.get("tier", name="WP1.1a"), await api.get("table/rows", name="WP1.1")])


async def test_why_a_private_value_is_not_valid_shows_only_in_python(project, api):
    store(project["WP1.1a"], api_key="terces")
    shown = await all_shown(api)
    assert "A private field is not valid" in shown
    assert "secret" not in shown
    with pytest.raises(MetaValidationError) as caught:
        project["WP1.1a"].meta["api_key"]
    assert "secret is no key" in "".join(traceback.format_exception(caught.value))


@pytest.mark.parametrize(("slot", "message"), [(7, "shows a private value"), (6, "That one is closed")])
async def test_another_fields_message_is_withheld_if_it_quotes_one(project, api, slot, message):
    store(project["WP1.1a"], slot=slot)
    shown = await all_shown(api)
    assert message in shown
    assert "s3cret" not in shown


async def test_a_private_member_hides_its_field(project, api):
    project["WP1.1a"].meta["supplier"] = {"firm": "Acme", "password": "hunter2"}
    assert "hunter2" not in await all_shown(api)
    assert project["WP1.1a"].supplier.password == "hunter2"


Secret = Annotated[str, Field(json_schema_extra={"x-cas-field": "private"})]


class Account(BaseModel):
    parent: "Account | None" = None
    key: Secret


class Open(BaseModel):
    parts: list["Open"]


@dataclass
class Login:
    key: Secret


class Keys(TypedDict):
    key: Secret


def test_a_private_member_is_found_at_any_depth():
    types = {"a": dict[str, list[Account | None]], "b": Login, "c": Keys, "d": list[Secret], "e": Open, "f": dict}
    owner = type("Owner", (), {key: MetaAttr(annotation, object) for key, annotation in types.items()})
    assert Schema(owner).private == set("abcd")
