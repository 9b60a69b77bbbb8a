import io
import json
import subprocess
import sys
from datetime import datetime
from typing import Literal

import pytest
from pydantic import BaseModel, model_validator

from tierlab.errors import InvalidNameError, TemplateError, TierlabError
from tierlab.meta import MetaAttr, MetaCache
from tierlab.sheets import SheetError


def paste(tier, text, **options):
    return tier.import_sheet(io.StringIO(text), **options)


def problems(tier, text, **options):
    with pytest.raises(SheetError) as caught:
        paste(tier, text, **options)
    return [str(problem) for problem in caught.value.problems]


def test_creates_changes_and_leaves(filled, fields, snapshot):
    sheet = "id,Temperature,OVEN,solvent\na,100,B,\nb,210,,dmf\nd,50,C,Water"
    before = snapshot()
    planned = paste(filled, sheet, dry_run=True)
    assert snapshot() == before
    stages = []
    result = paste(filled, sheet, progress=lambda stage, done, total: done == total and stages.append(stage))
    assert result == planned
    assert (result.created, result.changed, result.unchanged) == (["WP1.1d"], ["WP1.1b"], ["WP1.1a"])
    assert stages == ["Checking", "Preparing", "Writing"]
    assert fields(filled)["d"] == {"temperature": 50.0, "oven": "C", "solvent": "water"}
    assert fields(filled)["b"]["oven"] == "B"
    assert "project.env('WP1.1d')" in filled["d"].file.read_text()
    assert [(one.key, one.old, one.new) for one in filled["b"].history()] == [("temperature", 200.0, 210.0)]
    after = snapshot()
    assert len(paste(filled, sheet).unchanged) == 3
    assert snapshot() == after


def test_rows_with_no_name_get_the_next_free_ids(filled):
    filled["c"].trash()
    assert paste(filled, "coats\n1\n2").created == ["WP1.1d", "WP1.1e"]


def test_ids_and_declared_text_stay_as_typed(project, empty, fields):
    assert paste(project["WP2"], "id\n007").created == ["WP2.007"]
    paste(empty, "id,description\nMARCH1,1E5\nE5,007\nNaN,TRUE")
    assert fields(empty) == {
        "MARCH1": {"description": "1E5"},
        "E5": {"description": "007"},
        "NaN": {"description": "TRUE"},
    }


@pytest.mark.parametrize(
    ("cells", "values"),
    [
        (["1", "-2"], [1, -2]),
        (["1", "2.5", "1e-9"], [1.0, 2.5, 1e-9]),
        (["1741000000123456789", "0.5"], [1741000000123456789, 0.5]),
        (["1.234", "2.345"], [1.234, 2.345]),
        (["1,234", "2,5"], [1.234, 2.5]),
        (["1,234", "2.5"], [1234.0, 2.5]),
        (["12", "007"], ["12", "007"]),
        (["12", "n/a"], ["12", "n/a"]),
        (["1e999"], ["1e999"]),
        (["1.2.10", "100 200"], ["1.2.10", "100 200"]),
        (["TRUE", "false"], [True, False]),
        (["yes", "NO"], ["yes", "NO"]),
        (["13/04/2025 2:30 PM", "03/04/2025"], ["2025-04-13T14:30:00", "2025-04-03"]),
        (["03/03/2025"], ["2025-03-03"]),
        (["[1, 2]", '{"a": null}', "3"], [[1, 2], {"a": None}, 3]),
        (["[draft]", "[1]"], ["[draft]", "[1]"]),
    ],
)
def test_an_undeclared_type_is_that_of_the_whole_column(empty, fields, cells, values):
    paste(empty, "\n".join(["x\tid", *(f"{cell}\ts{number}" for number, cell in enumerate(cells))]))
    assert repr([meta["x"] for meta in fields(empty).values()]) == repr(values)


def test_one_slip_that_makes_a_column_text_is_noted(empty):
    assert "because row 4 holds '3o'" in paste(empty, "id,mass\na,1\nb,2\nc,3o").notes[0]


@pytest.mark.parametrize(
    ("declared", "cell", "stored"),
    [
        (list[str], "1,8-diiodooctane", ["1,8-diiodooctane"]),
        (list[str], "N,N-dimethylformamide, water,", ["N,N-dimethylformamide", "water"]),
        (list, "1,8-diiodooctane, 2", ["1,8-diiodooctane", 2]),
        (list, "1,2,3", [1, 2, 3]),
        (list[int], "1,2,3", [1, 2, 3]),
        (list[Literal["Al", "Mg", "1,8-DIO"]], "Al,Mg, 1,8-dio", ["Al", "Mg", "1,8-DIO"]),
        (float, "1 wt%", 1.0),
        (float, "1,5 wt %", 1.5),
        (float, "12%", 12.0),
        (int, "2wt%", 2),
        (list[float], "1 wt%, 2 wt%", [1.0, 2.0]),
    ],
)
def test_commas_and_units_in_a_cell(empty, fields, declared, cell, stored):
    empty.child_cls.additive = MetaAttr(declared, object, name="additive", unit="wt%")
    paste(empty, f"id\tadditive\na\t{cell}")
    assert fields(empty) == {"a": {"additive": stored}}


def test_tags_are_a_list(empty, fields):
    paste(empty, 'id\ttags\tcrew\na\tXRD, best\tAda; Bo\nb\t["a, b"]', types={"crew": "list"})
    assert fields(empty) == {"a": {"tags": ["XRD", "best"], "crew": ["Ada", "Bo"]}, "b": {"tags": ["a, b"]}}


def test_declared_types(empty, fields):
    class Point(BaseModel):
        x: int

    level = empty.child_cls
    level.point, level.either = MetaAttr(Point, Point), MetaAttr(int | str, object)
    level.steps, level.at = MetaAttr(list[float], list), MetaAttr(datetime, datetime)
    header = "id\tdopants\tsteps\tpoint\teither\tat\tstarted\tcoats\n"
    paste(empty, header + 'a\tAl, 7\t1,5; 2\t{"x": 1}\t5\t31.3.2025 8:00\t2025-03-01\t1e3\nb\t["Mg"]\t\t\tfive')
    assert fields(empty) == {
        "a": {"dopants": ["Al", "7"], "steps": [1.5, 2], "point": {"x": 1}, "either": 5}
        | {"at": "2025-03-31T08:00:00", "coats": 1000},
        "b": {"dopants": ["Mg"], "either": "five"},
    }
    assert empty["a"].started == datetime(2025, 3, 1).astimezone()


def test_ambiguity_is_never_guessed(empty, fields):
    sheet = "id;made_on;mass\na;03/04/2025;1,234\nb;05/04/2025;2,345"
    with pytest.raises(SheetError, match="date_order='dmy' or date_order='mdy'") as caught:
        paste(empty, sheet)
    assert [problem.choices for problem in caught.value.problems] == [
        {"dmy": "3 April 2025", "mdy": "4 March 2025"},
        {".": "1234", ",": "1.234"},
    ]
    assert "could be 1.234 or 1234" in problems(empty, "id;mass\na;1.234")[0]
    assert "day first, and some the month" in problems(empty, "id,made_on\na,13/04/2025\nb,04/13/2025")[0]
    paste(empty, sheet, date_order="mdy", decimal=",")
    paste(empty, "id,made_on,tested\nc,03/04/2025,30/04/2025")
    assert fields(empty)["a"] == {"made_on": "2025-03-04", "mass": 1.234}
    assert fields(empty)["c"]["made_on"] == "2025-04-03"


def test_every_bad_cell_is_listed_and_nothing_is_written(empty, snapshot):
    rows = {number: f"s{number},100,2,water,2025-01-01" for number in range(2, 52)}
    rows[40], rows[45] = "s40,hot,2.5,water,2025-02-31", "s45,900,2,beer,2025-01-01"
    before = snapshot()
    assert problems(empty, "\n".join(["id,temperature,coats,solvent,made_on", *rows.values()])) == [
        "Row 40, column B (temperature): 'hot' is not a number in °C.",
        "Row 40, column C (coats): '2.5' is not a whole number.",
        "Row 40, column E (made_on): '2025-02-31' is not a date, such as 2025-03-31.",
        "Row 45, column B (temperature): '900' is refused. It should be less than or equal to 400.",
        "Row 45, column D (solvent): 'beer' is refused. It should be 'water', 'ethanol' or 'DMF'.",
    ]
    assert snapshot() == before


@pytest.mark.parametrize(
    ("sheet", "cause"),
    [
        ("id,temperature (K)\nd,300", "It is in K, but temperature is declared in °C"),
        ("id,coats,Coats\nd,1,2", "Column B is 'coats' too"),
        ("id\nd\nd", "Row 2 is WP1.1d too"),
        ("id\nd\nD", "would be one name on Windows"),
        ("id\nA", "would be one name on Windows"),
        ("id\n../x", "reads as a path"),
        ("id\nCON", "keeps for a device"),
        ("id,coats\n,2", "The row has no id"),
        ("name\nWP1.2a", "not under WP1.1"),
        ("name\nBlue one", "If this column holds ids or labels"),
        ("name,id\nWP1.1a,b", "this row's id is 'b'"),
        ("name\nWP1.1z-XRD", "WP1.1z, which does not exist"),
        ("name,coats\nWP1.1a-XRD,2", "only a folder"),
    ],
)
def test_bad_rows_and_columns(filled, sheet, cause):
    (problem,) = problems(filled, sheet)
    assert cause in problem


def test_headings_meet_existing_fields(filled, fields):
    filled["a"].meta.update({"mass (mg)": 1, "Film Colour": "red", "width": 1})
    paste(filled, "id,Mass,film_colour,width (before),width (after),name (field),power (W)\nd,2,blue,3,4,Bob,5")
    expected = {"mass (mg)": 2, "Film Colour": "blue", "width (before)": 3, "width (after)": 4}
    assert fields(filled)["d"] == expected | {"name": "Bob", "power (W)": 5}


def test_a_rule_across_fields(empty):
    class Range(MetaCache):
        low: int = 0
        high: int = 10

        @model_validator(mode="after")
        def in_order(self):
            if self.low > self.high:
                raise ValueError("low must not be above high")
            return self

    empty.child_cls.meta_model = Range
    assert problems(empty, "id,low,high\na,20,30\nb,5,1") == ["Row 3: low must not be above high."]
    paste(empty, "id,low,high\na,1,2")
    paste(empty, "id,low,high\na,5,20")
    empty["a"].meta["low"] = 15
    assert "do not go with a later change" in empty.undo_import().kept["WP1.2a"]


def test_a_damaged_tier_is_never_overwritten(filled):
    filled["b"].meta_file.write_text("{")
    assert "WP1.1b cannot be changed. WP1.1b.json, line 1" in problems(filled, "id,coats\na,2\nb,2")[0]
    assert paste(filled, "id,coats\na,2\nb,").changed == ["WP1.1a"]


def test_folders_and_the_last_level(filled):
    assert paste(filled["c"], "id\nSEM").created == ["WP1.1c-SEM"]
    with pytest.raises(InvalidNameError, match="the last level"):
        paste(filled["c"]["SEM"], "id\na")


def test_templates(project, empty):
    (project.template_folder / "Sample").mkdir(parents=True)
    cell = {"cell_type": "markdown", "source": "{{ 6 // tier.meta['coats'] }}"}
    (project.template_folder / "Sample/own.ipynb").write_text(json.dumps({"cells": [cell]}))
    with pytest.raises(TemplateError):
        paste(empty, "coats\n2\n0", template="Sample/own.ipynb")
    assert paste(empty, "coats\n2", template="Sample/own.ipynb").created == ["WP1.2a"]
    assert json.loads(empty["a"].file.read_text())["cells"][0]["source"] == ["3"]


def test_a_class_with_its_own_setup_files(empty, fields):
    usual = empty.child_cls.setup_files

    def setup_files(self, template=None, meta=None):
        usual(self, template, {**meta, "year": meta["made_on"].year})

    empty.child_cls.setup_files = setup_files
    with pytest.raises(KeyError):
        paste(empty, "id,made_on\na,2025-03-01\nb,")
    assert fields(empty) == {}
    paste(empty, "id,made_on\na,2025-03-01")
    assert fields(empty)["a"]["year"] == 2025
    assert empty.undo_import().trashed == ["WP1.2a"]


def test_a_kill_leaves_nothing_half_done(project, snapshot):
    before = snapshot()
    code = """
import io, os
from cas_project import project
def die(stage, done, total):
    if stage == "Writing" and done == total - 1:
        os._exit(9)
project["WP1.1"].import_sheet(io.StringIO("id,coats\\na,5\\nb,6\\nx,7\\ny,8"), progress=die)
"""
    assert subprocess.run([sys.executable, "-B", "-c", code], cwd=project.project_folder).returncode == 9
    assert snapshot() != before
    project.extras.open()
    assert snapshot() == before


def test_undo_takes_imports_back_in_turn(project, filled, fields):
    before = fields(filled)
    paste(filled, "id,temperature,coats\na,111,5\nd,222,")
    paste(filled, "id,temperature\nd,333")
    paste(project["WP2"], "id\n1")
    assert filled.undo_import().restored == ["WP1.1d"]
    result = filled.undo_import()
    assert (result.trashed, result.restored, result.kept) == (["WP1.1d"], ["WP1.1a"], {})
    assert fields(filled) == before
    assert len(filled["a"].history()) == 4
    assert project.restore("WP1.1d").temperature == 222
    with pytest.raises(TierlabError, match=r"no import into WP1\.1 to undo"):
        filled.undo_import()


def test_undo_keeps_later_work(project, filled):
    paste(filled, "id,temperature,coats\n" + "\n".join(f"{one},111,5" for one in "abdefgh"))
    filled["a"].temperature = 123.0
    filled["b"].move("WP1.2b")
    filled["b"].setup_files(meta={"coats": 5})
    filled["d"].coats = 6
    filled["e"].file.write_text("{}")
    filled["f"]["XRD"].setup_files()
    filled["g"].trash()
    filled["g"].setup_files()
    result = filled.undo_import()
    assert (result.trashed, result.restored) == (["WP1.1h"], ["WP1.1a", "WP1.2b"])
    assert list(result.kept) == ["WP1.1a", "WP1.1d", "WP1.1e", "WP1.1f"]
    assert (filled["a"].temperature, filled["a"].coats) == (123, 1)
    assert (project["WP1.2b"].coats, filled["b"].coats) == (1, 5)
    assert [child.id for child in filled] == list("abcdefg")


def test_a_cell_that_turns_a_column_of_numbers_into_text_is_pointed_out(empty):
    notes = paste(empty, "id,mass\na,1.5\nb,n/a\n", dry_run=True).notes
    assert notes == ["All of mass is read as text, because row 3 holds 'n/a'."]
