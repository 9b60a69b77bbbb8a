"""`tierlab cache`: see and prune cached results."""

import re
from datetime import timedelta
from pathlib import Path

import click

from tierlab.cache import inventory
from tierlab.cli.printing import echo
from tierlab.tracing.results import CachedResult
from tierlab.tree.projectfile import nearest_project_file

_SECONDS = {"s": 1, "min": 60, "h": 3600, "d": 86400, "w": 7 * 86400, "y": 365 * 86400}
_BYTES = {"B": 1, "kB": 10**3, "MB": 10**6, "GB": 10**9, "TB": 10**12}


def _amount(text: str, units: dict[str, int], example: str) -> float:
    factors = {unit.lower(): factor for unit, factor in units.items()}
    match = re.fullmatch(r"(\d{1,12}(?:\.\d+)?)\s*([a-z]*)", text.strip().lower())
    if not match or (match[2] not in factors and float(match[1]) != 0):
        raise click.BadParameter(f"give a number and one of {', '.join(units)}, as in {example}.")
    return float(match[1]) * factors.get(match[2], 0)


def _age(text: str) -> timedelta:
    return timedelta(seconds=min(_amount(text, _SECONDS, "30d"), 1000 * _SECONDS["y"]))


def _size(text: str) -> int:
    return int(_amount(text, _BYTES, "5GB"))


def _shown(amount: float, units: dict[str, int]) -> str:
    unit = max((unit for unit in units if units[unit] <= amount), key=units.__getitem__, default=next(iter(units)))
    return f"{round(amount / units[unit], 1):g} {unit}"


def _folder() -> Path:
    """The project's folder, found without running its file; with no project, the working folder."""
    file = nearest_project_file(Path.cwd())
    folder = file.parent if file else Path.cwd()
    if not file and not (folder / "cache").is_dir():
        raise click.ClickException(f"There is no project at or above {folder}, and no cache folder in it.")
    return folder


def _total(results: list[CachedResult]) -> str:
    return f"{len(results)} result{'' if len(results) == 1 else 's'}, {_shown(sum(r.size for r in results), _BYTES)}"


def _inputs(result: CachedResult) -> str:
    if not result.finished:
        return "unfinished"
    if not result.changes:
        return "" if result.changes is None else "unchanged"
    return result.changes[0] + (f", and {len(result.changes) - 1} more" if len(result.changes) > 1 else "")


def _print(results: list[CachedResult]) -> None:
    rows = [("Tier", "Stage", "Parameters", "Age", "Size", "Took", "Inputs")]
    for result in results:
        params = " ".join(", ".join(f"{name}={value}" for name, value in result.params.items()).split())
        age, size = _shown(round(result.age.total_seconds()), _SECONDS), _shown(result.size, _BYTES)
        took = "" if result.seconds is None else _shown(result.seconds, _SECONDS)
        params = params if len(params) <= 50 else params[:47] + "..."
        rows.append((result.tier, result.stage, params, age, size, took, _inputs(result)))
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    for row in rows if results else ():
        echo("  ".join(cell.ljust(width) for cell, width in zip(row, widths, strict=True)).rstrip())


@click.group(invoke_without_command=True)
@click.pass_context
def command(context: click.Context) -> None:
    """List or prune cached results."""
    if context.invoked_subcommand is None:
        context.invoke(list_command)


@command.command("list")
@click.argument("tier", required=False)
def list_command(tier: str | None) -> None:
    """List the results, newest first: all, or those of TIER."""
    results = inventory.list_results(_folder(), tier)
    _print(results)
    echo(f"{_total(results)}." if results else f"No cached results{f' for {tier}' if tier else ''}.")


@command.command()
@click.argument("tier", required=False)
@click.option("--older-than", type=_age, metavar="AGE", help="Delete results over this age, such as 30d.")
@click.option("--max-size", type=_size, metavar="SIZE", help="Delete the oldest until the rest fit, as in 5GB.")
@click.option("--dry-run", is_flag=True, help="Only show what would be deleted.")
def prune(tier: str | None, older_than: timedelta | None, max_size: int | None, dry_run: bool) -> None:
    """Delete old results: of all tiers, or of TIER. No file outside cache/ is touched."""
    if older_than is None and max_size is None:
        raise click.UsageError("Say what to delete, with --older-than or --max-size.")
    deleted = inventory.prune(_folder(), older_than, max_size, tier, dry_run)
    _print(deleted)
    echo(f"{'Would delete' if dry_run else 'Deleted'} {_total(deleted)}.")
