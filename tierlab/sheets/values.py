"""From a cell to the JSON text that is stored."""

from datetime import date
from functools import lru_cache
from pathlib import Path
from typing import Any

from tierlab.meta.errors import MetaValidationError
from tierlab.meta.schema import Schema
from tierlab.meta.typed import cells, dates, guessing
from tierlab.meta.typed.reader import Convention, Reader, RefusedError
from tierlab.sheets.columns import Column
from tierlab.storage import jsonfile


class ColumnReader:
    def __init__(self, column: Column, schema: Schema, decimal: Convention, date_order: Convention) -> None:
        self._column, self._schema, self._reader = column, schema, Reader(column.kind, decimal, date_order)
        self.read = lru_cache(maxsize=None, typed=True)(self._checked)

    def _checked(self, cell: str) -> str:
        """Raises `RefusedError`."""
        column = self._column
        if isinstance(cell, cells.Uncalculated):
            raise RefusedError("is a formula with no saved result. Open the workbook in a spreadsheet, and save it.")
        if cells.is_formula_error(cell):
            raise RefusedError("is the spreadsheet's sign of a failed formula. Mend it, or empty the cell.")
        if column.role != "declared":
            is_odd = column.has_notes and not guessing.FITS[column.kind.name](cell)
            stays_text = is_odd or (isinstance(cell, cells.Text) and not column.chosen_type)
            return jsonfile.dumps(str(cell) if stays_text else self._reader.candidates(cell)[0])
        reason = ""
        for text in map(jsonfile.dumps, self._reader.candidates(cell)):
            try:
                self._schema.check_texts({column.key: text}, Path())
            except MetaValidationError as error:
                reason = reason or error.reasons[column.key]
            else:
                return text
        raise RefusedError(f"is refused. {reason}")


def same_value(first: Any, second: Any) -> bool:
    """A spreadsheet does not tell 2 from 2.0, so neither does this. True is not 1, and NaN is NaN."""
    if isinstance(first, list) and isinstance(second, list):
        return len(first) == len(second) and all(map(same_value, first, second))
    if isinstance(first, dict) and isinstance(second, dict):
        return first.keys() == second.keys() and all(same_value(first[key], second[key]) for key in first)
    if isinstance(first, bool) != isinstance(second, bool):
        return False
    return bool(first == second or (first != first and second != second))


def same_moment(first: Any, second: Any) -> bool:
    """Whether two texts are one date or time, however each is written."""

    def parsed(text: Any) -> date | None:
        found = set(dates.readings(text).values()) if isinstance(text, str) else set()
        return found.pop() if len(found) == 1 else None

    return parsed(first) is not None and parsed(first) == parsed(second)
