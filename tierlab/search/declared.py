"""What a field is declared to hold. It reads annotations, since importing pydantic takes longer than a search."""

from collections.abc import Iterator, Mapping
from contextlib import suppress
from datetime import date
from decimal import Decimal
from typing import Annotated, Any, Literal, get_args, get_origin

from tierlab.meta.attr import declared_on
from tierlab.meta.schema import Schema

Kind = Literal["integer", "number", "boolean", "date", "other"]

NUMERIC = ("integer", "number")
ANSWERS = dict.fromkeys(("true", "yes", "y", "on", "1"), True) | dict.fromkeys(("false", "no", "n", "off", "0"), False)
_KINDS: dict[type, Kind] = {bool: "boolean", int: "integer", float: "number", Decimal: "number", date: "date"}


class Declared:
    """Keys may lie inside a field, as `humidity.mean` does."""

    def __init__(self, cls: type, schema: Schema | None, keys: list[str]) -> None:
        self._types: dict[str, Any] = {}
        self._units: Mapping[str, str | None] = {}
        self._kinds: dict[str, Kind | None] = {}
        if schema and schema.given_model:
            fields = _fields_of(schema.given_model)
            self._types, self._units = {key: fields.get(key) for key in keys}, schema.units
        elif schema:
            attrs = declared_on(cls)
            self._types = {key: date if key == "started" else attrs[key].json_type for key in keys}
            self._units = {key: attrs[key].unit for key in keys}

    def _path(self, key: str) -> list[str]:
        path = [key] if key in self._types else key.split(".")
        return path if path[0] in self._types else []

    def unit(self, key: str) -> str | None:
        return self._units.get(path[0]) if (path := self._path(key)) else None

    def kind(self, key: str) -> Kind | None:
        """Of the value, or of a list's items. None if it is not declared."""
        if key not in self._kinds:
            if not (path := self._path(key)):
                return None
            kinds = set(map(_kind_of, _leaves(self._types[path[0]], path[1:])))
            self._kinds[key] = kinds.pop() if len(kinds) == 1 else "number" if kinds == set(NUMERIC) else "other"
        return self._kinds[key]


def _fields_of(model: Any) -> dict[str, Any]:
    return {info.alias or name: info.annotation for name, info in model.model_fields.items()}


def _leaves(annotation: Any, path: list[str]) -> Iterator[Any]:
    """The types that a value at this path may have, through unions and lists."""
    origin, arguments = get_origin(annotation), get_args(annotation)
    if origin is Annotated:
        yield from _leaves(arguments[0], path)
    elif origin is Literal:
        yield from (type(one) for one in arguments if one is not None)
    elif isinstance(origin, type) and issubclass(origin, Mapping):
        yield from _leaves(arguments[-1], path[1:]) if path and arguments else [dict]
    elif arguments:
        for one in arguments:
            if one not in (type(None), ...):
                yield from _leaves(one, path)
    elif path and hasattr(annotation, "model_fields"):
        yield from _leaves(_fields_of(annotation).get(path[0]), path[1:])
    else:
        yield None if path else annotation


def _kind_of(leaf: Any) -> Kind:
    return next((_KINDS[base] for base in getattr(leaf, "__mro__", ()) if base in _KINDS), "other")


def read_as(kind: Kind | None, value: Any) -> Any:
    """A number or a boolean that is stored as text, as Python reads it. Anything else stays as it is."""
    if kind != "boolean" and kind not in NUMERIC:
        return value
    if isinstance(value, list):
        return [read_as(kind, item) for item in value]
    if not isinstance(value, str):
        return value
    if kind == "boolean":
        return ANSWERS.get(value.lower(), value)
    with suppress(ValueError):
        whole = int(value)
        if kind == "integer" or abs(whole) > 2**53:  # A float would lose digits.
            return whole
    with suppress(ValueError):
        return float(value)
    return value
