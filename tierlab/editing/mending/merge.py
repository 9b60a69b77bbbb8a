"""Merging two versions of a tier's fields or highlights, key by key."""

import json
from collections import defaultdict
from contextlib import nullcontext
from typing import NamedTuple

from tierlab.editing.mending import aside, versions
from tierlab.editing.mending.lineage import Lineage
from tierlab.editing.mending.offer import Answers, Offer, Option, Question
from tierlab.editing.mending.versions import Versions
from tierlab.meta import content
from tierlab.storage import changelog, jsonfile, movelog
from tierlab.storage.changelog import Kind, Line
from tierlab.storage.jsonfile import Edit, Entries, same
from tierlab.tree import NotebookLike, schema_of

_LONGEST_SHOWN = 2000
_LONGEST_TOLD = 80


class _Difference(NamedTuple):
    key: str
    texts: tuple[str | None, str | None]
    # The same as the history has them, which for a highlight is by the id of its content.
    logged: tuple[str | None, str | None]
    lineage: Lineage

    def source(self, side: int) -> Line | None:
        return self.lineage.source_of(self.logged[side])

    def has_replaced(self, side: int) -> bool:
        return self.lineage.replaced(self.logged[1 - side], self.logged[side])


def shown(text: str | None, longest: int = _LONGEST_SHOWN) -> str:
    if text is None:
        return "not set"
    value = json.loads(text)
    # Text keeps its quotes, so that "5" is not taken for 5.
    whole = f'"{value}"' if isinstance(value, str) else " ".join(text.splitlines())
    whole = whole.encode("utf-8", "backslashreplace").decode()
    return whole if len(whole) <= longest else f"{whole[:longest]}…"


class Merge:
    """Raises `DamagedFileError` or `LimitError` if a version cannot be read."""

    def __init__(self, tier: NotebookLike, found: Versions) -> None:
        self._tier, self._versions = tier, found
        self._kind: Kind = "meta" if found.file == tier.meta_file else "highlight"
        self.sides = ours, theirs = found.entries()
        keys = [key for key in ours | theirs if not same(ours.get(key), theirs.get(key))]
        lines = defaultdict(list)
        for line in changelog.read(tier.project.extras, tier.identifiers) if keys else ():
            if line.kind == self._kind:
                lines[line.key].append(line)
        self._differences = {key: self._difference(key, Lineage(reversed(lines[key]))) for key in keys}
        base = found.base_entries()
        # The side whose value stands, for each key that only one has changed.
        self._settled = self._by_history() if base is None else self._by_base(base)
        self._open = [one for key, one in self._differences.items() if key not in self._settled]

    def _difference(self, key: str, lineage: Lineage) -> _Difference:
        first, second = texts = self.sides[0].get(key), self.sides[1].get(key)
        if self._kind == "highlight":
            first, second = (text and f'"{changelog.content_id(text)}"' for text in texts)
        return _Difference(key, texts, (first, second), lineage)

    def _by_base(self, base: Entries) -> dict[str, int]:
        pairs = ((one, side) for one in self._differences.values() for side in (0, 1))
        return {one.key: side for one, side in pairs if same(one.texts[1 - side], base.get(one.key))}

    def _by_history(self) -> dict[str, int]:
        differences = self._differences.values()
        # Each side of a conflict has changed something. If the history shows nothing of that, the side was edited by
        # hand or its log has yet to arrive, and an old value in it may have been put back on purpose.
        is_known = [any(one.source(side) for one in differences) for side in (0, 1)]
        is_known[0] |= versions.was_carried(self._versions.copy)  # A tier that was only moved has changed nothing.
        pairs = ((one, side) for one in differences for side in (0, 1) if is_known[1 - side])
        return {one.key: side for one, side in pairs if one.has_replaced(side)}

    def is_of_two_tiers(self) -> bool:
        """Whether the two began at different times, with no edit to account for that."""
        started = self._differences.get("started") if self._kind == "meta" else None
        if started is None or None in started.texts or self._versions.base_entries():
            return False
        return not (started.source(0) or started.source(1) or versions.was_carried(self._versions.copy))

    def is_all_since(self, stamp: int) -> bool:
        """Whether the history puts every difference down to people who had seen the move with this stamp."""
        sources = ([line for side in (0, 1) if (line := one.source(side))] for one in self._differences.values())
        return all(lines and all((line.seen or 0) >= stamp for line in lines) for lines in sources)

    def offer(self, cause: str, verb: str = "Merge") -> Offer:
        found = self._versions
        steps = [self._step(self._differences[key], side) for key, side in self._settled.items()]
        if not self._differences:
            steps.append("The two versions agree.")
        questions = [Question(self._label(one.key), [self._option(one, 0), self._option(one, 1)]) for one in self._open]
        basis = [*found.sides, ascii(self._settled).encode()]
        return Offer(
            self._tier, found.copy or found.file, cause, verb, self._act, [*steps, aside.KEPT], questions, basis=basis
        )

    def _is_private(self, key: str) -> bool:
        return self._kind == "meta" and key in schema_of(type(self._tier)).private

    def _label(self, key: str) -> str:
        return "A private field" if self._is_private(key) else key if self._kind == "meta" else f"The highlight {key!r}"

    def _step(self, one: _Difference, side: int) -> str:
        text, line = one.texts[side], one.source(side)
        if self._is_private(one.key) or (text and self._kind == "highlight"):
            outcome = f"is taken as it is {'' if self._versions.copy else 'on '}{self._versions.places[side]}"
        else:
            outcome = f"is {shown(text, _LONGEST_TOLD)}" if text else "is removed"
        return f"{self._label(one.key)} {outcome}{f', by {line.user}' if line else ''}."

    def _option(self, one: _Difference, side: int) -> Option:
        text, line = one.texts[side], one.source(side)
        detail = self._versions.places[side] + (f", by {line.user} on {line.time:%Y-%m-%d at %H:%M}" if line else "")
        if self._is_private(one.key):
            return Option("a value that is not shown" if text else shown(text), detail)
        if self._kind == "highlight":
            return Option("this version" if text else "no highlight", detail, text)
        return Option(shown(text), detail)

    def _act(self, answers: Answers) -> NotebookLike:
        tier, extras = self._tier, self._tier.project.extras
        chosen = self._settled | {one.key: side for one, side in zip(self._open, answers, strict=True)}
        texts: dict[str, str | None] = {**self.sides[0]}
        edits: list[Edit] = []
        for key, side in chosen.items():
            one = self._differences[key]
            texts[key] = one.texts[side]
            if key not in self._settled or not one.has_replaced(side):  # Else the history has the losing value already.
                edits.append((key, one.logged[1 - side], one.logged[side]))
            if self._kind == "highlight" and (lost := one.texts[1 - side]):
                changelog.keep_highlight(extras, lost)
        entries = {key: text for key, text in texts.items() if text is not None}
        merged = content.encode(entries, tier.meta_file) if self._kind == "meta" else jsonfile.join(entries).encode()
        transaction, notes = extras.transaction(), {"seen": movelog.look(extras).latest}
        aside.Aside(extras, transaction).replace(self._versions, merged)
        with changelog.recording(extras, tier.identifiers, self._kind, edits, notes) if edits else nullcontext():
            transaction.commit()
        return tier
