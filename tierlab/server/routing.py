"""How a route is declared: a plain function from a typed request to a typed answer, run off the event loop."""

import os
import re
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path, PurePosixPath, PureWindowsPath
from typing import Any, Literal, TypeVar, get_type_hints

from pydantic import BaseModel, ConfigDict, Field
from pydantic.alias_generators import to_camel

from tierlab.core import NotebookTierBase, Project, TierABC
from tierlab.editing import changes
from tierlab.editing.changes import ChangeSet, Progress
from tierlab.editing.steps import Step
from tierlab.errors import InvalidNameError, TierlabError, TierNotFoundError
from tierlab.server.host import ProjectHost
from tierlab.server.watcher import Subscription, Watcher
from tierlab.storage import movelog
from tierlab.storage.changelog import content_id
from tierlab.storage.movelog import Log, Stay
from tierlab.storage.moves import Identifiers, Whereabouts
from tierlab.tree import presence

Action = Literal["read", "write", "execute"]
# How long to wait for a move that is under way, rather than answer from the middle of it.
PATIENCE = 30.0


class Message(BaseModel):
    """The base of requests and answers. Their fields are in camelCase on the wire."""

    model_config = ConfigDict(
        alias_generator=to_camel,
        populate_by_name=True,
        extra="forbid",
        use_attribute_docstrings=True,
        json_schema_serialization_defaults_required=True,
        defer_build=True,
    )


class Nothing(Message):
    pass


class Named(Message):
    name: str


class Referenced(Named):
    ref: str
    """It means this very tier for good, whatever is renamed. Send it wherever a request takes a tier's name."""


class Repeatable(Message):
    """A request that is safe to send again when its answer was lost."""

    request_id: str | None = Field(None, max_length=100)
    """Any text that is new for each change. Sent twice with it, a request is carried out once and answered alike."""


@dataclass
class Download:
    """An answer that is a file to save, not JSON."""

    filename: str
    content_type: str
    content: bytes


class NoProjectError(TierlabError):
    pass


@dataclass
class Context:
    """What a route works with. A GET first names to `watch` what it reads, and the browser's copy stays current."""

    host: ProjectHost
    watcher: Watcher
    watch: Subscription
    server_root: Path
    # A route sets this if a tier's file was not there, as in the middle of a move.
    has_missed_a_file: bool = False

    @property
    def project(self) -> Project:
        if self.host.project is None:
            raise NoProjectError("No project is open. Open or create one in the tierlab sidebar.")
        return self.host.project

    @cached_property
    def log(self) -> Log:
        """Of moves, from before the route read any tier."""
        self.watch.files(self.project.extras.moves)
        return movelog.look(self.project.extras)

    def is_overtaken(self) -> bool:
        """Whether a tier has moved since `log` was read. A move's record is its last step, and may be waited for."""
        if "log" not in vars(self):
            return False
        if self.has_missed_a_file:
            self.project.extras.open(PATIENCE)
        return movelog.look(self.project.extras) is not self.log

    @cached_property
    def _ref_start(self) -> str:
        """It names the project, since the server may open another under a page that is still showing this one."""
        return f"{content_id(ascii(self.project.project_folder))[:4]}:"

    def refs(self, places: Iterable[Identifiers]) -> list[str]:
        start = self._ref_start
        return [start + one for one in self.log.references(places)]

    def ref(self, place: Identifiers) -> str:
        return self.refs([place])[0]

    def locate(self, name: str) -> Whereabouts | None:
        """Where the tier of this reference is. None for a name. One from a notebook names no project."""
        start, rest = (match[0], name[match.end() :]) if (match := re.match("[0-9a-f]{4}:", name)) else ("", name)
        if (stay := Stay.parse(rest)) and start not in ("", self._ref_start):
            raise TierNotFoundError("That tier is in another project than the one that is open now. Choose one here.")
        return stay and self.log.locate(stay)

    def tier(self, name: str) -> Any:
        """The tier of this name or reference, which must exist. The root need not, so that an empty project shows."""
        log, went = self.log, self.locate(name)
        tier: TierABC = self.project.get_tier(went.identifiers) if went else self.project[name]
        tier._log = log
        if went and went.trash_entry and tier.identifiers:
            raise presence.gone(tier, went)
        place = tier.meta_file if isinstance(tier, NotebookTierBase) else tier.folder
        self.watch.value(("exists", place), place.exists)
        if tier.identifiers:
            presence.require_present(tier, log)
        return tier

    def notebook_tier(self, name: str) -> NotebookTierBase:
        tier = self.tier(name)
        if not isinstance(tier, NotebookTierBase):
            raise InvalidNameError(f"{tier.name} is only a folder, and has no fields or highlights.")
        return tier

    def commit(self, request: Repeatable, make: Callable[[], ChangeSet], progress: Progress | None = None) -> Step:
        """Carry out the changes that `make` gives, unless this very request has come before."""
        request_id = request.request_id and content_id(ascii(request))
        return changes.once(self.project, request_id, make, progress)

    def jupyter_path(self, path: Path) -> str | None:
        """The path as Jupyter's own services take it. None if it is outside the server's root."""
        for root in (self.server_root, self.server_root.resolve()):
            if path.is_relative_to(root) and ".." not in path.parts:
                return "" if path == root else path.relative_to(root).as_posix()
        return None


def inside(folder: Path, relative: str) -> Path:
    """A path from a request, checked as text before any link is followed."""
    parts = PurePosixPath(relative).parts
    as_windows = PureWindowsPath(relative)
    is_odd = "\0" in relative or (os.name == "nt" and ":" in relative)
    if is_odd or relative.startswith("/") or ".." in as_windows.parts or as_windows.root:
        raise InvalidNameError(f"{relative!r} leads outside its folder. Give a path within it, without '..'.")
    return folder.joinpath(*parts)


@dataclass(frozen=True)
class Route:
    method: Literal["GET", "POST"]
    path: str
    action: Action
    function: Callable[[Context, Any], BaseModel | Download]
    request: type[BaseModel]
    answer: type[BaseModel] | type[Download]


ROUTES: list[Route] = []
Function = TypeVar("Function", bound=Callable[[Context, Any], BaseModel | Download])


def route(method: Literal["GET", "POST"], path: str, action: Action | None = None) -> Callable[[Function], Function]:
    """A GET needs the right to read and a POST the right to write, unless `action` says otherwise."""

    def register(function: Function) -> Function:
        _, request, answer = get_type_hints(function).values()
        needed = action or ("read" if method == "GET" else "write")
        ROUTES.append(Route(method, path, needed, function, request, answer))
        return function

    return register
