"""The one reader of typed text. It gives a value, or raises a question with its answers, or a refusal.

The browser's src/form/typed.ts reads as this does, and both are tested with tests/typed-text.json.
"""

import json
import re
from collections.abc import Callable, Mapping
from contextlib import suppress
from datetime import datetime, time
from decimal import Decimal
from typing import Any, NamedTuple, TypeVar

from tierlab.errors import LimitError
from tierlab.meta.kinds import Kind
from tierlab.meta.typed import cells, dates, numbers, units
from tierlab.storage import jsonfile

T = TypeVar("T")

# Up to here a float holds every integer.
_EXACT_IN_FLOAT = 2**53
ANSWERS = cells.BOOLEANS | dict.fromkeys(("yes", "y", "on", "1", "x", "✓", "ja", "oui"), True)
ANSWERS |= dict.fromkeys(("no", "n", "off", "0", "nein", "non"), False)
_QUANTITY = re.compile(rf"({numbers.LEADING.pattern})\s*([^\d\s.,].{{0,40}})")


class RefusedError(ValueError):
    """The text gives no value. The message goes on from the text: "is not a number."."""


class QuestionError(RefusedError):
    """The text can be read in several ways. `choices` has what it would mean with each value of the `option`."""

    def __init__(self, option: str, choices: dict[str, str]) -> None:
        super().__init__(f"could be {' or '.join(choices.values())}.")
        self.option, self.choices = option, choices


class Convention(NamedTuple):
    """A decimal mark, or an order of dates. The user's choice binds every cell, and a guess only ambiguous ones."""

    option: str
    chosen: str | None
    guessed: str | None

    def pick(self, readings: Mapping[str, T], describe: Callable[[T], str], fault: str) -> T:
        if self.chosen and readings and self.chosen not in readings:
            what = "decimal mark" if self.option == "decimal" else "order"
            raise RefusedError(f"{fault} with the {what} {self.chosen!r}.")
        if not readings:
            raise RefusedError(f"{fault}.")
        if (way := self.chosen or self.guessed or "") in readings:
            return readings[way]
        if len(set(map(repr, readings.values()))) > 1:
            raise QuestionError(self.option, {way: describe(value) for way, value in readings.items()})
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


def read(text: str, kind: Kind) -> Any:
    """The value, as JSON holds it, of a text that has no neighbours to show how it is written."""
    decimal = Convention("decimal", None, None if "," in text else ".")
    return Reader(kind, decimal, Convention("date_order", None, None)).candidates(text.strip())[0]


class Reader:
    def __init__(self, kind: Kind, decimal: Convention, date_order: Convention) -> None:
        self._kind, self._decimal, self._date_order = kind, decimal, date_order

    def candidates(self, cell: str) -> list[Any]:
        """The values that the text could be, likeliest first. A declared field takes the first that is valid."""
        return self._candidates(cell, self._kind)

    def _candidates(self, cell: str, kind: Kind) -> list[Any]:
        match kind.name:
            case "text":
                return [str(cell)]
            case "number":
                value = self._number(cell)
                return [float(value) if kind.is_float and abs(value) <= _EXACT_IN_FLOAT else value]
            case "integer":
                return [self._integer(cell)]
            case "boolean":
                if cell.casefold() not in ANSWERS:
                    raise RefusedError("is neither true nor false. Use one of those, or yes or no.")
                return [ANSWERS[cell.casefold()]]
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
            raise RefusedError(f"is nested more than {jsonfile.MAX_DEPTH} levels deep.") from None
        except ValueError as error:
            raise RefusedError(
                f'is not JSON, such as ["a", 1] or {{"a": 1}}: {getattr(error, "msg", error)}.'
            ) from None

    def _item(self, part: str, kind: Kind) -> Any:
        candidates = self._candidates(part, Kind("json") if kind.name == "list" else kind)
        return next((one for one in candidates if one in kind.choices), candidates[0])

    def _loose(self, cell: str) -> list[Any]:
        if cell.casefold() in cells.BOOLEANS:
            return [cells.BOOLEANS[cell.casefold()], str(cell)]
        if numbers.looks_like(without_unit(cell, self._kind.unit)):
            return [self._number(cell), str(cell)]
        return [json.loads(cell), str(cell)] if cells.is_json(cell) else [str(cell)]

    def _number(self, cell: str) -> int | float:
        unit = self._kind.unit
        readings = numbers.readings(str(without_unit(cell, unit)))
        if isinstance(cell, cells.Number) and "." in readings:
            return readings["."]
        return self._decimal.pick(readings, repr, f"is not a number{f' in {unit}' if unit else ''}")

    def _integer(self, cell: str) -> int:
        readings = numbers.readings(str(without_unit(cell, self._kind.unit)))
        whole = {value for value in readings.values() if isinstance(value, int)}
        # `1,234` can only be the whole number, unless the sheet is known to have that decimal mark.
        is_open = not (self._decimal.chosen or self._decimal.guessed or isinstance(cell, cells.Number))
        if is_open and whole and not any(isinstance(one, float) and one.is_integer() for one in readings.values()):
            return whole.pop()
        value = self._number(cell)
        if isinstance(value, float) and not value.is_integer():
            raise RefusedError("is not a whole number.")
        return int(Decimal(repr(value)))

    def _dates(self, cell: str, kind: Kind) -> list[str]:
        readings = dates.readings(str(cell)) if self._date_order.chosen else dates.likely_readings(cell)
        day = self._date_order.pick(readings, dates.in_words, "is not a date, such as 2025-03-31")
        if not self._kind.is_declared:
            is_iso = re.fullmatch(r"\d{4}-\d\d-\d\dT\d\d:[\d:.]+(Z|[-+][\d:]+)?", cell)
            return [str(cell) if is_iso else day.isoformat()]
        moment = day if isinstance(day, datetime) else datetime.combine(day, time())
        if kind.name == "date":
            if moment.time() != time():
                raise RefusedError("has a time of day, and the field holds only a date.")
            return [moment.date().isoformat()]
        candidates = [moment]
        with suppress(ValueError, OverflowError, OSError):  # Windows knows no local time before 1970.
            candidates.append(moment.astimezone())
        return [one.isoformat() for one in candidates]
