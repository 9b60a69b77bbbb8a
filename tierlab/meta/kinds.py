"""What kind a field is: as it is declared, or else as most of its values are.

It reads annotations, since importing pydantic takes longer than a search.
"""

import re
from collections import Counter
from collections.abc import Mapping, Sequence
from datetime import date, datetime, time
from enum import EnumType
from types import UnionType
from typing import Annotated, Any, Literal, NamedTuple, Union, get_args, get_origin

from tierlab.meta.schema import Schema

Name = Literal["text", "integer", "number", "boolean", "date", "datetime", "time", "choice", "list", "json", "any"]
NUMERIC = ("integer", "number")

CLOCK, ZONE = r"\d\d:\d\d(?::\d\d(?:\.\d+)?)?", r"(?:Z|[+-]\d\d(?::?\d\d)?)?"
STORED_DATE = re.compile(rf"\d{{4}}-\d\d-\d\d(?:[T ]{CLOCK}{ZONE})?", re.ASCII)
_OF_TYPE: dict[Any, Name] = {
    **{str: "text", int: "integer", float: "number", bool: "boolean", list: "list", dict: "json"},
    **{date: "date", datetime: "datetime", time: "time", tuple: "list", set: "list", frozenset: "list"},
}
_OF_PACKAGE: dict[str, Name] = {"uuid": "text", "datetime": "text", "collections": "list", "pathlib": "text"}
_DEEPEST = 8


class Kind(NamedTuple):
    """`any` is for a field that takes several kinds."""

    name: Name
    choices: tuple[Any, ...] = ()
    item: "Kind | None" = None
    # Whether a whole number is stored as a float too.
    is_float: bool = False
    unit: str | None = None
    is_declared: bool = False

    @property
    def leaf(self) -> Name:
        """What a search compares: the value, or a list's items, with a choice as what its options are."""
        if self.name == "choice":
            return _merged([Kind(_OF_TYPE.get(type(one), "any")) for one in self.choices]).name
        return self.item.leaf if self.item else "date" if self.name == "datetime" else self.name


def declared(schema: Schema, key: str) -> Kind | None:
    """None unless it is declared. The key may lie inside a field, as `humidity.mean` does."""
    outer, *path = [key] if key in schema.declared else key.split(".")
    if outer not in schema.declared:
        return None
    annotation, unit = schema.annotation(outer)
    return _of_annotation(annotation, path)._replace(unit=unit, is_declared=True)


def _of_annotation(annotation: Any, path: list[str], depth: int = 0) -> Kind:
    def inner(one: Any, rest: list[str] = path) -> Kind:
        return _of_annotation(one, rest, depth + 1) if depth < _DEEPEST else Kind("any")

    cls, arguments = get_origin(annotation) or annotation, get_args(annotation)
    if cls is Annotated:
        return inner(arguments[0])
    if cls in (Union, UnionType):
        return _merged([inner(one) for one in arguments if one is not type(None)])
    if aliased := getattr(annotation, "__supertype__", None) or getattr(annotation, "__value__", None):
        return inner(aliased)
    if cls is Literal or isinstance(cls, EnumType):
        options = (getattr(one, "value", one) for one in arguments or annotation)
        return Kind("choice", tuple(one for one in options if one is not None))
    if not isinstance(cls, type):
        return Kind("any")
    if fields := getattr(cls, "model_fields", None):
        types = {info.alias or name: info.annotation for name, info in fields.items()}
        if getattr(cls, "__pydantic_root_model__", False):
            return inner(types["root"])
        return inner(types.get(path[0]), path[1:]) if path else Kind("json")
    if issubclass(cls, Mapping) or hasattr(cls, "__dataclass_fields__"):
        return Kind("json") if not path else inner(arguments[-1] if arguments else None, path[1:])
    if cls.__name__ == "Decimal" and not path:  # A search compares it as a number, but text keeps all its digits.
        return Kind("any", item=Kind("number"))
    name = next((_OF_TYPE[base] for base in cls.__mro__ if base in _OF_TYPE), None) or _of_library_type(cls)
    if name == "list":
        return Kind("list", item=_merged([inner(one) for one in arguments if one is not ...]))
    return Kind("any") if path else Kind(name, is_float=issubclass(cls, float))


def _of_library_type(cls: type) -> Name:
    """pydantic's `AwareDatetime`, `PastDate` and their like derive from nothing."""
    if cls.__module__.startswith("pydantic") and (end := re.search("Date(time)?$", cls.__name__)):
        return "datetime" if end[1] else "date"
    return _OF_PACKAGE.get(cls.__module__.partition(".")[0], "any")


def _merged(kinds: list[Kind]) -> Kind:
    names = {kind.name for kind in kinds}
    if names == {"choice"}:
        return Kind("choice", tuple(one for kind in kinds for one in kind.choices))
    if kinds and all(kind == kinds[0] for kind in kinds):
        return kinds[0]
    return Kind("number" if names and names.issubset(NUMERIC) else "any")


def tally(values: Sequence[Any]) -> Counter[Name]:
    """How many of these stored values are of each kind. An integer counts as a number, and a null as nothing."""
    found: Counter[Name] = Counter()
    for cls, count in Counter(map(type, values)).items():
        if cls in _OF_TYPE:
            found["number" if cls is int else _OF_TYPE[cls]] += count
    if found["text"]:
        texts = values if found["text"] == len(values) else [value for value in values if type(value) is str]
        found["date"] = len(list(filter(STORED_DATE.fullmatch, texts)))
        found["text"] -= found["date"]
    return +found


def is_note(value: object) -> bool:
    """Text with no digit in it, such as `n.d.` or `pending`. Where there are numbers, it stands for one."""
    return isinstance(value, str) and not any(map(str.isdigit, value))


def usual(values: Sequence[Any], more: Mapping[Name, int] | None = None) -> Name:
    """The kind of an undeclared field with these values, and so many `more` of each kind. Text loses a tie."""
    counts = tally(values) + Counter(more)
    if counts["number"] and counts["text"]:
        counts["text"] -= sum(map(is_note, values))
    return max(counts, key=lambda name: (counts[name], name != "text", name), default="text")
