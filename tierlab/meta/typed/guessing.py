"""What a whole column, or the whole sheet, shows about how its cells are written."""

from collections import Counter
from collections.abc import Callable, Collection, Iterable, Mapping

from tierlab.meta.kinds import Name
from tierlab.meta.typed import cells, dates, numbers


def _is_any_json(cell: str) -> bool:
    return cells.is_json(cell) or cell.casefold() in cells.BOOLEANS or numbers.looks_like(cell)


FITS: dict[Name, Callable[[str], bool]] = {
    "number": lambda cell: isinstance(cell, cells.Number) or numbers.looks_like(cell),
    "boolean": lambda cell: cell.casefold() in cells.BOOLEANS,
    "date": dates.looks_like,
}


def _telling(values: Iterable[str]) -> list[str]:
    is_silent = (cells.Text, cells.Uncalculated)
    return [cell for cell in values if cell and not isinstance(cell, is_silent) and not cells.is_formula_error(cell)]


def column_type(values: Iterable[str]) -> Name:
    """The type that every cell fits."""
    distinct = set(_telling(values))
    for name, fits in FITS.items():
        if distinct and all(map(fits, distinct)):
            return name
    # A date that does not exist is a slip to point out, and no reason to store all the others as text.
    if 2 * sum(map(dates.looks_like, distinct)) >= len(distinct) > 0 and all(
        dates.looks_like(cell) or (dates.has_date_shape(cell) and len(cell) == 10) for cell in distinct
    ):
        return "date"
    is_json = all(map(_is_any_json, distinct)) and any(cell[0] != '"' for cell in distinct)
    return "json" if is_json else "text"


def tally(values: Iterable[str]) -> Counter[Name]:
    """How many cells would be of each kind, each on its own."""
    found: Counter[Name] = Counter()
    for cell, count in Counter(_telling(values)).items():
        found["list" if cell[0] == "[" and cells.is_json(cell) else column_type([cell])] += count
    return found


def odd_one_out(values: Collection[str]) -> str | None:
    """In a column of text that is at least half numbers or dates, the first cell that is not."""
    telling = _telling(values)
    for fits in (FITS["number"], FITS["date"]):
        if 2 * sum(map(fits, telling)) >= len(telling):
            return next((cell for cell in telling if not fits(cell)), None)
    return None


def has_fractions(values: Iterable[str], mark: str) -> bool:
    for cell in values:
        found = numbers.readings(str(cell))
        way = "." if isinstance(cell, cells.Number) else mark
        if isinstance(found.get(way, next(iter(found.values()), None)), float):
            return True
    return False


def evidence(values: Iterable[str], readings: Callable[[str], Mapping[str, object]]) -> set[str]:
    """Each decimal mark, or order of dates, that is the only one to fit some cell."""
    found = (readings(str(cell)) for cell in set(values) if cell and not isinstance(cell, cells.Number | cells.Moment))
    return {next(iter(possible)) for possible in found if len(possible) == 1}
