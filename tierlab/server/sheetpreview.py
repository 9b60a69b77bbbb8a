"""An import's options and its plan, as they pass between the browser and the server."""

import hashlib
from collections import Counter
from typing import Literal

from pydantic import Field

from tierlab.editing import templates
from tierlab.meta.typed import cells
from tierlab.server.routing import Message
from tierlab.sheets.columns import Column, Role, cell_at
from tierlab.sheets.errors import Problem, SheetError, column_letters
from tierlab.sheets.grid import Grid
from tierlab.sheets.options import Options
from tierlab.sheets.planning import Plan
from tierlab.sheets.rows import Row
from tierlab.sheets.stored import as_cell
from tierlab.tree import child_level, schema_of

Action = Literal["create", "change", "leave", "skip", "problem"]

_MOST_NOTES = 5


class ColumnChoice(Message):
    column: int = Field(ge=1)
    value: str | None


class MendedCell(Message):
    row: int
    column: int
    text: str


class SheetOptions(Message):
    """Whatever is null is guessed. Rows and columns count from 1."""

    sheet: str | None = None
    encoding: str | None = None
    delimiter: str | None = None
    header_row: int | None = Field(default=None, ge=1)
    decimal: str | None = None
    date_order: str | None = None
    template: str | None = None
    columns: list[ColumnChoice] = []
    """The heading to read each as. Null drops the column."""
    types: list[ColumnChoice] = []
    skip_rows: list[int] = []
    mended: list[MendedCell] = []

    def to_options(self) -> Options:
        return Options(
            **self.model_dump(exclude={"columns", "types", "mended"}),
            columns={choice.column: choice.value for choice in self.columns},
            types={choice.column: choice.value for choice in self.types if choice.value},
            mended={(cell.row, cell.column): cell.text for cell in self.mended},
        )


class SheetAnswer(Message):
    value: str
    meaning: str


class SheetProblem(Message):
    message: str
    """It starts with the row and column, if it has them."""
    option: str | None
    answers: list[SheetAnswer]
    """If the sheet is only ambiguous, the values of the option that would settle it."""


class SheetColumn(Message):
    letters: str
    heading: str
    role: Role
    key: str
    kind: str
    has_problem: bool


class SheetCell(Message):
    text: str
    old: str | None
    new: str | None
    """What will be stored. Null if the cell changes nothing."""
    problem: str | None


class SheetRow(Message):
    number: int
    name: str | None
    action: Action
    cells: list[SheetCell]
    problems: list[str]
    """Its own and its cells'."""


class SheetCounts(Message):
    all: int = 0
    create: int = 0
    change: int = 0
    leave: int = 0
    skip: int = 0
    problem: int = 0


class SheetPreview(Message):
    fingerprint: str | None = None
    """Null while anything stands in the way of the import."""
    sheets: list[str] = []
    """Empty unless it is a workbook."""
    sheet: str | None = None
    encoding: str | None = None
    delimiter: str | None = None
    header_row: int | None = None
    decimal: str | None = None
    date_order: str | None = None
    templates: list[str] = []
    keys: list[str] = []
    """The declared fields that a column can be."""
    problems: list[SheetProblem] = []
    """Those of the sheet and its columns, and its questions. A row's are with the row."""
    notes: list[str] = []
    columns: list[SheetColumn] = []
    counts: SheetCounts = Field(default_factory=SheetCounts)
    offset: int = 0
    """That of the last page, if the one asked for is beyond it."""
    rows: list[SheetRow] = []


def fingerprint(plan: Plan) -> str | None:
    steps = [(row.tier.identifiers, row.stored is None, row.edits) for row in plan.rows if row.tier is not None]
    return None if plan.problems else hashlib.sha256(ascii(steps).encode()).hexdigest()


def _problem(problem: Problem) -> SheetProblem:
    answers = [SheetAnswer(value=value, meaning=meaning) for value, meaning in (problem.choices or {}).items()]
    return SheetProblem(message=str(problem), option=problem.option, answers=answers)


def _of_file(grid: Grid | None) -> SheetPreview:
    if grid is None:
        return SheetPreview()
    return SheetPreview(sheets=grid.sheets, sheet=grid.sheet, encoding=grid.encoding, delimiter=grid.delimiter)


def refused_preview(error: SheetError, grid: Grid | None) -> SheetPreview:
    """The file gave no rows, but another guess may."""
    return _of_file(grid).model_copy(update={"problems": list(map(_problem, error.problems))})


def _action(row: Row, has_problem: bool) -> Action:
    if row.is_skipped or has_problem:
        return "problem" if has_problem else "skip"
    return "create" if row.stored is None else "change" if row.edits else "leave"


def _row(row: Row, action: Action, columns: list[Column], problems: list[Problem]) -> SheetRow:
    def cell(column: Column) -> SheetCell:
        old, new = row.changes.get(column.number, (None, None))
        return SheetCell(
            text=cells.shown(cell_at(row.cells, column)),
            old=None if old is None else as_cell(old),
            new=as_cell(new) if column.number in row.changes else None,
            problem=next((problem.message for problem in problems if problem.column == column.number), None),
        )

    name = None if row.tier is None else row.tier.name
    return SheetRow(
        number=row.number, name=name, action=action, cells=list(map(cell, columns)), problems=list(map(str, problems))
    )


def preview_of(plan: Plan, shown: str, offset: int, limit: int) -> SheetPreview:
    by_row: dict[int | None, list[Problem]] = {}
    for problem in plan.problems:
        by_row.setdefault(problem.row, []).append(problem)
    actions = [(row, _action(row, row.number in by_row)) for row in plan.rows]
    wanted = [(row, action) for row, action in actions if shown in ("all", action)]
    offset = min(offset, max(0, len(wanted) - 1) // limit * limit)
    level, faulty = child_level(plan.into), {problem.column for problem in by_row.get(None, ())}
    schema = schema_of(level)

    answer = _of_file(plan.grid)
    answer.fingerprint, answer.offset = fingerprint(plan), offset
    answer.header_row, answer.decimal, answer.date_order = plan.header_row, plan.decimal, plan.date_order
    answer.templates = templates.choices(level, plan.into.project)
    answer.keys = [key for key in schema.declared if key not in schema.private]
    answer.problems = [_problem(one) for one in plan.problems if one.choices or one.row in (None, plan.header_row)]
    answer.notes = plan.notes[:_MOST_NOTES]
    if len(plan.notes) > _MOST_NOTES:
        answer.notes.append(f"And {len(plan.notes) - _MOST_NOTES:,} more notes.")
    answer.columns = [
        SheetColumn(
            letters=column_letters(column.number),
            heading=column.heading,
            role=column.role,
            key=column.key,
            kind=column.kind.name,
            has_problem=column.number in faulty,
        )
        for column in plan.columns
    ]
    answer.counts = SheetCounts(all=len(actions), **Counter(str(action) for _, action in actions))
    answer.rows = [
        _row(row, action, plan.columns, by_row.get(row.number, [])) for row, action in wanted[offset : offset + limit]
    ]
    return answer
