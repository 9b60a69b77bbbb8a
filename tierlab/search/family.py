"""The children of one tier, kept in step with their files."""

import os
import stat
import sys
import threading
from collections.abc import Collection, Iterator, Sequence
from functools import cached_property
from pathlib import Path
from typing import Any

from tierlab.errors import UnreachableError
from tierlab.meta import reads
from tierlab.meta.content import MAX_SIZE
from tierlab.search import listing
from tierlab.search.catalog import Catalog
from tierlab.search.entry import Entry, Identifiers, Level, order_below
from tierlab.search.listing import Listing, Sources
from tierlab.search.saved import Saved
from tierlab.storage import distant, ground, jsonfile, movelog, stamps
from tierlab.tree import ProjectLike, TierLike, walk
from tierlab.tree.presence import made

# The saved copy is written again once this share of it is out of date.
_WORTH_SAVING = 0.02


def _are_telling(signs: dict[str, object]) -> bool:
    """Some drives give every file in a listing the same number."""
    return len(set(signs.values())) > 1


class Families:
    """The tree of families from its `root`, and what they all share."""

    def __init__(self, project: ProjectLike, hides_private: bool, is_saved: bool) -> None:
        self.project = project
        self.lock = threading.RLock()
        self.levels = [Level(cls, depth, hides_private) for depth, cls in enumerate(project.hierarchy)]
        self.naming = [(cls.name_part_template, cls.name_part_regex) for cls in project.hierarchy[1:]]
        self.catalog, self.clock = Catalog(), stamps.Clock()
        self.saved, self.is_saved = Saved(project.project_folder), is_saved
        self.files_read = 0
        self.is_slow = project.extras.ground.is_slow
        *_, second_last, last = [project.hierarchy[0], *project.hierarchy]
        has_data_sets = (
            len(self.levels) > 2 and listing.is_plain(second_last, "sample") and listing.is_plain(last, "data set")
        )
        # The level of samples, if their data sets can be listed for all of them at once.
        self.shared_folder_depth = len(self.levels) - 2 if has_data_sets else None
        self.root: Family = Family(self)

    def has_families_below(self, depth: int) -> bool:
        """Whether each tier of this level has to be asked for its children."""
        return depth not in (self.shared_folder_depth, len(self.levels) - 1)


class Family:
    """Its `entries`, `below` and `revision` change only under the index's lock."""

    def __init__(self, index: Families, above: "Family | None" = None, identifier: str = "") -> None:
        self._index, self.above = index, above
        self.identifiers: Identifiers = (*above.identifiers, identifier) if above else ()
        self._place: tuple[Identifiers, str] = (
            self.identifiers,
            order_below(above._place[1], above.level, identifier) if above else "",
        )
        self.level: Level = index.levels[min(len(self.identifiers) + 1, len(index.levels) - 1)]
        self.entries: dict[str, Entry] = {}
        self.below: dict[str, Family] = {}
        # Changes whenever anything here or further down does.
        self.revision = 0
        self.is_gone = self.is_read = self.has_titles = False
        self.sources: Sources = {}
        # Children that have appeared, and may have children of their own that nobody has listed.
        self.newcomers: set[str] = set()
        self._turn = threading.RLock()
        self._folder = ""
        self._file_names: list[str] | None = None
        self._listing = listing.NOBODY
        self._stamps: list[int] = []
        self._title_stamps: dict[str, int] = {}
        self._unsaved = 0
        # On a slow drive: what the last listing told of each file, and the files that were read with their stamps.
        self._signs: dict[str, object] = {}
        self._listed_at: stamps.Stamp | None = None
        self._fetched: dict[str, tuple[dict[str, Any] | None, int]] = {}

    @property
    def parent(self) -> TierLike:
        """Whichever tier is in this place now."""
        project = self._index.project
        cls, log = project.hierarchy[len(self.identifiers)], movelog.glance(project.extras)
        parent: TierLike = made(cls, self.identifiers, project, log)
        return parent

    @cached_property
    def _meta_folder(self) -> Any:
        """None if the user's code must be asked for the children or their files."""
        is_plain = listing.is_plain(self.level.cls, "notebook")
        return walk.meta_folder_of_children(self.parent) if is_plain else None

    def child(self, identifier: str) -> "Family":
        with self._index.lock:
            if identifier not in self.below:
                self.below[identifier] = Family(self._index, self, identifier)
                self.below[identifier].is_gone = self.is_gone
            return self.below[identifier]

    def families(self) -> Iterator["Family"]:
        yield self
        for family in list(self.below.values()):
            yield from family.families()

    def has_new_files(self) -> bool:
        """Quick, but blind to a file that was edited in place."""
        return any(
            stamp == stamps.UNKNOWN or stamp != stamps.hashed_if_settled(path) for path, stamp in self.sources.items()
        )

    def refresh(self, titles: bool = True, data_sets: bool = True, hasty: bool = False) -> None:
        """List the children, and read the files that have changed. Highlights are large, and so are optional.

        If it is `hasty`, on a slow drive it looks only at the files that the listing shows to have been replaced.
        """
        with self._turn:
            try:
                sources: Sources = {}
                before, listed_at, found = self._signs, self._listed_at, self._list(sources)
                same = {name for name, sign in self._signs.items() if before.get(name) == sign}
                # If the listing shows no reason for the folder's new stamp, it is no guide.
                is_guide = before != self._signs or (listed_at is not None and listed_at == self._listed_at)
                self._take(found, titles, same if hasty and is_guide and _are_telling(before) else ())
                if data_sets and self.level.depth == self._index.shared_folder_depth:
                    self._refresh_data_sets(sources)
                self.sources = self.sources | sources if not data_sets else sources
                self.is_read = True
                self.has_titles |= titles
            except BaseException:  # After an interrupt, the stamps may be ahead of the entries.
                self._stamps, self._title_stamps, self._file_names = [stamps.UNKNOWN] * len(self._stamps), {}, None
                self._signs = {}
                raise

    def recheck(self, ids: Collection[str]) -> None:
        """Look at just these children's files."""
        with self._turn:
            if not self._stamps:
                return
            places = [self._places[one] for one in ids if one in self._places]
            found = self._meta_stamps(places)
            if stamps.MISSING in found:
                self.refresh()
            else:
                self._commit([], self._read_metas(list(zip(places, found, strict=True))))

    @cached_property
    def _places(self) -> dict[str, int]:
        return {one: place for place, one in enumerate(self._listing.ids)}

    def _list(self, sources: Sources) -> Listing:
        if self._meta_folder is None:
            return listing.from_objects(self.parent, sources)
        self._folder = os.fspath(self._meta_folder)
        if self._index.is_slow:
            self._listed_at = stamps.fine_stamp_of(self._folder)
            self._signs = listing.signs_in(self._meta_folder, sources)
        file_names = list(self._signs) if self._index.is_slow else listing.names_in(self._meta_folder, sources)
        if file_names and self._index.is_saved and not self.is_read:
            self._load()
        if file_names == self._file_names:
            return self._listing
        self._file_names = file_names
        return listing.from_file_names(self.parent, file_names, self._listing)

    def _meta_stamps(self, places: Sequence[int], same: Collection[str] = ()) -> list[int]:
        """A range is all of them. Those that are the `same` are not looked at."""
        metas = self._listing.metas
        if not self._index.is_slow:
            return stamps.hashed_in(
                self._folder, metas if isinstance(places, range) else [metas[one] for one in places]
            )

        def fetch(place: int) -> int:
            # At once, while the drive still remembers the name.
            [stamp] = stamps.hashed_in(self._folder, [metas[place]])
            if stamp != self._stamps[place]:
                self._fetched[metas[place]] = self._read(metas[place], stamp, MAX_SIZE)
            return stamp

        self._fetched = {}
        due = [place for place in places if metas[place] not in same]
        found = dict(zip(due, distant.overlapped(fetch, due), strict=True))
        return [found.get(place, self._stamps[place]) for place in places]

    def peek(self, wanted: slice) -> tuple[int, list[Entry]] | None:
        """How many children there are, and some in order, with no wait for the rest to be read."""
        if self._meta_folder is None:
            return None
        found = listing.from_file_names(self.parent, listing.names_in(self._meta_folder, {}), listing.NOBODY)

        def entry(place: int) -> Entry:
            stored = self._read(os.path.join(self._meta_folder, found.metas[place]), 0, MAX_SIZE)[0]
            return self._entry(found.ids[place], found.names[place], stored)

        return len(found.ids), distant.overlapped(entry, range(len(found.ids))[wanted])

    def _take(self, new: Listing, titles: bool, same: Collection[str] = ()) -> None:
        if new is not self._listing and new != self._listing:
            known = dict(zip(self._listing.ids, self._stamps, strict=False))
            self._listing, self._stamps = new, [known.get(one, stamps.UNKNOWN) for one in new.ids if new.metas]
            self.__dict__.pop("_places", None)
            gone = self.entries.keys() - new.ids
        else:
            gone = set()
        if new.metas:
            found = self._meta_stamps(range(len(new.metas)), same)
            changed = self._read_metas(list(enumerate(found))) if found != self._stamps else {}
        else:
            pairs = zip(new.ids, new.names, strict=True)
            changed = {one: self._entry(one, name, {}) for one, name in pairs if one not in self.entries}
        if titles:
            self._read_titles(changed, same)
        if self.below:
            gone |= self.below.keys() - new.ids
        self._commit(gone, changed)
        self._unsaved += len(gone)
        if self._meta_folder and self._index.is_saved and self._unsaved > len(self.entries) * _WORTH_SAVING:
            self._save()

    def _entry(self, identifier: str, name: str, stored: dict[str, Any] | None, titles: tuple[str, ...] = ()) -> Entry:
        return Entry(self.level, self._place, identifier, name, stored, titles)

    def _read_metas(self, found: list[tuple[int, int]]) -> dict[str, Entry]:
        changed = {}
        ids, names, metas, _ = self._listing
        observer = reads.on_read.get()
        for place, stamp in found:
            if stamp == self._stamps[place] != stamps.MISSING:
                continue
            if observer:
                observer(Path(self._folder, metas[place]), None)
            fetched = self._fetched.pop(metas[place], None)
            stored, self._stamps[place] = fetched or self._read(metas[place], stamp, MAX_SIZE)
            old = self.entries.get(ids[place])
            # As text, because 1 == True and NaN != NaN.
            if old is None or repr(old.stored) != repr(stored):
                changed[ids[place]] = self._entry(ids[place], names[place], stored, old.titles if old else ())
        return changed

    def _read_titles(self, changed: dict[str, Entry], same: Collection[str]) -> None:
        paths = self._listing.highlights
        found = {one: stamp for one, stamp in self._title_stamps.items() if paths.get(one) in same} if same else {}
        if due := [one for one in paths if one not in found]:
            found.update(zip(due, stamps.hashed_in(self._folder, [paths[one] for one in due]), strict=True))
        if found == self._title_stamps and self.has_titles:
            return
        for one in found.keys() | {one for one, entry in self.entries.items() if entry.titles}:
            stamp, stored = found.get(one, stamps.MISSING), None
            if stamp == self._title_stamps.get(one):
                continue
            if stamp != stamps.MISSING:
                stored, found[one] = self._read(paths[one], stamp, None)
            entry, titles = changed.get(one) or self.entries[one], tuple(stored or ())
            if titles != entry.titles and one in self._places:
                changed[one] = self._entry(one, entry.name, entry.stored, titles)
        self._title_stamps = found

    def _read(self, name: str, stamp: int, limit: int | None) -> tuple[dict[str, Any] | None, int]:
        """The file's object, and the stamp to remember it by."""
        path = os.path.join(self._folder, name)
        self._index.files_read += 1
        try:
            info = os.stat(path)
        except OSError as error:
            self._require_reachable(error)
            return None, stamps.UNKNOWN
        is_settled = self._index.clock.has_passed(path, info)
        reading = jsonfile.Reading(Path(path), limit) if stat.S_ISREG(info.st_mode) else None  # A pipe never ends.
        if reading and isinstance(reading.error, OSError):  # It may pass, with no change to the file.
            self._require_reachable(reading.error)
            return None, stamps.UNKNOWN
        self._unsaved += is_settled
        stored = None
        if reading and reading.source:  # Siblings have the same keys, and one copy of each is enough.
            stored = dict(zip(map(sys.intern, reading.values), reading.values.values(), strict=True))
        return stored, stamp if is_settled else stamps.UNKNOWN

    def _require_reachable(self, error: OSError) -> None:
        """What is out of reach has not lost its fields."""
        if isinstance(error, UnreachableError) or ground.is_no_answer(error):
            raise ground.unreachable(self._folder, str(error.strerror or "it does not answer")) from error
        self._index.project.extras.ground.require_reachable()

    def _refresh_data_sets(self, sources: Sources) -> None:
        cls = self._index.levels[self.level.depth + 1].cls
        found = listing.data_sets(self.parent, cls, self.entries, sources)
        for sample in found.keys() | self.below.keys():
            family, ids = self.child(sample), found.get(sample, [])
            if ids != family._listing.ids:
                names = [self.entries[sample].name + cls.name_part_template.format(one) for one in ids]
                with family._turn:
                    family._take(Listing(ids, names, [], {}), titles=False)

    def _commit(self, gone: Collection[str], changed: dict[str, Entry]) -> None:
        if not gone and not changed:
            return
        with self._index.lock:
            removed = [self.entries[one] for one in (*gone, *changed) if one in self.entries]
            for one in gone:
                self.entries.pop(one, None)
                for family in self.below.pop(one).families() if one in self.below else ():
                    family.is_gone = True
                    removed += family.entries.values()
            if self._index.has_families_below(self.level.depth):
                self.newcomers |= changed.keys() - self.entries.keys()
            self.entries.update(changed)
            if not self.is_gone:
                self._index.catalog.change(removed, changed.values())
            revision = self._index.root.revision + 1
            ancestor: Family | None = self
            while ancestor:
                ancestor.revision, ancestor = revision, ancestor.above

    @property
    def _key(self) -> str:
        return repr((self._index.naming, self.identifiers, self._folder))

    def _save(self) -> None:
        entries = [self.entries[one] for one in self._listing.ids]
        contents = [entry.stored for entry in entries], [entry.titles for entry in entries]
        record = self._file_names, tuple(self._listing), self._stamps, self._title_stamps, contents
        self._index.saved.put(self._key, record)
        self._unsaved = 0

    def _load(self) -> None:
        if not self.entries and (record := self._index.saved.get(self._key)):
            self._file_names, parts, self._stamps, self._title_stamps, contents = record
            self._listing = Listing(*parts)
            level, place = self.level, self._place
            rows = zip(self._listing.ids, self._listing.names, *contents, strict=True)
            self._commit([], {row[0]: Entry(level, place, *row) for row in rows})
