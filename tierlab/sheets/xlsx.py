"""Writing xlsx, with each value in a cell of its own type wherever a workbook can hold it exactly."""

import io
import math
import re
from datetime import date, datetime
from typing import Any

from openpyxl import Workbook
from openpyxl.cell import WriteOnlyCell
from openpyxl.styles import Alignment, Font
from openpyxl.utils import get_column_letter

from tierlab.errors import LimitError
from tierlab.sheets.table import Series, Table, is_iso_dates, plain_cell

_LONGEST_TEXT = 32_767
_EXACT_INTEGERS = 10**15
# What XML cannot hold or would alter, and text that looks like the escape for that.
_TO_ESCAPE = re.compile(r"[\x00-\x08\x0b-\x1f\ud800-\udfff\ufffe\uffff]|_(?=x[0-9A-Fa-f]{4})")
_WRAPPED = Alignment(wrap_text=True, vertical="top")


def write(table: Table, title: str) -> bytes:
    book = Workbook(write_only=True)
    sheet = book.create_sheet(re.sub(r"[\\/*?:\[\]'\x00-\x1f]", " ", title)[:31].strip() or "Tiers")
    columns = [Series("name", "name", "text", table.names), *table.series]
    for number, series in enumerate(columns, 1):
        for name, value in zip(table.names, series.values, strict=True):
            if isinstance(value, str | list | dict) and len(_escaped(plain_cell(value))) > _LONGEST_TEXT:
                raise LimitError(
                    f"{series.key} of {name} is longer than the {_LONGEST_TEXT:,} characters that a workbook's cell "
                    "holds. Export as CSV."
                )
        widest = max(len(plain_cell(value)) for value in (series.heading, *series.values[:200]))
        sheet.column_dimensions[get_column_letter(number)].width = min(50, widest + 4)
    sheet.freeze_panes = "B2"
    sheet.auto_filter.ref = f"A1:{get_column_letter(len(columns))}{len(table.names) + 1}"
    header = [_text(sheet, series.heading) for series in columns]
    for cell in header:
        cell.font = Font(bold=True)
    sheet.append(header)
    dated = [one.kind in ("date", "datetime") or (one.kind is None and is_iso_dates(one)) for one in columns]
    for values in zip(*(series.values for series in columns), strict=True):
        sheet.append([_cell(sheet, value, is_dated) for value, is_dated in zip(values, dated, strict=True)])
    stream = io.BytesIO()
    book.save(stream)
    return stream.getvalue()


def _escaped(text: str) -> str:
    return _TO_ESCAPE.sub(lambda match: f"_x{ord(match[0]):04X}_", text)


def _string(sheet: Any, text: str) -> Any:
    cell = WriteOnlyCell(sheet, _escaped(text))
    cell.data_type = "s"  # Never a formula.
    return cell


def _text(sheet: Any, text: str) -> Any:
    cell = _string(sheet, text or "'")
    cell.quotePrefix = bool(text)  # The hidden apostrophe, which keeps it text when it is edited or imported.
    if "\n" in text:
        cell.alignment = _WRAPPED
    return cell


def _cell(sheet: Any, value: Any, is_dated: bool) -> Any:
    if value is None or isinstance(value, bool):
        return value
    if isinstance(value, str):
        return (is_dated and _moment(sheet, value)) or _text(sheet, value)
    if (isinstance(value, int) and abs(value) < _EXACT_INTEGERS) or (isinstance(value, float) and math.isfinite(value)):
        cell = WriteOnlyCell(sheet, repr(value))  # Given a float, openpyxl would drop its 17th digit.
        cell.data_type = "n"
        if isinstance(value, int) and abs(value) >= 10**11:
            cell.number_format = "0"
        return cell
    return _string(sheet, plain_cell(value))


def _moment(sheet: Any, text: str) -> Any:
    """A workbook has no time zones, no microseconds, and no true dates before March 1900."""
    try:
        moment = datetime.fromisoformat(text)
    except ValueError:
        return None
    if moment.tzinfo or moment.microsecond or moment.date() < date(1900, 3, 1):
        return None
    cell = WriteOnlyCell(sheet, moment)
    cell.number_format = "yyyy-mm-dd" if len(text) <= len("2025-03-31") else "yyyy-mm-dd hh:mm:ss"
    return cell
