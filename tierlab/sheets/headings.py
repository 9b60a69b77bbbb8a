"""Finding the row of headings, and comparing a heading with a field's key and unit."""

import re
import unicodedata
from collections.abc import Collection, Mapping
from itertools import islice

from tierlab.sheets import cells
from tierlab.sheets.grid import HEAD_ROWS

IDENTITIES = ("name", "id")
# In place of a unit, this tells a field that is called `name` or `id` from the column that names the tier.
FIELD_MARK = "field"

_BRACKETS = re.compile(r"(.*?\S)\s*(?:\((.*)\)|\[(.*)\])", re.DOTALL)
_IGNORED = re.compile(r"[\s_\u200b\ufeff]+")


def fold(text: str) -> str:
    return _IGNORED.sub("", unicodedata.normalize("NFKC", text)).casefold()


def split_unit(heading: str) -> tuple[str, str | None]:
    match = _BRACKETS.fullmatch(heading) if heading.endswith((")", "]")) and len(heading) < 500 else None
    return (match[1], (match[2] or match[3] or "").strip() or None) if match else (heading, None)


def _plain_unit(unit: str) -> str:
    unit = unicodedata.normalize("NFKC", unit.replace("º", "°").replace("˚", "°"))
    unit = re.sub(r"[\s^]", "", unit).replace("μ", "u").replace("−", "-")
    return re.sub(r"(?i)^(?:°|deg\.?)([cf])\b", lambda match: match[1].upper(), unit)


def same_unit(first: str, second: str) -> bool:
    """Ways to type one symbol are the same. Case counts, since mW is not MW."""
    return _plain_unit(first) == _plain_unit(second)


def known_forms(keys: Collection[str]) -> set[str]:
    return {fold(split_unit(key)[0]) for key in (*keys, *IDENTITIES)}


def count_known(row: list[str], known: Collection[str]) -> int:
    return len({form for cell in row if cell and (form := fold(split_unit(cell)[0])) in known})


def find_header(rows: Mapping[int, list[str]], known: Collection[str]) -> int:
    """The headings are no lower than the first of the fullest rows, unless a lower row has `name` or `id` in it."""
    head = dict(islice(rows.items(), HEAD_ROWS))
    filled = {number: sum(map(bool, row)) for number, row in head.items()}
    fullest = max(filled, key=filled.__getitem__)

    def score(number: int) -> tuple[int, bool, bool]:
        row = head[number]
        is_wide = filled[number] >= max(2, 0.7 * filled[fullest])
        return count_known(row, known), is_wide, not any(map(cells.looks_typed, row))

    return max((number for number in head if number <= fullest or count_known(head[number], IDENTITIES)), key=score)
