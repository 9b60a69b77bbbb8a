"""From a cell to the JSON text that is stored."""

import json
import re
from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import dataclass
from datetime import date, datetime, time
from decimal import Decimal
from pathlib import Path
from typing import Any, TypeVar

from tierlab.errors import LimitError
from tierlab.meta.errors import MetaValidationError
from tierlab.meta.schema import Schema
from tierlab.search import units
from tierlab.sheets import cells, dates, numbers
from tierlab.sheets.columns import Column
from tierlab.sheets.declared import Kind
from tierlab.sheets.errors import AmbiguousCellError, CellError
from tierlab.storage import jsonfile

T = TypeVar("T")

# Up to here a float holds every integer.
_EXACT_IN_FLOAT = 2**53
_ANSWERS = cells.BOOLEANS | dict.fromkeys(("yes", "y", "1", "x", "✓", "ja", "oui"), True)
_ANSWERS |= dict.fromkeys(("no", "n", "0", "nein", "non"), False)
_QUANTITY = re.compile(r"([-+−]?[\d.,]+(?:[eE][-+]?\d+)?)\s*([^\d\s.,].{0,40})")


@dataclass(frozen=True)
class Convention:
    """A decimal mark, or an order of dates. The user's choice binds every cell, and a guess only ambiguous ones."""

    option: str
    chosen: str | None
    guessed: str | None

    def pick(self, readings: Mapping[str, T], describe: Callable[[T], str], fault: str) -> T:
        if self.chosen and readings and self.chosen not in readings:
            what = "decimal mark" if self.option == "decimal" else "order"
            raise CellError(f"{fault} with the {what} {self.chosen!r}.")
        if not readings:
            raise CellError(f"{fault}.")
        if (way := self.chosen or self.guessed or "") in readings:
            return readings[way]
        if len(set(map(repr, readings.values()))) > 1:
            raise AmbiguousCellError(self.option, {way: describe(value) for way, value in readings.items()})
        return next(iter(readings.values()))


def without_unit(cell: str, unit: str | None) -> str:
    """`150 °C` under a heading in °C is 150, however the unit is typed. Under wt%, `1 wt%` and `1%` are both 1."""
    if not unit or cell == unit:
        return cell
    if cell.endswith(unit):
        return type(cell)(cell.removesuffix(unit).rstrip())
    if (match := _QUANTITY.fullmatch(cell)) and units.same(match[2], unit):
        return type(cell)(match[1])
    return type(cell)(cell[:-1].rstrip()) if "%" in unit and cell.endswith("%") else cell


def _list_items(cell: str, item: Kind | None) -> list[str]:
    """A comma with no space after it may be part of a name, as in `1,8-diiodooctane`."""

    def split(pattern: str, text: str) -> list[str]:
        return list(filter(None, map(str.strip, re.split(pattern, text))))

    def is_several(part: str) -> bool:
        if item is None or item.name == "any":
            return all(numbers.readings(one) or one.casefold() in cells.BOOLEANS for one in split(",", part))
        if item.name == "choice":
            return part.casefold() not in (str(one).casefold() for one in item.choices)
        return item.name != "text"

    if re.search(r"[;\n]", cell):
        return split(r"[;\n]", cell)
    return [one for part in split(r",(?!\S)", cell) for one in (split(",", part) if is_several(part) else [part])]


class ColumnReader:
    def __init__(self, column: Column, schema: Schema, decimal: Convention, date_order: Convention) -> None:
        self._column, self._schema, self._decimal, self._date_order = column, schema, decimal, date_order
        self._known: dict[tuple[type, str], str] = {}

    def read(self, cell: str) -> str:
        """Raises `CellError`."""
        if (key := (type(cell), cell)) not in self._known:
            self._known[key] = self._checked(cell)
        return self._known[key]

    def _checked(self, cell: str) -> str:
        column = self._column
        if isinstance(cell, cells.Uncalculated):
            raise CellError("is a formula with no saved result. Open the workbook in a spreadsheet, and save it.")
        if cells.is_formula_error(cell):
            raise CellError("is the spreadsheet's sign of a failed formula. Mend it, or empty the cell.")
        if column.role != "declared":
            stays_text = isinstance(cell, cells.Text) and not column.chosen_type
            return jsonfile.dumps(str(cell) if stays_text else self._candidates(cell, column.kind)[0])
        reason = ""
        for text in map(jsonfile.dumps, self._candidates(cell, column.kind)):
            try:
                self._schema.check_texts({column.key: text}, Path())
            except MetaValidationError as error:
                reason = reason or error.reasons[column.key]
            else:
                return text
        raise CellError(f"is refused. {reason}")

    def _candidates(self, cell: str, kind: Kind) -> list[Any]:
        """The values that the cell could be, likeliest first."""
        match kind.name:
            case "text":
                return [str(cell)]
            case "number":
                value = self._number(cell)
                is_float = self._column.role == "declared" or self._column.has_fractions
                return [float(value) if is_float and abs(value) <= _EXACT_IN_FLOAT else value]
            case "integer":
                return [self._integer(cell)]
            case "boolean":
                if cell.casefold() not in _ANSWERS:
                    raise CellError("is neither true nor false. Use one of those, or yes or no.")
                return [_ANSWERS[cell.casefold()]]
            case "date" | "datetime":
                return self._dates(cell, kind)
            case "time":
                return [str(cell) if (clock := dates.time_of_day(cell)) is None else clock.isoformat()]
            case "choice":
                spelt = [one for one in kind.choices if isinstance(one, str) and one.casefold() == cell.casefold()]
                return [str(cell), *spelt] if spelt else self._loose(cell)
            case "list" if not cell.startswith("["):
                return [[self._item(part, kind.item or Kind("text")) for part in _list_items(cell, kind.item)]]
            case "any":
                return [str(cell), *self._loose(cell)] if isinstance(cell, cells.Text) else self._loose(cell)
        if cell.casefold() in cells.BOOLEANS or numbers.looks_like(cell):
            return self._loose(cell)
        try:
            return [cells.parse_json(cell)]
        except LimitError:
            raise CellError(f"is nested more than {jsonfile.MAX_DEPTH} levels deep.") from None
        except ValueError as error:
            raise CellError(f'is not JSON, such as ["a", 1] or {{"a": 1}}: {getattr(error, "msg", error)}.') from None

    def _item(self, part: str, kind: Kind) -> Any:
        candidates = self._candidates(part, kind)
        return next((one for one in candidates if one in kind.choices), candidates[0])

    def _loose(self, cell: str) -> list[Any]:
        if cell.casefold() in cells.BOOLEANS:
            return [cells.BOOLEANS[cell.casefold()], str(cell)]
        if numbers.looks_like(without_unit(cell, self._column.unit)):
            return [self._number(cell), str(cell)]
        return [json.loads(cell), str(cell)] if cells.is_json(cell) else [str(cell)]

    def _number(self, cell: str) -> int | float:
        unit = self._column.unit
        readings = numbers.readings(str(without_unit(cell, unit)))
        if isinstance(cell, cells.Number) and "." in readings:
            return readings["."]
        return self._decimal.pick(readings, repr, f"is not a number{f' in {unit}' if unit else ''}")

    def _integer(self, cell: str) -> int:
        readings = numbers.readings(str(without_unit(cell, self._column.unit)))
        whole = {value for value in readings.values() if isinstance(value, int)}
        # `1,234` can only be the whole number, unless the sheet is known to have that decimal mark.
        is_open = not (self._decimal.chosen or self._decimal.guessed or isinstance(cell, cells.Number))
        if is_open and whole and not any(isinstance(one, float) and one.is_integer() for one in readings.values()):
            return whole.pop()
        value = self._number(cell)
        if isinstance(value, float) and not value.is_integer():
            raise CellError("is not a whole number.")
        return int(Decimal(repr(value)))

    def _dates(self, cell: str, kind: Kind) -> list[str]:
        readings = dates.readings(str(cell)) if self._date_order.chosen else dates.likely_readings(cell)
        day = self._date_order.pick(readings, dates.in_words, "is not a date, such as 2025-03-31")
        if self._column.role != "declared":
            is_iso = re.fullmatch(r"\d{4}-\d\d-\d\dT\d\d:[\d:.]+(Z|[-+][\d:]+)?", cell)
            return [str(cell) if is_iso else day.isoformat()]
        moment = day if isinstance(day, datetime) else datetime.combine(day, time())
        if kind.name == "date":
            if moment.time() != time():
                raise CellError(f"has a time of day, and {self._column.key} holds only a date.")
            return [moment.date().isoformat()]
        candidates = [moment]
        with suppress(ValueError, OverflowError, OSError):  # Windows knows no local time before 1970.
            candidates.append(moment.astimezone())
        return [one.isoformat() for one in candidates]


def same_value(first: Any, second: Any) -> bool:
    """A spreadsheet does not tell 2 from 2.0, so neither does this. True is not 1, and NaN is NaN."""
    if isinstance(first, list) and isinstance(second, list):
        return len(first) == len(second) and all(map(same_value, first, second))
    if isinstance(first, dict) and isinstance(second, dict):
        return first.keys() == second.keys() and all(same_value(first[key], second[key]) for key in first)
    if isinstance(first, bool) != isinstance(second, bool):
        return False
    return bool(first == second or (first != first and second != second))


def same_moment(first: Any, second: Any) -> bool:
    """Whether two texts are one date or time, however each is written."""

    def parsed(text: Any) -> date | None:
        found = set(dates.readings(text).values()) if isinstance(text, str) else set()
        return found.pop() if len(found) == 1 else None

    return parsed(first) is not None and parsed(first) == parsed(second)
