"""Dates and times as spreadsheets write them."""

import re
from contextlib import suppress
from datetime import date, datetime, time
from functools import lru_cache

ORDERS = ("dmy", "mdy", "ymd")

_MONTH_NAMES = "january february march april may june july august september october november december"
_MONTHS = {form: number for number, name in enumerate(_MONTH_NAMES.split(), 1) for form in (name, name[:3])}
_MONTHS["sept"] = 9
_FLAGS = re.IGNORECASE | re.ASCII
_TIME = (
    r"(?P<hour>\d\d?)(?P<rest>:\d\d(?::\d\d(?:[.,]\d{1,9})?)?) ?(?P<half>[ap]m)? ?(?P<zone>Z|UTC|[-+]\d\d(?::?\d\d)?)?"
)
_TIME_ALONE = re.compile(_TIME, _FLAGS)
_TIME_AFTER = re.compile(rf"(?P<day>.+?)(?:T|,? +){_TIME}", _FLAGS)
_IN_DIGITS = re.compile(r"(\d{1,4})([-/.]) ?(\d\d?)\2 ?(\d{1,4})", _FLAGS)
_DAY, _MONTH, _YEAR = r"(?P<d>\d\d?)(?:st|nd|rd|th|\.)?", r"(?P<m>[a-z]{3,9})\.?", r",?[-/ ](?P<y>\d{4}|\d\d)"
_IN_WORDS = [re.compile(f"{first}[-/ ]{second}{_YEAR}", _FLAGS) for first, second in ((_DAY, _MONTH), (_MONTH, _DAY))]
_LIKE_A_LABEL = re.compile(r"\d\d?[-.]\d\d?[-.]\d\d")


def _date(year: str, month: str | int, day: str) -> date | None:
    if len(year) not in (2, 4):
        return None
    century = 0 if len(year) == 4 else 2000 if int(year) < 69 else 1900
    try:
        return date(century + int(year), int(month), int(day))
    except ValueError:
        return None


def _days(text: str) -> dict[str, date | None]:
    if match := _IN_DIGITS.fullmatch(text):
        first, _, second, third = match.groups()
        if len(first) == 4:
            return dict.fromkeys(ORDERS, _date(first, second, third))
        return {
            "dmy": _date(third, second, first),
            "mdy": _date(third, first, second),
            "ymd": _date(first, second, third),
        }
    for pattern in _IN_WORDS:
        if match := pattern.fullmatch(text):
            return dict.fromkeys(ORDERS, _date(match["y"], _MONTHS.get(match["m"].lower(), 0), match["d"]))
    return {}


def _time(match: re.Match[str]) -> time | None:
    hour, half = int(match["hour"]), (match["half"] or "").lower()
    if half and not 1 <= hour <= 12:
        return None
    hour = hour % 12 + 12 * (half == "pm") if half else hour
    with suppress(ValueError):
        return time.fromisoformat(f"{hour:02}{match['rest']}{(match['zone'] or '').upper().replace('UTC', 'Z')}")
    return None


def time_of_day(text: str) -> time | None:
    match = _TIME_ALONE.fullmatch(text)
    return _time(match) if match else None


@lru_cache(maxsize=4096)
def readings(text: str) -> dict[str, date]:
    """The date, or the date and time, that the text gives in each order of day, month and year that fits."""
    text = text.replace("\u202f", " ").replace("\u00a0", " ")
    match = _TIME_AFTER.fullmatch(text) if len(text) < 60 else None
    days = {order: day for order, day in _days(match["day"] if match else text).items() if day}
    if not match:
        return days
    clock = _time(match)
    return {} if clock is None else {order: datetime.combine(day, clock) for order, day in days.items()}


def likely_readings(text: str) -> dict[str, date]:
    """Nobody puts a two-digit year first unless they say so, nor the month first between dots if the day fits."""
    found = readings(str(text))
    if "dmy" in found and re.match(r"\d\d?\.", text):
        return {"dmy": found["dmy"]}
    return {order: day for order, day in found.items() if order != "ymd"}


def looks_like(text: str) -> bool:
    """Whether to take it for a date where no type is declared. `1.2.10` is a version."""
    return 6 <= len(text) < 60 and bool(likely_readings(text)) and not _LIKE_A_LABEL.fullmatch(text)


def has_date_shape(text: str) -> bool:
    """True for `31/02/2025` too."""
    return _IN_DIGITS.fullmatch(text) is not None


def in_words(day: date) -> str:
    return f"{day.day} {_MONTH_NAMES.split()[day.month - 1].title()} {day.year}"
