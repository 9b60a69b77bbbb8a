"""Writing a tier to a file, as the sheet or the report that the file's suffix asks for."""

import os
from pathlib import Path

from tierlab.errors import TierlabError
from tierlab.sheets import exporting
from tierlab.sheets.table import table_of
from tierlab.storage import files
from tierlab.tree import TierLike, child_level, children_of, require_present


def export(tier: TierLike, to: str | os.PathLike[str]) -> list[str]:
    """Gives what could not be read, and so was left out."""
    file = Path(to)
    suffix = file.suffix[1:].lower()
    if suffix not in ("csv", "tsv", "xlsx", "html", "htm"):
        raise TierlabError(f"{file.name!r} must end in .csv, .tsv or .xlsx for a sheet, or in .html for a report.")
    if not file.absolute().parent.is_dir():
        raise FileNotFoundError(f"There is no folder {file.parent}. Make it, or choose another place.")
    if tier.identifiers:
        require_present(tier)
    if suffix.startswith("htm"):
        from tierlab.report import render

        content, faults = render(tier)
    else:
        table = table_of(children_of(tier), child_level(tier))
        content, faults = exporting.to_bytes(table, suffix, tier.name), table.faults
    files.write_atomic(file, content)
    return faults
