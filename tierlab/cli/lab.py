"""`tierlab lab`."""

import importlib
from pathlib import Path

import click

from tierlab.cli import project_at


@click.command(context_settings={"ignore_unknown_options": True})
@click.argument("arguments", nargs=-1, type=click.UNPROCESSED, metavar="[DIR] [JUPYTERLAB OPTIONS]")
def command(arguments: tuple[str, ...]) -> None:
    """Open a project in JupyterLab. Other options, such as --port, go to JupyterLab."""
    options = list(arguments)
    # After `--port`, a word is its value. After `--port=1` or `--no-browser`, it is the folder.
    flags = ("--no-browser", "--allow-root", "--debug", "-y")
    places = (
        i
        for i, word in enumerate(options)
        if word[:1] != "-" and (i == 0 or "=" in options[i - 1] or options[i - 1] in flags)
    )
    place = next(places, None)
    project = project_at(None if place is None else Path(options.pop(place)))
    importlib.import_module("tierlab.server.launch").launch(project, arguments=options)
