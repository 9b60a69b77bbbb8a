"""Creating tiers, and making the files that one lacks."""

import os
from collections.abc import Iterator, Mapping
from datetime import datetime
from itertools import islice
from pathlib import Path
from typing import Any

from tierlab.core import filenames, names
from tierlab.core.bases import NotebookTierBase
from tierlab.core.defaults import DataSet
from tierlab.core.tier import TierABC
from tierlab.core.tiermeta import editing, require_present, schema_of
from tierlab.core.walk import children_of
from tierlab.errors import InvalidNameError, TierExistsError
from tierlab.meta import meta as meta_files
from tierlab.storage import files, jsonfile, moves
from tierlab.storage.journal import Transaction, portable


class Vacancies:
    """Checks that new tiers can have their names. It lists each folder once, however many tiers it is asked about."""

    def __init__(self) -> None:
        self._taken: dict[Path, dict[str, str]] = {}

    def _names_in(self, folder: Path) -> dict[str, str]:
        if (taken := self._taken.get(folder)) is None:
            taken = self._taken[folder] = {filenames.folded(name): name for name in files.list_names(folder)}
        return taken

    def vacate(self, path: Path) -> None:
        """Count a file as gone, as it will be when its tier is renamed."""
        self._names_in(path.parent).pop(filenames.folded(path.name), None)

    def claim(self, tier: TierABC) -> None:
        """Refuse the name with the reason, or else count it as taken from now on."""
        if tier.identifiers:
            _check_identifier(tier)
        needed = [tier.meta_file, tier.file] if isinstance(tier, NotebookTierBase) else [tier.folder]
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
        if isinstance(tier, DataSet):  # Its identifier is the folder above its own.
            technique = tier.folder.parent
            if (
                found := self._names_in(technique.parent).get(filenames.folded(technique.name), technique.name)
            ) != technique.name:
                raise _ClashError(
                    f"{technique.name!r} and {found!r} would be one folder on Windows or macOS. Use {found!r}."
                )
        for path, taken, folded in places:
            taken[folded] = path.name


class _ClashError(InvalidNameError, TierExistsError):
    """The name is free here, but taken where case or the form of an accent does not count."""


def _check_identifier(tier: TierABC) -> None:
    tier.project.get_tier(tier.identifiers)
    fault = filenames.id_fault(tier.id) or (DataSet.id_fault(tier.id) if isinstance(tier, DataSet) else None)
    if not fault and len(tier.name.encode()) > filenames.MAX_NAME_BYTES:
        fault = "makes the name too long for a file"
    if fault:
        raise InvalidNameError(f"The identifier {tier.id!r} {fault}. Choose another.")


def free_ids(parent: TierABC) -> Iterator[str]:
    """Identifiers for new children, in order. Those of moved and trashed children are not used again."""
    child_cls = parent.child_cls
    if child_cls is None:
        raise InvalidNameError(f"{parent.name} is a {parent.pretty_type}, the last level, and has no children.")
    used = {child.id for child in children_of(parent)} | moves.retired_ids(parent.project.extras, parent.identifiers)
    candidates = names.successors(child_cls, used)
    if issubclass(child_cls, DataSet):  # The likeliest is a technique that other samples have been measured by.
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


def plan(transaction: Transaction, tier: TierABC, template: str | Path | None, texts: Mapping[str, str | None]) -> None:
    """Add a new tier's files to the transaction. `texts` are its fields as JSON, each already checked alone."""
    transaction.make_folder(tier.folder)
    if not isinstance(tier, NotebookTierBase):
        return
    started = jsonfile.dumps(datetime.now().astimezone().isoformat(timespec="seconds"))
    entries = {key: text for key, text in {"started": started, **texts}.items() if text is not None}
    meta: Any = tier.meta
    schema_of(type(tier)).check_whole(entries, texts, meta.file)
    content = meta_files.encode(entries, meta.file)
    meta._draft = content
    try:
        notebook = tier.render_template(template or tier.default_template)
    finally:
        meta._draft = meta._stored = None
    transaction.write(tier.file, notebook.encode())
    transaction.write(tier.meta_file, content)  # Last: this is what makes the tier exist.


def create_with_values(tier: TierABC, template: str | Path | None, values: Mapping[str, Any]) -> None:
    if isinstance(tier, NotebookTierBase):
        create(tier, template, schema_of(type(tier)).to_texts(values, tier.meta_file))
    elif values:
        raise ValueError(f"{tier.name} would be only a folder, which has no fields. Set them on its parent.")
    else:
        create(tier, template, {})


def create(tier: TierABC, template: str | Path | None, texts: Mapping[str, str | None]) -> None:
    if tier.identifiers:
        _check_identifier(tier)
    extras = tier.project.extras
    with extras.lock():
        if tier.exists():
            Vacancies().claim(tier)  # It may be there in another case, which has its own message.
            raise TierExistsError(f"{tier.name} exists already. Choose another identifier.")
        if len(tier.identifiers) > 1:
            require_present(tier.parent)
        Vacancies().claim(tier)
        transaction = extras.transaction()
        plan(transaction, tier, template, texts)
        transaction.commit()
        tier._made_at = moves.new_stamp(extras)


def missing_parts(tier: TierABC) -> list[str]:
    if not isinstance(tier, NotebookTierBase):
        return [] if tier.exists() else ["folder"]
    parts = [] if tier.file.exists() else ["notebook"]
    return parts if os.path.lexists(tier.folder) else [*parts, "folder"]


def make_missing(tier: TierABC) -> None:
    """Make the notebook and the folder of a tier that lacks them. For the root, that sets the project up."""
    if not tier.identifiers and not tier.exists():
        tier.project.setup_files()
        return
    with editing(tier):
        transaction = tier.project.extras.transaction()
        transaction.make_folder(tier.folder)
        if isinstance(tier, NotebookTierBase) and not tier.file.exists():
            transaction.write(tier.file, tier.render_template(tier.default_template).encode())
        transaction.commit()
