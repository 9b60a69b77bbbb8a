"""Reading CSV, TSV and pasted cells."""

import codecs
import re
from collections import Counter
from collections.abc import Collection, Iterator
from itertools import islice

from tierlab.meta.typed import cells, delimited
from tierlab.sheets import headings
from tierlab.sheets.errors import refusal
from tierlab.sheets.grid import HEAD_ROWS, Grid, filled_rows
from tierlab.sheets.options import Options
from tierlab.storage import text

_DELIMITERS = "\t;,|"
_SAMPLE_SIZE = 1 << 20
# A spreadsheet that expects another delimiter ignores the quotes, and starts a new cell after each of these.
_CELL_BREAK = r"([\n\r;\t])"
# A sign can call something only with a bracket or a bar, so the items of a list stay as they are.
_FORMULA = r"(?='*+(?:[=@]|[-+][^\n\r;\t]*[(|]))"
_UNGUARDED, _GUARDED = re.compile(_CELL_BREAK + _FORMULA), re.compile(f"{_CELL_BREAK}'{_FORMULA}")


def guard_inside(cell: str) -> str:
    """With an apostrophe before each part that could be run as a formula. Reading removes it."""
    return _UNGUARDED.sub(r"\1'", cell)


def _cell(raw: str) -> str:
    return cells.from_text(_GUARDED.sub(r"\1", raw) if "'" in raw else raw)


def read(data: bytes, options: Options, known: Collection[str]) -> Grid:
    encoding = options.encoding or text.encoding_of(data)
    source, hinted = delimited.trimmed(_decode(data, encoding))
    if re.search(r"[\x00-\x08]", source[:200].partition("\n")[0]):
        raise refusal("This is neither text nor an xlsx workbook. Save the sheet as CSV or xlsx.")
    if re.match(r"\s*<(!doctype|html|\?xml|table)", source, re.IGNORECASE):
        raise refusal("This is a web page or an XML file. Open it in a spreadsheet, and save it as CSV or xlsx.")
    delimiter = options.delimiter or hinted or _guess_delimiter(source[:_SAMPLE_SIZE], known)
    return Grid(filled_rows(_rows(source, delimiter)), encoding.removesuffix("-sig"), delimiter)


def _decode(data: bytes, encoding: str) -> str:
    try:
        return data.decode(codecs.lookup(encoding).name)
    except LookupError:
        raise refusal(f"There is no encoding {encoding!r}. Common ones are utf-8, cp1252 and cp1250.") from None
    except UnicodeError as error:
        if b"\0" in data[:200] and not encoding.startswith(("utf-16", "utf-32")):
            raise refusal("This is neither text nor an xlsx workbook. Save the sheet as CSV or xlsx.") from None
        line = data.count(b"\n", 0, getattr(error, "start", 0)) + 1
        message = f"Line {line} is not text in {encoding}. Save the sheet as CSV UTF-8, or give its encoding."
        raise refusal(message, "encoding") from None


def _rows(source: str, delimiter: str) -> Iterator[list[str]]:
    def on_bad_quotes(row: int) -> None:
        if delimiter != "\t":  # The clipboard does not quote a cell such as `"best" batch`.
            message = 'A quotation mark is not closed, or text follows it. Inside a quoted cell, write " as "".'
            raise refusal(message, row=row) from None

    return ([_cell(cell) for cell in row] for row in delimited.rows(source, delimiter, on_bad_quotes))


def _guess_delimiter(sample: str, known: Collection[str]) -> str:
    """The one that brings out the most known headings, and then the most rows of equal length."""

    def score(delimiter: str) -> tuple[int, int, bool]:
        rows = list(islice(filter(any, delimited.rows(sample, delimiter)), HEAD_ROWS))
        matches = [headings.count_known(row, known) for row in rows]
        widths = Counter(map(len, rows))
        if any(matches):
            width = len(rows[matches.index(max(matches))])
            fitting = widths[width]
        else:
            fitting, width = max(((count, width) for width, count in widths.items() if width > 1), default=(0, 1))
        return max(matches, default=0), fitting, width > 1 or delimiter == ","

    return max(_DELIMITERS, key=score)
