"""Reading the rows of one level as edits of its fields."""

import json
from collections import Counter
from collections.abc import Callable, Collection, Mapping
from pathlib import Path
from typing import Any, cast

from tierlab.meta import kinds
from tierlab.meta.errors import MetaValidationError
from tierlab.meta.kinds import Kind
from tierlab.meta.typed import cells, dates, guessing, numbers
from tierlab.meta.typed.reader import Convention, QuestionError, RefusedError, without_unit
from tierlab.sheets import columns, values
from tierlab.sheets.columns import Column, cell_at
from tierlab.sheets.errors import Problem
from tierlab.sheets.options import Options
from tierlab.sheets.rows import Row
from tierlab.sheets.stored import as_cell, paths_in
from tierlab.sheets.values import ColumnReader
from tierlab.storage import jsonfile
from tierlab.tree import Level, Stored, schema_of

# By column, each way of writing that some cell shows.
Evidence = dict[int, set[str]]


def _quoted(cell: str) -> str:
    return repr(cell[:40] + "…" if len(cell) > 41 else str(cell))


def _settled(evidence: Evidence, column: int = 0) -> str | None:
    """The column's own way, or else the sheet's, provided that there is just one."""
    found = evidence.get(column) or set().union(*evidence.values())
    return next(iter(found)) if len(found) == 1 else None


class FieldReading:
    """`prepare` it, then `read` each row, which gives the row its edits."""

    def __init__(
        self, level: Level, rows: list[Row], found: list[Column], options: Options, delimiter: str | None
    ) -> None:
        self._level, self._rows, self._options, self._delimiter = level, rows, options, delimiter
        self._schema = schema_of(level)
        self._readers: list[tuple[Column, ColumnReader]] = []
        self.columns = found
        self.decimal, self.date_order = options.decimal, options.date_order
        self.problems: list[Problem] = []
        self.notes: list[str] = []

    def prepare(self, siblings: list[Stored], allows_private: bool) -> None:
        existing = paths_in(siblings)
        if not allows_private:  # The keys inside a private field are part of its value.
            existing = {key: path for key, path in existing.items() if path[0] not in self._schema.private}
        self.problems += columns.match_fields(self.columns, self._schema, existing)
        fields = [column for column in self.columns if column.is_field]
        for column in fields:
            column.path = existing.get(column.key, ()) if column.role == "existing" else ()
            kind = kinds.declared(self._schema, column.key) if column.role == "declared" else None
            column.kind = (kind or self._guess_kind(column, siblings))._replace(unit=column.unit)
            if column.role == "declared" and column.chosen_type:
                self.problems.append(column.problem(f"{column.key} is declared, so its type cannot be chosen."))
            if not self._level._has_notebook and any(self._cells_of(column)):
                message = f"A {self._level.pretty_type} is only a folder, and has no fields. Drop the column."
                self.problems.append(column.problem(message, option="columns"))
            elif column.key in self._schema.private and not allows_private:
                message = f"{column.key} is private. Drop the column, or import it from Python or the command line."
                self.problems.append(column.problem(message, option="columns"))
        faulty = {problem.column for problem in self.problems}
        self._make_readers([column for column in fields if column.number not in faulty])

    def _cells_of(self, column: Column) -> list[str]:
        return [cell_at(row.cells, column) for row in self._rows]

    def _to_convert(self, column: Column) -> set[str]:
        """The distinct cells that are read by the column's type, without their unit."""
        is_binding = column.role == "declared" or column.chosen_type
        content = (cell for cell in self._cells_of(column) if cell and (is_binding or not isinstance(cell, cells.Text)))
        return {without_unit(cell, column.unit) for cell in content}

    def _guess_kind(self, column: Column, siblings: list[Stored]) -> Kind:
        if column.chosen_type or column.key == "tags":
            return Kind(cast(kinds.Name, column.chosen_type or "list"))
        content = self._cells_of(column)
        name = guessing.column_type(content)
        usual = self._usual_kind(column, siblings, content) if column.role == "existing" and name != "json" else name
        if name == "text" and usual == "list":
            return Kind("list", item=Kind("text"))
        if name != "text" and usual == "text":
            self.notes.append(f"All of {column.heading} is read as text, because most tiers hold text there.")
            return Kind("text")
        if name == "text" and usual in guessing.FITS:
            others = [cell for cell in content if cell and not guessing.FITS[usual](cell)]
            if all(map(kinds.is_note, others)):  # Beside a label such as 007, 1E5 is no number either.
                column.has_notes = True
                self.notes += [f"In {column.heading}, notes such as {_quoted(one)} stay text." for one in others[:1]]
                return Kind(usual)
        if name == "text" and (odd := guessing.odd_one_out(content)):
            row = self._rows[content.index(odd)].number
            self.notes.append(f"All of {column.heading} is read as text, because row {row} holds {_quoted(odd)}.")
        return Kind(name)

    def _usual_kind(self, column: Column, siblings: list[Stored], content: list[str]) -> kinds.Name:
        """What most of the field's values will be after the import. A number that is written over stays one."""
        given = {row.tier for row, cell in zip(self._rows, content, strict=True) if cell}
        staying = [one.value(*column.path) for one in siblings if one.tier not in given]
        if set(kinds.tally([one.value(*column.path) for one in siblings if one.tier in given])) == {"number"}:
            return "number"
        # The kind that the field has now wins a tie with the sheet.
        votes = guessing.tally(content) + Counter([kinds.usual(staying)] if kinds.tally(staying) else [])
        usual = kinds.usual(staying, votes)
        items = [item for value in staying if isinstance(value, list) for item in value]
        return "json" if usual == "list" and kinds.usual(items) != "text" else usual

    def _make_readers(self, fields: list[Column]) -> None:
        def shown_by(kinds: Collection[str], readings: Callable[[str], Mapping[str, object]]) -> Evidence:
            telling = (column for column in fields if column.kind.name in kinds)
            return {column.number: guessing.evidence(self._to_convert(column), readings) for column in telling}

        marks = shown_by(("number", "integer", "json", "any"), numbers.readings)
        orders = shown_by(("date", "datetime"), dates.likely_readings)
        self.decimal, self.date_order = self.decimal or _settled(marks), self.date_order or _settled(orders)
        for column in fields:
            content, mark = self._to_convert(column), _settled(marks, column.number)
            # `1.234` alone has a decimal point, except between semicolons, which go with decimal commas.
            has_commas = self._delimiter == ";" or any("," in cell and numbers.looks_like(cell) for cell in content)
            if not any(marks.values()) and not has_commas:
                mark = "."
            decimal = Convention("decimal", self._options.decimal, mark)
            order = Convention("date_order", self._options.date_order, _settled(orders, column.number))
            if column.kind.name == "number" and not column.kind.is_declared:
                column.kind = column.kind._replace(
                    is_float=guessing.has_fractions(content, decimal.chosen or mark or ".")
                )
            if len(orders.get(column.number, ())) > 1 and not order.chosen:
                message = "Some of its dates have the day first, and some the month. Mend them, or say which is right."
                self.problems.append(column.problem(message, option="date_order"))
            else:
                self._readers.append((column, ColumnReader(column, self._schema, decimal, order)))

    def read(self, row: Row) -> None:
        stored, problems_before = row.stored, len(self.problems)
        changes: dict[str, str] = {}
        for column, reader in self._readers:
            if not (cell := cell_at(row.cells, column)):
                continue
            old = stored.value(*column.path or (column.key,)) if stored else None
            # What an export wrote changes nothing, even if it is no longer valid or would be guessed otherwise.
            if old is not None and cell == as_cell(old) and not column.chosen_type:
                continue
            try:
                new = json.loads(text := reader.read(cell))
                if stored and self._is_as_stored(row, column, new, old):
                    continue
                if len(column.path) > 1:
                    key = column.path[0]
                    outer = json.loads(changes[key]) if key in changes else stored.value(key) if stored else None
                    changes[key] = jsonfile.dumps(_with_value(outer, column.path[1:], new))
                else:
                    changes[column.key] = text
                row.changes[column.number] = old, new
            except RefusedError as error:
                option, choices = (error.option, error.choices) if isinstance(error, QuestionError) else (None, None)
                message = f"{_quoted(cell)} {error}"
                message = f"{message[:-1]}, and no other cell settles which." if choices else message
                self.problems.append(Problem(message, row.number, column.number, column.heading, option, choices))
        row.edits = [(key, stored.entries.get(key) if stored else None, text) for key, text in changes.items()]
        if stored and stored.fault and changes:
            self.problems.append(Problem(f"{row.tier.name} cannot be changed. {stored.fault}", row.number))
        elif changes and len(self.problems) == problems_before:
            self._check_whole(row, changes)

    def _is_as_stored(self, row: Row, column: Column, new: Any, old: Any) -> bool:
        if column.kind.name in ("date", "datetime") and values.same_moment(new, old):
            return True
        if values.same_value(new, old):
            return True
        cell = cell_at(row.cells, column)
        if {type(new), type(old)} <= {int, float} and numbers.is_rounded(cell, new, old):
            note = column.problem(f"{cell} is how a spreadsheet rounds the stored {old!r}, which stays.", row.number)
            self.notes.append(str(note))
            return True
        return False

    def _check_whole(self, row: Row, changes: dict[str, str]) -> None:
        """Each cell has been checked alone. That leaves fields that were put together, and rules across fields."""
        joined = {column.path[0] for column, _ in self._readers if len(column.path) > 1} & changes.keys()
        try:
            self._schema.check_texts({key: changes[key] for key in joined}, Path())
            if self._schema.given_model is not None:
                self._schema.check_whole((row.stored.entries if row.stored else {}) | changes, changes, Path())
        except MetaValidationError as error:
            for key, reason in error.reasons.items():
                edited = (one for one, _ in self._readers if one.number in row.changes)
                column = next((one for one in edited if key == (one.path[0] if one.path else one.key)), None)
                self.problems.append(column.problem(reason, row.number) if column else Problem(reason, row.number))


def _with_value(outer: Any, path: tuple[str, ...], value: Any) -> Any:
    if not path:
        return value
    if not isinstance(outer, dict | None):
        raise RefusedError(f"has no place, as this tier holds {_quoted(as_cell(outer))} where {path[0]!r} would go.")
    return (outer or {}) | {path[0]: _with_value((outer or {}).get(path[0]), path[1:], value)}
