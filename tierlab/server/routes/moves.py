"""Moving a tier, and previewing that."""

from collections.abc import Iterator
from contextlib import suppress
from itertools import islice
from typing import Any

from tierlab.core import TierABC
from tierlab.editing import create, loose, move, relocation
from tierlab.errors import InvalidNameError, TierExistsError, TierNotFoundError
from tierlab.search import relinking
from tierlab.server import indexing
from tierlab.server.routing import Context, Message, Named, route
from tierlab.storage.journal import portable
from tierlab.tree import children_of, inspection, is_stock, own_paths, spelling
from tierlab.tree.walk import walk

_LISTED = 50
_SEARCH_SECONDS = 0.5
_LOOSE_SECONDS = 2.0


class MoveRequest(Named):
    parent: str
    id: str
    rewrites_mentions: bool = False
    """Whether the fields that name the tier, or one under it, get the new name."""


class MoveDraft(Named):
    parent: str
    id: str | None = None
    """By default its own, or the parent's next if that is or was in use."""


class Renaming(Message):
    old: str
    new: str


class MovePreview(Message):
    id: str
    objection: str | None = None
    was_used: bool = False
    """Whether another tier has had the new name, which may thus be on a vial already."""
    renamings: list[Renaming] = []
    """The first few, starting with the tier itself."""


def _target(tier: TierABC, parent: TierABC, identifier: str) -> Any:
    if len(parent.identifiers) + 1 != len(tier.identifiers):
        wanted = tier.parent.pretty_type
        raise InvalidNameError(f"{parent.name} is no {wanted}. A tier keeps its level when it moves.")
    with suppress(InvalidNameError):  # People type the whole of the new name, too.
        if (named := tier.project[identifier]).identifiers[:-1] == parent.identifiers and named.identifiers:
            return spelling.as_typed(named, identifier)
    return tier.project.get_tier((*parent.identifiers, identifier))


def _was_anothers(tier: TierABC, target: TierABC) -> bool:
    return tier._log.last_seen(target.identifiers) not in (None, (tier.identifiers, None))


def _suggested_id(tier: TierABC, parent: TierABC) -> str:
    namesake = _target(tier, parent, tier.id)
    is_taken = namesake.exists() or (_was_anothers(tier, namesake) and not tier._holds_data)
    return create.spare_id(parent, tier.id) if is_taken and namesake != tier else tier.id


@route("GET", "move/preview")
def preview(context: Context, request: MoveDraft) -> MovePreview:
    """What a move would rename, or the objection to it. It is quick, however much is under the tier."""
    tier = context.tier(request.name)
    move.require_movable(tier)
    answer = MovePreview(id=tier.id if request.id is None else request.id)
    try:
        parent = context.tier(request.parent)
        if request.id is None:
            answer.id = _suggested_id(tier, parent)
        target = _target(tier, parent, answer.id)
        move.check(tier, target)
        answer.was_used = _was_anothers(tier, target)
        answer.renamings = [
            Renaming(old=old.name, new=relocation.counterpart(old, target).name) for old in islice(walk(tier), _LISTED)
        ]
    except (InvalidNameError, TierExistsError, TierNotFoundError) as error:
        answer.objection = str(error)
    return answer


class MentionSearch(Named):
    cursor: str = ""


class Mentions(Message):
    tiers: int
    """How many would be renamed."""
    notebooks: list[str]
    """From the project's folder."""
    cursor: str | None
    """Send it back to search on. Null at the end."""


@route("GET", "move/mentions")
def find_mentions(context: Context, request: MentionSearch) -> Mentions:
    """Notebooks with a cell that names the tier or a descendant. Each call searches only for a moment."""
    members = relocation.members(context.tier(request.name))
    found = move.find_mentions(members, members, _SEARCH_SECONDS, tuple(filter(None, request.cursor.split("/"))))
    return Mentions(
        tiers=len(members),
        notebooks=[portable(file, context.project.project_folder) for file in found.notebooks],
        cursor="/".join(found.cursor) if found.cursor else None,
    )


class LooseSearch(Named):
    for_trash: bool = False
    """Only those that the trash would leave behind, after a briefer search."""


class LooseFiles(Message):
    paths: list[str]
    """From the project's folder. At most 500."""
    is_complete: bool
    """False if there are more, or there was no time to look through all folders."""


@route("GET", "move/loose-files")
def find_loose_files(context: Context, request: LooseSearch) -> LooseFiles:
    """Files near the tier whose names have its name in them, or a descendant's. No move renames them."""
    tier = context.tier(request.name)
    move.require_movable(tier)
    members = relocation.members(tier)
    found = loose.search(members, _SEARCH_SECONDS if request.for_trash else _LOOSE_SECONDS)
    going = {own_paths(member).get("folder") for member in members} if request.for_trash and found.files else set()
    paths = [portable(file, context.project.project_folder) for file in found.files if going.isdisjoint(file.parents)]
    return LooseFiles(paths=paths, is_complete=found.is_complete)


class ParentSearch(Named):
    text: str = ""


class PossibleParent(Named):
    info: str


class PossibleParents(Message):
    tiers: list[PossibleParent]
    has_more: bool


def _at_depth(tier: TierABC, depth: int, start: str) -> Iterator[TierABC]:
    if len(tier.identifiers) == depth:
        if tier.name.casefold().startswith(start):
            yield tier
        return
    for child in children_of(tier):
        name = child.name.casefold()
        if name.startswith(start) or start.startswith(name) or not is_stock(type(child), "tier", "name"):
            yield from _at_depth(child, depth, start)


@route("GET", "move/parents")
def parents(context: Context, request: ParentSearch) -> PossibleParents:
    """The tiers that this one could move under, whose names start with the text."""
    tier = context.tier(request.name)
    move.require_movable(tier)
    level = _at_depth(context.project.home, len(tier.identifiers) - 1, request.text.casefold())
    found = list(islice((one for one in level if one != tier.parent), _LISTED + 1))

    listed = [PossibleParent(name=one.name, info=inspection.Stored(one).info) for one in found[:_LISTED]]
    return PossibleParents(tiers=listed, has_more=len(found) > _LISTED)


@route("POST", "move")
def move_tier(context: Context, request: MoveRequest) -> Named:
    """Move or rename a tier, with all that is under it."""
    tier = context.tier(request.name)
    move.require_movable(tier)
    target = _target(tier, context.tier(request.parent), request.id)
    if request.rewrites_mentions:
        index = indexing.live_index(context).index
        index.refresh((), None, titles=False)
        index.read_moves()
        relinking.move_with_mentions(index, tier, target)
    else:
        move.carry_out(tier, target)
    return Named(name=target.name)
