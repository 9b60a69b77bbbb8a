"""Carrying what lies under a tier's old name over to the tier.

A second version of a file arrives as a conflict copy, and is then merged like any other. Each step is a whole change
that leaves everything in sight, so after a kill the rest is offered again.
"""

import filecmp
import os
from collections.abc import Callable, Iterable
from contextlib import suppress
from pathlib import Path
from typing import Any

from tierlab.editing import create, move, relocation, restore, trash
from tierlab.editing.mending import versions
from tierlab.editing.mending.ghosts import Ghost, Search
from tierlab.editing.mending.offer import Answers, Offer, Option, Question
from tierlab.errors import InvalidNameError, TierExistsError, TierlabError
from tierlab.storage import changelog, files, movelog, moves
from tierlab.storage.journal import portable
from tierlab.storage.moves import Identifiers, Whereabouts
from tierlab.tree import ProjectLike, TierLike, envlines, own_paths

_LISTED = 12
_ROLES = {"meta": "fields", "highlights": "highlights"}


def offer(project: ProjectLike, found: list[Ghost], settle: Callable[[TierLike], None]) -> Offer | None:
    """`found` is all that lies at and under one place. `settle` merges what needs no question."""
    ghosts = [ghost for ghost in found if ghost.holds_work]
    if not ghosts or not all(_can_be_reached(project, ghost) for ghost in (found[0], *ghosts)):
        return None
    old, new = found[0].old, project.get_tier(found[0].went.identifiers)
    steps = [step for ghost in ghosts for step in _steps(project, ghost)]
    steps[_LISTED:] = [f"There are {len(steps) - _LISTED} more such steps."] * (len(steps) > _LISTED)
    trashed = list(dict.fromkeys(entry.name for entry in _entries(project, ghosts)))
    options = [Option("Bring it back, with the changes"), Option("Leave it in the trash, and put the changes with it")]
    questions = [Question(f"{', '.join(trashed)} is in the trash.", options)] if trashed else []
    paths = [path for ghost in ghosts for path in (*(one for one, _ in ghost.own), *ghost.seen_files)]
    paths += [child.meta_file for ghost in ghosts for child in ghost.newcomers]
    fate = "is in the trash" if found[0].went.trash_entry else f"has moved to {new.name}"

    def act(answers: Answers) -> Any:
        return _carry_over(project, old.identifiers, settle, stays_trashed=any(answers))

    return Offer(
        old,
        paths[0],
        f"{old.name} {fate}, but somebody who had not seen that has gone on working on it.",
        "Carry over" if trashed else f"Carry over to {new.name}",
        act,
        steps,
        questions,
        # A notebook or a data file alone may have been put there for a tier that is yet to be made.
        is_sure=any(ghost.newcomers or any(role in _ROLES for _, role in ghost.own) for ghost in ghosts),
        covers=[*paths, *(path for ghost in found for path in own_paths(ghost.old).values())],
    )


def _can_be_reached(project: ProjectLike, ghost: Ghost) -> bool:
    """Not once the trash is emptied, nor while a move has only half arrived."""
    if ghost.went.trash_entry:
        return trash.read_entry(project, ghost.went.trash_entry) is not None
    return not ghost.old._has_notebook or bool(project.get_tier(ghost.went.identifiers).exists())


def _entries(project: ProjectLike, ghosts: Iterable[Ghost]) -> list[trash.TrashEntry]:
    return [restore.require_entry(project, ghost.went.trash_entry) for ghost in ghosts if ghost.went.trash_entry]


def _steps(project: ProjectLike, ghost: Ghost) -> list[str]:
    name, roles = project.get_tier(ghost.went.identifiers).name, [role for _, role in ghost.own]
    steps = [
        f"The changes to the {what} are merged into {name}. Any that are in doubt are asked about next."
        for role, what in _ROLES.items()
        if role in roles
    ]
    if "notebook" in roles:
        steps.append(f"The notebook of {ghost.old.name} is put beside that of {name}, for you to compare.")
    steps += [f"The new {child.name} goes under {name}." for child in ghost.newcomers]
    return steps + [f"{portable(path, project.project_folder)} goes to {name}." for path in ghost.seen_files]


def _carry_over(project: ProjectLike, top: Identifiers, settle: Callable[[TierLike], None], stays_trashed: bool) -> Any:
    def look() -> list[Ghost]:
        return Search(project, movelog.look(project.extras)).under(top)

    def now(tier: TierLike) -> Any:
        unseen = movelog.look(project.extras).unseen_by(tier._log)
        return project.get_tier(moves.follow_through(unseen, tier.identifiers).identifiers)

    restored, parked = [], None
    while entries := _entries(project, (ghost for ghost in look() if ghost.holds_work)):
        entry = min(entries, key=lambda one: len(one.identifiers))
        home = restore.destination(project, entry)
        # Its own place is taken by the very files that it is to get.
        restored.append(restore.restore(project, entry.id, _waiting_id(home) if home.identifiers == top else None))
        parked = restored[-1] if home.identifiers == top else parked
    try:
        went = _carry_all(project, look, settle)
        shown = project.get_tier(top[:-1] if went.trash_entry else went.identifiers)
        if parked:
            move.carry_out(parked, project.get_tier(top))
    except (TierlabError, OSError) as error:
        if not parked:
            raise
        state = f"{project.get_tier(top).name} is back from the trash, but is called {parked.name} for now"
        raise TierlabError(f"{state}: {error} Carry over what is left, and then rename it.") from error
    if stays_trashed:
        highest = now(min(restored, key=lambda one: len(one.identifiers)))
        trash.trash([now(tier) for tier in restored])
        return project.get_tier(highest.identifiers[:-1])
    return now(shown)


def _carry_all(
    project: ProjectLike, look: Callable[[], list[Ghost]], settle: Callable[[TierLike], None]
) -> Whereabouts:
    """Gives where the topmost tier is."""
    for ghost in look():
        for child in ghost.newcomers:
            move.carry_out(child, free_place(project.get_tier(ghost.went.identifiers), child.id))
    found = look()
    _carry_files(project, [ghost for ghost in found if not ghost.went.trash_entry])
    for ghost in found:
        if ghost.own:
            settle(project.get_tier(ghost.went.identifiers))
    return found[0].went


def free_place(parent: TierLike, wanted: str) -> Any:
    return parent.get_child(create.spare_id(parent, wanted) if parent.get_child(wanted).exists() else wanted)


def _waiting_id(tier: TierLike) -> str:
    """If it can be, one that is in no series: an identifier that a tier has had is not given out again."""
    for candidate in (f"{tier.id}_restored", "0"):
        with suppress(InvalidNameError, TierExistsError):
            create.Vacancies().claim(tier.parent.get_child(candidate))
            return candidate
    return create.spare_id(tier.parent, tier.id)


def _carry_files(project: ProjectLike, ghosts: list[Ghost]) -> None:
    extras, transaction = project.extras, project.extras.transaction()
    taken: set[Path] = set()

    # What the tier has already, as when a move has arrived and its deletions have not.
    spare: list[Path] = []

    def bring(source: Path, target: Path, renaming: dict[str, str] | None = None) -> None:
        data = files.read_bytes(source) if renaming else None
        content = envlines.rewritten(data, renaming) if data and renaming else None
        if transaction.will_hold(target):
            if _is_duplicate(source, target, content):
                spare.append(source)
                return
            target = versions.carried_name(transaction, target, taken)
        transaction.rename(source, target)
        if content:
            transaction.write(target, content, replacing=data)

    emptied = []
    for ghost in ghosts:
        new = project.get_tier(ghost.went.identifiers)
        for path, role in ghost.own:
            bring(path, own_paths(new)[role], {ghost.old.name: new.name} if role == "notebook" else None)
        for path in ghost.loose:
            bring(path, new.folder / path.relative_to(ghost.old.folder))
        history, new_history = (changelog.folder_of(extras, tier.identifiers) for tier in (ghost.old, new))
        for log in changelog.logs_in(history):
            extras.make_folder(new_history)
            bring(log, new_history / log.name)  # Lines that are in both logs are read once.
        emptied += [history, *filter(None, [own_paths(ghost.old).get("folder")])]
    if ghosts:
        relocation.commit(transaction, ghosts[0].old)
    for path in spare:
        path.unlink(missing_ok=True)
    for folder in emptied:
        remove_empty_folders(folder)


def _is_duplicate(source: Path, target: Path, rewritten: bytes | None) -> bool:
    """Not if a link makes them one file, which would then be lost."""
    if not (files.is_file(source) and files.is_file(target)) or source.samefile(target):
        return False
    return rewritten == files.read_bytes(target) if rewritten else filecmp.cmp(source, target, shallow=False)


def remove_empty_folders(top: Path) -> None:
    for folder, _, _ in os.walk(top, topdown=False) if not files.is_link(top) else ():
        with suppress(OSError):
            Path(folder).rmdir()
