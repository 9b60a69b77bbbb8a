"""The change set, which is how every tier is created and every field is changed."""

from collections.abc import Callable
from contextlib import ExitStack
from pathlib import Path
from typing import Any, NamedTuple, Self

from tierlab.editing import create, remains, steps
from tierlab.editing.steps import Step
from tierlab.errors import TierExistsError
from tierlab.meta import content
from tierlab.meta.content import Texts
from tierlab.meta.errors import MetaValidationError
from tierlab.storage import changelog, files, movelog
from tierlab.storage.jsonfile import Edit
from tierlab.storage.movelog import Log
from tierlab.storage.moves import Identifiers
from tierlab.tree import (
    NotebookLike,
    ProjectLike,
    TierLike,
    has_notebook,
    is_stock,
    presence,
    require_present,
    schema_of,
)

# It is told the stage, how much of that is done, and how much there is.
Progress = Callable[[str, int, int], None]


class _Creation(NamedTuple):
    tier: TierLike
    texts: dict[str, str | None]
    template: str | Path | None


class _Change(NamedTuple):
    # Two objects of one name may not mean the same tier, so each is checked.
    tiers: list[NotebookLike]
    texts: dict[str, str | None]
    expected: dict[str, str | None]
    checks_rules: bool


class _Rewrite(NamedTuple):
    identifiers: Identifiers
    file: Path
    edits: list[Edit]
    old: bytes | None
    new: bytes


class ChangeSet:
    """Any number of creations and edits, on any tiers. `commit` checks them all, and then makes all or none.

    Values are JSON text, each of which the caller has checked alone. With a `source`, such as a sheet's name, the set
    is an import `into` a tier, and can be found again as that.
    """

    def __init__(self, project: ProjectLike, source: str = "", into: Identifiers = ()) -> None:
        self._project, self._source, self._into = project, source, into
        self._creations: list[_Creation] = []
        # The user's `setup_files` can do anything, so it cannot be a step of the transaction, nor wait for one.
        self._is_by_hand = False
        self._created: dict[Identifiers, _Creation] = {}
        self._changes: dict[Identifiers, _Change] = {}
        # An undo adds these: the tiers that it takes away, and the record that is then used up.
        self.to_trash: list[TierLike] = []
        self.spent_record: Path | None = None
        # Whether the edits put earlier values back.
        self.restores = False

    def create(self, tier: TierLike, texts: Texts, template: str | Path | None = None, bare: bool = False) -> Self:
        """A parent comes before its children. Unless `bare`, the class's own `setup_files` runs, if it has one."""
        if tier.identifiers:
            create.check_identifier(tier)
        if texts and not has_notebook(tier):
            raise ValueError(f"{tier.name} would be only a folder, which has no fields. Set them on its parent.")
        self._is_by_hand |= not (bare or is_stock(type(tier), "tier", "setup_files"))
        self._creations.append(self._created.setdefault(tier.identifiers, _Creation(tier, dict(texts), template)))
        return self

    def edit(self, tier: NotebookLike, texts: Texts, expected: Texts | None = None, checks_rules: bool = True) -> Self:
        """Set fields, or remove them for None. Nothing at all is written if one now holds other than `expected`."""
        if creation := self._created.get(tier.identifiers):
            creation.texts.update(texts)
            return self
        change = self._changes.setdefault(tier.identifiers, _Change([], {}, {}, checks_rules))
        change.tiers.append(tier)
        change.texts.update(texts)
        for key, text in (expected or {}).items():
            change.expected.setdefault(key, text)
        return self

    def commit(self, request_id: str | None = None, progress: Progress | None = None) -> Step:
        """Gives what was done. It is recorded, so that it can be undone, if it is an import or has a `request_id`."""
        return once(self._project, request_id, lambda: self, progress)

    def _carry_out(self, is_request: bool, progress: Progress | None) -> Step:
        extras, log = self._project.extras, movelog.look(self._project.extras)
        with ExitStack() as drafts:
            self._check_creations(log, drafts)
            rewrites = [one for change in self._changes.values() if (one := self._checked(change, log))]
            if self._creations and remains.set_aside([one.tier for one in self._creations], log):
                log = movelog.look(extras)
            for creation in self._creations:
                creation.tier._log = log
            step = Step(
                self._source, self._into, log.latest + 1, [], [(one.identifiers, one.edits) for one in rewrites]
            )
            if folders := [extras.imports] * bool(self._source) + [extras.steps] * is_request:
                since = log.settled_since([self._into, *self._created, *self._changes])
                step = step._replace(time_ns=since, stamp=steps.next_stamp(folders))
            if len(rewrites) == 1 and not (self._creations or self.to_trash or self.spent_record or self._source):
                # One file is replaced at a stroke, and needs no journal.
                with changelog.recording(extras, rewrites[0].identifiers, "meta", rewrites[0].edits, self._notes(log)):
                    files.write_atomic(rewrites[0].file, rewrites[0].new)
            elif rewrites or self._creations or self.to_trash or self.spent_record:
                self._write_together(step, rewrites, log, progress or (lambda stage, done, total: None))
        return step

    def _notes(self, log: Log) -> changelog.Notes:
        return {"seen": log.latest} | ({"restores": True} if self.restores else {})

    def _check_creations(self, log: Log, drafts: ExitStack) -> None:
        vacancies = create.Vacancies()
        parents: set[Identifiers] = {()}
        for tier, texts, _ in self._creations:
            if tier.identifiers[:-1] not in parents:
                require_present(tier.parent, log)
            elif tier.identifiers and (planned := self._created.get(tier.identifiers[:-1])):
                tier._parent = planned.tier  # So that a template can read its fields.
            parents.update((tier.identifiers[:-1], tier.identifiers))
            vacancies.claim(tier)
            if tier.exists():
                raise TierExistsError(f"{tier.name} exists already. Choose another identifier.")
            if has_notebook(tier) and not self._is_by_hand:  # The user's method may add what a rule asks for.
                meta: Any = tier.meta
                drafts.callback(meta._use_draft, None)
                meta._use_draft(create.first_content(tier, texts))

    def _checked(self, change: _Change, log: Log) -> _Rewrite | None:
        for tier in change.tiers:
            require_present(tier, log)
        file = tier.meta_file
        try:
            if (data := files.read_bytes(file, content.MAX_SIZE)) is None:
                files.require_missing(file)
                if is_stock(type(tier), "notebook", "exists"):
                    raise presence.gone(tier, None)
            edits, entries = content.edited(content.entries_in(data, file), change.texts, change.expected, tier.name)
            if edits and change.checks_rules:
                schema_of(type(tier)).check_whole(entries, change.texts, file)
        except MetaValidationError as error:
            if len(self._changes) == 1:
                raise
            reason = f"{tier.name}: {error.summary} Nothing was changed. Mend that tier, or leave it out."
            raise MetaValidationError(None, file, {"": reason}) from None
        return _Rewrite(tier.identifiers, file, edits, data, content.encode(entries, file)) if edits else None

    def _write_together(self, step: Step, rewrites: list[_Rewrite], log: Log, report: Progress) -> None:
        from tierlab.editing import trash

        extras = self._project.extras
        transaction, total = extras.transaction(), len(self._creations) + len(rewrites)
        by_hand = []
        try:
            for done, (tier, texts, template) in enumerate(self._creations, 1):
                if self._is_by_hand:
                    by_hand.append(tier)
                    create.run_own_setup(tier, template, texts)
                else:
                    create.plan(transaction, tier, template, texts, log)
                read = files.read_bytes if self._is_by_hand else transaction.planned_content
                step.created.append((tier.identifiers, steps.fingerprint(tier, read)))
                report("Preparing", done, total)
            for done, (identifiers, file, edits, old, new) in enumerate(rewrites, len(self._creations) + 1):
                changelog.record_in(transaction, extras, identifiers, edits, self._notes(log))
                transaction.write(file, new, replacing=old)
                report("Preparing", done, total)
            if self._source:
                extras.make_folder(extras.imports)
                transaction.write(extras.imports / f"{step.stamp}.json", steps.encoded(step))
            if self.spent_record:
                transaction.rename(self.spent_record, self.spent_record.with_suffix(steps.UNDONE))
            if self.to_trash:
                trash.trash(self.to_trash, along_with=transaction)
            else:
                transaction.commit(lambda done, total: report("Writing", done, total))
        except BaseException:
            if made := [tier for tier in by_hand if tier.exists()]:
                trash.trash(made)
            raise
        if self._source:
            steps.forget_oldest(extras.imports, steps.KEPT_IMPORTS)


def once(
    project: ProjectLike, request_id: str | None, make: Callable[[], ChangeSet], progress: Progress | None = None
) -> Step:
    """Commit what `make` gives, unless a request with this id has been carried out. Either way, gives its step."""
    with project.extras.lock():
        if not (step := request_id and steps.sent_as(project.extras, request_id)):
            step = make()._carry_out(bool(request_id), progress)
            if request_id:
                steps.note_request(project.extras, step, request_id)
        return step


def create_bare(tier: TierLike, template: str | Path | None, values: dict[str, Any]) -> None:
    """What tierlab's own `setup_files` does."""
    texts = schema_of(type(tier)).to_texts(values, tier.meta_file if has_notebook(tier) else tier.folder)
    ChangeSet(tier.project).create(tier, texts, template, bare=True).commit()
