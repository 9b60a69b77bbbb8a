"""What kind of value a declared field takes, as far as reading a cell needs to know."""

from dataclasses import dataclass
from typing import Any

from pydantic.json_schema import GenerateJsonSchema

from tierlab.meta.schema import Schema

_FORMATS = {"date": "date", "date-time": "datetime", "time": "time"}
_TYPES = {"string": "text", "integer": "integer", "number": "number", "boolean": "boolean", "object": "json"}


@dataclass(frozen=True)
class Kind:
    """`name` is a value of `_FORMATS` or `_TYPES`, `list`, `choice`, or `any` for a field that takes several kinds."""

    name: str
    choices: tuple[Any, ...] = ()
    item: "Kind | None" = None


class _Tolerant(GenerateJsonSchema):
    ignored_warning_kinds = {"skipped-choice", "non-serializable-default"}  # noqa: RUF012

    def handle_invalid_for_json_schema(self, schema: Any, error_info: str) -> dict[str, Any]:
        return {}


def kinds_of(schema: Schema) -> dict[str, Kind]:
    document = schema.model.model_json_schema(schema_generator=_Tolerant)
    definitions = document.get("$defs", {})
    properties = _resolved(document, definitions).get("properties", {})
    return {key: _kind(properties.get(key, {}), definitions) for key in schema.declared}


def _resolved(node: dict[str, Any], definitions: dict[str, Any]) -> dict[str, Any]:
    options = [one for one in node.get("anyOf", node.get("allOf", ())) if one.get("type") != "null"]
    if len(options) == 1:
        return _resolved(options[0], definitions)
    return _resolved(definitions[node["$ref"].rpartition("/")[2]], definitions) if "$ref" in node else node


def _kind(node: dict[str, Any], definitions: dict[str, Any], is_item: bool = False) -> Kind:
    node = _resolved(node, definitions)
    if "enum" in node or "const" in node:
        return Kind("choice", tuple(node.get("enum", [node.get("const")])))
    if node.get("type") == "array":
        return Kind("json") if is_item else Kind("list", item=_kind(node.get("items") or {}, definitions, True))
    return Kind(_FORMATS.get(node.get("format", "")) or _TYPES.get(str(node.get("type")), "any"))
