"""The trash: putting a tier in, listing it, restoring from it, and emptying it."""

from contextlib import suppress
from itertools import islice
from typing import Literal

from pydantic import Field

from tierlab.core import Project
from tierlab.editing import create, relocation, restore, trash
from tierlab.errors import InvalidNameError
from tierlab.server.routing import Context, Message, Named, Nothing, route
from tierlab.tree import Stored, has_notebook


class TrashSearch(Message):
    text: str = ""
    limit: int = Field(50, ge=1, le=1000)


class TrashedTier(Named):
    entry: str
    info: str = ""
    """The first line of its description."""
    time: str
    user: str
    descendants: int
    returns_as: str
    """Its name under its parent as that is called now."""
    free_id: str | None = None
    """If another tier has taken that name, an identifier to restore it with."""


class TrashListing(Message):
    tiers: list[TrashedTier]
    """Newest first."""
    has_more: bool


def _described(project: Project, entry: trash.TrashEntry) -> TrashedTier:
    listed = TrashedTier(
        entry=entry.id,
        name=entry.name,
        time=entry.time.isoformat(),
        user=entry.user,
        descendants=len(entry.below),
        returns_as=entry.name,
    )
    with suppress(InvalidNameError):  # The hierarchy has been changed since. Restoring says so.
        target = restore.destination(project, entry)
        listed.returns_as = target.name
        if has_notebook(old := project.get_tier(entry.identifiers)):
            listed.info = Stored(old, relocation.mapped(old.meta_file, trash.stored_paths(project, entry))).info
        if target.identifiers and target.exists():
            listed.free_id = create.spare_id(target.parent, target.id)
    return listed


@route("GET", "trash")
def listing(context: Context, request: TrashSearch) -> TrashListing:
    """What is in the trash, with the text in its name."""
    project = context.project
    context.watch.files(project.extras.trash, project.extras.moves)
    text = request.text.casefold()
    found = list(islice((one for one in trash.entries(project) if text in one.name.casefold()), request.limit + 1))
    return TrashListing(
        tiers=[_described(project, entry) for entry in found[: request.limit]], has_more=len(found) > request.limit
    )


class TrashContents(Message):
    entries: list[str]
    names: list[str]
    """One for each entry."""
    tiers: int
    """How many in all, with descendants."""


@route("GET", "trash/contents")
def contents(context: Context, _: Nothing) -> TrashContents:
    """All that emptying the trash would delete."""
    found = list(trash.entries(context.project))
    return TrashContents(
        entries=[entry.id for entry in found],
        names=[entry.name for entry in found],
        tiers=sum(1 + len(entry.below) for entry in found),
    )


class TrashReceipt(Message):
    entry: str
    descendants: int


@route("POST", "trash/put")
def put(context: Context, request: Named) -> TrashReceipt:
    """Put a tier in the trash, with all that is under it."""
    with context.project.extras.lock():
        (entry_id,) = trash.trash([context.tier(request.name)])
        return TrashReceipt(entry=entry_id, descendants=len(restore.require_entry(context.project, entry_id).below))


class RestoreRequest(Message):
    entry: str
    id: str | None = None
    """An identifier in place of its own."""


@route("POST", "trash/restore")
def restore_entry(context: Context, request: RestoreRequest) -> Named:
    """Bring a tier back, under its parent wherever that is now."""
    return Named(name=restore.restore(context.project, request.entry, request.id).name)


class EmptyRequest(Message):
    entries: list[str]
    """Those that the user was shown. Whatever has been trashed since is kept."""
    confirmed: Literal[True]


@route("POST", "trash/empty")
def empty(context: Context, request: EmptyRequest) -> Nothing:
    """Delete these entries for good."""
    trash.empty(context.project, request.entries)
    return Nothing()
