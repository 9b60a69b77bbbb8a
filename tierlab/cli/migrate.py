"""`tierlab migrate`."""

from pathlib import Path

import click

from tierlab.admin import migration
from tierlab.cli.printing import echo
from tierlab.storage.extras import PROJECT_FILE


@click.command()
@click.argument("folder", default=".", type=click.Path(exists=True, file_okay=False, path_type=Path), metavar="[DIR]")
@click.option("--dry-run", is_flag=True, help="List what would change, and change nothing.")
def command(folder: Path, dry_run: bool) -> None:
    """Change a Cassini project's imports to tierlab, and nothing else."""
    root = migration.find_root(folder)
    plan = migration.plan(root) if dry_run else migration.migrate(root)

    def shown(file: Path) -> str:
        return click.format_filename(file.relative_to(root).as_posix())

    for change in plan.changes:
        echo(f"{'Would change' if dry_run else 'Changed'} {shown(change.file)}")
        for statement in change.statements:
            echo(f"    {click.format_filename(statement)}")
    if plan.renamed:
        echo(f"{'Would rename' if dry_run else 'Renamed'} {plan.renamed.name} to {PROJECT_FILE}")
    if plan.leftovers:
        echo("Left for you to change:")
    for leftover in plan.leftovers:
        echo(f"  {shown(leftover.path)}{leftover.place}: {click.format_filename(leftover.message)}")
    if any(leftover.path in (plan.renamed, root / PROJECT_FILE) for leftover in plan.leftovers):
        raise click.ClickException("The project's own file needs the changes listed above before you open it.")
    if not plan.changes and not plan.renamed:
        echo("Nothing else to change." if plan.leftovers else "Nothing to change.")
    elif not dry_run:
        echo("Open the project with: tierlab lab")
