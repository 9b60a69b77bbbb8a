"""Where tiers and their files have gone, whoever moved them."""

from contextlib import suppress

from pydantic import Field

from tierlab.core import Project
from tierlab.editing import trail
from tierlab.errors import InvalidNameError, TierNotFoundError
from tierlab.server.routes.tiers import NotebookPath, owner
from tierlab.server.routing import PATIENCE, Context, Message, Named, Nothing, Referenced, inside, route
from tierlab.storage import changelog, moves
from tierlab.storage.movelog import Log
from tierlab.storage.recent import Recent


class Sighting(Message):
    name: str | None
    """Its name now, or the one that it had when it was trashed. Null if no tier is known to have had the name."""
    trash_entry: str | None = None


def _sighting(project: Project, whereabouts: moves.Whereabouts) -> Sighting:
    return Sighting(name=project.get_tier(whereabouts.identifiers).name, trash_entry=whereabouts.trash_entry)


@route("GET", "tier/whereabouts")
def find_tier(context: Context, request: Named) -> Sighting:
    """The tier that has this name or reference, or else where the last one to have it went."""
    project = context.project
    project.extras.open(PATIENCE)
    with suppress(TierNotFoundError):
        return Sighting(name=context.tier(request.name).name)
    if went := context.locate(request.name) or context.log.last_seen(project[request.name].identifiers):
        with suppress(TierNotFoundError):
            sighting = _sighting(project, went)
            if not went.trash_entry:
                return Sighting(name=context.tier(sighting.name or "").name)
            context.watch.files(project.extras.trash)
            if (project.extras.trash / went.trash_entry).exists():
                return sighting
    return Sighting(name=None)


class Sought(Message):
    name: str = ""
    notebook: str = ""
    """In place of a name: a notebook's path from the server's root."""


class Reference(Message):
    tier: Referenced | None


@route("GET", "tier/reference")
def reference(context: Context, request: Sought) -> Reference:
    """The tier that has or last had this name, or whose own notebook this is. Null unless there is such a tier now."""
    if request.name:
        sighting = find_tier(context, Named(name=request.name))
        name = None if sighting.trash_entry else sighting.name
    else:
        name = owner(context, NotebookPath(path=request.notebook)).name
    if name:
        return Reference(tier=Referenced(name=name, ref=context.ref(context.tier(name).identifiers)))
    return Reference(tier=None)


class LogPosition(Message):
    position: str
    """Changes with each move, trashing and restore."""


# The logs that positions stand for. A stamp alone would not tell of a record that a sync has brought late.
_logs = Recent[Log](200)


def _position(context: Context) -> str:
    """It names the project too, since the server may open another."""
    project_id, log = changelog.content_id(ascii(context.project.project_folder)), context.log
    position = f"{project_id}-{len(log.moves)}:{log.latest}"
    _logs.put(position, log)
    return position


def _moves_since(context: Context, position: str) -> list[moves.Move]:
    project_id, seen = position.partition(":")[0].partition("-")[0], position.partition(":")[2]
    if not (_position(context).startswith(f"{project_id}-") and seen.isdecimal()):
        return []
    return context.log.unseen_by(earlier) if (earlier := _logs.get(position)) else context.log.since(int(seen) + 1)


@route("GET", "moves/position")
def position(context: Context, _: Nothing) -> LogPosition:
    """How far the log of moves has got."""
    context.project.extras.open(PATIENCE)
    return LogPosition(position=_position(context))


class OpenDocument(Message):
    path: str
    """From the server's root. For one in the trash, where it was."""
    trash_entry: str | None
    digest: str
    """Its SHA-256, or the start of that, as far as the sender and the moves have changed it."""
    env_names: list[str]
    """The names in its `project.env` calls."""


class Followed(LogPosition):
    names: list[str] = Field(max_length=100_000)
    documents: list[OpenDocument] = Field(max_length=1000)


class Arrivals(LogPosition):
    tiers: list[Sighting]
    """One for each name, in order."""
    documents: list[OpenDocument]
    """One for each document, in order."""


@route("POST", "moves/follow", "read")
def follow(context: Context, request: Followed) -> Arrivals:
    """Where these tiers and files have gone since the log was at that position."""
    project = context.project
    project.extras.open(PATIENCE)
    now, log = _position(context), _moves_since(context, request.position)
    steps = [trail.Step(project, one) for one in log]

    def sighting(name: str) -> Sighting:
        with suppress(InvalidNameError):
            return _sighting(project, moves.follow_through(log, project[name].identifiers))
        return Sighting(name=None)

    def arrival(sent: OpenDocument) -> OpenDocument:
        try:
            file = inside(context.server_root.resolve(), sent.path)
        except InvalidNameError:  # Other clients give their kernels any path. That must not hold up the rest.
            return sent
        document = trail.Document(file, sent.trash_entry, sent.digest, sent.env_names)
        for step in steps:
            step.apply_to(document)
        return sent.model_copy(update=vars(document) | {"path": context.jupyter_path(document.path) or sent.path})

    return Arrivals(position=now, tiers=[*map(sighting, request.names)], documents=[*map(arrival, request.documents)])
