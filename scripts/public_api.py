"""Print all that programs may rely on. It is kept in a file, so that a break shows in the diff."""

import importlib
import inspect
import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import click

from tierlab import cli
from tierlab.server import routes

MODULES = (
    "tierlab",
    "tierlab.core",
    "tierlab.meta",
    "tierlab.errors",
    "tierlab.sharing",
    "tierlab.ext.cassini_lib",
    "tierlab.cache",
    "tierlab.metadir",
    "tierlab.sheets",
)
# These have no underscore because tierlab's other packages use them.
INTERNAL = {"check_hierarchy", "field_info", "id_fault", "quick_load", "revision"}


def _parameters(function: Any) -> str:
    """Names, kinds and plain defaults. Annotations print differently from one Python to the next."""
    try:
        signature = inspect.signature(function)
    except ValueError:
        return ""

    def bare(parameter: inspect.Parameter) -> inspect.Parameter:
        is_plain = (
            isinstance(parameter.default, str | int | float | tuple | None) or parameter.default is parameter.empty
        )
        return parameter.replace(annotation=parameter.empty, default=parameter.default if is_plain else ...)

    return str(inspect.Signature([bare(one) for one in signature.parameters.values() if one.name != "self"]))


def _members(cls: type) -> Iterator[str]:
    for name in sorted(vars(cls)):
        if not name.startswith(("_", "model_")) and name not in INTERNAL:
            member = inspect.getattr_static(cls, name)
            is_method = inspect.isfunction(member) or isinstance(member, classmethod | staticmethod)
            yield name + (_parameters(getattr(cls, name)) if is_method else "")


def python_names() -> Iterator[str]:
    described = set()
    for module in map(importlib.import_module, MODULES):
        own = [name for name, one in vars(module).items() if getattr(one, "__module__", "") == module.__name__]
        for name in sorted(getattr(module, "__all__", [name for name in own if name[0] != "_"])):
            thing, path = getattr(module, name), f"{module.__name__}.{name}"
            if not inspect.isclass(thing):
                yield path + (_parameters(thing) if inspect.isfunction(thing) else "")
                continue
            constructor = vars(thing).get("__init__")
            bases = ", ".join(base.__name__ for base in thing.__bases__)
            yield f"{path}{_parameters(constructor) if constructor else ''} < {bases}"
            if thing not in described:
                described.add(thing)
                yield from (f"{path}.{member}" for member in _members(thing))


def commands(command: click.Command = cli.main, path: str = "tierlab") -> Iterator[tuple[str, click.Command]]:
    yield path, command
    if isinstance(command, click.Group):
        context = click.Context(command)
        for name in sorted(command.list_commands(context)):
            if inner := command.get_command(context, name):
                yield from commands(inner, f"{path} {name}")


def main() -> None:
    tokens = (Path(__file__).parent.parent / "src" / "tokens.ts").read_text(encoding="utf-8")
    sections = {
        "Python": python_names(),
        "Command line": (
            " ".join([path, *(word for one in command.params for word in one.opts)]) for path, command in commands()
        ),
        "JupyterLab commands and tokens": sorted(re.findall(r"'(tierlab:[\w-]+)'", tokens)),
        "Routes (their fields are in api.json)": sorted(f"{route.method} {route.path}" for route in routes.ALL),
    }
    print("# Made by `npm run generate`. A line that changes or goes is a break for somebody's program.")
    for title, lines in sections.items():
        print(f"\n# {title}", *lines, sep="\n")


if __name__ == "__main__":
    main()
