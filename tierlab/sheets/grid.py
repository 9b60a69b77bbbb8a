"""A sheet's cells, whatever kind of file they came from, and the limits on their number."""

from collections.abc import Iterable
from dataclasses import dataclass, field

from tierlab.errors import LimitError

MAX_ROWS = 50_000
MAX_COLUMNS = 1_000
MAX_CELLS = 2_000_000
MAX_FILE_SIZE = 32 << 20
MAX_UNPACKED_SIZE = 128 << 20
# How many filled rows are searched for the headings.
HEAD_ROWS = 50


@dataclass
class Grid:
    # By the number that a spreadsheet shows. Empty rows, and empty cells at the end of a row, are left out.
    rows: dict[int, list[str]]
    encoding: str | None = None
    delimiter: str | None = None
    sheet: str | None = None
    sheets: list[str] = field(default_factory=list)


def over_limit(what: str) -> LimitError:
    return LimitError(f"The sheet is over the limit of {what}. Split it, and import the parts one by one.")


def check_size(size: int) -> None:
    if size > MAX_FILE_SIZE:
        raise over_limit(f"{MAX_FILE_SIZE >> 20} MB")


def check_row_count(count: int, above_data: int = HEAD_ROWS) -> None:
    if count > MAX_ROWS + above_data:
        raise over_limit(f"{MAX_ROWS:,} rows")


def filled_rows(rows: Iterable[list[str]]) -> dict[int, list[str]]:
    """It stops reading as soon as a limit is passed."""
    filled: dict[int, list[str]] = {}
    cells = 0
    for number, row in enumerate(rows, 1):
        while row and not row[-1]:
            row.pop()
        cells += len(row) or 1
        if any(row):
            filled[number] = row
            check_row_count(len(filled))
        if len(row) > MAX_COLUMNS:
            raise over_limit(f"{MAX_COLUMNS:,} columns")
        if cells > MAX_CELLS:
            raise over_limit(f"{MAX_CELLS:,} cells")
    return filled
