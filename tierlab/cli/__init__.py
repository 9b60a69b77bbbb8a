"""The `tierlab` command."""

import importlib
import io
import os
import sys
from pathlib import Path
from typing import Any

import click

from tierlab import loader
from tierlab.cli.printing import printable
from tierlab.core import Project
from tierlab.errors import ProjectLoadError, TierlabError
from tierlab.tree import projectfile

# Each is the `command` of the module of its name in this package, imported only when it is used.
_COMMANDS = ("cache", "check", "export", "find", "import", "init", "lab", "migrate")


class _Commands(click.Group):
    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(_COMMANDS)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        module = "importing" if cmd_name == "import" else cmd_name
        return importlib.import_module(f"{__name__}.{module}").command if cmd_name in _COMMANDS else None

    def invoke(self, ctx: click.Context) -> Any:
        try:
            return super().invoke(ctx)
        except BrokenPipeError:
            raise
        except (TierlabError, OSError) as error:
            raise click.ClickException(printable(str(error))) from error


@click.group(cls=_Commands)
@click.version_option(package_name="tierlab")
def main() -> None:
    """A lab notebook inside JupyterLab."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            _accept_any_text(stream)


def _accept_any_text(stream: io.TextIOWrapper) -> None:
    # On Windows a pipe or a file gets the old code page, which lacks even Greek letters.
    if os.name == "nt" and not os.environ.get("PYTHONIOENCODING"):
        stream.reconfigure(encoding="utf-8", errors=stream.errors)
    if stream.errors == "strict" or stream.encoding != "utf-8":
        stream.reconfigure(errors="backslashreplace")


def can_ask() -> bool:
    """Whether somebody could type an answer."""
    # Windows takes its null device for a terminal too, but Python reads only a real console as other than a file.
    is_file = isinstance(getattr(getattr(sys.stdin, "buffer", None), "raw", None), io.FileIO)
    return bool(sys.stdin and sys.stdin.isatty()) and not (os.name == "nt" and is_file)


def project_at(folder: Path | None = None) -> Project:
    """The project at or above the folder, which is the working folder unless given."""
    folder = folder or Path.cwd()
    if not folder.is_dir():
        raise ProjectLoadError(f"{folder} is not a folder.")
    return loader.load_project(projectfile.find_project_file(folder) or folder)
