"""What tiers were called before they were moved. After a move, only what that touched is worked out again."""

from tierlab.search import words
from tierlab.storage.movelog import Log
from tierlab.storage.moves import Identifiers, Move
from tierlab.tree import ProjectLike
from tierlab.tree.presence import made


class FormerNames:
    def __init__(self, project: ProjectLike) -> None:
        self._project, self.log = project, Log(project.extras.moves, frozenset())
        # Where the tiers are that were themselves moved. Their descendants went with them.
        self.moved: set[Identifiers] = set()
        self._trashed: dict[str, set[Identifiers]] = {}
        self._known: dict[Identifiers, tuple[list[str], str]] = {}

    def catch_up(self, log: Log) -> None:
        unseen = log.unseen_by(self.log)
        if log.moves[len(self.log.moves) :] != unseen or len(log.moves) < len(self.log.moves):  # A sync has come late.
            self.moved, self._trashed, self._known, unseen = set(), {}, {}, log.moves
        self.log = log
        for move in unseen:
            self._take(move)

    def of(self, place: Identifiers) -> tuple[list[str], str]:
        """The names, and their haystack. A tier that was made after its parent was renamed has the parent's too."""
        depths = [depth for depth in range(1, len(place) + 1) if place[:depth] in self.moved]
        if depths and place not in self._known:
            places = (old + place[depth:] for depth in depths for old in self.log.former_identifiers(place[:depth]))
            names = [self._name(old) for old in dict.fromkeys(places) if old != place]
            self._known[place] = names, words.haystack(names)
        return self._known[place] if depths else ([], "")

    def _take(self, move: Move) -> None:
        if move.action == "restore":
            back = self._trashed.pop(move.trash_entry, set())
            self.moved |= {move.after(place) for place in back} | ({move.target} if move.target else set())
            return
        places = {move.source + rest for rest in ((), *move.below)}
        taken = places & self.moved
        self.moved -= taken
        known = {place: self._known.pop(place) for place in places if place in self._known}.get(move.source)
        if move.action == "trash":
            self._trashed[move.trash_entry] = taken
            return
        self.moved |= {move.target, *map(move.after, taken)}
        above = {place[:depth] for place in (move.source, move.target) for depth in range(len(place))}
        if known and not above & self.moved and self._name(move.target) not in known[0]:
            name = self._name(move.source)
            self._known[move.target] = [name, *known[0]], f"{words.haystack([name])} \n{known[1]}"

    def _name(self, place: Identifiers) -> str:
        hierarchy = self._project.hierarchy
        return made(hierarchy[len(place)], place, self._project, self.log).name if len(place) < len(hierarchy) else ""
