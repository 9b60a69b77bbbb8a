"""Where tiers and their files have gone, whoever moved them."""

from contextlib import suppress

from pydantic import Field

from tierlab.core import Project
from tierlab.editing import trail
from tierlab.errors import InvalidNameError, TierNotFoundError
from tierlab.server.routing import Context, Message, Named, Nothing, inside, route
from tierlab.storage import changelog, moves

# How long to wait for a move that is under way, rather than answer from the middle of it.
_PATIENCE = 30.0


class Sighting(Message):
    name: str | None
    """Its name now, or the one that it had when it was trashed. Null if no tier is known to have had the name."""
    trash_entry: str | None = None


def _sighting(project: Project, whereabouts: moves.Whereabouts) -> Sighting:
    return Sighting(name=project.get_tier(whereabouts.identifiers).name, trash_entry=whereabouts.trash_entry)


@route("GET", "tier/whereabouts")
def find_tier(context: Context, request: Named) -> Sighting:
    """The tier that has this name, or else where the last one to have it went."""
    project = context.project
    project.extras.open(_PATIENCE)
    context.watch.files(project.extras.moves)
    with suppress(TierNotFoundError):
        return Sighting(name=context.tier(request.name).name)
    if went := moves.last_seen(project.extras, project[request.name].identifiers):
        with suppress(TierNotFoundError):
            sighting = _sighting(project, went)
            return sighting if went.trash_entry else Sighting(name=context.tier(sighting.name or "").name)
    return Sighting(name=None)


class LogPosition(Message):
    position: str
    """Changes with each move, trashing and restore."""


def _position(project: Project) -> str:
    """It names the project too, since the server may open another."""
    return f"{changelog.content_id(ascii(project.project_folder))}:{moves.latest(project.extras)}"


@route("GET", "moves/position")
def position(context: Context, _: Nothing) -> LogPosition:
    """How far the log of moves has got."""
    context.project.extras.open(_PATIENCE)
    context.watch.files(context.project.extras.moves)
    return LogPosition(position=_position(context.project))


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
    project.extras.open(_PATIENCE)
    now = _position(project)
    (owner, _, last), (asked_owner, _, seen) = now.partition(":"), request.position.partition(":")
    start = int(seen if owner == asked_owner and seen.isdecimal() else last) + 1
    log = [one for one in moves.since(project.extras, start) if one.time_ns <= int(last)]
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
