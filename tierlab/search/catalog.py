"""Looking entries up by word and by value, in time that follows the size of the answer."""

from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Callable, Collection, Iterable, Iterator
from itertools import chain, islice
from operator import attrgetter
from typing import Any, TypeVar

from tierlab.search import values, words
from tierlab.search.entry import Entry
from tierlab.storage.recent import Recent

_MOST_LOOKUPS = 64
# More entries than this are put in order faster by picking them out of the whole ordered list.
_MANY = 5000
_order = attrgetter("order")


class Postings:
    """The entries under each key. Keys are only ever added, and are sorted when a range is asked for."""

    def __init__(self) -> None:
        self.under: defaultdict[Any, list[Entry]] = defaultdict(list)
        self._sorted: list[Any] = []

    @property
    def keys(self) -> list[Any]:
        if new := len(self.under) - len(self._sorted):
            self._sorted.extend(islice(reversed(self.under), new))
            self._sorted.sort()
        return self._sorted

    def equal(self, key: Any) -> Iterable[Entry]:
        return self.under.get(key, ())

    def between(self, low: Any, high: Any) -> Iterator[Entry]:
        """From `low` up to but without `high`."""
        return self._of(self.keys[bisect_left(self.keys, low) : bisect_left(self.keys, high)])

    def starting(self, prefix: str) -> Iterator[Entry]:
        return self.between(prefix, prefix + "\U0010ffff")

    def beyond(self, sign: str, key: Any) -> Iterator[Entry]:
        cut = (bisect_left if sign in ("<", ">=") else bisect_right)(self.keys, key)
        return self._of(self.keys[:cut] if sign[0] == "<" else self.keys[cut:])

    def _of(self, keys: list[Any]) -> Iterator[Entry]:
        return chain.from_iterable(map(self.under.__getitem__, keys))


class Lookup:
    # How many of the catalog's entries it has taken in.
    taken = 0

    def take(self, entries: list[Entry]) -> None:
        raise NotImplementedError


class Keyed(Lookup, Postings):
    def __init__(self, keys_of: Callable[[Entry], Iterable[Any]]) -> None:
        super().__init__()
        self._keys_of = keys_of

    def take(self, entries: list[Entry]) -> None:
        under, keys_of = self.under, self._keys_of
        for entry in entries:
            for key in set(keys_of(entry)):
                under[key].append(entry)


class Column(Lookup):
    """One field's values, by type. Each item of a list counts as a value."""

    def __init__(self, key: str) -> None:
        self._key = key
        self.present: list[Entry] = []
        self.empty: list[Entry] = []
        self.numbers, self.dates, self.texts, self.booleans = Postings(), Postings(), Postings(), Postings()

    def take(self, entries: list[Entry]) -> None:
        key, present, numbers = self._key, self.present, self.numbers.under
        by_text: defaultdict[str, list[Entry]] = defaultdict(list)
        for entry in entries:
            value = entry.value(key)
            if value is None:
                continue
            present.append(entry)
            if not value and isinstance(value, str | list | dict):
                self.empty.append(entry)
            for item in values.items(value) if type(value) is list else (value,):
                kind = type(item)
                if kind is str:
                    by_text[item].append(entry)
                elif kind is bool:
                    self.booleans.under["true" if item else "false"].append(entry)
                elif kind is int or (kind is float and item == item):
                    numbers[item].append(entry)
        for text, holders in by_text.items():
            if moment := values.moment(text):
                self.dates.under[moment] += holders
            else:
                self.texts.under[words.fold(text)] += holders


L = TypeVar("L", bound=Lookup)


class Catalog:
    """Each lookup is built on first use. Lookups also give entries that were replaced: keep those in `live`."""

    def __init__(self) -> None:
        self.live: set[Entry] = set()
        self._all: list[Entry] = []
        self._lookups = Recent[Any](_MOST_LOOKUPS)
        self._ordered: list[Entry] = []
        self._ordered_up_to = 0

    def change(self, removed: Iterable[Entry], added: Collection[Entry]) -> None:
        self.live.difference_update(removed)
        self.live.update(added)
        self._all += added
        if len(self._all) > 1.5 * len(self.live) + 1000:
            self._all = list(filter(self.live.__contains__, self._all))
            self._lookups, self._ordered, self._ordered_up_to = Recent(_MOST_LOOKUPS), [], 0

    def _lookup(self, name: tuple[str, str], make: Callable[[], L], step: int | None) -> L:
        lookup: L = self._lookups.get(name) or self._lookups.put(name, make())
        if new := self._all[lookup.taken : step and lookup.taken + step]:
            try:
                lookup.take(new)
            except BaseException:  # An interrupt leaves it half filled.
                self._lookups.drop(name)
                raise
            lookup.taken += len(new)
        return lookup

    def words(self, step: int | None = None) -> Keyed:
        """With `step`, here and below, no more than that many new entries are taken in."""
        return self._lookup(("words", ""), lambda: Keyed(lambda entry: entry.haystack.split()), step)

    def keys(self, step: int | None = None) -> Keyed:
        return self._lookup(("keys", ""), lambda: Keyed(lambda entry: values.keys_in(entry.fields)), step)

    def depths(self, step: int | None = None) -> Keyed:
        return self._lookup(("depths", ""), lambda: Keyed(lambda entry: (entry.level.depth,)), step)

    def names(self, step: int | None = None) -> Keyed:
        return self._lookup(("names", ""), lambda: Keyed(lambda entry: (words.fold(entry.name),)), step)

    def column(self, key: str, step: int | None = None) -> Column:
        # Each name that is half typed would otherwise cost a pass over all entries.
        if self._lookups.get(("keys", "")) and key != "name" and key not in self.keys().under:
            return Column(key)
        return self._lookup(("column", key), lambda: Column(key), step)

    def is_complete(self, lookup: Lookup) -> bool:
        return lookup.taken == len(self._all)

    def any_live(self, entries: Iterable[Entry]) -> bool:
        return not self.live.isdisjoint(entries)

    def in_order(self, entries: set[Entry]) -> list[Entry]:
        if len(entries) < max(_MANY, len(self.live) // 20):
            return sorted(entries, key=_order)
        if self._ordered_up_to < len(self._all):
            self._ordered = sorted(self._ordered + self._all[self._ordered_up_to :], key=_order)
            self._ordered_up_to = len(self._all)
        return list(filter(entries.__contains__, self._ordered))
