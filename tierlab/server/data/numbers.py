"""Numbers as instruments and spreadsheets write them, with a decimal point or a decimal comma."""

import math
import re
from collections.abc import Iterable
from typing import Literal

Mark = Literal[".", ","]

_NUMBER = re.compile(r"[-+]?(\d[\d.,]*|[.,]\d+)(e[-+]?\d+)?")
_SPACED = re.compile(r"(?<=\d)[ '’\u00a0\u202f\u2009](?=\d{3}(?!\d))")
_GROUPED = {mark: re.compile(rf"[-+]?[1-9]\d{{0,2}}(\{mark}\d{{2,3}})*\{mark}\d{{3}}") for mark in ".,"}
_SPELLINGS = str.maketrans({"−": "-", "–": "-", "－": "-", "．": ".", "d": "e", "D": "e", "E": "e"})
_MISSING = frozenset({"", "nan", "-nan", "na", "n/a", "#n/a", "null", "none", "-", "--", "inf", "-inf", "+inf"})


def _plain(cell: str) -> str:
    return _SPACED.sub("", cell.strip().removesuffix("%").rstrip()).translate(_SPELLINGS)


def is_missing(cell: str) -> bool:
    return cell.strip().lower() in _MISSING


def is_number(cell: str) -> bool:
    return parse(cell, ".") is not None or parse(cell, ",") is not None


def parse(cell: str, decimal: Mark) -> float | None:
    """None for what is no finite number."""
    try:
        if "_" in cell or (decimal == "," and "." in cell):
            raise ValueError
        value = float(cell if decimal == "." else cell.replace(",", "."))
    except ValueError:
        text, grouping = _plain(cell), "," if decimal == "." else "."
        whole, _, fraction = text.partition(decimal)
        if grouping in whole and _GROUPED[grouping].fullmatch(whole):
            text = f"{whole.replace(grouping, '')}.{fraction}"
        if not _NUMBER.fullmatch(text):
            return None
        try:
            value = float(text.replace(",", "."))
        except ValueError:
            return None
    return value if math.isfinite(value) else None


def decimal_mark(cells: Iterable[str]) -> Mark | None:
    """The mark that these cells prove to be the decimal one. `1,234` and `1.234` prove nothing."""
    for text in map(_plain, cells):
        last = max(text.rfind("."), text.rfind(","))
        if last >= 0 and is_number(text):
            mark: Mark = "." if text[last] == "." else ","
            if not _GROUPED[mark].fullmatch(text):
                return mark
            if text.count(mark) > 1:
                return "," if mark == "." else "."
    return None
