"""`tierlab find`: list the tiers that match a query."""

import json

import click

from tierlab.cli import project_at
from tierlab.cli.printing import echo
from tierlab.search import query as language
from tierlab.search.results import cell_text
from tierlab.tree.inspection import first_line


@click.command(context_settings={"ignore_unknown_options": True})
@click.argument("query", nargs=-1, required=True)
@click.option("--names", "only_names", is_flag=True, help="Print only the names.")
@click.option("--json", "as_json", is_flag=True, help="Print a JSON object of each tier's fields, by name.")
def command(query: tuple[str, ...], only_names: bool, as_json: bool) -> None:
    """List the tiers that match QUERY.

    Put it in quotes, as the shell takes < and > for its own: tierlab find "temperature > 300 solvent = DMF"
    """
    # Unknown options are let through for the sake of negative numbers.
    if slip := next((word for word in query if word.startswith("--")), None):
        raise click.NoSuchOption(slip, possibilities=["--names", "--json"])
    text = " ".join(query)
    found = project_at().find(text)
    entries = found._index.without_private(found._entries)
    if as_json:
        echo(json.dumps({entry.name: entry.fields for entry in entries}, indent=1))
        return
    fields = filter(None, map(language.field_of, language.terms(language.parse(text))))
    keys = [key for key in dict.fromkeys(field.text for field in fields) if key not in ("name", "description")]
    width = max((len(entry.name) for entry in entries), default=0)
    for entry in entries:
        cells = [f"{key} = {cell_text(value)}" for key in keys if (value := entry.value(key)) is not None]
        description = entry.value("description")
        cells.append(cell_text(first_line(description)) if isinstance(description, str) else "")
        echo(entry.name if only_names else "  ".join([entry.name.ljust(width), *cells]).rstrip())
    if not entries:
        echo("No tier matches.", err=True)
