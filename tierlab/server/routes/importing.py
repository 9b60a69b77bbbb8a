"""Importing a sheet: upload it once, preview it as often as the options change, then carry it out."""

import base64
import os
from dataclasses import dataclass
from typing import Literal

from pydantic import Field

from tierlab.core import TierABC
from tierlab.editing.changes import ChangeSet
from tierlab.errors import EditConflictError
from tierlab.server.routing import Context, Message, Repeatable, route
from tierlab.server.sheetpreview import SheetOptions, SheetPreview, fingerprint, preview_of, refused_preview
from tierlab.sheets import grid, importing, undo
from tierlab.sheets.errors import SheetError
from tierlab.sheets.planning import Plan, read_grid
from tierlab.storage.recent import Recent


class SheetProgress(Message):
    stage: str = ""
    """`Checking`, `Preparing` or `Writing`; empty while nothing is under way."""
    percent: int = 0


@dataclass
class _Upload:
    filename: str
    data: bytes
    progress: tuple[str, int] = ("", 0)
    # The latest of each, with what it was made from. Turning a page needs neither again, and mending needs no parsing.
    parsed: tuple[object, grid.Grid] | None = None
    plan: tuple[object, Plan] | None = None

    def report(self, stage: str, done: int, total: int) -> None:
        self.progress = stage, 100 * done // total

    def new_plan(self, parent: TierABC, given: SheetOptions) -> Plan:
        options = given.to_options()
        key = parent, options.sheet, options.encoding, options.delimiter
        if (cached := self.parsed) is None or cached[0] != key:
            cached = self.parsed = key, read_grid(parent, self.data, options)
        return Plan(parent, cached[1], options, self.report, allows_private=False)


_uploads = Recent[_Upload](4)


def _upload(token: str) -> _Upload:
    if (sheet := _uploads.get(token)) is None:
        raise FileNotFoundError("The server no longer has this sheet. Choose the file again.")
    return sheet


class SheetFile(Message):
    filename: str
    content: str
    """In base64."""


class SheetUpload(Message):
    upload: str


@route("POST", "sheet/upload")
def upload(context: Context, request: SheetFile) -> SheetUpload:
    """Keep a sheet in memory, until it is imported or discarded or several others have come."""
    data, token = base64.b64decode(request.content, validate=True), os.urandom(16).hex()
    grid.check_size(len(data))
    _uploads.put(token, _Upload(request.filename, data))
    return SheetUpload(upload=token)


@route("POST", "sheet/discard")
def discard(context: Context, request: SheetUpload) -> SheetUpload:
    """Forget an upload."""
    _uploads.drop(request.upload)
    return request


class SheetReading(SheetUpload):
    parent: str
    options: SheetOptions = Field(default_factory=SheetOptions)


class SheetPage(SheetReading):
    revision: int = 0
    """The project is read again only when this, or the options, differ from the last request's."""
    shown: Literal["all", "create", "change", "leave", "problem"] = "all"
    offset: int = Field(0, ge=0)
    limit: int = Field(50, ge=1, le=1000)


@route("POST", "sheet/preview", action="read")
def preview(context: Context, request: SheetPage) -> SheetPreview:
    """How the sheet is read, and a page of what its rows would do. Nothing is written."""
    sheet, parent = _upload(request.upload), context.tier(request.parent)
    key = parent, context.log, request.options, request.revision
    if (cached := sheet.plan) is None or cached[0] != key:
        try:
            cached = sheet.plan = key, sheet.new_plan(parent, request.options)
        except SheetError as error:
            return refused_preview(error, sheet.parsed and sheet.parsed[1])
        finally:
            sheet.progress = "", 0
    return preview_of(cached[1], request.shown, request.offset, request.limit)


class SheetImport(SheetReading, Repeatable):
    fingerprint: str
    """The preview's. If the import would now do something else, nothing is written."""


class SheetImported(Message):
    created: int
    changed: int
    record: str | None
    """What `sheet/undo` takes. Null if nothing was written."""


@route("POST", "sheet/import")
def carry_out(context: Context, request: SheetImport) -> SheetImported:
    """Import all of the rows, or none."""
    sheet = _upload(request.upload)

    def changes() -> ChangeSet:
        plan = sheet.new_plan(context.tier(request.parent), request.options)
        if fingerprint(plan) != request.fingerprint:
            raise EditConflictError(
                "These tiers have changed since the preview, so nothing was imported. Check it, and import again."
            )
        return importing.changes_for(plan, sheet.filename)

    sheet.plan = None
    try:
        step = context.commit(request, changes, sheet.report)
    finally:
        sheet.progress = "", 0
    return SheetImported(created=len(step.created), changed=len(step.changed), record=importing.record_of(step))


@route("GET", "sheet/progress")
def progress(context: Context, request: SheetUpload) -> SheetProgress:
    """How far the preview or the import of an upload has come."""

    def look() -> tuple[str, int]:
        sheet = _uploads.get(request.upload)
        return sheet.progress if sheet else ("", 0)

    context.watch.value(("sheet", request.upload), look)
    stage, percent = look()
    return SheetProgress(stage=stage, percent=percent)


class SheetRecord(Message):
    record: str


class KeptTier(Message):
    name: str
    reason: str


class SheetUndone(Message):
    trashed: int
    restored: int
    kept: list[KeptTier]
    """The tiers with later work, which was left alone."""


@route("POST", "sheet/undo")
def undo_import(context: Context, request: SheetRecord) -> SheetUndone:
    """Trash the tiers that an import created, and put back the values that it changed."""
    result = undo.undo(context.project, request.record)
    kept = [KeptTier(name=name, reason=reason) for name, reason in result.kept.items()]
    return SheetUndone(trashed=len(result.trashed), restored=len(result.restored), kept=kept)
