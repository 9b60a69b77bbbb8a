"""A field is of the kind that is declared, or else that most of its values are, for every part that asks."""

import io
from collections.abc import Sequence
from datetime import date, datetime, time
from decimal import Decimal
from enum import Enum
from pathlib import Path
from typing import Annotated, Any, Literal, NewType, Optional

import pytest
from pydantic import AwareDatetime, BaseModel, Field, JsonValue, PastDate, PositiveInt, RootModel, StrictBool

from tests.lab_project import write_tier
from tierlab.meta import MetaAttr, kinds
from tierlab.meta.schema import Schema


class Gas(Enum):
    AIR = "air"
    ARGON = "Ar"


class Humidity(BaseModel):
    mean: float
    log: list[dict[str, int]] = []


def schema_with(annotation):
    return Schema(type("Level", (), {"x": MetaAttr(annotation, Any, name="x", unit="mm")}))


def by_json_schema(node, definitions):
    """As the form, which has only the JSON schema, tells it."""
    options = [one for one in node.get("anyOf", ()) if one.get("type") != "null"]
    if len(options) == 1 or "$ref" in node:
        return by_json_schema(options[0] if options else definitions[node["$ref"].split("/")[-1]], definitions)
    formats = {"date": "date", "date-time": "datetime", "time": "time"}
    types = {"string": "text", "array": "list", "object": "json"}
    return "choice" if "enum" in node else formats.get(node.get("format")) or types.get(node["type"], node["type"])


@pytest.mark.parametrize(
    "annotation",
    [
        *(str, int, float, bool, date, datetime, time, Path, Gas, Humidity, dict, dict[str, float]),
        *(list, list[str], set[int], tuple[float, float], Sequence[float], Literal["a", "b"]),
        *(Optional[float], Gas | None, Annotated[float, Field(gt=0)], PositiveInt, StrictBool),  # noqa: UP045
        *(AwareDatetime, PastDate, NewType("Grams", float), RootModel[list[int]]),
    ],
    ids=str,
)
def test_a_declared_kind_is_the_one_that_the_form_sees(annotation):
    schema = schema_with(annotation)
    document = schema.model.model_json_schema()
    kind = kinds.declared(schema, "x")
    assert (kind.name, kind.unit) == (by_json_schema(document["properties"]["x"], document.get("$defs")), "mm")


@pytest.mark.parametrize(
    ("annotation", "key", "leaf"),
    [
        (int | float, "x", "number"),
        (Decimal, "x", "number"),
        (Literal[1, 2], "x", "integer"),
        (list[list[float]], "x", "number"),
        (Humidity, "x.mean", "number"),
        (Humidity, "x.log.day", "integer"),
        (Humidity, "x.other", "any"),
        (float | str, "x", "any"),
        (JsonValue, "x", "any"),
    ],
)
def test_what_a_search_compares(annotation, key, leaf):
    assert kinds.declared(schema_with(annotation), key).leaf == leaf


@pytest.mark.parametrize(
    ("values", "kind"),
    [
        (["n.d.", 410, 2.5], "number"),
        (["pending", "pending", "n.d.", 410], "number"),
        (["B7", "B8", 9, None, None], "text"),
        (["2025-03-01", "2025-03-02T10:00:00Z", "soon"], "date"),
        ([True, False, 1], "boolean"),
        ([], "text"),
    ],
)
def test_the_usual_kind(values, kind):
    assert kinds.usual(values) == kind


@pytest.fixture
def experiment(project, project_folder):
    for sample, depth, lot, aids in zip(
        "abc", ["n.d.", 395, 98], ["1.1", "B8", 9], [["PVP"], ["urea"], []], strict=True
    ):
        write_tier(project_folder, f"WP1.2{sample}", {"depth": depth, "lot": lot, "aids": aids})
    return project["WP1.2"]


def test_an_import_reads_a_field_as_its_siblings_have_it(experiment):
    result = experiment.import_sheet(io.StringIO("id;depth;lot;aids\nx;410;1.10;PVP, urea\ny;n/a;;CTAB"))
    x, y = experiment["x"].meta, experiment["y"].meta
    assert (x["depth"], x["lot"], x["aids"], y["depth"], y["aids"]) == (410, "1.10", ["PVP", "urea"], "n/a", ["CTAB"])
    assert "such as 'n/a'" in result.notes[0] and "most tiers hold text" in result.notes[1]


def test_values_that_an_import_replaces_have_no_say(experiment):
    experiment.import_sheet(io.StringIO("id,lot\na,7\nb,8"))
    assert [sample.meta["lot"] for sample in experiment] == [7, 8, 9]


@pytest.mark.parametrize(
    ("held", "cells", "stored"),
    [
        (["pending"] * 3, ["55.2"], [55.2]),
        ([4.1, "B7", "B8"], ["6.3"], [6.3]),
        ([None, [1.5, 2.5], [3.5]], ["6,5"], [6.5]),
        ([None, [1, 2], [3]], ["n.d."], ["n.d."]),
        ([None, None, 12], ["007", "1E5"], ["007", "1E5"]),
    ],
)
def test_the_siblings_never_turn_a_value_into_another(project, project_folder, held, cells, stored):
    for sample, value in zip("abc", held, strict=True):
        write_tier(project_folder, f"WP1.2{sample}", {"x": value})
    project["WP1.2"].import_sheet(io.StringIO("id;x\n" + "\n".join(map(";".join, zip("ab", cells, strict=False)))))
    assert [sample.meta["x"] for sample in project["WP1.2"]][: len(stored)] == stored
