"""Two tiers that were given one name on two machines."""

import json
from pathlib import Path

from tierlab.editing import create, remains
from tierlab.editing.mending import aside, versions
from tierlab.editing.mending.merge import shown
from tierlab.editing.mending.offer import Answers, Offer, Option, Question
from tierlab.editing.mending.versions import Versions
from tierlab.storage import files, jsonfile, movelog
from tierlab.storage.jsonfile import Entries
from tierlab.tree import NotebookLike, children_of, envlines, notebooks

_NAMED = 8


def offer(tier: NotebookLike, meta: Versions, copies: list[Path]) -> Offer:
    """`copies` are all of the tier's conflict copies."""
    return _Separation(tier, meta, copies).offer()


def described(entries: Entries, place: str) -> Option:
    started = str(json.loads(entries["started"]))[:19].replace("T", " at ")
    description = entries.get("description")
    return Option(shown(description, 200) if description else "no description", f"started on {started}, {place}")


class _Separation:
    """A sync client chooses the winner of each file by itself, so whose the other files are must be asked."""

    def __init__(self, tier: NotebookLike, meta: Versions, copies: list[Path]) -> None:
        self._tier, self._meta = tier, meta
        self._new: NotebookLike = tier.parent.get_child(create.spare_id(tier.parent, tier.id))
        self._notebooks, self._highlights = (_both(file, copies) for file in (tier.file, tier.highlights_file))
        if self._highlights is None and (only := files.read_bytes(tier.highlights_file)):
            self._highlights = Versions(tier.highlights_file, None, only, (only, b""))

    def offer(self) -> Offer:
        tier, new, meta = self._tier, self._new, self._meta
        options = [described(*pair) for pair in zip(meta.entries(), meta.places, strict=True)]
        questions = [Question(f"Which of the two becomes {new.name}?", options)]
        if self._notebooks and self._must_ask(self._notebooks):
            options = [_notebook(*pair) for pair in zip(self._notebooks.sides, self._notebooks.places, strict=True)]
            questions.append(Question(f"Which notebook goes to {new.name}?", options))
        if self._highlights and self._must_ask(self._highlights):
            options = [_titles(side, tier.highlights_file) for side in self._highlights.sides]
            questions.append(Question(f"Which highlights go to {new.name}?", options))
        steps = [f"The other keeps the name {tier.name}, and the history so far."]
        if children := [child.name for child in children_of(tier)]:
            listed = ", ".join(children[:_NAMED]) + " and more" * (len(children) > _NAMED)
            steps.append(f"It also keeps {listed}, where the work of both may lie. Move what belongs to {new.name}.")
        others = [one for one in (self._notebooks, self._highlights) if one]
        return Offer(
            tier,
            meta.copy or meta.file,
            f"There are two of {tier.name}: they were started at different times, and given one name on two machines.",
            f"Give one the name {new.name}",
            self._act,
            [*steps, aside.KEPT],
            questions,
            covers=[one.copy or one.file for one in others],
            basis=[side for one in (meta, *others) for side in one.sides],
        )

    def _must_ask(self, found: Versions) -> bool:
        is_paired_by_git = not (found.copy or self._meta.copy) and all(found.sides)
        return found.sides[0] != found.sides[1] and not is_paired_by_git

    def _act(self, answers: Answers) -> NotebookLike:
        tier, new, extras = self._tier, self._new, self._tier.project.extras
        create.Vacancies().claim(new)
        remains.set_aside([new], movelog.look(extras))
        transaction, (leaving, *rest) = extras.transaction(), answers
        kept = aside.Aside(extras, transaction)

        def part(found: Versions, is_asked: bool) -> bytes:
            side = rest.pop(0) if is_asked else leaving
            kept.replace(found, found.sides[1 - side] or None)
            return found.sides[side]

        transaction.make_folder(new.folder)
        # With no second version, both had the same notebook, or one has yet to arrive.
        notebook = part(pair, self._must_ask(pair)) if (pair := self._notebooks) else files.read_bytes(tier.file)
        if notebook:
            transaction.write(new.file, envlines.rewritten(notebook, {tier.name: new.name}) or notebook)
        if self._highlights and (highlights := part(self._highlights, self._must_ask(self._highlights))):
            transaction.write(new.highlights_file, highlights)
        transaction.write(new.meta_file, part(self._meta, False))
        transaction.commit()
        made: NotebookLike = tier.project.get_tier(new.identifiers)
        return made


def _both(file: Path, copies: list[Path]) -> Versions | None:
    copy = next((one for one in copies if one.suffix == file.suffix), None)
    return versions.with_copy(file, copy) if copy else versions.within(file)


def _notebook(data: bytes, place: str) -> Option:
    sources = [source for _, source in notebooks.read_cells(data)[1] if source.strip()]
    last = f", ending with {sources[-1].strip().splitlines()[-1][:80]!r}" if sources else ""
    return Option(f"{len(sources)} cell{'s' * (len(sources) != 1)}{last}", place)


def _titles(data: bytes, file: Path) -> Option:
    titles = jsonfile.parse(data, file)[1] if data else {}
    return Option(", ".join(map(repr, titles)) or "none")
