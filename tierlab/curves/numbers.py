"""An instrument's numbers. Its odd spellings are put right, and they are then read as any typed text is."""

import math
import re
from collections.abc import Iterable

from tierlab.meta.typed import numbers
from tierlab.meta.typed.reader import without_unit

_SPELLINGS = str.maketrans("–－．dD０１２３４５６７８９", "--.ee0123456789")
# Spaces among any digits, and the commas of Indian groups such as 1,23,456.
_GROUP_MARK = re.compile(r"(?<=\d)[ '’\u00a0\u202f\u2009](?=\d{3}(?!\d))")
_INDIAN = re.compile(r"[-+]?[1-9]\d?(,\d\d)+,\d{3}(\.\d*)?")
_MISSING = frozenset({"", "nan", "-nan", "na", "n/a", "#n/a", "null", "none", "-", "--", "inf", "-inf", "+inf"})


def _readings(cell: str, unit: str | None = None) -> dict[str, int | float]:
    text = _GROUP_MARK.sub("", without_unit(cell.strip(), unit)).translate(_SPELLINGS)
    return numbers.readings(text.replace(",", "") if _INDIAN.fullmatch(text) else text)


def is_missing(cell: str) -> bool:
    return cell.strip().lower() in _MISSING


def is_number(cell: str) -> bool:
    return parse(cell, "," if "," in cell else ".") is not None


def parse(cell: str, decimal: str, unit: str | None = None) -> float | None:
    """None for what is no finite number. The `decimal` mark counts only where the cell could have either."""
    try:  # Nearly every cell is plain, and a file may have a million.
        if "_" in cell or (decimal == "," and "." in cell):
            raise ValueError
        value = float(cell if decimal == "." else cell.replace(",", "."))
    except ValueError:
        found = _readings(cell, unit)
        value = float(str(found.get(decimal, next(iter(found.values()), math.nan))))
    return value if math.isfinite(value) else None


def decimal_mark(cells: Iterable[str]) -> str | None:
    """The mark that these cells prove to be the decimal one. `1,234` and `1.234` prove nothing."""
    return next((next(iter(found)) for found in map(_readings, cells) if len(found) == 1), None)
