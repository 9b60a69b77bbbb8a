"""Stored JSON values and typed ones, read as numbers, dates and nested fields."""

import re
from collections.abc import Iterator, Mapping
from datetime import datetime, timedelta
from typing import Any

_NUMBER = re.compile(r"[+-]?(?:(?:\d+\.?\d*|\.\d+)(?:e[+-]?\d+)?|inf(?:inity)?)", re.IGNORECASE | re.ASCII)
_CLOCK = r"\d\d:\d\d(?::\d\d(?:\.\d+)?)?"
_ZONE = r"(?:Z|[+-]\d\d(?::?\d\d)?)?"
STORED_DATE = re.compile(rf"\d{{4}}-\d\d-\d\d(?:[T ]{_CLOCK}{_ZONE})?", re.ASCII)
_TYPED_DATE = re.compile(rf"(\d{{4}})(?:-(\d\d?)(?:-(\d\d?)(?:[T ]({_CLOCK})({_ZONE}))?)?)?", re.ASCII)


def number(text: str) -> int | float | None:
    text = text.replace("\N{MINUS SIGN}", "-")
    if not _NUMBER.fullmatch(text):
        return None
    return int(text) if text.lstrip("+-").isdigit() else float(text)


def leading_number(text: str) -> str:
    """As it is written. Empty if the text does not start with a number."""
    match = _NUMBER.match(text.replace("\N{MINUS SIGN}", "-"))
    return text[: match.end()] if match else ""


def _local(time: datetime) -> datetime:
    try:
        return (time.astimezone() if time.tzinfo else time).replace(tzinfo=None)
    except (OverflowError, OSError):  # Windows knows no local time before 1970.
        return time.replace(tzinfo=None)


def moment(text: str) -> datetime | None:
    """A stored ISO date or time, as the local clock showed it. A bare date is its midnight."""
    try:
        return _local(datetime.fromisoformat(text)) if STORED_DATE.fullmatch(text) else None
    except ValueError:
        return None


def period(text: str) -> tuple[datetime, datetime] | None:
    """The start of a typed year, month, day, minute or second, and the start of the next."""
    match = _TYPED_DATE.fullmatch(text)
    if not match:
        return None
    year, month, day, clock, zone = match.groups()
    try:
        start = datetime(int(year), int(month or 1), int(day or 1))
        if clock:
            start = _local(datetime.fromisoformat(f"{start.date()}T{clock}{zone}"))
            return start, start + timedelta(seconds={5: 60, 8: 1}.get(len(clock), 1e-6))
        if day:
            return start, start + timedelta(days=1)
        return start, (start + timedelta(days=31 if month else 366)).replace(day=1)
    except OverflowError:
        return start, datetime.max
    except ValueError:
        return None


def at(holder: Any, key: str) -> Any:
    """The value under a key such as `humidity.mean`, or None. A key with a dot in it wins over a nested one."""
    if isinstance(holder, list):
        return [value for item in holder if (value := at(item, key)) is not None] or None
    if not isinstance(holder, dict):
        return None
    value, dot = holder.get(key), -1
    while value is None and (dot := key.find(".", dot + 1)) >= 0:
        value = at(holder.get(key[:dot]), key[dot + 1 :])
    return value


def keys_in(fields: Mapping[str, Any]) -> Iterator[str]:
    """Each key that `at` knows, some perhaps twice."""
    for key, value in fields.items():
        yield key
        if isinstance(value, dict | list):
            for item in items(value):
                if isinstance(item, dict):
                    yield from (f"{key}.{inner}" for inner in keys_in(item))


def items(value: Any) -> Iterator[Any]:
    """What a list holds, however deep. Any other value stands for itself."""
    if isinstance(value, list):
        for item in value:
            yield from items(item)
    else:
        yield value


def texts_in(value: Any) -> Iterator[str]:
    if isinstance(value, str):
        yield value
    elif isinstance(value, dict | list):
        for item in value.values() if isinstance(value, dict) else value:
            yield from texts_in(item)
