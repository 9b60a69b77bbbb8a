"""Showing, keeping and removing a tier's highlights."""

import json
from typing import Any

from pydantic import Field

from tierlab.editing import highlights
from tierlab.errors import EditConflictError, TierlabError
from tierlab.server.data import highlightfile
from tierlab.server.routing import Context, Message, Named, Nothing, route
from tierlab.storage import changelog, jsonfile
from tierlab.tree import editing

_SENT_AT_FIRST = 2 << 20


class HighlightOutput(Message):
    data: dict[str, Any]
    """A MIME bundle. It is not to be trusted."""
    metadata: dict[str, Any]


class Highlight(Message):
    title: str
    version: str
    """Changes whenever the outputs do."""
    outputs: list[HighlightOutput] | None
    """Without the title, and with any caption last. Null if what is stored is no list of outputs."""


class Highlights(Message):
    highlights: list[Highlight]


class FirstHighlights(Highlights):
    later: list[str]
    """The titles of those that follow. Ask `highlights` for each."""


class HighlightChoice(Named):
    title: str | None = None


class NamedHighlight(Named):
    title: str


class NewHighlight(NamedHighlight):
    outputs: list[HighlightOutput] = Field(min_length=1)
    caption: str = ""
    replace: bool = False
    """Whether it may take the place of one with this title."""


class RemovedHighlight(NamedHighlight):
    version: str
    position: int = Field(ge=0)


def highlight_of(title: str, text: str) -> Highlight:
    stored = json.loads(text, parse_constant=str)  # A browser cannot parse a bare NaN.
    is_sound = highlights.is_outputs(stored)
    outputs = [HighlightOutput(**output) for output in highlights.shown(title, stored)] if is_sound else None
    return Highlight(title=title, version=changelog.content_id(text), outputs=outputs)


@route("GET", "highlights")
def listing(context: Context, request: HighlightChoice) -> Highlights:
    """A tier's highlights, in order; with `title`, that one or none."""
    file = context.notebook_tier(request.name).highlights_file
    context.watch.files(file)
    with highlightfile.opened(file) as stored:
        return Highlights(highlights=[highlight_of(one, stored[one]) for one in stored if request.title in (None, one)])


@route("GET", "highlights/first")
def first(context: Context, request: Named) -> FirstHighlights:
    """As many of a tier's highlights as fit in 2 MB, and the titles of the rest."""
    file = context.notebook_tier(request.name).highlights_file
    context.watch.files(file)
    fitting, room = [], _SENT_AT_FIRST
    with highlightfile.opened(file) as stored:
        for title, text in stored.items():
            if (room := room - len(text)) < 0:
                break
            fitting.append(highlight_of(title, text))
        return FirstHighlights(highlights=fitting, later=list(stored)[len(fitting) :])


@route("POST", "highlights/keep")
def keep(context: Context, request: NewHighlight) -> Nothing:
    """Store outputs as a highlight, in the form that `%%hlt` does."""
    tier, title = context.notebook_tier(request.name), " ".join(request.title.split())
    outputs = [{"data": highlights.heading(title)}, *(output.model_dump() for output in request.outputs)]
    if caption := request.caption.strip():
        outputs.append({"data": {"text/markdown": caption}})
    with editing(tier):
        if not request.replace and highlights.stored_text(tier, title) is not None:
            raise EditConflictError(f"{tier.name} already has a highlight {title!r}. Choose another title.")
        tier.add_highlight(title, outputs)
    return Nothing()


@route("POST", "highlights/remove")
def remove(context: Context, request: NamedHighlight) -> RemovedHighlight:
    """Remove a highlight. The answer is the request that puts it back."""
    tier, title = context.notebook_tier(request.name), request.title
    with editing(tier):
        entries = jsonfile.read_entries(tier.highlights_file) or {}
        tier.remove_highlight(title)
    version = changelog.content_id(entries[title])
    return RemovedHighlight(name=request.name, title=title, version=version, position=list(entries).index(title))


@route("POST", "highlights/restore")
def restore(context: Context, request: RemovedHighlight) -> Nothing:
    """Put a removed highlight back where it was."""
    tier, title = context.notebook_tier(request.name), request.title
    with editing(tier):
        text = changelog.kept_highlight(context.project.extras, request.version)
        if text is None:
            raise TierlabError(f"The highlight {title!r} is no longer kept. Run its cell again.")
        if highlights.stored_text(tier, title) not in (None, text):
            raise EditConflictError(f"{tier.name} now has a newer highlight {title!r}. The old one is in its history.")
        highlights.store(tier, title, text, request.position)
    return Nothing()
