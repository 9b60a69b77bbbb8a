"""Which names are free for new tiers, what files those get, and making the files that a tier lacks."""

import json
import re
from collections.abc import Collection, Iterator, Sequence
from datetime import datetime
from functools import cache
from itertools import count, islice
from pathlib import Path
from typing import Any

from tierlab.errors import InvalidNameError, TierExistsError
from tierlab.meta.content import Texts, encode
from tierlab.storage import changelog, files, jsonfile, movelog
from tierlab.storage.journal import Transaction, portable
from tierlab.storage.movelog import Log
from tierlab.storage.moves import Identifiers
from tierlab.tree import (
    NotebookLike,
    ProjectLike,
    TierLike,
    addressing,
    child_level,
    children_of,
    editing,
    filenames,
    has_notebook,
    names,
    schema_of,
)


class Vacancies:
    """Checks that new tiers can have their names. It lists each folder once, however many tiers it is asked about."""

    def __init__(self) -> None:
        self._names_in = cache(lambda folder: {filenames.folded(name): name for name in files.list_names(folder)})
        self._custom_names = cache(_folded_custom_names)

    def vacate(self, path: Path) -> None:
        """Count a file as gone, as it will be when its tier is renamed."""
        self._names_in(path.parent).pop(filenames.folded(path.name), None)

    def claim_names(self, arriving: Sequence[TierLike], leaving: Collection[Identifiers] = ()) -> None:
        """Where the user's code makes the names, a tier anywhere else in the project may have one of these."""
        project = arriving[0].project
        if not addressing.has_custom_names(project):
            return
        known = self._custom_names(project)
        for tier in arriving:
            places = known.setdefault(filenames.folded(tier.name), [])
            for place in filter(None, (*places, project.parse_name(tier.name))):
                if place != tier.identifiers and place not in leaving:
                    other = project.get_tier(place)
                    if place in places or (other.name == tier.name and other.exists()):
                        raise TierExistsError(
                            f"{other.name} exists already, in {other.parent.name}. Choose another identifier."
                        )
            places.append(tier.identifiers)

    def claim(self, tier: TierLike, leaving: Collection[Identifiers] = ()) -> None:
        """Refuse the name with the reason, or else count it as taken from now on."""
        if tier.identifiers:
            check_identifier(tier)
        needed = [tier.meta_file, tier.file] if has_notebook(tier) else [tier.folder]
        places = [(path, self._names_in(path.parent), filenames.folded(path.name)) for path in needed]
        for path, taken, folded in places:
            found = taken.get(folded)
            if found is None:
                continue
            shown = portable(path.with_name(found), tier.project.project_folder)
            if found != path.name:
                raise _ClashError(
                    f"{tier.name} and {shown} would be one name on Windows or macOS. Choose another identifier."
                )
            if path == needed[0]:
                raise TierExistsError(f"{tier.name} exists already. Choose another identifier.")
            raise TierExistsError(f"{shown} is there, though it is no tier. Rename it, or choose another identifier.")
        if tier._holds_data:  # Its identifier is the folder above its own.
            technique = tier.folder.parent
            found = self._names_in(technique.parent).get(filenames.folded(technique.name), technique.name)
            if found != technique.name:
                raise _ClashError(
                    f"{technique.name!r} and {found!r} would be one folder on Windows or macOS. Use {found!r}."
                )
        self.claim_names([tier], leaving)
        for path, taken, folded in places:
            taken[folded] = path.name


def _folded_custom_names(project: ProjectLike) -> addressing.CustomNames:
    return {filenames.folded(name): places for name, places in addressing.custom_names(project).items()}


class _ClashError(InvalidNameError, TierExistsError):
    """The name is free here, but taken where case or the form of an accent does not count."""


def check_identifier(tier: TierLike) -> None:
    tier.project.get_tier(tier.identifiers)
    fault = (filenames.technique_fault if tier._holds_data else filenames.id_fault)(tier.id)
    if not fault and len(tier.name.encode()) > filenames.MAX_NAME_BYTES:
        fault = "makes the name too long for a file"
    if fault:
        raise InvalidNameError(f"The identifier {tier.id!r} {fault}. Choose another.")


def free_ids(parent: TierLike) -> Iterator[str]:
    """Identifiers for new children, in order. Those of moved and trashed children are not used again."""
    child_cls, log = child_level(parent), movelog.look(parent.project.extras)
    used = {child.id for child in children_of(parent)} | log.retired_ids(parent.identifiers)
    candidates = names.successors(child_cls, used)
    if child_cls._holds_data:  # The likeliest is a technique that other samples have been measured by.
        yield from (technique for technique in getattr(parent.parent, "techniques", ()) if technique not in used)
    yield from _free_among(parent, candidates)


def spare_id(parent: TierLike, taken: str) -> str:
    """For a tier that cannot keep its identifier. A data set's says how it was measured, and so only gets a number."""
    if not child_level(parent)._holds_data:
        return next(free_ids(parent))
    stem = re.sub(r" \d+$", "", taken)
    return next(_free_among(parent, (f"{stem} {number}" for number in count(2))))


def _free_among(parent: TierLike, candidates: Iterator[str]) -> Iterator[str]:
    project, vacancies = parent.project, Vacancies()
    retired = addressing.retired_custom_names(project)
    patience = 100 + len(retired) + len(vacancies._custom_names(project))
    while True:
        for candidate in islice(candidates, patience):
            try:
                if (child := parent.get_child(candidate)).name in retired:
                    continue
                vacancies.claim(child)
            except (InvalidNameError, TierExistsError):
                continue
            yield candidate
            break
        else:
            level = child_level(parent)
            raise InvalidNameError(f"No next identifier fits {level.id_regex}. Give the {level.pretty_type} one.")


def plan(transaction: Transaction, tier: TierLike, template: str | Path | None, texts: Texts, log: Log) -> None:
    """Add a new tier's files to the transaction. Its meta holds the draft of its fields."""
    transaction.make_folder(tier.folder)
    if has_notebook(tier):
        meta: Any = tier.meta
        if _may_name_a_tier(tier, texts):
            changelog.note_creation(transaction, tier.project.extras, tier.identifiers, log.latest)
        transaction.write(tier.file, tier.render_template(template or tier.default_template).encode())
        transaction.write(tier.meta_file, meta._draft)  # Last: this is what makes the tier exist.


def _may_name_a_tier(tier: TierLike, texts: Texts) -> bool:
    levels = tier.project.hierarchy[1:2]
    return any(
        text and '"' in text and re.search(one.name_part_regex, text) for text in texts.values() for one in levels
    )


def first_content(tier: NotebookLike, texts: Texts) -> bytes:
    """What a new tier's meta file holds."""
    started = jsonfile.dumps(datetime.now().astimezone().isoformat(timespec="seconds"))
    entries = {key: text for key, text in {"started": started, **texts}.items() if text is not None}
    schema_of(type(tier)).check_whole(entries, texts, tier.meta_file)
    return encode(entries, tier.meta_file)


def run_own_setup(tier: TierLike, template: str | Path | None, texts: Texts) -> None:
    """Call the user's `setup_files`, which expects Python values."""
    if not has_notebook(tier):
        tier.setup_files()
        return
    stored, schema = {key: json.loads(text) for key, text in texts.items() if text is not None}, schema_of(type(tier))
    typed = {key: schema.value(key, stored, tier.meta_file) for key in stored if key in schema.declared}
    tier.setup_files(None if template is None else Path(template), stored | typed)


def missing_parts(tier: TierLike) -> list[str]:
    if not has_notebook(tier):
        return [] if tier.exists() else ["folder"]
    parts = [] if files.info_of(tier.file) else ["notebook"]
    return parts if files.is_there(tier.folder) else [*parts, "folder"]


def make_missing(tier: TierLike) -> None:
    """Make the notebook and the folder of a tier that lacks them. For the root, that sets the project up."""
    if not tier.identifiers and not tier.exists():
        tier.project.setup_files()
        return
    with editing(tier):
        transaction = tier.project.extras.transaction()
        transaction.make_folder(tier.folder)
        if has_notebook(tier) and not files.info_of(tier.file):
            transaction.write(tier.file, tier.render_template(tier.default_template).encode())
        transaction.commit()


def add_technique(experiment: TierLike, name: str) -> None:
    if fault := filenames.technique_fault(name):
        raise InvalidNameError(f"The technique {name!r} {fault}. Choose another name.")
    with editing(experiment), files.explaining_read_only(experiment.folder):
        if filenames.folded(name) in map(filenames.folded, files.list_names(experiment.folder)):
            raise TierExistsError(f"{experiment.name} already has {name!r} in its folder. Choose another name.")
        files.make_folder(experiment.folder / name)
