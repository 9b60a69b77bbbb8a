"""The server's index, which a thread builds and then keeps current at little cost.

Two things notice a change, alike on any drive. A folder's own stamp shows all that tierlab and sync clients write.
A sweep of every file finds what was edited in place. It is slow, except just after somebody has used the index.
"""

import logging
import threading
import time
from collections.abc import Callable, Iterable, Iterator
from contextlib import AbstractContextManager
from functools import partial
from typing import Any, TypeVar

from tierlab.errors import UnreachableError
from tierlab.search import matching
from tierlab.search.entry import Entry, Identifiers
from tierlab.search.family import Family
from tierlab.search.index import Index
from tierlab.storage.recent import Recent
from tierlab.tree import ProjectLike

T = TypeVar("T")

_TICK = 0.25
# Each kind of looking rests for this multiple of the processor time that it took, and so costs under 0.25% of a core.
_REST = 400
# And for this multiple of the time that it waited, to go easy on a network drive.
_WAIT_REST, _SLOW_WAIT_REST = 10, 200
# So many files at a time are swept on a slow drive.
_SLOW_SLICE = 10
_SWEEP_SLICE = 0.005
# For this long after a request, a slice of the sweep follows each of these pauses.
_IN_USE, _BUSY_TICK = 10.0, 0.05
_AFTER_FAILURE = 1.0
_WARMING_STEP = 500
_WARM_COLUMNS = 16
_KEPT_ANSWERS = 16


class _Pace:
    def __init__(self, shortest_rest: float, wait_rest: float) -> None:
        self._shortest_rest, self._wait_rest, self._due = shortest_rest, wait_rest, 0.0

    def run_if_due(self, work: Callable[[], T]) -> T | None:
        start, processor = time.monotonic(), time.thread_time()
        if start < self._due:
            return None
        result = work()
        rest = max((time.thread_time() - processor) * _REST, (time.monotonic() - start) * self._wait_rest)
        self._due = time.monotonic() + max(rest, self._shortest_rest)
        return result


class LiveIndex:
    """`guard` keeps the project's classes from being reloaded for as long as it is held."""

    def __init__(self, project: ProjectLike, guard: Callable[[], AbstractContextManager[object]]) -> None:
        self.index = Index(project, hides_private=True)
        self.is_built = threading.Event()
        self.started_at = time.monotonic()
        self._guard = guard
        self._stopped = threading.Event()
        self.used_at = 0.0
        # Those that list a folder of their own, which data sets do not.
        self._listed: dict[Family, None] = {}
        self._sweep: Iterator[Family] = iter(())
        self._answers = Recent[tuple[int, Any]](_KEPT_ANSWERS)
        self._catching_up = threading.Lock()
        self._writes_seen = 0
        threading.Thread(target=self._run, name="tierlab-index", daemon=True).start()

    def stop(self) -> None:
        self._stopped.set()

    def require(self, identifiers: Identifiers, deepest: int | None, titles: bool) -> None:
        """Read what is under this tier now, if the thread has not come to it yet."""
        start = self.index.family(identifiers)
        if start is None or (start.above and start.above.level.depth == self.index.shared_folder_depth):
            self.index.refresh(identifiers)
        elif not (self.is_built.is_set() and start.is_read):
            for family in self.index.walk(start, deepest):
                if not (family.has_titles if titles else family.is_read):
                    self._refresh(family, titles)
        self.look_at(identifiers)

    def look_at(self, identifiers: Identifiers) -> None:
        """Take in what has been written among this tier's children. It costs little if nothing has."""
        if (family := self.index.family(identifiers)) and family.has_new_files():
            self._refresh_with_new(family)

    def catch_up(self, writes: int) -> None:
        """Take in the server's own writes and anybody's moves, of which there have been this many."""
        with self._catching_up:
            if writes != self._writes_seen:
                self._update(self._changed_folders())
                self._writes_seen = writes

    def remembered(self, key: Any, identifiers: Identifiers, work_out: Callable[[], T]) -> T:
        """An answer about what is under a tier, worked out again only when something there has changed."""
        with self.index.lock:
            revision = self.revision(identifiers)
            known = self._answers.get(key)
            answer: T = known[1] if known and known[0] == revision else work_out()
            self._answers.put(key, (revision, answer))
            return answer

    def matches(self, search: matching.Search, among: set[Entry]) -> set[Entry]:
        """A field is not called misspelt until all tiers have been read. Hold the index's lock."""
        if self.is_built.is_set():
            search.refuse_misspelt_fields()
        return search.among(among)

    def revision(self, identifiers: Identifiers = ()) -> int:
        family = self.index.family(identifiers)
        return (family.revision if family else 0) + self.index.move_count

    def _refresh(self, family: Family, titles: bool = True) -> None:
        self._listed[family] = None
        try:
            family.refresh(titles, hasty=family.is_read)
        except UnreachableError:
            raise
        except Exception:  # It may run the user's code, and the rest of the project must still be found.
            if not family.is_read:
                logging.getLogger("tierlab").exception("The children of %s cannot be listed", family.identifiers)
            family.is_read = family.has_titles = True

    def _refresh_with_new(self, family: Family) -> None:
        self._refresh(family)
        self._follow_newcomers(family)

    def _follow_newcomers(self, start: Family) -> None:
        if not self.is_built.is_set():
            return  # The builder is on its way there, and a request must not wait for all of that.
        with self.index.lock:
            newcomers, start.newcomers = start.newcomers & start.entries.keys(), set()
        for identifier in newcomers:
            for family in self.index.walk(start.child(identifier)):
                if not (family in self._listed and family.has_titles):
                    self._refresh(family)

    def _families(self) -> list[Family]:
        families = list(self._listed)
        for family in families:
            if family.is_gone:
                self._listed.pop(family, None)
        return [family for family in families if not family.is_gone]

    def _changed_folders(self) -> list[Family]:
        self.index.read_moves()
        return [one for one in self._families() if one.has_new_files() or (one.newcomers and self.is_built.is_set())]

    def _update(self, families: Iterable[Family] | None) -> None:
        for family in families or ():
            if not family.is_gone:
                self._refresh_with_new(family)

    def _sweep_on(self) -> None:
        until = time.monotonic() + _SWEEP_SLICE
        for family in self._sweep:
            self._refresh_with_new(family)
            if time.monotonic() > until:
                return
        self._sweep = self.index.walk(self.index.family(()))
        self.index.saved.flush()

    def _slow_sweeping(self) -> Iterator[None]:
        """One file after another, so that the time that a slice takes tells how many round trips it made."""
        while True:
            for family in self.index.walk(self.index.family(())):
                for count, identifier in enumerate(list(family.entries), 1):
                    family.recheck([identifier])
                    if count % _SLOW_SLICE == 0:
                        yield
                yield
            self.index.saved.flush()
            yield

    def _building(self) -> Iterable[None]:
        index = self.index
        index.read_moves()
        for family in index.walk(index.family(())):
            self._listed[family] = None
            if not family.has_titles:
                self._refresh(family)
            with index.lock:  # The walk comes to all that are there by now.
                family.newcomers = set()
            yield
        index.saved.flush()
        yield from self._warming()
        self.is_built.set()

    def _warming(self) -> Iterable[None]:
        """Build the lookups in small steps, so that the first search does not have to."""
        index, catalog = self.index, self.index.catalog

        def steps(lookup: Callable[[int], Any]) -> Iterable[None]:
            is_complete = False
            while not is_complete:
                with index.lock:
                    is_complete = catalog.is_complete(lookup(_WARMING_STEP))
                yield

        for lookup in (catalog.words, catalog.keys, catalog.names, catalog.depths):
            yield from steps(lookup)
        with index.lock:
            used = catalog.keys().under.keys() - {"description", "conclusion"}
            keys = [key for key in matching.field_names(index) if key in used]
        for key in keys[:_WARM_COLUMNS]:
            yield from steps(partial(catalog.column, key))
        with index.lock:
            catalog.in_order(catalog.live)
            catalog.words().starting("")

    def _is_in_use(self) -> bool:
        return time.monotonic() - self.used_at < _IN_USE

    def _keeping(self) -> Iterable[None]:
        is_slow = self.index.is_slow
        folders, sweep = (_Pace(rest, _SLOW_WAIT_REST if is_slow else _WAIT_REST) for rest in (0.5, 1.0))
        sweep_on = partial(next, self._slow_sweeping()) if is_slow else self._sweep_on
        while True:
            self._update(folders.run_if_due(self._changed_folders))
            sweep_on() if self._is_in_use() and not is_slow else sweep.run_if_due(sweep_on)
            yield

    def _run(self) -> None:
        """It outlives any failure, such as a drive that is away for a while, and goes on from what it has."""
        last_failure = ""
        while not self._stopped.is_set():
            try:
                self._step_through(self._keeping() if self.is_built.is_set() else self._building())
            except Exception as error:
                if last_failure != (last_failure := repr(type(error))):
                    logging.getLogger("tierlab").warning("The index cannot be kept current just now: %s", error)
                self._stopped.wait(_AFTER_FAILURE)

    def _step_through(self, steps: Iterable[None]) -> None:
        steps = iter(steps)
        while not self._stopped.is_set():
            with self._guard():
                if self._stopped.is_set() or next(steps, True):
                    return
            # The shortest pause lets a waiting request have the interpreter and the lock.
            time.sleep(0.0002 if not self.is_built.is_set() else _BUSY_TICK if self._is_in_use() else _TICK)
