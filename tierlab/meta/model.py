"""All that needs pydantic: building a model, and loading and checking values with it."""

import json
from collections.abc import Mapping
from functools import lru_cache
from pathlib import PurePath
from typing import Any

from pydantic import BaseModel, ConfigDict, Field, JsonValue, ValidationError, create_model

from tierlab.meta import values
from tierlab.meta.attr import MetaAttr
from tierlab.meta.errors import reasons_of
from tierlab.storage import jsonfile

# JSON has one kind of sequence and one of mapping, so these faults are judged again on the JSON form.
_CONTAINER_FAULTS = {"list_type", "tuple_type", "set_type", "frozen_set_type", "model_type", "dataclass_exact_type"}


class MetaCache(BaseModel):
    """The base of all meta models. Keys that are not declared may hold any JSON value."""

    model_config = ConfigDict(
        extra="allow",
        strict=True,
        validate_assignment=True,
        ser_json_inf_nan="constants",
        protected_namespaces=(),
        defer_build=True,
    )

    __pydantic_extra__: dict[str, JsonValue] = Field(init=False)


def build(name: str, attrs: Mapping[str, MetaAttr[Any]]) -> type[MetaCache]:
    fields: dict[str, Any] = {}
    for index, (key, attr) in enumerate(attrs.items()):
        if key.startswith("_") or hasattr(MetaCache, key):  # pydantic keeps such names for itself.
            fields[f"field {index}"] = (attr.json_type, attr.field_info(alias=key))
        else:
            fields[key] = (attr.json_type, attr.field_info())
    return create_model(f"{name}MetaCache", __base__=MetaCache, **fields)


@lru_cache(maxsize=256)
def field_names(model: type[BaseModel]) -> dict[str, str]:
    """From each key in the file to the model's name for it."""
    return {info.alias or name: name for name, info in model.model_fields.items()}


def default_of(model: type[BaseModel], key: str) -> Any:
    info = model.model_fields[field_names(model)[key]]
    return None if info.is_required() else info.get_default(call_default_factory=True)


def load(
    model: type[BaseModel], stored: Mapping[str, Any], strict: bool = False
) -> tuple[BaseModel | None, dict[str, str], ValidationError | None]:
    """The model of all the stored values that are valid, and what is wrong with each of the others."""
    declared = field_names(model)
    forbids_others = model.model_config.get("extra") == "forbid"
    remaining = {k: v for k, v in stored.items() if (v is not None if k in declared else forbids_others)}
    reasons: dict[str, str] = {}
    first_error = None
    while True:
        try:
            return model.model_validate_json(json.dumps(remaining), strict=strict), reasons, first_error
        except ValidationError as error:
            first_error = first_error or error
            found = reasons_of(error)
            reasons = found | reasons
            if not found.keys() & remaining.keys():
                return None, reasons, first_error
            remaining = {key: value for key, value in remaining.items() if key not in found}


@lru_cache(maxsize=4096)
def _model_of_one_field(model: type[BaseModel], key: str) -> type[BaseModel]:
    name = field_names(model)[key]
    info = model.model_fields[name]
    definition: dict[str, Any] = {name: (info.annotation, info)}
    return create_model(model.__name__, __config__=model.model_config, **definition)


def check_text(model: type[BaseModel], key: str, text: str) -> None:
    """Check one declared field's JSON strictly. Raises `ValidationError`."""
    _model_of_one_field(model, key).model_validate_json(jsonfile.join({key: text}))


def to_plain(model: type[BaseModel], key: str, value: Any) -> Any:
    """Check one declared field's Python value strictly, and give what is to be stored. Raises `ValidationError`."""
    one_field, name = _model_of_one_field(model, key), field_names(model)[key]
    value = values.without_arrays(value)
    try:
        checked = one_field.model_validate({key: value})
    except ValidationError as error:
        if not any(fault["type"] in _CONTAINER_FAULTS for fault in error.errors()):
            raise
        try:
            text = json.dumps({key: values.plain(value, key)})
        except values.UnfitValueError:
            raise error from None
        checked = one_field.model_validate_json(text)
    holder = model.model_construct(**{key: getattr(checked, name)})
    as_json, as_python = (
        holder.model_dump(mode=mode, include={name}, by_alias=True, warnings=False)[key] for mode in ("json", "python")
    )
    return _mended(as_json, as_python, key)


def _mended(as_json: Any, as_python: Any, place: str) -> Any:
    """Put right what pydantic's JSON loses: NaN in untyped places, and Windows' path separators."""
    if isinstance(as_python, PurePath):
        return as_python.as_posix()
    if isinstance(as_python, float) and as_json is None:
        return as_python
    if hasattr(as_python, "get_secret_value"):
        raise values.UnfitValueError(f"{place} would be stored as stars. Declare it as str, with cas_field='private'.")
    if isinstance(as_json, list) and isinstance(as_python, list | tuple) and len(as_json) == len(as_python):
        return [_mended(item, twin, place) for item, twin in zip(as_json, as_python, strict=True)]
    if isinstance(as_json, dict) and isinstance(as_python, dict) and len(as_json) == len(as_python):
        pairs = zip(as_json.items(), as_python.values(), strict=True)
        return {key: _mended(item, twin, place) for (key, item), twin in pairs}
    return as_json
