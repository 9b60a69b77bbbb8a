"""Print a page of the manual that is made from the code: `cli` or `http`."""

import inspect
import sys
from collections.abc import Iterator

import click
from pydantic import BaseModel

from scripts.public_api import commands
from tierlab.server import routes
from tierlab.server.handler import MAX_REQUEST_SIZE

_NOTE = "<!-- Made by `npm run generate`. -->"


def cli_page() -> Iterator[str]:
    yield f"# Command line\n\n{_NOTE}\n"
    yield "Commands with no `DIR` use the project at or above the working folder. A failure exits non-zero."
    yield "On Windows, what goes to a pipe or a file is UTF-8, unless `PYTHONIOENCODING` names another encoding."
    yield "For `more` to show that properly, run `chcp 65001` first."
    for path, command in commands():
        if command.callback and path != "tierlab":
            context = click.Context(command, info_name=path, terminal_width=100)
            yield f"\n## {path}\n\n```text\n{command.get_help(context)}\n```"


def _fields(model: type) -> str:
    if not issubclass(model, BaseModel):
        return "a file"
    return " ".join(
        f"`{field.alias or name}{'' if field.is_required() else '?'}`" for name, field in model.model_fields.items()
    )


def http_page() -> Iterator[str]:
    yield f"""# HTTP API

{_NOTE}

The routes are under `<base_url>tierlab/api/`, and take Jupyter's own token or login. A GET takes its fields in the
query, and a POST as a JSON body of up to {MAX_REQUEST_SIZE >> 20} MB.
[`schema/api.json`](../schema/api.json) gives every type.

```sh
curl -H "Authorization: token $TOKEN" "http://localhost:8888/tierlab/api/tier?name=WP1.1a"
```

- **A name** means whichever tier has it when the request arrives. To hold on to one tier, keep the `ref` that `tier`
  and the listings give, and send that wherever a request takes a tier's name. It follows renames, and gives 404 while
  the tier is in the trash. It never comes to mean another tier. Treat it as text that has no parts.
- **Values** of fields travel as JSON text, in `{{"key": ..., "text": ...}}`, so that no digit is lost.
- **A failure** has `message`, and for an edit `faults` and `conflicts` by key. The status is 400 for a malformed
  request, 403 if not allowed, 404 if absent, 409 for a conflict, 413 over a limit, 422 for a refused value, 423 if
  locked, and 507 for a full disk. If Windows will not move something that is in use, the status is 403, and `inUse`
  has its path.
- **If an answer is lost**, a request that has a `requestId` is safe to send again, just as it was. It is carried out
  once, and gets the same answer. The project remembers its latest 100 such requests.
- **To stay current**, keep the `Tierlab-Watch` header of each GET, and send those tokens to `watch` at least every
  20 s. It says which answers are stale. The event `https://tierlab.invalid/events/changed` says when to ask.

| route | needs | request | answer | does |
| --- | --- | --- | --- | --- |"""
    for route in sorted(routes.ALL, key=lambda route: route.path):
        does = " ".join((inspect.getdoc(route.function) or "").split())
        answer = _fields(route.answer).replace("?", "")
        yield f"| {route.method} `{route.path}` | {route.action} | {_fields(route.request)} | {answer} | {does} |"


if __name__ == "__main__":
    print(*{"cli": cli_page, "http": http_page}[sys.argv[1]](), sep="\n")
