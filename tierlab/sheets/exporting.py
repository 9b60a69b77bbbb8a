"""A table of values as a file."""

import csv
import io

from tierlab.errors import TierlabError
from tierlab.meta.typed import cells, guessing
from tierlab.sheets import textfile
from tierlab.sheets.table import Series, Table, is_iso_dates, plain_cell
from tierlab.storage import jsonfile


def _guarded(text: str, also: bool = False) -> str:
    return f"'{text}" if also or cells.needs_guard(text) else text


def _text_cells(series: Series) -> list[str]:
    values = series.values
    texts = [value for value in values if isinstance(value, str)]
    if series.kind is None and texts and any(not isinstance(value, str | None) for value in values):
        return [jsonfile.dumps(value) if isinstance(value, str) else plain_cell(value) for value in values]
    is_misread = series.kind == "any" or (
        series.kind is None
        and not is_iso_dates(series)
        and guessing.column_type(text for text in texts if not cells.needs_guard(text)) != "text"
    )
    return [
        _guarded(value, is_misread and cells.looks_typed(value)) if isinstance(value, str) else plain_cell(value)
        for value in values
    ]


def _delimited(table: Table, delimiter: str) -> bytes:
    stream = io.StringIO(newline="")
    writer = csv.writer(stream, delimiter=delimiter)
    headings = ["name", *(_guarded(series.heading) for series in table.series)]
    rows = zip(map(_guarded, table.names), *map(_text_cells, table.series), strict=True)
    writer.writerows(map(textfile.guard_inside, row) for row in (headings, *rows))
    return stream.getvalue().encode("utf-8-sig")  # Without the mark, Excel does not read it as UTF-8.


def to_bytes(table: Table, file_format: str, title: str) -> bytes:
    try:
        if file_format == "xlsx":
            from tierlab.sheets import xlsx

            return xlsx.write(table, title)
        return _delimited(table, "\t" if file_format == "tsv" else ",")
    except UnicodeEncodeError as error:
        near = ascii(error.object[max(0, error.start - 20) : error.end + 20])
        raise TierlabError(f"A value has half of a Unicode character, near {near}. Mend it, then export.") from None
