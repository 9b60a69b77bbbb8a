"""Numbers as people and spreadsheets in any country write them."""

import math
import re
from decimal import Decimal
from functools import lru_cache

# Python refuses to convert more digits than about this.
_LONGEST = 4000
_SPECIAL = {"nan", "infinity", "inf", "∞"}
# What a number may look like where a unit follows it.
LEADING = re.compile(r"[-+−]?[.,]?[0-9]+(?:[.,][0-9]+)*\.?(?:[eE][-+]?[0-9]+)?")
_SPACES = " \u00a0\u202f\u2009'’"


def _pattern(point: str, group: str) -> re.Pattern[str]:
    grouped = rf"[1-9][0-9]{{0,2}}(?P<group>[{group}{_SPACES}])[0-9]{{3}}(?:(?P=group)[0-9]{{3}})*"
    return re.compile(
        rf"(?=[{point}]?[0-9])(?P<whole>{grouped}|[0-9]*)(?:[{point}](?P<fraction>[0-9]*))?(?P<exponent>[eE][-+]?[0-9]{{1,4}})?"
    )


_PATTERNS = {".": _pattern(".", ","), ",": _pattern(",", ".")}
_UNLIKE_A_QUANTITY = re.compile(r"[-+]?0[0-9].*|[0-9 ]* [0-9]+|.*[.,]|[-+−]?(?!(NaN|nan|Infinity|Inf|inf)$)[a-zA-Z]+")


@lru_cache(maxsize=4096)
def readings(text: str) -> dict[str, int | float]:
    """What the text means with each decimal mark that it could have. `50%` is 0.5."""
    text = text.replace("−", "-")
    sign, body = ("-" if text[:1] == "-" else ""), text[1:] if text[:1] in ("+", "-") else text
    if body.lower() in _SPECIAL:
        return dict.fromkeys(_PATTERNS, float(sign + body.replace("∞", "inf")))
    found: dict[str, int | float] = {}
    is_percent, body = body.endswith("%"), body.removesuffix("%").rstrip()
    for mark, pattern in _PATTERNS.items():
        if len(body) > _LONGEST or not (match := pattern.fullmatch(body)):
            continue
        whole = match["whole"].replace(match["group"] or " ", "")
        if match["fraction"] is None and not match["exponent"] and not is_percent:
            found[mark] = int(sign + whole)
            continue
        digits = f"{sign}{whole or 0}.{match['fraction'] or 0}{match['exponent'] or ''}"
        value = float(Decimal(digits).scaleb(-2) if is_percent else digits)
        if math.isfinite(value):
            found[mark] = value
    return found


def looks_like(text: str) -> bool:
    """Whether to take it for a number where no type is declared. `007`, `100 200`, `3.` and `Nan` are labels."""
    return len(text) <= _LONGEST and bool(readings(str(text))) and not _UNLIKE_A_QUANTITY.fullmatch(text)


def is_rounded(typed: str, value: float, stored: float) -> bool:
    """Whether the cell is what a spreadsheet, which keeps 15 digits and may show fewer, made of the stored number."""
    if not (isinstance(value, int) or math.isfinite(value)) or not (isinstance(stored, int) or math.isfinite(stored)):
        return False
    exact, cell = Decimal(repr(stored)), Decimal(repr(value))
    digits, kept = (len("".join(map(str, one.as_tuple().digits)).rstrip("0")) for one in (exact, cell))
    if isinstance(stored, int) and abs(stored) >= 10**11 and "e+" in typed.lower() and kept <= 6 < digits:
        return cell == Decimal(f"{exact:.5e}")
    return kept <= 15 < digits and abs(exact - cell) < Decimal(1).scaleb(exact.adjusted() - 14)
