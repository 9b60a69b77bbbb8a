"""All that needs pydantic: building a model, and loading and checking values with it."""

import json
from collections.abc import Mapping
from functools import lru_cache, partial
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


class Checker:
    """Loads and checks values with a model. Fields go by their keys in the file."""

    def __init__(self, model: type[MetaCache]) -> None:
        self.model = model
        self.names = {info.alias or name: name for name, info in model.model_fields.items()}
        self.fields = {key: model.model_fields[name] for key, name in self.names.items()}

    def load(self, stored: Mapping[str, Any]) -> tuple[BaseModel | None, dict[str, str], ValidationError | None]:
        """The model of all the stored values that are valid, and what is wrong with each of the others."""
        forbids_others = self.model.model_config.get("extra") == "forbid"
        remaining = {k: v for k, v in stored.items() if (v is not None if k in self.fields else forbids_others)}
        reasons: dict[str, str] = {}
        first_error = None
        while True:
            try:
                return self.model.model_validate_json(json.dumps(remaining), strict=False), reasons, first_error
            except ValidationError as error:
                first_error = first_error or error
                found = reasons_of(error)
                reasons = found | reasons
                if not found.keys() & remaining.keys():
                    return None, reasons, first_error
                remaining = {key: value for key, value in remaining.items() if key not in found}

    def check_text(self, key: str, text: str) -> None:
        """Check one declared field's JSON strictly. Raises `ValidationError`."""
        _model_of_one_field(self.model, self.names[key]).model_validate_json(jsonfile.join({key: text}))

    def to_plain(self, key: str, value: Any) -> Any:
        """Check a declared field's Python value strictly, and give what is to be stored. Raises `ValidationError`."""
        name, value = self.names[key], values.without_arrays(value)
        one_field = _model_of_one_field(self.model, name)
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
        holder = self.model.model_construct(**{key: getattr(checked, name)})
        dump = partial(holder.model_dump, include={name}, by_alias=True, warnings=False)
        return _mended(dump(mode="json")[key], dump(mode="python")[key], key)


checker_of = lru_cache(maxsize=256)(Checker)


@lru_cache(maxsize=4096)
def _model_of_one_field(model: type[BaseModel], name: str) -> type[BaseModel]:
    info = model.model_fields[name]
    definition: dict[str, Any] = {name: (info.annotation, info)}
    return create_model(model.__name__, __config__=model.model_config, **definition)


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
