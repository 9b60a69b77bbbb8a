"""Sheets and reports to download."""

import re
from typing import Literal

from tierlab.server import indexing
from tierlab.server.indexing import SortedScope
from tierlab.server.routing import Context, Download, Named, route
from tierlab.sheets import exporting
from tierlab.sheets.table import table_of
from tierlab.tree import child_level

_CONTENT_TYPES = {
    "csv": "text/csv; charset=utf-8",
    "xlsx": "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
    "html": "text/html; charset=utf-8",
}


def _download(name: str, suffix: str, content: bytes) -> Download:
    stem = re.sub(r'[<>:"/\\|?*]', "_", name)
    return Download(f"{stem}.{suffix}", _CONTENT_TYPES[suffix], content)


class SheetExport(SortedScope):
    format: Literal["csv", "xlsx"]
    columns: list[str] | None = None
    """The table's keys, in order. The name always comes first. Without them: every field."""


@route("POST", "sheet/export", action="read")
def export(context: Context, request: SheetExport) -> Download:
    """The tiers of a scope, as the table shows them."""
    tier = context.tier(request.name)
    table = table_of(indexing.tiers_in(context, request), child_level(tier), request.columns)
    return _download(tier.name, request.format, exporting.to_bytes(table, request.format, tier.name))


@route("POST", "report", action="read")
def report(context: Context, request: Named) -> Download:
    """A tier and all that is under it, as one HTML file."""
    from tierlab.report import render

    tier = context.tier(request.name)
    return _download(tier.name, "html", render(tier)[0])
