"""The fields that a level declares."""

from typing import Any

from tierlab.meta.attr import MetaAttr
from tierlab.meta.schema import NO_FIELDS, Schema
from tierlab.tree.protocols import Level

_schemas: dict[type, Schema] = {}


def schema_of(cls: Level) -> Schema:
    if not cls._has_notebook:
        return NO_FIELDS
    schema = _schemas.get(cls)
    if schema is None or schema.revision != MetaAttr.revision:
        if schema is not None:
            _schemas.clear()
        given: Any = next(vars(base)["meta_model"] for base in cls.__mro__ if "meta_model" in vars(base))
        schema = _schemas[cls] = Schema(cls, given if isinstance(given, type) else None)
    return schema
