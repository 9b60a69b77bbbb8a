"""The `project.env('name')` lines of notebooks. src/move/envLines.ts does the same in an open one."""

import json
import re
from collections.abc import Mapping
from typing import Any

from tierlab.core import templates
from tierlab.storage import text

_ENV_CALL = re.compile(r"""(\.env\(\s*(?:name\s*=\s*)?)(['"])((?:\\.|(?!\2)[^\\\n])*)\2""")


def renamed_in(source: str, renamed: Mapping[str, str]) -> str:
    def rename(match: re.Match[str]) -> str:
        call, quote, literal = match.groups()
        name = renamed.get(re.sub(r"\\(.)", r"\1", literal))
        if name is None:
            return match[0]
        return call + quote + name.replace("\\", "\\\\").replace(quote, "\\" + quote) + quote

    return _ENV_CALL.sub(rename, source)


def read_cells(data: bytes) -> tuple[dict[str, Any], list[tuple[dict[str, Any], str]]]:
    """The notebook, and each cell with its source. One that cannot be read has no cells."""
    try:
        notebook = json.loads(text.decode(data))
        return notebook, [(cell, "".join(cell.get("source", ""))) for cell in notebook["cells"]]
    except (ValueError, LookupError, TypeError, AttributeError, RecursionError):
        return {}, []


def rewritten(data: bytes, renamed: Mapping[str, str]) -> bytes | None:
    """The notebook with these names changed in its `env` calls. None if it has no such call."""
    notebook, cells = read_cells(data)
    is_changed = False
    for cell, source in cells:
        if cell.get("cell_type") == "code" and (new_source := renamed_in(source, renamed)) != source:
            cell["source"], is_changed = new_source.splitlines(True), True
    return templates.dumps(notebook).encode() if is_changed else None
