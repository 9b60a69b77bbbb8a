"""Python values made fit for JSON, or refused with the place that is not."""

from datetime import date, time
from enum import Enum
from pathlib import PurePath
from typing import Any

from tierlab.storage.jsonfile import MAX_DEPTH


class UnfitValueError(ValueError):
    pass


def _too_deep() -> UnfitValueError:
    return UnfitValueError(f"It is nested more than {MAX_DEPTH} levels deep, or contains itself.")


def _from_array(value: Any) -> Any:
    """numpy's and pandas' values, recognised without importing either."""
    if isinstance(value, date) and value != value:  # pandas' missing time.
        return None
    dtype = getattr(value, "dtype", None)
    if dtype is None or isinstance(value, type) or not hasattr(value, "tolist"):
        return value
    if hasattr(value, "units") or hasattr(value, "unit"):
        raise UnfitValueError("Its unit would be lost. Store the bare number, and declare the unit on the field.")
    if hasattr(value, "keys") and any(isinstance(label, str) for label in value.keys()):  # noqa: SIM118 - a Series.
        raise UnfitValueError("Its labels would be lost. Store its to_dict(), or its tolist().")
    kind = getattr(dtype, "kind", "")
    if kind in ("M", "m") and str(dtype).endswith("64[ns]"):  # At this precision `tolist` gives bare integers.
        value = value.astype(str(dtype).replace("[ns]", "[us]"))
    return value.tolist()


def without_arrays(value: Any, depth: int = 0) -> Any:
    if depth > MAX_DEPTH:
        raise _too_deep()
    value = _from_array(value)
    if isinstance(value, dict):
        return {_from_array(key): without_arrays(item, depth + 1) for key, item in value.items()}
    if isinstance(value, list):
        return [without_arrays(item, depth + 1) for item in value]
    if type(value) is tuple:
        return tuple(without_arrays(item, depth + 1) for item in value)
    return value


def plain(value: Any, place: str, depth: int = 0) -> Any:
    """Only what JSON holds. Dates become ISO text, paths POSIX text, and tuples and arrays lists."""
    if depth > MAX_DEPTH:
        raise _too_deep()
    value = _from_array(value)
    if isinstance(value, Enum):
        return plain(value.value, place, depth + 1)
    if value is None or isinstance(value, str | int | float):
        return value
    if isinstance(value, date | time):
        return value.isoformat()
    if isinstance(value, PurePath):
        return value.as_posix()
    if isinstance(value, list | tuple):
        return [plain(item, f"{place}[{index}]", depth + 1) for index, item in enumerate(value)]
    if isinstance(value, dict):
        for key in value:
            if not isinstance(key, str):
                raise UnfitValueError(f"{place} has the key {key!r}, and JSON's keys are text. Use {str(key)!r}.")
        return {key: plain(item, f"{place}[{key!r}]", depth + 1) for key, item in value.items()}
    raise UnfitValueError(
        f"{place} is of type {type(value).__name__}, which JSON cannot hold. "
        "Use numbers, text, dates, paths, lists and dicts, or keep it in a file."
    )
