"""Which names are free for new tiers, what files those get, and making the files that a tier lacks."""

import json
import os
from collections.abc import Iterator
from datetime import datetime
from functools import cache
from itertools import islice
from pathlib import Path
from typing import Any

from tierlab.errors import InvalidNameError, TierExistsError
from tierlab.meta.content import Texts, encode
from tierlab.storage import files, jsonfile, moves
from tierlab.storage.journal import Transaction, portable
from tierlab.tree import (
    NotebookLike,
    TierLike,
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

    def vacate(self, path: Path) -> None:
        """Count a file as gone, as it will be when its tier is renamed."""
        self._names_in(path.parent).pop(filenames.folded(path.name), None)

    def claim(self, tier: TierLike) -> None:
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
        for path, taken, folded in places:
            taken[folded] = path.name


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
    child_cls = child_level(parent)
    used = {child.id for child in children_of(parent)} | moves.retired_ids(parent.project.extras, parent.identifiers)
    candidates = names.successors(child_cls, used)
    if child_cls._holds_data:  # The likeliest is a technique that other samples have been measured by.
        yield from (technique for technique in getattr(parent.parent, "techniques", ()) if technique not in used)
    vacancies = Vacancies()
    while True:
        for candidate in islice(candidates, 100):
            try:
                vacancies.claim(parent.get_child(candidate))
            except (InvalidNameError, TierExistsError):
                continue
            yield candidate
            break
        else:
            raise InvalidNameError(
                f"No next identifier fits {child_cls.id_regex}. Give the {child_cls.pretty_type} one."
            )


def plan(transaction: Transaction, tier: TierLike, template: str | Path | None) -> None:
    """Add a new tier's files to the transaction. Its meta holds the draft of its fields."""
    transaction.make_folder(tier.folder)
    if has_notebook(tier):
        meta: Any = tier.meta
        transaction.write(tier.file, tier.render_template(template or tier.default_template).encode())
        transaction.write(tier.meta_file, meta._draft)  # Last: this is what makes the tier exist.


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
    parts = [] if tier.file.exists() else ["notebook"]
    return parts if os.path.lexists(tier.folder) else [*parts, "folder"]


def make_missing(tier: TierLike) -> None:
    """Make the notebook and the folder of a tier that lacks them. For the root, that sets the project up."""
    if not tier.identifiers and not tier.exists():
        tier.project.setup_files()
        return
    with editing(tier):
        transaction = tier.project.extras.transaction()
        transaction.make_folder(tier.folder)
        if has_notebook(tier) and not tier.file.exists():
            transaction.write(tier.file, tier.render_template(tier.default_template).encode())
        transaction.commit()


def add_technique(experiment: TierLike, name: str) -> None:
    if fault := filenames.technique_fault(name):
        raise InvalidNameError(f"The technique {name!r} {fault}. Choose another name.")
    with editing(experiment), files.explaining_read_only(experiment.folder):
        if filenames.folded(name) in map(filenames.folded, files.list_names(experiment.folder)):
            raise TierExistsError(f"{experiment.name} already has {name!r} in its folder. Choose another name.")
        (experiment.folder / name).mkdir(parents=True)
