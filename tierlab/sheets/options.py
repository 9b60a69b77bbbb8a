"""What the user can say about a sheet. Whatever is left out is guessed."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Literal, get_args

from tierlab.sheets.errors import refusal

DecimalMark = Literal[".", ","]
DateOrder = Literal["dmy", "mdy", "ymd"]
ColumnType = Literal["text", "number", "boolean", "date", "list", "json"]


@dataclass(frozen=True)
class Options:
    sheet: str | None = None
    encoding: str | None = None
    delimiter: str | None = None
    header_row: int | None = None
    decimal: str | None = None
    date_order: str | None = None
    # A column is given by its heading, its letters or its number. The value stands in for its heading; None drops it.
    columns: Mapping[str | int, str | None] = field(default_factory=dict)
    types: Mapping[str | int, str] = field(default_factory=dict)
    skip_rows: Collection[int] = ()
    # Text to read in place of the cell at (row, column).
    mended: Mapping[tuple[int, int], str] = field(default_factory=dict)
    template: str | Path | None = None

    def __post_init__(self) -> None:
        given = [("decimal", self.decimal, DecimalMark), ("date_order", self.date_order, DateOrder)]
        for name, value, allowed in [*given, *(("types", one, ColumnType) for one in self.types.values())]:
            if value is not None and value not in get_args(allowed):
                raise refusal(f"{name} takes {', '.join(map(repr, get_args(allowed)))}, not {value!r}.")
        if self.delimiter is not None and (len(self.delimiter) != 1 or self.delimiter in '"\r\n'):
            raise refusal(f"The delimiter must be one character, such as ';' or a tab, not {self.delimiter!r}.")
