"""A cell is its text. Where the file says more than the text does, a subclass of `str` carries that."""

import json
import re
from typing import Any

from tierlab.meta.typed import dates, numbers
from tierlab.storage import jsonfile

FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r")
# Spreadsheets write a boolean in their user's language.
BOOLEANS = dict.fromkeys(("true", "wahr", "vrai", "verdadero", "verdadeiro", "vero", "waar"), True) | dict.fromkeys(
    ("false", "falsch", "faux", "falso", "onwaar"), False
)
_FORMULA_ERROR = re.compile(r"#(N/A|NV|(DIV/0|REF|VALUE|NUM|NULL|SPILL|CALC|WERT|BEZUG|ZAHL)!|NAME\?|#{4,})")


class Text(str):
    """Marked as text, by an apostrophe or by the cell's format. It may be empty, and still be a value."""

    def __bool__(self) -> bool:
        return True


class Number(str):
    """A workbook's number, so its point is a decimal point."""


class Moment(str):
    """A workbook's date or time, in ISO form."""


class Uncalculated(str):
    """A formula whose result was not saved."""


def is_formula_error(cell: str) -> bool:
    return cell[:1] == "#" and not isinstance(cell, Text) and _FORMULA_ERROR.fullmatch(cell) is not None


def parse_json(cell: str) -> Any:
    """Raises `ValueError`."""
    jsonfile.check_depth(cell, "It")
    return json.loads(cell)


def is_json(cell: str) -> bool:
    if cell[:1] not in ("[", "{", '"') and cell != "null":
        return False
    try:
        parse_json(cell)
    except ValueError:
        return False
    return True


def looks_typed(text: str) -> bool:
    """Whether a column of such cells would be read as something other than text."""
    return numbers.looks_like(text) or text.casefold() in BOOLEANS or dates.looks_like(text) or is_json(text)


def _tidy(text: str) -> str:
    return (
        text.replace("\r\n", "\n").replace("\r", "\n")
        if ("\n" in text or "\r" in text) and text.strip()
        else text.strip()
    )


def needs_guard(text: str) -> bool:
    """Whether, in any column, a spreadsheet would run this text or an import would alter it."""
    if text.startswith("'") and _may_be_guarded(text.lstrip("'")):
        return True
    return text == "" or text.startswith(FORMULA_STARTS) or text != _tidy(text) or is_formula_error(text)


def _may_be_guarded(text: str) -> bool:
    return needs_guard(text) or looks_typed(text)


def from_text(raw: str) -> str:
    """An apostrophe marks text only where an export might have put one, so that `'tis` stays as typed."""
    return Text(raw[1:]) if raw.startswith("'") and _may_be_guarded(raw.lstrip("'")) else _tidy(raw)


def shown(cell: str) -> str:
    """As it would be typed."""
    return f"'{cell}" if isinstance(cell, Text) and _may_be_guarded(cell.lstrip("'")) else str(cell)
