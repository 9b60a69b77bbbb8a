"""Where a file has gone, by the log of moves. This is how an open document follows its tier."""

from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

from tierlab.editing import relocation
from tierlab.errors import InvalidNameError
from tierlab.storage import moves
from tierlab.tree import ProjectLike, own_paths


@dataclass
class Document:
    path: Path
    trash_entry: str | None
    # The start of the SHA-256 that the file should have, if nothing but the moves has changed it.
    digest: str
    # The names in its `project.env` calls.
    env_names: list[str]


class Step:
    """One record of the log, in terms of files."""

    def __init__(self, project: ProjectLike, move: moves.Move) -> None:
        self._project, self._move = project, move

    @cached_property
    def _pairs(self) -> list[relocation.Pair]:
        move, get_tier = self._move, self._project.get_tier
        try:
            places = (move.source + rest for rest in ((), *move.below))
            return [(get_tier(place), get_tier(move.after(place))) for place in places]
        except InvalidNameError:  # The hierarchy has been changed since.
            return []

    @cached_property
    def _paths(self) -> tuple[dict[Path, Path], set[Path]]:
        """Each own path's new place, and which of them are notebooks."""
        places, notebooks = {}, set()
        for old, new in self._pairs:
            new_paths = own_paths(new)
            for role, path in own_paths(old).items():
                if self._move.whole or role in ("meta", "notebook"):
                    places[path] = new_paths.get(role, path)
                if role == "notebook":
                    notebooks.add(path)
        return places, notebooks

    @cached_property
    def renamed(self) -> dict[str, str]:
        return {old.name: new.name for old, new in self._pairs}

    @property
    def rewrites_notebooks(self) -> bool:
        return bool(self._move.rewritten)

    def apply_to(self, document: Document) -> None:
        move, path = self._move, document.path
        if (document.trash_entry or "") != (move.trash_entry if move.action == "restore" else ""):
            return
        places, notebooks = self._paths
        if not any(one in places for one in (path, *path.parents)):
            return
        document.path = relocation.mapped(path, places)
        document.trash_entry = move.trash_entry if move.action == "trash" else None
        if path in notebooks:
            document.env_names = [self.renamed.get(name, name) for name in document.env_names]
            document.digest = dict(move.rewritten).get(document.digest[: relocation.DIGEST_LENGTH], document.digest)
