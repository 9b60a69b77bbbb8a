"""`tierlab import`: create and change tiers from a sheet."""

import sys
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from typing import Any, get_args

import click

from tierlab.cli import can_ask, project_at
from tierlab.cli.printing import echo, printable
from tierlab.core import TierABC
from tierlab.editing.changes import Progress
from tierlab.sheets import importing, undo
from tierlab.sheets.errors import Problem, SheetError, column_letters
from tierlab.sheets.options import ColumnType, DateOrder, DecimalMark, Options
from tierlab.sheets.planning import Plan, read_grid

_DELIMITERS = {"tab": "\t", "\\t": "\t", "comma": ",", "semicolon": ";", "space": " "}


def _pairs(context: click.Context, parameter: click.Parameter, given: tuple[str, ...]) -> dict[str | int, str]:
    if odd := [one for one in given if "=" not in one]:
        raise click.BadParameter(f"write it as {parameter.metavar}, not {odd[0]!r}.")
    return {column: value for column, _, value in (one.rpartition("=") for one in given)}


@click.command()
@click.argument("file", required=False, type=click.Path(exists=True, dir_okay=False, allow_dash=True))
@click.option("--into", metavar="NAME", help="The tier whose children the rows are.")
@click.option("--dry-run", is_flag=True, help="Show how the sheet is read and what would change. Write nothing.")
@click.option("--undo", "undoes", is_flag=True, help="Take back the latest import, or with --into the latest there.")
@click.option("--sheet", metavar="TITLE", help="The workbook's sheet. By default, the first that is not empty.")
@click.option("--encoding", help="Such as utf-8, utf-16, cp1252 or cp1250.")
@click.option("--delimiter", metavar="CHARACTER", help="Or one of tab, comma, semicolon and space.")
@click.option("--header-row", type=click.IntRange(1), metavar="ROW", help="The row of the headings, from 1.")
@click.option("--decimal", type=click.Choice(get_args(DecimalMark)), help="The decimal mark.")
@click.option("--date-order", type=click.Choice(get_args(DateOrder)), help="The order of day, month and year.")
@click.option(
    "--column",
    "renamed",
    multiple=True,
    metavar="COLUMN=FIELD",
    callback=_pairs,
    help="Read it as a field, name or id.",
)
@click.option("--drop", multiple=True, metavar="COLUMN", help="Leave a column out. Give its heading or its letter.")
@click.option(
    "--type",
    "types",
    multiple=True,
    metavar="COLUMN=TYPE",
    callback=_pairs,
    help=f"For a field that is not declared: {', '.join(get_args(ColumnType))}.",
)
@click.option("--skip-row", "skip_rows", multiple=True, type=click.IntRange(1), metavar="ROW", help="Leave a row out.")
@click.option("--template", metavar="PATH", help="For the new notebooks, from the templates folder.")
def command(
    file: str | None,
    into: str | None,
    dry_run: bool,
    undoes: bool,
    renamed: dict[str | int, str],
    drop: tuple[str, ...],
    delimiter: str | None,
    **given: Any,
) -> None:
    """Create and change tiers from a CSV, TSV or xlsx FILE.

    Each row is a child of the tier given with --into. All rows are imported, or none. A FILE of - is standard input.
    """
    if undoes:
        if file or dry_run:
            raise click.UsageError("--undo takes no FILE and no --dry-run.")
        project = project_at()
        _print_undone(undo.undo(project, into=None if into is None else project[into]))
        return
    if not file or not into:
        raise click.UsageError("Give a FILE and --into NAME, as in: tierlab import samples.xlsx --into WP1.2")
    try:
        delimiter = _DELIMITERS.get(delimiter or "", delimiter)
        options = Options(**given, delimiter=delimiter, columns={**renamed, **dict.fromkeys(drop)})
        name, data = importing.load(sys.stdin.buffer if file == "-" else file)
        _run(project_at()[into], name, data, options, dry_run)
    except SheetError as error:
        raise click.ClickException(printable(error.describe(_as_flags))) from error


def _as_flags(problem: Problem) -> str:
    if problem.option == "columns":
        letters = column_letters(problem.column or 1)
        return f"--column {letters}=FIELD or --drop {letters}"
    flag = f"--{problem.option}".replace("_", "-")
    return " or ".join(f"{flag} {way if way.isalpha() else repr(way)}" for way in problem.choices or ()) or flag


def _run(into: TierABC, name: str, data: bytes, options: Options, dry_run: bool) -> None:
    sheet = read_grid(into, data, options)
    while True:
        with _progress_bar() as progress:
            plan, _ = importing.attempt(into, name, sheet, options, dry_run, progress)
        question = next((problem for problem in plan.problems if problem.choices), None)
        if question is None or not can_ask():
            break
        options = replace(options, **_answer(question))  # The lock is not held while somebody thinks.
    if dry_run:
        _print_reading(plan)
    plan.require_sound()
    for note in plan.notes:
        echo(f"Note: {note}", err=True)
    _print_outcome(plan, dry_run)


def _answer(question: Problem) -> dict[str, Any]:
    choices = question.choices or {}
    echo(str(question), err=True)
    for number, meaning in enumerate(choices.values(), 1):
        echo(f"  {number}. {meaning}", err=True)
    number = click.prompt("Which is meant", type=click.IntRange(1, len(choices)), err=True)
    return {str(question.option): list(choices)[number - 1]}


@contextmanager
def _progress_bar() -> Iterator[Progress | None]:
    if not sys.stderr.isatty():
        yield None
        return
    from tqdm import tqdm

    with tqdm(desc="Reading", bar_format="{l_bar}{bar}|", leave=False) as bar:

        def show(stage: str, done: int, total: int) -> None:
            if stage != bar.desc:
                bar.desc = stage
                bar.reset(total)
            bar.update(done - bar.n)

        yield show


def _print_reading(plan: Plan) -> None:
    facts = {
        "sheet": plan.grid.sheet,
        "encoding": plan.grid.encoding,
        "delimiter": plan.grid.delimiter,
        "header row": plan.header_row,
        "decimal": plan.decimal,
        "date order": plan.date_order,
    }
    echo("Read with " + ", ".join(f"{what} {value!r}" for what, value in facts.items() if value) + ".")
    for column in plan.columns:
        meaning = f"{column.role} field {column.key!r}, {column.kind.name}" if column.is_field else column.role
        echo(f"  {column_letters(column.number)}  {column.heading}: {meaning}")


def _print_outcome(plan: Plan, dry_run: bool) -> None:
    created, changed, left = len(plan.created), len(plan.changed), len(plan.unchanged)
    if not dry_run:
        echo(f"Created {created:,}, changed {changed:,}, and left {left:,} as they were.")
        if created or changed:
            echo("To take it back: tierlab import --undo")
        return
    for row in (row for row in plan.rows if row.tier is not None):
        action = "create" if row.stored is None else "change" if row.edits else "leave "
        edits = "; ".join(f"{key}: {'' if old is None else f'{old} -> '}{new}" for key, old, new in row.edits)
        echo(f"{action} {row.tier.name}  {edits}".rstrip())
    echo(f"Would create {created:,}, change {changed:,}, and leave {left:,}. Nothing was written.")


def _print_undone(result: undo.UndoResult) -> None:
    echo(
        f"Undid the import of {result.source}: "
        f"{len(result.trashed):,} moved to the trash, and {len(result.restored):,} changed back."
    )
    for name, reason in result.kept.items():
        echo(f"Kept later work on {name}: {reason}.")
