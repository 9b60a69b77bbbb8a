"""Finding what one machine wrote under a tier's old name while another moved or trashed the tier."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass, field
from functools import cache, lru_cache
from pathlib import Path
from typing import Any

from tierlab.editing import relocation, trash
from tierlab.errors import InvalidNameError, TierNotFoundError
from tierlab.storage import changelog, files, moves
from tierlab.storage.movelog import Log
from tierlab.storage.moves import Identifiers, Move, Whereabouts
from tierlab.tree import ProjectLike, Stored, TierLike, filenames, is_stock, listing, own_paths
from tierlab.tree.belongings import ConflictCopies
from tierlab.tree.presence import made
from tierlab.tree.walk import meta_folder_of_children

_LITTER = ("__pycache__", "Thumbs.db", "desktop.ini")


@dataclass
class Ghost:
    """What lies at one place that a tier has left."""

    old: Any
    went: Whereabouts
    # Versions of the tier's own files, each with its role.
    own: list[tuple[Path, str]] = field(default_factory=list)
    # Children that the mover never saw.
    newcomers: list[Any] = field(default_factory=list)
    # The other files in its folder.
    loose: list[Path] = field(default_factory=list)

    @property
    def seen_files(self) -> list[Path]:
        """Without what systems and sync clients leave in any folder."""
        inner = ((path, path.relative_to(self.old.folder).parts) for path in self.loose)
        return [path for path, parts in inner if not any(one[0] in ".~" or one in _LITTER for one in parts)]

    @property
    def holds_work(self) -> bool:
        return bool(self.own or self.newcomers or self.seen_files)


@lru_cache(maxsize=2)
def _departures(log: Log) -> dict[Identifiers, dict[str, Move]]:
    """By parent and identifier, the move that left each place to which none has brought a tier since."""
    found: dict[Identifiers, dict[str, Move]] = defaultdict(dict)
    for move in log.moves:
        places = [move.source + rest for rest in ((), *move.below)] if move.source else []
        for place in places if move.action != "restore" else ():
            if move.whole and move.trash_entry != moves.DELETED:
                found[place[:-1]][place[-1]] = move
            else:
                found[place[:-1]].pop(place[-1], None)
        for place in map(move.after, places) if move.action != "trash" else ():
            found[place[:-1]].pop(place[-1], None)
    return dict(found)


def was_left(place: Identifiers, log: Log) -> bool:
    return bool(place) and place[-1] in _departures(log).get(place[:-1], ())


class Search:
    """It lists each folder once, and tells `watch` of it first."""

    def __init__(self, project: ProjectLike, log: Log, watch: Callable[[Path], object] = id) -> None:
        self._project, self._log, self._left = project, log, _departures(log)
        self._copies = ConflictCopies()

        def names_in(folder: Path) -> set[str]:
            watch(folder)
            return set(files.list_names(folder))

        self._names_in = cache(names_in)
        self._folders_in = cache(listing.techniques_in)
        self._vacated = cache(self._ghost_at)

    def everywhere(self) -> list[Identifiers]:
        return self._tops((*parent, one) for parent, ids in self._left.items() for one in ids)

    def around(self, tier: TierLike) -> list[Identifiers]:
        """The places that concern a tier's page: its own, those that it has left, and those that its children have."""
        own = [tier.identifiers, *self._log.former_identifiers(tier.identifiers)] if self._left else []
        children = ((*tier.identifiers, one) for one in self._traced_children(tier))
        # Telling a whole tier from a ghost takes reading, and is left to its own page.
        return self._tops([*own, *(place for place in children if not self._is_whole(place))])

    def _traced_children(self, parent: TierLike) -> Iterable[str]:
        """Thousands may have left. In the usual layout, the listings rule nearly all of them out at once."""
        ids, level = self._left.get(parent.identifiers, {}), parent.child_cls
        if not (ids and level and (metas := meta_folder_of_children(parent))):
            return ids
        is_sample = is_stock(level, "sample", "folder")
        if not (is_stock(level, "notebook", "name", "file") and (is_sample or is_stock(level, "tier", "folder"))):
            return ids
        names = "/".join(self._names_in(metas) | self._names_in(parent.folder))
        techniques = self._folders_in(parent.folder) if is_sample else []
        with_data = {name for one in techniques for name in self._names_in(parent.folder / one)}
        prefix, template = listing.name_prefix(parent), level.name_part_template
        return [one for one in ids if one in with_data or prefix + template.format(one) in names]

    def _is_whole(self, place: Identifiers) -> bool:
        if len(place) >= len(self._project.hierarchy) or not (tier := self._tier(place))._has_notebook:
            return False
        return self._is_there(tier.meta_file) and self._is_there(tier.file)

    def _tops(self, places: Iterable[Identifiers]) -> list[Identifiers]:
        """For each, the highest place at or above it that stands vacant."""
        chains = ((place[:depth] for depth in range(1, len(place) + 1)) for place in places)
        return list(dict.fromkeys(filter(None, (next(filter(self._vacated, chain), None) for chain in chains))))

    def under(self, top: Identifiers) -> list[Ghost]:
        """Parents come first."""
        vacated = self._vacated(top)
        return list(self._visit(*vacated, set())) if vacated else []

    def _tier(self, place: Identifiers) -> Any:
        return made(self._project.hierarchy[len(place)], place, self._project, self._log)

    def _is_there(self, path: Path) -> bool:
        return path.name in self._names_in(path.parent)

    def _ghost_at(self, place: Identifiers) -> tuple[Any, Whereabouts] | None:
        """None unless a tier has left this place, is still to be had, and has no successor here."""
        move = self._left.get(place[:-1], {}).get(place[-1])
        if move is None or len(place) >= len(self._project.hierarchy):
            return None
        went = self._log.follow(place, move.stamp)
        old, new = self._tier(place), self._tier(went.identifiers)
        # Nothing tells a mere folder from a new one of its name. And on some drives case does not count.
        if not old._has_notebook or (not went.trash_entry and _are_one(old.meta_file, new.meta_file)):
            return None
        return None if self._is_there(old.meta_file) and not self._is_the_same(old, went, move) else (old, went)

    def _is_the_same(self, old: Any, went: Whereabouts, move: Move) -> bool:
        """Any one of these signs can be true of a new tier that was given the name, so it takes two."""
        new = self._tier(went.identifiers)
        file = new.meta_file
        if entry := trash.read_entry(self._project, went.trash_entry or ""):
            file = relocation.mapped(file, trash.stored_paths(self._project, entry))
        elif went.trash_entry:
            return False
        started = Stored(old).entries.get("started")
        signs = [
            started is not None and started == Stored(new, file).entries.get("started"),
            not self._is_there(old.file),
        ]
        if sum(signs) != 1:
            return all(signs)
        lines = changelog.read(self._project.extras, old.identifiers)
        return any(line.seen is not None and line.seen < move.stamp for line in lines)

    def _visit(self, old: Any, went: Whereabouts, claimed: set[Path]) -> Iterator[Ghost]:
        ghost, paths = Ghost(old, went), own_paths(old)
        folder = paths.pop("folder", None)
        roles = {path.suffix: role for role, path in paths.items()}
        ghost.own = [(path, role) for role, path in paths.items() if self._is_there(path)]
        ghost.own += [(copy, roles[copy.suffix]) for copy in self._copies.of(old)]
        claimed.update(path for path, _ in ghost.own)
        below: list[Ghost] = []
        if folder is None or self._is_there(folder):
            for child in self._children(old):
                if vacated := self._vacated(child.identifiers):
                    below += self._visit(*vacated, claimed)
                elif not child._has_notebook:
                    move = self._left.get(old.identifiers, {}).get(child.id)
                    beside = Whereabouts((*went.identifiers, child.id), went.trash_entry)
                    below += self._visit(
                        child, self._log.follow(child.identifiers, move.stamp) if move else beside, claimed
                    )
                elif self._is_there(child.meta_file):
                    ghost.newcomers.append(child)
                    claimed.update(path for one in relocation.members(child) for path in own_paths(one).values())
            if folder and not files.is_link(folder):
                ghost.loose = list(self._files_in(folder, claimed))
                claimed.add(folder)
        yield ghost
        yield from below

    def _children(self, old: Any) -> list[Any]:
        """Those that are there, and those that have left."""
        if (level := old.child_cls) is None:
            return []
        ids: set[str] = set()
        if is_stock(level, "data set", "folder"):
            ids = {one for one in self._folders_in(old.folder) if old.id in self._names_in(old.folder / one)}
        elif folder := meta_folder_of_children(old):
            stems = (name.removesuffix(".json") for name in self._names_in(folder) if name.endswith(".json"))
            ids = {*listing.child_ids(level, old, stems), *self._left.get(old.identifiers, ())}
        else:
            with suppress(TierNotFoundError, InvalidNameError):
                ids = {child.id for child in level.iter_siblings(old)}
        return [self._tier((*old.identifiers, one)) for one in listing.in_order(level, ids)]

    def _files_in(self, folder: Path, claimed: set[Path]) -> Iterator[Path]:
        names = sorted(self._names_in(folder))
        folders = set(files.list_folders(folder)) if names else set()
        for path in (folder / name for name in names):
            if path not in claimed:
                yield from self._files_in(path, claimed) if path.name in folders and not files.is_link(path) else [path]


def _are_one(first: Path, second: Path) -> bool:
    return filenames.folded(str(first)) == filenames.folded(str(second))
