"""What the index knows of one tier."""

from collections.abc import Iterator
from functools import cache
from typing import Any

from tierlab.meta import kinds
from tierlab.meta.attr import StartedAttr
from tierlab.search import values, words
from tierlab.tree import TierLike, names, schema_of

Identifiers = tuple[str, ...]

_read_started = StartedAttr().quick_load


def _as_stored(default: Any) -> Any:
    if type(default) in (str, int, float, bool):
        return default
    from pydantic_core import to_jsonable_python

    return to_jsonable_python(default, fallback=str)


class Level:
    """What a tier class says about its fields. Those in `hidden` are treated as if they did not exist."""

    def __init__(self, cls: type[TierLike], depth: int, hides_private: bool) -> None:
        self.cls, self.depth = cls, depth
        self.sort_key = names.sort_key(cls)
        self.schema = schema = schema_of(cls)
        self.hidden = schema.private if cls._has_notebook and hides_private else frozenset()
        self.declared = [key for key in schema.declared if key not in self.hidden]
        self.kind = cache(self._kind)
        self.defaults = {
            key: _as_stored(default) for key in self.declared if (default := schema.default(key)) is not None
        }

    def _kind(self, key: str) -> kinds.Kind | None:
        """None unless it is declared."""
        is_hidden = key in self.hidden or key.partition(".")[0] in self.hidden
        return None if is_hidden else kinds.declared(self.schema, key)

    def leaf(self, key: str) -> kinds.Name | None:
        return kind.leaf if (kind := self.kind(key)) else None


class Entry:
    """Never changed: a tier that changes gets a new one. `stored` is None if its meta file cannot be read."""

    __slots__ = ("_haystack", "_order", "above", "id", "level", "name", "stored", "titles")

    def __init__(
        self,
        level: Level,
        above: tuple[Identifiers, str],
        id: str,
        name: str,
        stored: dict[str, Any] | None,
        titles: tuple[str, ...] = (),
    ) -> None:
        self.level, self.above, self.id, self.name, self.stored, self.titles = level, above, id, name, stored, titles
        self._order = self._haystack = ""

    @property
    def identifiers(self) -> Identifiers:
        return (*self.above[0], self.id)

    @property
    def order(self) -> str:
        """Sorts tiers as the tree shows them."""
        if not self._order:
            self._order = order_below(self.above[1], self.level, self.id)
        return self._order

    @property
    def fields(self) -> dict[str, Any]:
        """With defaults for those that are unset, and no nulls. Do not change it."""
        stored, level = self.stored, self.level
        if stored is None:
            return {}
        if None in stored.values() or not level.hidden.isdisjoint(stored):
            stored = {key: value for key, value in stored.items() if value is not None and key not in level.hidden}
        return level.defaults | stored if level.defaults else stored

    def value(self, key: str) -> Any:
        """None if the tier lacks the field. A declared number is a number, even if it is stored as text."""
        stored, level = self.stored, self.level
        value = None if stored is None or key in level.hidden else stored.get(key)
        if value is None:
            value = values.at(self.fields, key) if "." in key or key in level.defaults else None
            if value is None:
                return self.name if key == "name" else None
        if type(value) is not str and type(value) is not list:
            return value
        if key == "started" and isinstance(value, str) and not kinds.STORED_DATE.fullmatch(value):
            return started.isoformat() if (started := _read_started(value)) else value
        return values.read_as(level.leaf(key), value)

    def texts(self) -> Iterator[tuple[str, str]]:
        """Each text in its fields, after the key that it is under."""
        for key, value in self.fields.items():
            if type(value) is str:
                if key != "started":
                    yield key, value
            elif isinstance(value, dict | list):
                yield from ((key, text) for text in values.texts_in(value))

    @property
    def haystack(self) -> str:
        if not self._haystack:
            self._haystack = words.haystack([self.name, *self.titles, *(text for _, text in self.texts())])
        return self._haystack


def order_below(order: str, level: Level, identifier: str) -> str:
    return f"{order}{level.sort_key(identifier)}\0{identifier}\0"
