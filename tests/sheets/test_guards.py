"""Workbooks that unpack to far more than they hold, and text that a spreadsheet could run."""

import io
import re
import zipfile

import pytest

from tierlab.errors import LimitError
from tierlab.sheets import archives, workbook

SHEET = "xl/worksheets/sheet1.xml"


@pytest.fixture
def padded(xlsx, monkeypatch):
    """A workbook of one sample, with more XML before a closing tag. The limits are lowered, to keep it quick."""
    monkeypatch.setattr(archives, "_MOST_AT_ONCE", 10_000)
    monkeypatch.setattr(archives, "_MOST_EMPTY", 40_000)
    monkeypatch.setattr(workbook, "_MOST_SPANNED", 100_000)

    def make(part, closing, more):
        stream = io.BytesIO()
        with zipfile.ZipFile(xlsx([["id"], ["a"]])) as plain, zipfile.ZipFile(stream, "w") as archive:
            for name in plain.namelist():
                content = plain.read(name)
                archive.writestr(name, content.replace(closing, more + closing) if name == part else content)
        return io.BytesIO(stream.getvalue())

    return make


@pytest.mark.parametrize(
    ("part", "closing", "more"),
    [
        (SHEET, b"</sheetData>", b"<row>" + b"<c/>" * 20_000 + b"</row>"),
        (SHEET, b"</sheetData>", (b"<row>" + b"<c/>" * 100 + b"</row>") * 500),
        (SHEET, b"</sheetData>", b'<row><c r="XFD1"/></row>' * 10),
        (SHEET, b"</worksheet>", b"<mergeCells>" + b'<mergeCell ref="C1:D1"/>' * 20_000 + b"</mergeCells>"),
        ("xl/styles.xml", b"</cellXfs>", b"<xf/>" * 20_000),
    ],
    ids=["one row", "many rows", "far cells", "merges", "styles"],
)
def test_a_bloated_workbook_is_refused(empty, padded, part, closing, more):
    with pytest.raises(LimitError, match="Save the sheet as CSV"):
        empty.import_sheet(padded(part, closing, more))


def test_formatted_rows_below_the_data_do_no_harm(empty, padded):
    assert len(empty.import_sheet(padded(SHEET, b"</sheetData>", b"<row><c/></row>" * 15_000)).created) == 1


@pytest.mark.parametrize("suffix", ["csv", "tsv"])
def test_no_part_of_a_cell_starts_as_a_formula_and_it_comes_back_whole(filled, fields, tmp_path, suffix):
    text = "Steps\n=1+1\n- dry\n-cmd|x\n'=kept;@SUM(A1)\t+f(2)"
    filled["a"].meta.update({"description": text, "steps": ["a;=1"]})
    before, file = fields(filled), tmp_path / f"out.{suffix}"
    filled.export(file)
    parts = re.split("[\n;\t]", file.read_text("utf-8"))
    assert [part for part in parts if part.startswith(("=", "@", "+", "-"))] == ["- dry"]
    filled["a"].description = "Other"
    filled.import_sheet(file)
    assert fields(filled) == before
