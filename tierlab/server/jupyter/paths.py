"""Where the log of moves takes the paths that one of Jupyter's managers holds."""

from collections.abc import Collection
from contextlib import suppress
from itertools import count
from logging import Logger
from pathlib import Path, PurePosixPath
from typing import TYPE_CHECKING

from tierlab.server.host import ProjectHost
from tierlab.storage import movelog

if TYPE_CHECKING:
    from tierlab.editing.trail import Document, Step

IN_TRASH = " (in trash"


class Paths:
    def __init__(self, host: ProjectHost, root: Path, log: Logger) -> None:
        self._host, self.root, self.log = host, root.resolve(), log
        self._seen: tuple[Path, movelog.Log] | None = None
        self._trashed: dict[str, Document] = {}
        self.new_steps()

    def new_steps(self) -> "list[Step]":
        """The moves since the last call. While the drive is out of reach there are none, and they come later."""
        if (project := self._host.project) is None:
            return []
        try:
            log = movelog.look(project.extras)
            is_same_project = self._seen and self._seen[0] == project.project_folder
            unseen = log.unseen_by(self._seen[1]) if self._seen and is_same_project else []
        except OSError:
            return []
        self._seen = project.project_folder, log
        if not unseen:
            return []
        from tierlab.editing.trail import Step

        return [Step(project, move) for move in unseen]

    def after(self, step: "Step", holder: str, path: str, taken: Collection[str]) -> str:
        """A file in the trash gives its path up to the next tier, for the one that its tab shows."""
        from tierlab.editing.trail import Document

        document = self._trashed.get(holder) or Document(self.root / path, None, "", [])
        before = document.path, document.trash_entry
        step.apply_to(document)
        if (document.path, document.trash_entry) == before:
            return path
        self._trashed.pop(holder, None)
        with suppress(ValueError):  # It has gone out of the server's reach.
            new = PurePosixPath(document.path.relative_to(self.root).as_posix())
            if not document.trash_entry:
                return str(new)
            self._trashed[holder] = document
            marks = (f"{IN_TRASH}{f' {number}' * (number > 1)})" for number in count(1))
            return next(one for mark in marks if (one := str(new.with_stem(new.stem + mark))) not in taken)
        return path
