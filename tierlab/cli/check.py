"""`tierlab check`."""

import sys
from contextlib import suppress
from pathlib import Path

import click

from tierlab.admin.checkup import check
from tierlab.cli import project_at
from tierlab.cli.printing import echo, printable
from tierlab.core import Project
from tierlab.editing import mending
from tierlab.editing.mending.offer import Offer, Option, Question
from tierlab.errors import TierlabError
from tierlab.storage import recovery
from tierlab.storage.journal import portable
from tierlab.tree.walk import walk

_PATHS_SHOWN = 10


def _counted(number: int, thing: str) -> str:
    return f"{number or 'no'} {thing}{'s' * (number != 1)}"


@click.command()
@click.argument("folder", required=False, type=click.Path(path_type=Path), metavar="[DIR]")
@click.option("--mend", is_flag=True, help="First merge what a sync or git has left, and ask where that is in doubt.")
def command(folder: Path | None, mend: bool = False) -> None:
    """Look for damaged files, conflict copies, orphans and unsafe names."""
    project = project_at(folder)
    if mend:
        _settle_plans(project)
        _mend(project)
    tiers, findings = check(project)
    for finding in findings:
        kind = click.style("problem", fg="red") if finding.is_problem else click.style("note", fg="yellow")
        text = f"{portable(finding.path, project.project_folder)}{finding.place}\n    {finding.message}"
        click.echo(f"{kind}: {printable(click.format_filename(text))}")
    problems = sum(finding.is_problem for finding in findings)
    notes = f", {_counted(len(findings) - problems, 'note')}" * (len(findings) > problems)
    click.echo(f"Checked {_counted(tiers, 'tier')}: {_counted(problems, 'problem')}{notes}.")
    if problems:
        raise SystemExit(1)


def _settle_plans(project: Project) -> None:
    extras = project.extras
    for plan in [plan for plan in recovery.plans(extras.journals) if plan.doubt]:
        echo(portable(plan.journal, project.project_folder))
        _say(f"This is the plan of a change to several files. {plan.doubt}")
        paths = [step["path"] for step in plan.steps or ()]
        # Those outside come first, so that none is left out of what is shown.
        outside = [one for step in plan.steps or () for one in recovery.outside_in(step)]
        for path in [*outside, *paths[:_PATHS_SHOWN]]:
            _say(f"- {path}")
        options = [Option("Drop the plan", "all files stay as they are")]
        options += [Option("Undo it", "only if it was cut short; what it wrote is kept in .tierlab/undone")] * bool(
            paths
        )
        with suppress(_UnansweredError):
            wants_undo = _ask(Question("What is to be done?", options))
            with extras.lock():
                if plan in recovery.plans(extras.journals):
                    extras.undo(plan if wants_undo else plan._replace(steps=[]))


def _mend(project: Project) -> None:
    """One mend may lead to another, as an edit that is carried over leads to a merge."""
    put: set[tuple[Path, bytes]] = set()
    while offers := [
        offer
        for offer in mending.offers_in(project, list(walk(project.home)))
        if offer.act and (offer.file, offer.fingerprint) not in put
    ]:
        for offer in offers:
            put.add((offer.file, offer.fingerprint))
            # An earlier mend may have changed it, and then it comes up again as it now is.
            if any(map(offer.is_like, mending.offers_for(offer.tier))):
                _put(project, offer)


def _put(project: Project, offer: Offer) -> None:
    echo(click.format_filename(portable(offer.file, project.project_folder)))
    for line in (offer.cause, f"{offer.verb}:", *(f"- {step}" for step in offer.steps)):
        _say(line)
    outcome = "Left as it is."
    with suppress(_UnansweredError):
        if not offer.is_sure:
            _ask(Question("Is that right?", [Option(offer.verb)]))
        answers = [_ask(question) for question in offer.questions]
        try:
            is_done = mending.accept(project, lambda: offer.tier, offer.is_like, answers)
            outcome = "Done." if is_done is not None else "Somebody else has mended it."
        except TierlabError as error:
            outcome = str(error)
    _say(outcome)


class _UnansweredError(Exception):
    pass


def _ask(question: Question) -> int:
    _say(question.label)
    for number, option in enumerate(question.options, 1):
        _say(f"  {number}. {option.label}{f' ({option.detail})' * bool(option.detail)}")
    numbers = [str(number + 1) for number in range(len(question.options))]
    while True:
        click.echo(f"    Type {' or '.join(numbers)}, or only Enter to leave it: ", nl=False)
        # Not `click.prompt`, which takes the end of a script's input for Ctrl+C.
        stream = sys.stdin
        typed = stream.readline()
        if not (typed and stream.isatty()):
            click.echo()
        if typed.strip() in numbers:
            return numbers.index(typed.strip())
        if not typed.strip():
            raise _UnansweredError


def _say(text: str) -> None:
    echo("    " + text.replace("\n", "\n" + " " * 9))
