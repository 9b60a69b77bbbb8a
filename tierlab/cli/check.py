"""`tierlab check`."""

from pathlib import Path

import click

from tierlab.admin.checkup import check
from tierlab.cli import project_at
from tierlab.storage.journal import portable


def _counted(number: int, thing: str) -> str:
    return f"{number or 'no'} {thing}{'s' * (number != 1)}"


@click.command()
@click.argument("folder", required=False, type=click.Path(path_type=Path), metavar="[DIR]")
def command(folder: Path | None) -> None:
    """Look for damaged files, conflict copies, orphans and unsafe names."""
    project = project_at(folder)
    tiers, findings = check(project)
    for finding in findings:
        kind = click.style("problem", fg="red") if finding.is_problem else click.style("note", fg="yellow")
        text = f"{portable(finding.path, project.project_folder)}{finding.place}\n    {finding.message}"
        click.echo(f"{kind}: {click.format_filename(text)}")
    problems = sum(finding.is_problem for finding in findings)
    notes = f", {_counted(len(findings) - problems, 'note')}" * (len(findings) > problems)
    click.echo(f"Checked {_counted(tiers, 'tier')}: {_counted(problems, 'problem')}{notes}.")
    if problems:
        raise SystemExit(1)
