"""The same text gives the same value, question or refusal, wherever it is typed."""

import csv
import io
import json
import math
from pathlib import Path

import pytest

from tierlab.curves.columns import NumberTable
from tierlab.errors import QueryError
from tierlab.meta import MetaAttr
from tierlab.meta.kinds import Kind
from tierlab.meta.typed import guessing, reader
from tierlab.sheets import SheetError

CASES = json.loads((Path(__file__).parent.parent / "typed-text.json").read_bytes())
TYPES = {"number": float, "integer": int, "boolean": bool}


def comparable(text):
    """A question is about how the text is written, so its answers are compared as numbers."""
    if isinstance(text, list):
        return [comparable(one) for one in text]
    value = text and json.loads(text)
    return "NaN" if value != value else (value, isinstance(value, bool))


def expected(field):
    return {text: comparable(outcome) for text, outcome in CASES["readings"][field].items()}


def declare(project, field):
    name, _, unit = field.partition(" in ")
    project.hierarchy[3].amount = MetaAttr(TYPES[name], TYPES[name], unit=unit or None)


@pytest.mark.parametrize("field", CASES["readings"])
def test_the_reader(field):
    name, _, unit = field.partition(" in ")

    def outcome(text):
        try:
            return json.dumps(reader.read(text, Kind(name, unit=unit or None, is_declared=True)))
        except reader.QuestionError as question:
            return list(question.choices.values())
        except reader.RefusedError:
            return None

    assert {text: comparable(outcome(text)) for text in expected(field)} == expected(field)


@pytest.mark.parametrize("field", CASES["readings"])
def test_an_import(project, field):
    declare(project, field)

    def outcome(text):
        del project["WP1.1a"].amount
        sheet = io.StringIO()
        csv.writer(sheet, delimiter="\t").writerows([["id", "amount"], ["a", text]])
        try:
            project["WP1.1"].import_sheet(io.StringIO(sheet.getvalue()))
        except SheetError as error:
            (problem,) = error.problems
            return problem.choices and list(problem.choices.values())
        return json.dumps(json.loads(project["WP1.1a"].meta_file.read_bytes())["amount"])

    assert {text: comparable(outcome(text)) for text in expected(field)} == expected(field)


@pytest.mark.parametrize("field", [field for field in CASES["readings"] if field != "integer"])
def test_a_query(project, field):
    """An integer is left out, since it can be compared with a fraction."""
    declare(project, field)
    sample = project["WP1.1a"]
    for text, outcome in CASES["readings"][field].items():
        query = f'amount = "{text}"'
        if isinstance(outcome, str):
            sample.meta_file.write_text(f'{{"amount": {outcome}}}')
            assert list(project.find(query)) == ([] if math.isnan(json.loads(outcome)) else [sample]), text
        else:
            with pytest.raises(QueryError, match="could be" if outcome else "no number|true or false"):
                project.find(query)


def test_a_query_reads_dates_as_a_sheet_does(project):
    project["WP1.1"].import_sheet(io.StringIO("id,made on\na,31.3.2025\nb,3 Apr 2025"))
    for query in ("made_on = 31/03/2025", 'made_on < "1 April 2025"'):
        assert [tier.id for tier in project.find(query)] == ["a"]
    with pytest.raises(QueryError, match="could be 3 April 2025 or 4 March 2025"):
        project.find("made_on = 03/04/2025")


def test_a_query_finds_text_that_looks_like_an_ambiguous_number(project):
    project["WP1.1a"].meta["lot"], project["WP1.1b"].meta["lot"] = "1,234", 7
    assert [tier.id for tier in project.find("lot = 1,234")] == ["a"]


@pytest.mark.parametrize(("heading", "values"), [("yield", [0.45, 0.025]), ("yield (%)", [45, 2.5])])
def test_an_instruments_file(tmp_path, heading, values):
    (tmp_path / "scan.csv").write_text(f"x;{heading}\n1;45%\n2;2,5 %\n")
    assert NumberTable(tmp_path / "scan.csv").columns(1)[0].values == values


def test_the_kind_of_a_new_field():
    for kind, texts in CASES["kinds of a new field"].items():
        assert {text: guessing.column_type([text]) for text in texts} == dict.fromkeys(texts, kind)


def test_a_unit_at_the_end_of_a_key_is_the_fields_unit(project):
    project["WP1.1"].import_sheet(io.StringIO("id,yield (%)\na,10%\nb,46%"))
    assert project["WP1.1b"].meta["yield (%)"] == 46
    for query in ('"yield (%)" > 45%', '"yield (%)" = 46 %'):
        assert [tier.id for tier in project.find(query)] == ["b"]


@pytest.mark.parametrize("query", ["started > 14,3", "started > 45%", "temperature > 14.3.2025"])
def test_a_value_of_another_kind_is_refused(project, query):
    with pytest.raises(QueryError, match="This is no"):
        project.find(query)


def test_an_instruments_own_spellings(tmp_path):
    (tmp_path / "scan.csv").write_text("x;y\n1;１２．５\n2;–1.5D3\n3;1,23,456.5\n", encoding="utf-8")
    assert NumberTable(tmp_path / "scan.csv").columns(1)[0].values == [12.5, -1500, 123456.5]
