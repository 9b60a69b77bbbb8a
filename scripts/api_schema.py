"""Print the JSON schema of the HTTP API, from the routes' own pydantic models."""

import inspect
import json
from typing import Any

from pydantic import BaseModel
from pydantic.json_schema import GenerateJsonSchema, models_json_schema

from tierlab.server import routes
from tierlab.server.failures import Failure


class _Untitled(GenerateJsonSchema):
    """A title on a field would become a TypeScript alias of its own."""

    def field_title_should_be_set(self, schema: Any) -> bool:
        return False


def _object(properties: dict[str, Any], **more: Any) -> dict[str, Any]:
    return {
        "type": "object",
        "properties": properties,
        "required": list(properties),
        "additionalProperties": False,
    } | more


def api_schema() -> dict[str, Any]:
    ordered = sorted(routes.ALL, key=lambda route: route.path)
    wanted: list[Any] = [(Failure, "serialization"), *((route.request, "validation") for route in ordered)]
    wanted += [(route.answer, "serialization") for route in ordered if issubclass(route.answer, BaseModel)]
    references: Any
    references, definitions = models_json_schema(list(dict.fromkeys(wanted)), schema_generator=_Untitled)
    methods: dict[str, Any] = {"GET": {}, "POST": {}}
    for route in ordered:
        answer = references.get((route.answer, "serialization"), {"tsType": "Blob"})
        methods[route.method][route.path] = _object(
            {"request": references[route.request, "validation"], "answer": answer},
            description=inspect.getdoc(route.function),
            **{"x-action": route.action},
        )
    properties = {method: _object(paths) for method, paths in methods.items()}
    return _object(properties | {"failure": references[Failure, "serialization"]}, title="Api") | definitions


if __name__ == "__main__":
    print(json.dumps(api_schema(), indent=1))
