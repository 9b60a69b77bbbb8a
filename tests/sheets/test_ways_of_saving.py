"""One sheet, saved in each way that people save it, gives the same tiers or a message that names the cause."""

import csv
import io
import zipfile
from datetime import date

import pytest

from tierlab.errors import LimitError
from tierlab.sheets import SheetError, grid

HEADER = ["name", "description", "temperature (°C)", "sealed", "made_on", "mass", "lot"]
ROWS = [
    ["WP1.2a", 'Café, 5" wafer', "100.5", "true", "2025-03-04", "1.25", "007"],
    ["WP1.2b", "Two\nlines; here", "200", "false", "2025-03-25", "1200", "1E5"],
    ["WP1.2c", "", "", "", "", "0.5", "MARCH1"],
]
EXPECTED = {
    "a": {"description": 'Café, 5" wafer', "temperature": 100.5, "sealed": True, "made_on": "2025-03-04"}
    | {"mass": 1.25, "lot": "007"},
    "b": {"description": "Two\nlines; here", "temperature": 200.0, "sealed": False, "made_on": "2025-03-25"}
    | {"mass": 1200.0, "lot": "1E5"},
    "c": {"mass": 0.5, "lot": "MARCH1"},
}


def saved(header=HEADER, above=(), swap=None, between=(), pad="{}", **dialect):
    stream = io.StringIO()
    rows = [[pad.format((swap or {}).get(cell, cell)) if "\n" not in cell else cell for cell in row] for row in ROWS]
    csv.writer(stream, **{"lineterminator": "\n", **dialect}).writerows([*above, header, rows[0], *between, *rows[1:]])
    return stream.getvalue()


def dated(first, second):
    return saved(swap={"2025-03-04": first, "2025-03-25": second})


COMMAS = {"100.5": "100,5", "1.25": "1,25", "0.5": "0,5"}
WAYS = {
    "clean": saved().encode(),
    **{name: saved().encode(name) for name in ("utf-8-sig", "utf-16", "utf-16-be", "utf-16-le", "utf-32", "cp1252")},
    "crlf": saved().replace("\n", "\r\n").encode(),
    "cr": saved().replace("\n", "\r").encode(),
    "no last line end": saved().rstrip().encode(),
    "all quoted": saved(quoting=csv.QUOTE_ALL).encode(),
    "semicolons": saved(delimiter=";").encode(),
    "pipes": saved(delimiter="|").encode(),
    "excel's unicode text": saved(delimiter="\t", lineterminator="\r\n").encode("utf-16"),
    "sep line": ("sep=;\n" + saved(delimiter=";")).encode(),
    "decimal commas": saved(delimiter=";", swap=COMMAS).encode("cp1252"),
    "quoted decimal commas": saved(swap=COMMAS).encode(),
    "german": saved(delimiter=";", swap=COMMAS | {"1200": "1.200", "true": "WAHR", "false": "FALSCH"}).encode(),
    "thousands": saved(swap={"1200": "1,200"}).encode(),
    "french thousands": saved(delimiter="\t", swap=COMMAS | {"1200": "1\u202f200"}).encode(),
    "unit in the cell": saved(swap={"200": "200 °C", "true": "Yes", "false": "no"}).encode(),
    "title": saved(above=[["Plan, second try"], ["Name:", "Ada"], []]).encode(),
    "padded title": saved(above=[["Plan", *[""] * 6]], delimiter=";").encode(),
    "empty rows": (saved(between=[[], [""] * 7]) + ",,,\n\n").encode(),
    "repeated headings": saved(between=[HEADER]).encode(),
    "spaces": saved(pad=" {} ").encode(),
    "loose headings": saved(
        ["Name ", " DESCRIPTION", "Temperature [degC]", "Sealed", "Made on", "mass", "lot"]
    ).encode(),
    "ids": saved(["ID", *HEADER[1:]], swap={f"WP1.2{one}": one for one in "abc"}).encode(),
    "day first": dated("04/03/2025", "25/03/2025").encode(),
    "month first": dated("3/4/25", "3/25/25").encode(),
    "dotted dates": dated("04.03.2025", "25.3.2025").encode(),
    "month names": dated("4-Mar-25", "March 25, 2025").encode(),
    "midnight": dated("2025/03/04 00:00", "2025-03-25 12:00:00 AM").encode(),
}


@pytest.mark.parametrize("way", WAYS)
def test_text_files(empty, fields, way):
    empty.import_sheet(io.BytesIO(WAYS[way]))
    assert repr(fields(empty)) == repr(EXPECTED)


def test_workbooks(empty, fields, xlsx):
    typed = [
        ["WP1.2a", 'Café, 5" wafer', 100.5, True, date(2025, 3, 4), 1.25, 7],
        ["WP1.2b", "Two\nlines; here", 200, False, date(2025, 3, 25), 1200, "1E5"],
        ["WP1.2c", None, None, None, None, 0.5, "MARCH1"],
    ]

    def adjust(sheet):
        sheet["G4"].number_format = "000"
        sheet["Z900"].number_format = "0.0"
        sheet.parent.create_sheet("Empty", 0)

    result = empty.import_sheet(xlsx([["Plan"], [], HEADER, *typed], adjust))
    assert repr(fields(empty)) == repr(EXPECTED)
    assert "Only 'Sheet' is read" in result.notes[1]
    assert empty.import_sheet(xlsx([HEADER, *ROWS])).unchanged == ["WP1.2a", "WP1.2b", "WP1.2c"]


def test_a_percentage_is_a_fraction_unless_the_unit_is_percent(empty, fields, xlsx):
    def adjust(sheet):
        sheet["B2"].number_format = sheet["C2"].number_format = "0.0%"

    empty.import_sheet(xlsx([["id", "purity", "yield (%)"], ["a", 0.975, 0.07]], adjust))
    empty.import_sheet(io.StringIO("id,purity,yield (%)\nb,97.5%,7%"))
    assert fields(empty) == {one: {"purity": 0.975, "yield (%)": 7} for one in "ab"}


def test_other_shapes(empty, fields):
    empty.import_sheet(io.StringIO('id\tnote\na\t"best" batch\nb\t\'tis 5" wide'))
    empty.import_sheet(io.StringIO(",id,coats\n0,c,2\n1,d,3.0"))
    empty.import_sheet(io.StringIO("temperature\n100,5\n200,25"))
    assert list(fields(empty).values()) == [
        {"note": '"best" batch'},
        {"note": "'tis 5\" wide"},
        {"coats": 2},
        {"coats": 3},
        {"temperature": 100.5},
        {"temperature": 200.25},
    ]


def zipped(**members):
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return stream.getvalue()


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"", "The sheet is empty"),
        (b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1", "old .xls workbook"),
        (zipped(mimetype="application/vnd.oasis.opendocument.spreadsheet"), "not an xlsx workbook"),
        (zipped(a="b" * 99)[:40], "damaged or cut off"),
        (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR\x81", "neither text nor an xlsx"),
        (b"<html><table><tr><td>id", "web page"),
        ("id,note\na,été\nb,".encode() + b"\xe9", "Line 3 is not text in utf-8.*encoding="),
        ("id,note\na,ť".encode("cp1250"), "Line 2 is not text in cp1252.*encoding="),
        (b'id,note\na,ok\nb,"open\nc,ok', "Row 3: A quotation mark is not closed"),
        (b"id,mass\na,1,5\nb,2", "Column C: It has values but no heading"),
        (b"a,100,2025-01-01\nb,200,2025-01-02", "Row 1: This looks like values, not headings"),
        (b"id,mass\na,1\nb,#DIV/0!", r"Row 3, column B \(mass\): '#DIV/0!' is the spreadsheet's sign"),
    ],
    ids=lambda value: value[:20] if isinstance(value, str) else "",
)
def test_refusals_name_the_cause(empty, content, cause):
    with pytest.raises(SheetError, match=cause):
        empty.import_sheet(io.BytesIO(content))
    assert list(empty) == []


def test_what_a_workbook_has_lost_is_pointed_out(empty, xlsx):
    with pytest.raises(SheetError) as caught:
        empty.import_sheet(xlsx([["id", "mass"], [date(2025, 3, 1), 1], ["b", "=B2*2"]]))
    first, second = map(str, caught.value.problems)
    assert first.startswith("Row 2, column A (id): The spreadsheet has made a date")
    assert second.startswith("Row 3, column B (mass): '=B2*2' is a formula with no saved result")


def test_options_overrule_the_guesses(empty, fields, xlsx):
    content = "id:x\nOld:notes\nLabel:lot:Junk\na:12:x\nb:13:y\nTotal:25:ť".encode("cp1250")
    options = {"columns": {"label": "id", "C": None}, "types": {"lot": "text"}, "mended": {(5, 2): "14"}}
    empty.import_sheet(io.BytesIO(content), encoding="cp1250", delimiter=":", header_row=3, skip_rows=[6], **options)
    assert fields(empty) == {"a": {"lot": "12"}, "b": {"lot": "14"}}

    def book():
        return xlsx([["id"], ["c"]], lambda sheet: [sheet.parent.create_sheet("Later").append(["id"])])

    assert empty.import_sheet(book(), sheet="Later").created == []
    with pytest.raises(SheetError, match=r"no sheet 'Plan'\. It has 'Sheet', 'Later'"):
        empty.import_sheet(book(), sheet="Plan")
    with pytest.raises(SheetError, match="no column 'mass'"):
        empty.import_sheet(book(), columns={"mass": None})
    with pytest.raises(SheetError, match="date_order takes 'dmy', 'mdy', 'ymd'"):
        empty.import_sheet(book(), date_order="uk")


def test_limits(empty, xlsx, monkeypatch):
    def refused(content, limit):
        with pytest.raises(LimitError, match=f"over the limit of {limit}"):
            empty.import_sheet(content if isinstance(content, io.BytesIO) else io.BytesIO(content))

    refused(b"mass\n" + b"1\n" * (grid.MAX_ROWS + 1), "50,000 rows")
    refused(b"a," * grid.MAX_COLUMNS + b"a", "1,000 columns")
    refused(b"a" * (grid.MAX_FILE_SIZE + 1), "32 MB")
    monkeypatch.setattr(grid, "MAX_ROWS", 10)
    refused(xlsx([["mass"], *[[1]] * 100]), "10 rows")
    monkeypatch.setattr(grid, "MAX_UNPACKED_SIZE", 1 << 20)
    refused(zipped(padding=b"\0" * (2 << 20)), "1 MB unpacked")
