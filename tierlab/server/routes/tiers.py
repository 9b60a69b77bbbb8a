"""Reading tiers: one in full, or the children of one."""

from collections.abc import Iterator
from pathlib import Path
from typing import Any, Literal

from pydantic import Field

from tierlab.core import NotebookTierBase, TierABC
from tierlab.editing import create
from tierlab.editing.mending import ghosts
from tierlab.server.failures import StoredValue
from tierlab.server.routing import Context, Message, Named, Nothing, Referenced, inside, route
from tierlab.storage import stamps
from tierlab.storage.journal import portable
from tierlab.tree import addressing, inspection
from tierlab.tree.belongings import COMPARE, ConflictCopies
from tierlab.tree.walk import child_names, children_page, meta_folder_of_children


class Problem(Message):
    kind: Literal["unreadable", "invalid", "conflict-copy"]
    message: str
    file: str
    """From the project's folder."""
    line: int | None = None
    key: str | None = None


class TierSummary(Referenced):
    level: int
    """Its place in the project's levels."""
    info: str = ""
    """The first line of its description."""
    outcome: str = ""
    """The first line of its conclusion."""
    started: str | None = None
    """In ISO form, with an offset."""
    problems: list[Problem] = []


class TierDetail(TierSummary):
    id: str
    ancestors: list[str]
    """From the root down to its parent."""
    ancestor_refs: list[str]
    notebook_path: str | None
    folder_path: str | None
    shares_folder: bool
    """Whether its folder is its parent's, as a sample's is."""
    fields: list[StoredValue]
    """As they are stored, core ones included and private ones not."""
    missing: list[str]
    """`notebook` and `folder`, if they are not there."""


def _copies(tier: TierABC, copies: ConflictCopies) -> Iterator[tuple[Path, str]]:
    merge = f"The page of {tier.name} offers to merge the two."
    for copy in copies.of(tier):
        yield copy, f"A sync client made this second version. {COMPARE if copy.suffix == '.ipynb' else merge}"
    for copy in copies.likely(tier):
        yield copy, f"This is likely a sync client's copy, since it has no notebook. {merge}"
    if not isinstance(tier, NotebookTierBase) or not tier.identifiers or copies.is_there(tier.file):
        return
    if ghosts.was_left(tier.identifiers, tier._log):
        cause = "This may be an edit to a tier that had been moved or trashed."
        yield tier.meta_file, f"{cause} If so, its page offers to carry it over."
    elif original := copies.original_of(tier):
        cause = f"This is likely a sync client's copy of {original.name}, since it has no notebook."
        yield tier.meta_file, f"{cause} Its page offers to merge the two, or to make the notebook."


def _summary(context: Context, tier: TierABC, copies: ConflictCopies) -> tuple[dict[str, Any], inspection.Stored]:
    found = inspection.Stored(tier)
    context.has_missed_a_file |= tier._has_notebook and not found.entries and not tier.exists()
    root = tier.project.project_folder
    problems = [
        Problem(
            kind="unreadable" if fault.key is None else "invalid",
            message=fault.message,
            file=portable(fault.file, root),
            line=fault.line,
            key=fault.key or None,
        )
        for fault in found.faults
    ]
    problems += (
        Problem(kind="conflict-copy", message=advice, file=portable(copy, root))
        for copy, advice in _copies(tier, copies)
    )
    return {
        "name": tier.name,
        "ref": context.ref(tier.identifiers),
        "level": len(tier.identifiers),
        "info": found.info,
        "outcome": inspection.first_line(found.text("conclusion")),
        "started": found.started and found.started.isoformat(),
        "problems": problems,
    }, found


@route("GET", "tier")
def detail(context: Context, request: Named) -> TierDetail:
    """One tier, with its fields."""
    tier = context.tier(request.name)
    has_notebook = isinstance(tier, NotebookTierBase)
    if has_notebook:
        context.watch.files(tier.meta_file, tier.meta_file.parent, tier.file.parent)
    context.watch.value(("missing", tier.name), lambda: create.missing_parts(tier))
    summary, found = _summary(context, tier, ConflictCopies())
    above = [tier.identifiers[:depth] for depth in range(len(tier.identifiers))]
    return TierDetail(
        **summary,
        id=tier.id,
        ancestors=[context.project.get_tier(place).name for place in above],
        ancestor_refs=context.refs(above),
        notebook_path=context.jupyter_path(tier.file) if has_notebook else None,
        folder_path=context.jupyter_path(tier.folder),
        shares_folder=tier.parent is not None and tier.parent.folder == tier.folder,
        fields=[StoredValue(key=key, text=text) for key, text in found.public.items()],
        missing=create.missing_parts(tier),
    )


class Page(Named):
    offset: int = Field(0, ge=0)
    limit: int = Field(50, ge=1, le=1000)


class NamesPage(Page):
    limit: int = Field(20_000, ge=1, le=20_000)


class ChildNames(Message):
    total: int
    names: list[str]


class ChildRefs(ChildNames):
    refs: list[str]
    """One for each name."""


class ChildSummaries(Message):
    total: int
    tiers: list[TierSummary]


def watch_children(context: Context, parent: TierABC) -> None:
    if folder := meta_folder_of_children(parent):
        context.watch.files(folder)
    else:
        context.watch.value(
            ("children", parent.name), lambda: child_names(context.project.get_tier(parent.identifiers))
        )


@route("GET", "children/names")
def names(context: Context, page: NamesPage) -> ChildNames:
    """The names of a tier's children, in natural order. No child's file is read."""
    found = references(context, page)
    return ChildNames(total=found.total, names=found.names)


@route("GET", "children/refs")
def references(context: Context, page: NamesPage) -> ChildRefs:
    """The same, with their references."""
    parent = context.tier(page.name)
    watch_children(context, parent)
    found = child_names(parent)
    ids = list(found)[page.offset : page.offset + page.limit]
    refs = context.refs((*parent.identifiers, one) for one in ids)
    return ChildRefs(total=len(found), names=[found[one] for one in ids], refs=refs)


@route("GET", "children")
def summaries(context: Context, page: Page) -> ChildSummaries:
    """A page of a tier's children, in the same order."""
    parent = context.tier(page.name)
    watch_children(context, parent)
    total, children = children_page(parent, page.offset, page.limit)
    if (folder := meta_folder_of_children(parent)) and context.project.extras.ground.is_slow:
        # One round trip shows all that tierlab and sync clients write. An edit in place shows with the next of those.
        context.watch.value(("folder", folder), lambda: stamps.hashed_if_settled(str(folder)))
    else:
        context.watch.files(*(child.meta_file for child in children if isinstance(child, NotebookTierBase)))
    copies = ConflictCopies()
    return ChildSummaries(total=total, tiers=[TierSummary(**_summary(context, child, copies)[0]) for child in children])


class NotebookPath(Message):
    path: str
    """From the server's root."""


class Owner(Message):
    name: str | None


@route("GET", "tier/of-notebook")
def owner(context: Context, request: NotebookPath) -> Owner:
    """The tier whose own notebook this is, if any."""
    tier = addressing.by_notebook(context.project, inside(context.server_root.resolve(), request.path))
    if tier is not None:
        context.watch.value(("exists", tier.meta_file), tier.meta_file.exists)
    return Owner(name=tier.name if tier is not None and tier.exists() else None)


@route("POST", "tier/make-missing")
def make_missing(context: Context, request: Named) -> Nothing:
    """Make the notebook and folder that a tier lacks."""
    create.make_missing(context.tier(request.name))
    return Nothing()
