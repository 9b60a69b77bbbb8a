"""Working out what an import would do. Nothing here writes."""

from collections import defaultdict
from dataclasses import replace

from tierlab.editing.changes import Progress
from tierlab.meta.typed import cells
from tierlab.sheets import columns, grid, headings, textfile, workbook
from tierlab.sheets.columns import Column
from tierlab.sheets.errors import Problem, SheetError, refusal
from tierlab.sheets.fields import FieldReading
from tierlab.sheets.options import Options
from tierlab.sheets.rows import Family, Row
from tierlab.tree import Level, TierLike, child_level, require_present, schema_of


def read_grid(into: TierLike, data: bytes, options: Options) -> grid.Grid:
    grid.check_size(len(data))
    return workbook.read(data, options) if workbook.is_workbook(data) else textfile.read(data, options, _known(into))


def _known(into: TierLike) -> set[str]:
    return headings.known_forms(schema_of(child_level(into)).declared)


class Plan:
    """How the sheet was read, and what each row would do. It can be carried out only if it has no `problems`."""

    def __init__(
        self,
        into: TierLike,
        sheet: grid.Grid,
        options: Options,
        progress: Progress | None = None,
        allows_private: bool = True,
    ) -> None:
        self.into, self.grid, self.options = into, sheet, options
        # What the user should know, though it is no obstacle.
        self.notes: list[str] = []
        if into.identifiers:
            require_present(into)
        self.header_row, self.rows, bare_columns = self._lay_out()
        used, family = [row for row in self.rows if not row.is_skipped], Family(into)
        problems = self._place(used, bare_columns, family)
        by_level: defaultdict[Level, list[Row]] = defaultdict(list)
        for row in used:
            by_level[child_level(into) if row.tier is None else type(row.tier)].append(row)
        readings, done = [], 0
        # Each level has its own fields. The columns are shown as the level with the most rows reads them.
        for level, rows in sorted(by_level.items(), key=lambda pair: -len(pair[1])) or [(child_level(into), [])]:
            reading = FieldReading(level, rows, list(map(replace, bare_columns)), options, sheet.delimiter)
            reading.prepare(family.of_level(level), allows_private)
            for row in rows:
                reading.read(row)
                if progress:
                    progress("Checking", done := done + 1, len(used))
            readings.append(reading)
            problems += reading.problems
            self.notes += reading.notes
        self.columns, self.decimal, self.date_order = readings[0].columns, readings[0].decimal, readings[0].date_order
        if not options.header_row and columns.look_like_data(self.columns):
            message = "This looks like values, not headings. Put a row of headings above it, or say which row has them."
            problems.append(Problem(message, self.header_row, option="header_row"))
        problems.sort(key=lambda problem: (problem.row or 0, problem.column or 0))
        distinct: dict[str | None, Problem] = {}
        for problem in problems:  # One answer settles all the questions about an option.
            distinct.setdefault(problem.option if problem.choices else str(problem), problem)
        self.problems = list(distinct.values())

    @property
    def created(self) -> list[Row]:
        return [row for row in self.rows if row.tier is not None and row.stored is None]

    @property
    def changed(self) -> list[Row]:
        return [row for row in self.rows if row.stored and row.edits]

    @property
    def unchanged(self) -> list[Row]:
        return [row for row in self.rows if row.stored and not row.edits]

    def require_sound(self) -> None:
        if self.problems:
            raise SheetError(self.problems)

    def _lay_out(self) -> tuple[int, list[Row], list[Column]]:
        filled, options = self.grid.rows, self.options
        if not filled:
            raise refusal("The sheet is empty. It needs a row of headings, and a row for each tier.")
        header_row = options.header_row or headings.find_header(filled, _known(self.into))
        if header_row not in filled:
            raise refusal(f"Row {header_row} is empty, so it cannot hold the headings.", "header_row")
        header, skipped = filled[header_row], set(options.skip_rows)
        rows = {
            number: Row(number, row, number in skipped)
            for number, row in filled.items()
            if number > header_row and (row != header or len(row) == 1)  # Printed tables repeat their headings.
        }
        grid.check_row_count(len(rows), above_data=0)
        for (number, column), text in options.mended.items():
            if number in rows and 1 <= column <= grid.MAX_COLUMNS:
                mended = rows[number].cells + [""] * (column - len(rows[number].cells))
                mended[column - 1] = cells.from_text(text)
                rows[number].cells = mended
                rows[number].is_skipped = number in skipped or not any(mended)
        if next(iter(filled)) < header_row:
            self.notes.append(f"The headings are in row {header_row}. What is above them is left out.")
        if self.grid.encoding == "cp1252" and not options.encoding:
            self.notes.append("The file is not Unicode, and was read as Windows-1252. Check its accents and symbols.")
        if len(self.grid.sheets) > 1 and not options.sheet:
            self.notes.append(f"The workbook has {len(self.grid.sheets)} sheets. Only {self.grid.sheet!r} is read.")
        used = [row.cells for row in rows.values() if not row.is_skipped]
        width = max((len(row.cells) for row in rows.values()), default=0)
        return (
            header_row,
            list(rows.values()),
            columns.from_header(header + [""] * (width - len(header)), used, options),
        )

    def _place(self, rows: list[Row], found: list[Column], family: Family) -> list[Problem]:
        by_name, by_id = (next((one for one in found if one.role == role), None) for role in headings.IDENTITIES)
        if rows and not by_name and not by_id:
            self.notes.append("There is no name or id column, so every row is a new tier, with the next free id.")
        return [problem for row in rows if (problem := family.place(row, by_name, by_id))]
