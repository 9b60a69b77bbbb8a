"""`tierlab export`: write a sheet or a report."""

from pathlib import Path

import click

from tierlab.cli import project_at
from tierlab.cli.printing import echo
from tierlab.core.exporting import export


@click.command()
@click.argument("name")
@click.option(
    "--to", "file", required=True, type=click.Path(dir_okay=False, path_type=Path), help="Its suffix gives the format."
)
def command(name: str, file: Path) -> None:
    """Write a tier's children as a sheet, or the tier as a report.

    A .csv, .tsv or .xlsx file gets a row for each child of NAME. An .html file gets NAME and all that is under it.
    """
    for fault in export(project_at()[name], file):
        echo(f"Warning: {fault}", err=True)
    echo(f"Wrote {file}.")
