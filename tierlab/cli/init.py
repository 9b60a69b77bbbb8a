"""`tierlab init`."""

from pathlib import Path

import click

from tierlab.admin.starter import create_project


@click.command()
@click.argument("folder", default=".", type=click.Path(path_type=Path), metavar="[DIR]")
def command(folder: Path) -> None:
    """Start a project in a folder. Nothing that is there is overwritten."""
    root = folder.expanduser().resolve()
    made = create_project(root)
    click.echo(f"Created a project in {root}:")
    for path in sorted(made):
        click.echo(f"  {path.relative_to(root).as_posix()}{'/' * path.is_dir()}")
    if root / ".gitignore" not in made:
        click.echo("Your .gitignore was kept. Add the line /cache/ to it.")
    where = "" if root == Path.cwd().resolve() else f' "{folder}"'
    click.echo(f"Open it with: tierlab lab{where}")
