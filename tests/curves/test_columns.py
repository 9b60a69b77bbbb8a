"""The quick plot's reader, on files as instruments and spreadsheets write them."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tierlab.curves import columns

CLEAN = "angle,counts\n10.5,4\n11,1234.5\n12,-0.25\n"
VALUES = [[10.5, 11, 12], [4, 1234.5, -0.25]]


@pytest.fixture
def read(tmp_path):
    def table(content):
        (tmp_path / "scan.csv").write_bytes(content if isinstance(content, bytes) else content.encode())
        found = columns.NumberTable(tmp_path / "scan.csv")
        every = found.columns(*range(len(found.names)))
        notes = " ".join(found.notes + [note for column in every for note in column.notes])
        return found.names, [column.values for column in every], notes

    return table


@pytest.mark.parametrize(
    "content",
    [
        CLEAN,
        CLEAN.encode("utf-8-sig"),
        CLEAN.replace("\n", "\r\n").encode("utf-16"),
        CLEAN.replace("\n", "\r"),
        f"Café scan\n\n{CLEAN}\n,\n".encode("cp1252"),
        "sep=;\n" + CLEAN.replace(",", ";").replace(".", ","),
        CLEAN.replace(",", "\t").replace(".", ","),
        CLEAN.replace(",", "  ").replace(".", ","),
        CLEAN.replace(",", " | "),
        CLEAN.replace("\n", ",\n"),
        "# made by a diffractometer\n# " + CLEAN.replace(",", " ") + "# end\n",
        "Wavelength,1.54\nPoints,3\n3\n[Data]\n" + CLEAN,
        'angle,counts\n"10,5","4"\n"11","1.234,5"\n"12","-0,25"\n',
        'angle,counts\n10.5,4\n11,"1,234.5"\n12,−0.25\n',
        "angle;counts\n10,5;4\n11;1\u202f234,5\n12;-0,25\n",
        "angle counts\n1.05D+01 4\n1.1E1 1.2345e3\n+12. -.25\n",
        "angle\tcounts\n10.5\t4\n11\t\t1234.5\n12\t\t-0.25\n",
        "name\tangle\tcounts\nrun 1\t10.5\t4\nrun 2\t11\t1234.5\nrun 3\t12\t-0.25\n",
        'day,angle,note,counts\n2025-03-01,10.5,"a, b",4\n2025-03-02,11,,1234.5\n2025-03-03,12,ok,-0.25\n',
    ],
)
def test_every_spelling_gives_the_same_columns(read, content):
    assert read(content) == (["angle", "counts"], VALUES, "")


@pytest.mark.parametrize(
    ("content", "names", "values"),
    [
        ("1,2\n3,4\n", ["column 1", "column 2"], [[1, 3], [2, 4]]),
        ("A scan\n1,2\n3,4\n", None, [[1, 3], [2, 4]]),
        ("total counts\n5\n7\n", ["total counts"], [[5, 7]]),
        ("x,y\n1,2\n", ["x", "y"], [[1], [2]]),
        (",0,1\n0,5,6\n1,7,8\n", ["column 1", "0", "1"], [[0, 1], [5, 7], [6, 8]]),
        ("nm,300,350\n1,5,6\n2,7,8\n", ["nm", "300", "350"], [[1, 2], [5, 7], [6, 8]]),
        ("time\tbias\ns\t(mV)\n1\t2\n3\t4\n", ["time (s)", "bias (mV)"], [[1, 3], [2, 4]]),
        ("two theta   raw counts\n1 2\n3 4\n", ["two theta", "raw counts"], [[1, 3], [2, 4]]),
        ("x,y\n1,NaN\n2,\n3,5\n4\n", ["x", "y"], [[1, 2, 3, 4], [None, None, 5, None]]),
        ("x\ty\n1\t\n2\t\n", ["x"], [[1, 2]]),
        ("x;y\n0,5;1.200\n1,5;13.400\n", ["x", "y"], [[0.5, 1.5], [1200, 13400]]),
    ],
)
def test_names_and_gaps(read, content, names, values):
    found = read(content)
    assert found[1] == values
    assert names is None or (found[0], found[2]) == (names, "")


@pytest.mark.parametrize(
    ("content", "values", "note"),
    [
        ("x,y\n1,OVER\n2,5\n3,6\n", [[1, 2, 3], [None, 5, 6]], "such as 'OVER', were left out: 1"),
        ("x,y\n#DIV/0!,4\n2,5\n3,6\n", [[2, 3], [5, 6]], "Rows that are not numbers were left out: 1"),
        ("run,y\na,1\nb,2\nTotal,3\n", [[1, 2]], "Rows that are not numbers were left out: 1"),
        ("x;y\n1;1,234\n2;2,500\n", [[1, 2], [1.234, 2.5]], "1,234 could mean two things. It was read as 1.234"),
        ("mass\n1,5\n2,25\n", [[1, 2], [5, 25]], "If they are decimal commas"),
    ],
)
def test_what_is_left_out_or_guessed_is_said(read, content, values, note):
    _, found, notes = read(content)
    assert found == values and note in notes


def test_a_huge_file_is_cut_at_a_line_and_says_so(read, monkeypatch):
    monkeypatch.setattr(columns, "MOST_BYTES", 16)
    _, values, notes = read("x,µ\n1,20\n2,30\n3,40\n")
    assert values == [[1, 2], [20, 30]] and "Only the first" in notes


@pytest.mark.parametrize(
    ("content", "cause"),
    [("", "no column"), ("x,y\n", "no column"), ("Dear all,\n", "no column"), (b"PK\3\4\0x", "not text")],
)
def test_a_file_without_numbers_is_refused(read, content, cause):
    with pytest.raises(ValueError, match=cause):
        read(content)


@settings(max_examples=300)
@given(st.lists(st.sampled_from([*'12,.;\t "#x-e|', "\n", "\n", "nan", "²", "1,5", "2 3"]), max_size=30).map("".join))
def test_any_text_gives_columns_or_the_refusal(read, content):
    try:
        names, values, _ = read(content)
    except ValueError as error:
        assert "no column of numbers" in str(error)
    else:
        assert len(names) == len(values) and len({len(column) for column in values}) == 1 and values[0]


def test_a_very_long_line_is_cut_between_its_cells(read):
    names, values, notes = read(("1234567,5;" * 5000 + "\n") * 3)
    assert (len(names), {value for column in values for value in column}) == (columns.MOST_COLUMNS, {1234567.5})
    assert "first 10,000 characters of each line" in notes
    with pytest.raises(ValueError, match="no column of numbers"):
        read("1" * 50_000)


def test_lines_past_the_limit_are_left_out_with_a_note(read, monkeypatch):
    monkeypatch.setattr(columns, "MOST_LINES", 4)
    assert read(CLEAN)[1:] == (VALUES, "")
    assert read(CLEAN + "13,1\n")[1:] == (VALUES, "Only the first 4 lines of the file are shown.")
