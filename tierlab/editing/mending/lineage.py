"""Telling from a key's history which of two values replaced the other."""

from collections.abc import Iterable
from typing import NamedTuple

from tierlab.storage.changelog import Line
from tierlab.storage.jsonfile import same


class _End(NamedTuple):
    """A change whose new value nobody has replaced."""

    line: Line
    # The values that led to it.
    past: list[str | None]


class Lineage:
    """Two people who change one value leave two ends. No clock says which of them is right."""

    def __init__(self, oldest_first: Iterable[Line]) -> None:
        self._ends: list[_End] = []
        for line in oldest_first:
            past = []
            if continued := self._end_at(line.old):
                self._ends.remove(continued)
                past = continued.past
                if joined := self._end_at(line.new):  # A merge has chosen between the two.
                    self._ends.remove(joined)
                    past += joined.past
            past.append(line.old)
            self._ends.append(_End(line, past))

    def _end_at(self, value: str | None) -> _End | None:
        return next((end for end in reversed(self._ends) if same(end.line.new, value)), None)

    def source_of(self, value: str | None) -> Line | None:
        """The change that gave this value, unless a later one has replaced it."""
        end = self._end_at(value)
        return end.line if end else None

    def replaced(self, old: str | None, new: str | None) -> bool:
        end = self._end_at(new)
        return end is not None and self._end_at(old) is None and any(same(one, old) for one in end.past)
