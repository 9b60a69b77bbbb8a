import csv
import io
import json
from datetime import datetime
from decimal import Decimal

import openpyxl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tierlab.errors import LimitError, TierlabError
from tierlab.meta import MetaAttr
from tierlab.sheets import SheetError, exporting
from tierlab.sheets.options import Options
from tierlab.sheets.planning import Plan, read_grid
from tierlab.sheets.table import table_of
from tierlab.sheets.values import same_value
from tierlab.tree.walk import walk

FORMATS = ["csv", "tsv", "xlsx"]
TRICKY = {
    "description": "=1+1\n\n  two\nlines\n",
    "conclusion": "007",
    "made_on": "2025-03-04",
    "dopants": ["Al, Mg", "=x"],
    "purity": 0.1 + 0.2,
    "big": 1741000000123456789,
    "whole": 1.0,
    "nested": {"a": [1, {"b": None}], "é": float("inf")},
    "low": float("-inf"),
    "unknown": float("nan"),
    "time": "2025-03-04T10:00:00.123456+01:00",
    "naive": "2025-03-04T10:00:00",
    "name": "a field",
    " ID ": "another",
    "=key": "k",
    "mass (mg)": 3,
    "mass (g)": 4,
} | {
    f"text {number}": text
    for number, text in enumerate(
        [
            "+1",
            "-x",
            "@me",
            "'=a",
            "'tis",
            "12",
            "1,234",
            "true",
            "[1]",
            "03/04/2025",
            " pad ",
            "",
            "a\r\nb",
            "\x01_x0041_",
            "#N/A",
        ]
    )
}


def under(table, old, new):
    table.names = [name.replace(old, new) for name in table.names]
    return table


@pytest.mark.parametrize("suffix", FORMATS)
def test_a_round_trip_changes_nothing(filled, snapshot, tmp_path, suffix):
    filled["a"].meta_file.write_text(json.dumps(TRICKY | {"api_key": "s3cret", "mixed": 1}))
    odd = {"started": "29/06/2020", "temperature": 9000, "coats": None, "sealed": "maybe", "mixed": "1"}
    filled["b"].meta_file.write_text(json.dumps(odd | {"description": "", "made_on": "03/04/2025"}))
    before = snapshot()
    filled.export(file := tmp_path / f"samples.{suffix}")
    assert filled.import_sheet(file).unchanged == ["WP1.1a", "WP1.1b", "WP1.1c"]
    assert snapshot() == before


@pytest.mark.parametrize("suffix", FORMATS)
def test_new_tiers_get_the_very_same_values(filled, empty, fields, suffix):
    filled["a"].meta_file.write_text(json.dumps(TRICKY | {"coats": 1}))
    table = under(table_of([filled["a"]], filled.child_cls), "WP1.1", "WP1.2")
    empty.import_sheet(io.BytesIO(exporting.to_bytes(table, suffix, "")))
    assert json.dumps(fields(empty)["a"], sort_keys=True) == json.dumps(fields(filled)["a"], sort_keys=True)


TEXT = (
    st.text("'\"=-+ \t\r\n,;.017eE/[]#a_", max_size=6) | st.text(max_size=4) | st.sampled_from(["TRUE", "null", "NaN"])
)
VALUES = st.recursive(
    TEXT | st.integers() | st.floats() | st.booleans() | st.dates().map(str) | st.datetimes().map(datetime.isoformat),
    lambda inner: st.lists(inner, max_size=2) | st.dictionaries(TEXT, inner, max_size=2),
    max_leaves=3,
)


@pytest.mark.parametrize("suffix", FORMATS)
def test_any_columns_are_read_back(empty, suffix):
    @settings(max_examples=40)
    @given(st.lists(st.tuples(VALUES, VALUES | st.none()), min_size=1, max_size=6))
    def check(columns):
        series = [exporting.Series(f"k{n}", f"k{n}", None, list(values)) for n, values in enumerate(columns)]
        content = exporting.to_bytes(exporting.Table(["WP1.2a", "WP1.2b"], series, []), suffix, "")
        plan = Plan(empty, read_grid(empty, content, Options()), Options())
        assert plan.problems == []
        for index, row in enumerate(plan.rows):
            expected = {one.key: one.values[index] for one in series if one.values[index] is not None}
            assert same_value({key: json.loads(text) for key, _, text in row.edits}, expected)

    check()


@pytest.mark.parametrize("suffix", FORMATS)
def test_keys_and_units_may_have_brackets(filled, empty, fields, suffix):
    units = {"mass (mg)": "mg", "V(oc)": "V", "k": "W/(m K)", "c [Pb]": "[M]", "depth": "nm"}
    for number, (key, unit) in enumerate(units.items()):
        setattr(filled.child_cls, f"field{number}", MetaAttr(float, float, name=key, unit=unit))
    stored = {key: number + 0.5 for number, key in enumerate([*units, "depth (nm)"])}
    filled["a"].meta.update(stored)
    table = table_of([filled["a"]], filled.child_cls, list(stored))
    headings = ["mass (mg)", "V(oc) (V)", "k (W/(m K))", "c [Pb] ([M])", "depth [nm]", "depth (nm)"]
    assert [series.heading for series in table.series] == headings
    assert filled.import_sheet(io.BytesIO(exporting.to_bytes(table, suffix, ""))).unchanged == ["WP1.1a"]

    empty.import_sheet(io.StringIO("id,Mass (mg) (mg),v(OC) [V],V(sc),K [W/(m K)]\na,1,2,3,4"))
    assert fields(empty)["a"] == {"mass (mg)": 1, "V(oc)": 2, "V(sc)": 3, "k": 4}
    for heading, unit in (("V(oc) (mV)", "mV"), ("mass (g)", "g")):
        with pytest.raises(SheetError, match=f"It is in {unit}, "):
            empty.import_sheet(io.StringIO(f"id,{heading}\na,1"))


def test_csv_is_as_excel_needs_it(filled, tmp_path):
    filled["a"].meta.update(description="=SUM(A1)", oven="-80 freezer", offset=-5)
    filled.export(file := tmp_path / "samples.csv")
    content = file.read_bytes()
    assert content.startswith(b"\xef\xbb\xbfname,") and content.endswith(b"\r\n")
    assert b"s3cret" not in content and b"api_key" not in content
    row = next(csv.DictReader(io.StringIO(content.decode("utf-8-sig"))))
    wanted = ("description", "oven", "offset", "temperature (°C)", "coats")
    assert [row[key] for key in wanted] == ["'=SUM(A1)", "'-80 freezer", "-5", "100.0", "1"]


def test_xlsx_is_typed(filled, tmp_path):
    filled["a"].meta_file.write_text(json.dumps(TRICKY | {"sealed": True}))
    filled.export(file := tmp_path / "samples.xlsx")
    header, first, *_ = openpyxl.load_workbook(file).active.rows
    cells = {heading.value: (cell.data_type, cell.value) for heading, cell in zip(header, first, strict=True)}
    assert cells["description"] == ("s", TRICKY["description"])
    assert cells["purity"] == ("n", 0.1 + 0.2)
    assert cells["sealed"] == ("b", True)
    assert cells["made_on"] == ("d", datetime(2025, 3, 4))
    assert cells["big"] == ("s", "1741000000123456789")


def test_what_a_spreadsheet_rounds_is_not_written_back(filled):
    filled["a"].meta.update(big=1741000000123456789, small=0.1 + 0.2, count=1741000000123456789)
    result = filled.import_sheet(io.StringIO("id,big,small,count\na,1.741E+18,0.3,1741000000123450000"))
    assert (result.changed, len(result.notes)) == ([], 3)
    filled.import_sheet(io.StringIO("id,big,small\na,1741000000123456790,0.31"))
    assert (filled["a"].meta["big"], filled["a"].meta["small"]) == (1741000000123456790, 0.31)


def test_a_table_of_several_levels_and_inner_keys_comes_back(project, filled):
    filled["a"].meta["air"] = {"mean": 40, "max": 55}
    table = table_of(list(walk(project["WP1"]))[1:], filled.child_cls, ["description", "coats", "air.mean"])
    content = exporting.to_bytes(table, "csv", "")
    assert len(project["WP1"].import_sheet(io.BytesIO(content)).unchanged) == 7
    edited = content.replace(b",40", b",41").replace(b"Ageing", b"Storage")
    assert project["WP1"].import_sheet(io.BytesIO(edited)).changed == ["WP1.1a", "WP1.2"]
    assert filled["a"].meta["air"] == {"mean": 41, "max": 55}


def test_no_children_gives_a_sheet_to_fill_in(empty, tmp_path):
    empty.export(file := tmp_path / "plan.csv")
    assert file.read_text("utf-8-sig").startswith("name,description,conclusion,started,solvent,temperature (°C),")


def test_what_cannot_be_exported_is_said(filled, tmp_path):
    with pytest.raises(TierlabError, match=r"must end in \.csv"):
        filled.export(tmp_path / "samples.xls")
    filled["a"].description = "x" * 200_000
    with pytest.raises(LimitError, match=r"description of WP1\.1a is longer"):
        filled.export(tmp_path / "samples.xlsx")
    filled["b"].meta_file.write_text("{")
    with pytest.warns(UserWarning, match=r"WP1\.1b has no values here"):
        filled.export(file := tmp_path / "samples.csv")
    assert len(filled.import_sheet(file).unchanged) == 3


@pytest.mark.parametrize("suffix", FORMATS)
def test_a_decimal_keeps_its_digits_in_a_new_tier(filled, empty, tmp_path, suffix):
    filled.child_cls.exact = MetaAttr(Decimal, Decimal)
    filled["a"].exact = Decimal("0.123456789012345678901230")
    filled.export(tmp_path / f"sheet.{suffix}")
    empty.import_sheet(tmp_path / f"sheet.{suffix}", columns={"name": None})
    assert str(empty["a"].exact) == "0.123456789012345678901230"
