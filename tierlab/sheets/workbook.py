"""Reading xlsx."""

import io
import re
import warnings
import zipfile
from collections.abc import Iterator
from datetime import date, datetime, time, timedelta
from decimal import Decimal
from typing import Any

from tierlab.errors import TierlabError
from tierlab.meta.typed import cells
from tierlab.sheets import archives, grid
from tierlab.sheets.errors import refusal
from tierlab.sheets.grid import Grid
from tierlab.sheets.options import Options

_ESCAPE = re.compile(r"_x([0-9A-Fa-f]{4})_")
_LITERAL_IN_FORMAT = re.compile(r'"[^"]*"|\\.|\[[^\]]*\]')
# One formatted cell far to the right makes its row thousands of cells long.
_MOST_SPANNED = 10 * grid.MAX_CELLS


def is_workbook(data: bytes) -> bool:
    if data.startswith(b"\xd0\xcf\x11\xe0"):
        raise refusal("This is an old .xls workbook, or one with a password. Save it as xlsx, with no password.")
    return data.startswith(b"PK\x03\x04")


def read(data: bytes, options: Options) -> Grid:
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive, warnings.catch_warnings():
            warnings.simplefilter("ignore")  # They tell of styles and extensions that openpyxl could not write back.
            # zipfile never unpacks more than a member's stated size.
            if sum(member.file_size for member in archive.infolist()) > grid.MAX_UNPACKED_SIZE:
                raise grid.over_limit(f"{grid.MAX_UNPACKED_SIZE >> 20} MB unpacked")
            if not any(name.endswith("workbook.xml") for name in archive.namelist()):
                raise refusal(
                    "This is not an xlsx workbook; it may be .ods, .numbers or .xlsb. Save it as xlsx or CSV."
                )
            return _read(data, archive, options.sheet)
    except TierlabError:
        raise
    except Exception as error:  # A damaged file can fail anywhere in zipfile, the XML parser or openpyxl.
        raise refusal(
            f"The workbook is damaged or cut off ({error}). Open it in a spreadsheet, and save it again."
        ) from error


def _read(data: bytes, archive: zipfile.ZipFile, wanted: str | None) -> Grid:
    with archives.open_book(io.BytesIO(data), with_results=True) as book:
        names = [sheet.title for sheet in book.worksheets]
        if wanted is not None and wanted not in names:
            raise refusal(f"The workbook has no sheet {wanted!r}. It has {', '.join(map(repr, names))}.", "sheet")
        for name in [wanted] if wanted else [name for name in names if book[name].sheet_state == "visible"]:
            markup = archive.read(book[name]._worksheet_path)
            # Parsing is slow, and this count of rows that end in a value is not.
            grid.check_row_count(markup.count(b"</v></c></row>") + markup.count(b"</is></c></row>"))
            formulas = _formulas(data, name) if re.search(rb"</f>(<v ?/>|<v></v>)?</c>", markup) else {}
            del markup
            rows = grid.filled_rows([_cell(cell, formulas) for cell in row] for row in _rows(book[name]))
            if rows or wanted:
                return Grid(rows, sheet=name, sheets=names)
    return Grid({}, sheets=names)


def _rows(sheet: Any) -> Iterator[tuple[Any, ...]]:
    sheet.reset_dimensions()  # Some programs state them wrongly.
    spanned = 0
    for number, row in enumerate(sheet.iter_rows()):
        spanned += len(row)
        if spanned > _MOST_SPANNED:
            raise archives.bloated()
        if number > grid.MAX_CELLS:
            raise grid.over_limit(f"{grid.MAX_ROWS:,} rows")
        yield row


def _formulas(data: bytes, name: str) -> dict[str, str]:
    with archives.open_book(io.BytesIO(data), with_results=False) as book:
        return {cell.coordinate: str(cell.value) for row in _rows(book[name]) for cell in row if cell.data_type == "f"}


def _cell(cell: Any, formulas: dict[str, str]) -> str:
    value = cell.value
    if value is None:
        formula = formulas and cell.data_type == "n" and formulas.get(getattr(cell, "coordinate", ""))
        return cells.Uncalculated(formula) if formula else ""
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, str):
        value = _ESCAPE.sub(lambda match: chr(int(match[1], 16)), value)
        if cell.style_array.quotePrefix:
            return cells.Text(value)
        plain = cells.from_text(value)
        return cells.Text(plain) if plain and cell.number_format == "@" else plain
    shown_as = _LITERAL_IN_FORMAT.sub("", cell.number_format or "").lower()
    if isinstance(value, datetime) and value.time() == time() and "h" not in shown_as:
        value = value.date()
    if isinstance(value, date | time):
        return cells.Moment(value.isoformat())
    if isinstance(value, timedelta):
        minutes, seconds = divmod(round(value.total_seconds()), 60)
        return f"{minutes // 60}:{minutes % 60:02}:{seconds:02}"
    if "%" in shown_as:
        return cells.Number(f"{Decimal(repr(value)).scaleb(2):f}%")
    if isinstance(value, int) and re.fullmatch("00+", shown_as):
        return f"{value:0{len(shown_as)}d}"
    return cells.Number(repr(value))
