"""Keeping private values out of what is shown, where they are not a whole field."""

import json
import re
from collections.abc import Collection, Iterator, Mapping
from dataclasses import is_dataclass
from typing import TYPE_CHECKING, Any, get_args, get_type_hints

if TYPE_CHECKING:
    from pydantic import ValidationError

MARK = "x-cas-field"
NOT_VALID = "A private field is not valid. Only Python shows why, when the field is read or set."
_WITHHELD = "It breaks a rule whose message shows a private value. Try the same in Python to see why."


def has_private_member(annotation: Any, seen: set[int] | None = None) -> bool:
    """Whether a model, a dataclass or a typed dictionary within this type marks a member as private."""
    seen = set() if seen is None else seen
    if isinstance(annotation, type):  # A model may hold others of its own kind.
        if id(annotation) in seen:
            return False
        seen.add(id(annotation))
    extra = getattr(annotation, "json_schema_extra", None)
    if isinstance(extra, dict) and extra.get(MARK):
        return True
    return any(has_private_member(part, seen) for part in _parts(annotation))


def _parts(annotation: Any) -> Iterator[Any]:
    yield from get_args(annotation)
    if not isinstance(annotation, type):
        return
    if fields := getattr(annotation, "model_fields", None) or getattr(annotation, "__pydantic_fields__", None):
        for info in fields.values():
            yield from (info, info.annotation)
    elif is_dataclass(annotation) or issubclass(annotation, dict | tuple):
        yield from (member.default for member in getattr(annotation, "__dataclass_fields__", {}).values())
        try:
            yield from get_type_hints(annotation, include_extras=True).values()
        except NameError:  # It names a class that is local to a function.
            yield from annotation.__annotations__.values()


def withheld(
    reasons: dict[str, str], error: "ValidationError", stored: Mapping[str, Any], private: Collection[str]
) -> dict[str, str]:
    """A private field's reason is never shown, and nor is another in which the user's validator quotes its value."""
    spellings = {text for key in private for text in _spellings(stored.get(key)) if text}
    # pydantic's own messages hold nothing of other fields.
    own: dict[str, bool] = {}
    for fault in error.errors():
        is_stock = "url" in fault and fault["type"] not in ("value_error", "assertion_error")
        own.setdefault(str(fault["loc"][0]) if fault["loc"] else "", is_stock)

    def shown(key: str, reason: str) -> str:
        if key in private:
            return NOT_VALID
        return _WITHHELD if not own.get(key) and any(_has(reason, text) for text in spellings) else reason

    return {key: shown(key, reason) for key, reason in reasons.items()}


def cause(error: "ValidationError | None", reasons: Mapping[str, str]) -> "ValidationError | None":
    """What a traceback in Python should add to these reasons."""
    return error if {NOT_VALID, _WITHHELD} & set(reasons.values()) else None


def _has(message: str, text: str) -> bool:
    """A short value counts only as a word of its own."""
    pattern = re.escape(text) if len(text) > 3 else rf"(?<!\w){re.escape(text)}(?!\w)"
    return re.search(pattern, message, re.IGNORECASE) is not None


def _spellings(value: Any) -> Iterator[str]:
    if isinstance(value, dict | list):
        for item in value.values() if isinstance(value, dict) else value:
            yield from _spellings(item)
    elif isinstance(value, str):
        yield from (value.strip().rstrip("."), repr(value)[1:-1], json.dumps(value)[1:-1])
    elif value is not None:
        yield str(value).removesuffix(".0")
