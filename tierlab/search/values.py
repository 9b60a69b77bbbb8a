"""Stored JSON values, read as numbers, dates and nested fields."""

import re
from collections.abc import Iterator, Mapping
from contextlib import suppress
from datetime import datetime, timedelta
from typing import Any

from tierlab.meta.kinds import CLOCK, NUMERIC, STORED_DATE, ZONE, Name

_TYPED_DATE = re.compile(rf"(\d{{4}})(?:-(\d\d?)(?:-(\d\d?)(?:[T ]({CLOCK})({ZONE}))?)?)?", re.ASCII)
# The texts that pydantic takes for a boolean.
_STORED_BOOLEANS = dict.fromkeys(("true", "yes", "y", "on", "1"), True)
_STORED_BOOLEANS |= dict.fromkeys(("false", "no", "n", "off", "0"), False)


def read_as(kind: Name | None, value: Any) -> Any:
    """A number or a boolean that is stored as text, as Python reads it. Anything else stays as it is."""
    if kind != "boolean" and kind not in NUMERIC:
        return value
    if isinstance(value, list):
        return [read_as(kind, item) for item in value]
    if not isinstance(value, str):
        return value
    if kind == "boolean":
        return _STORED_BOOLEANS.get(value.lower(), value)
    with suppress(ValueError):
        whole = int(value)
        if kind == "integer" or abs(whole) > 2**53:  # A float would lose digits.
            return whole
    with suppress(ValueError):
        return float(value)
    return value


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
