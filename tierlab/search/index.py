"""`Index`: every tier's name, fields and highlight titles, in memory."""

import time
from collections.abc import Iterable, Iterator
from typing import Any

from tierlab.meta.attr import MetaAttr
from tierlab.search.entry import Entry, Identifiers, Level
from tierlab.search.family import Families, Family
from tierlab.search.former import FormerNames
from tierlab.storage import movelog
from tierlab.storage.movelog import Log
from tierlab.tree import ProjectLike
from tierlab.tree.presence import made


def _rules(project: ProjectLike) -> object:
    return MetaAttr.revision, tuple(project.hierarchy), time.tzname


class Index(Families):
    """Hold `lock` to read the catalog or a family's entries, and never while refreshing."""

    def __init__(self, project: ProjectLike, hides_private: bool, is_saved: bool = True) -> None:
        super().__init__(project, hides_private, is_saved)
        self._rules = _rules(project)
        self._former = FormerNames(project)
        self._moved: tuple[object, dict[Entry, tuple[list[str], str]]] = None, {}

    def is_for(self, project: ProjectLike) -> bool:
        """False once a class has changed."""
        return project is self.project and self._rules == _rules(project)

    def family(self, identifiers: Identifiers) -> Family | None:
        """The children of this tier, read or not. None for the last level."""
        if len(identifiers) + 1 >= len(self.levels):
            return None
        family = self.root
        for identifier in identifiers:
            family = family.child(identifier)
        return family

    def walk(self, start: Family | None, deepest: int | None = None) -> Iterator[Family]:
        """Refresh each family as it comes, and the next will follow from what was found."""
        if start is None:
            return
        yield start
        depth = start.level.depth
        if self.has_families_below(depth) and (deepest is None or depth < deepest):
            for identifier in list(start.entries):
                yield from self.walk(start.child(identifier), deepest)

    def refresh(self, identifiers: Identifiers, deepest: int | None = None, titles: bool = True) -> None:
        """Bring all that is under this tier up to date, down to a level."""
        try:
            for family in self.walk(self.family(identifiers), deepest):
                family.refresh(titles, data_sets=deepest is None or deepest > family.level.depth)
        finally:
            self.saved.flush()

    def recheck(self, entries: Iterable[Entry]) -> None:
        """Bring just these tiers up to date."""
        by_parent: dict[Identifiers, list[str]] = {}
        for entry in entries:
            by_parent.setdefault(entry.above[0], []).append(entry.id)
        for identifiers, ids in by_parent.items():
            if family := self._known_family(identifiers):
                family.recheck(ids)

    def _known_family(self, identifiers: Identifiers) -> Family | None:
        family: Family | None = self.root
        for identifier in identifiers:
            family = family and family.below.get(identifier)
        return family

    def entry(self, identifiers: Identifiers) -> Entry | None:
        family = self._known_family(identifiers[:-1])
        return family.entries.get(identifiers[-1]) if family and identifiers else None

    def under(self, identifiers: Identifiers, depth: int | None = None) -> set[Entry]:
        """The descendants: all, or those of one level. Do not change the set."""
        if not identifiers and depth is None:
            return self.catalog.live
        found: set[Entry] = set()
        families = [family] if (family := self._known_family(identifiers)) else []
        while families:
            family = families.pop()
            if depth in (None, family.level.depth):
                found.update(family.entries.values())
            if depth is None or family.level.depth < depth:
                families += family.below.values()
        return found

    def tier(self, entry: Entry, log: Log) -> Any:
        """`log` is from before the entry was looked at, so that the object never means a later tier of its name."""
        return made(entry.level.cls, (*entry.above[0], entry.id), self.project, log)

    def without_private(self, entries: Iterable[Entry]) -> list[Entry]:
        """Copies that are fit to show."""
        levels = [Level(level.cls, level.depth, hides_private=True) for level in self.levels]
        return [Entry(levels[one.level.depth], one.above, one.id, one.name, one.stored) for one in entries]

    @property
    def move_count(self) -> int:
        return len(self._former.log.moves)

    def read_moves(self, log: Log | None = None) -> None:
        log = log or movelog.look(self.project.extras, quick=True)
        if log is not self._former.log:
            log.moves  # noqa: B018 - the files are read before the lock is taken.
            with self.lock:
                self._former.catch_up(log)

    def former_names(self, identifiers: Identifiers) -> list[str]:
        with self.lock:
            return self._former.of(identifiers)[0]

    def moved(self) -> dict[Entry, tuple[list[str], str]]:
        """The tiers that had other names, each with those names and their haystack. Hold the lock."""
        state = self._former.log, self.root.revision
        if state != self._moved[0]:
            entries = (one for place in self._former.moved for one in (self.entry(place), *self.under(place)) if one)
            self._moved = state, {entry: self._former.of(entry.identifiers) for entry in entries}
        return self._moved[1]
