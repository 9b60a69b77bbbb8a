"""A tier's history, without its private fields, and putting an old value back."""

from collections.abc import Iterator
from itertools import islice
from typing import Literal

from pydantic import Field

from tierlab.core import NotebookTierBase, history
from tierlab.errors import TierNotFoundError
from tierlab.server.routes.highlights import Highlight, highlight_of
from tierlab.server.routing import Context, Message, Named, Nothing, route
from tierlab.storage import changelog
from tierlab.tree import schema_of

_LONGEST_SHOWN = 20_000


class HistoryRequest(Named):
    offset: int = Field(0, ge=0, le=1 << 31)
    limit: int = Field(20, ge=1, le=200)


class PastChange(Message):
    id: str
    time: str
    user: str
    kind: Literal["meta", "highlight"]
    key: str
    """The field's key, or the highlight's title."""
    old: str | None
    """JSON text, or for a highlight the id of its content. Null if there was none."""
    new: str | None
    is_cut: bool
    """Whether a value was too long to send, and is only the start of its JSON text."""


class HistoryPage(Message):
    changes: list[PastChange]
    """Newest first."""
    has_more: bool


class NamedChange(Named):
    id: str


class HighlightVersions(Message):
    old: Highlight | None
    """Null if there was none, or it is no longer kept."""
    new: Highlight | None


def _public_changes(context: Context, tier: NotebookTierBase) -> Iterator[history.Change]:
    folder = changelog.folder_of(context.project.extras, tier.identifiers)
    context.watch.files(folder)
    context.watch.files(*changelog.logs_in(folder))
    private = schema_of(type(tier)).private
    return (change for change in history.changes(tier) if change.kind != "meta" or change.key not in private)


def _id_of(change: history.Change) -> str:
    line = change._line
    return changelog.content_id(ascii((line.time.timestamp(), *line[1:6])))


def _find(context: Context, request: NamedChange) -> history.Change:
    tier = context.notebook_tier(request.name)
    for change in _public_changes(context, tier):
        if _id_of(change) == request.id:
            return change
    raise TierNotFoundError(f"That change is not in the history of {tier.name}. Reload the page.")


def _described(change: history.Change) -> PastChange:
    old, new = change._line.old, change._line.new
    return PastChange(
        id=_id_of(change),
        time=change.time.isoformat(),
        user=change.user,
        kind=change.kind,
        key=change.key,
        old=old and old[:_LONGEST_SHOWN],
        new=new and new[:_LONGEST_SHOWN],
        is_cut=max(len(old or ""), len(new or "")) > _LONGEST_SHOWN,
    )


@route("GET", "history")
def page(context: Context, request: HistoryRequest) -> HistoryPage:
    """A page of the changes to a tier's fields and highlights."""
    changes = _public_changes(context, context.notebook_tier(request.name))
    found = list(islice(changes, request.offset, request.offset + request.limit + 1))
    return HistoryPage(changes=[*map(_described, found[: request.limit])], has_more=len(found) > request.limit)


@route("GET", "history/highlight")
def highlight_versions(context: Context, request: NamedChange) -> HighlightVersions:
    """A highlight as it was before and after a change."""
    context.watch.files(context.notebook_tier(request.name).highlights_file)
    change = _find(context, request)

    def version(id_text: str | None) -> Highlight | None:
        text = change._highlight_text(id_text) if change.kind == "highlight" else None
        return None if text is None else highlight_of(change.key, text)

    return HighlightVersions(old=version(change._line.old), new=version(change._line.new))


@route("POST", "history/revert")
def revert(context: Context, request: NamedChange) -> Nothing:
    """Put back the value from before a change."""
    _find(context, request).revert()
    return Nothing()
