"""Finding the row of headings, and comparing a heading with a field's key and unit."""

import re
import unicodedata
from collections.abc import Collection, Mapping
from itertools import islice

from tierlab.meta.typed import cells, units
from tierlab.sheets.grid import HEAD_ROWS

IDENTITIES = ("name", "id")
# In place of a unit, this tells a field that is called `name` or `id` from the column that names the tier.
FIELD_MARK = "field"

_IGNORED = re.compile(r"[\s_\u200b\ufeff]+")


def fold(text: str) -> str:
    return _IGNORED.sub("", unicodedata.normalize("NFKC", text)).casefold()


def heading_for(key: str, unit: str | None, keys: Collection[str]) -> str:
    """What an export calls a field, so that an import takes it for no other of these keys."""
    mark = unit or (FIELD_MARK if fold(key) in IDENTITIES else None)
    heading = units.label(key, mark)
    return f"{key} [{mark}]" if heading != key and heading in keys else heading


def known_forms(keys: Collection[str]) -> set[str]:
    return {fold(form) for key in (*keys, *IDENTITIES) for form in (key, units.split(key)[0])}


def count_known(row: list[str], known: Collection[str]) -> int:
    return len({form for cell in row if cell and (form := fold(units.split(cell)[0])) in known})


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
