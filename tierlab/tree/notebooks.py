"""Reading and writing the file of a notebook."""

import json
from typing import Any

from tierlab.storage import jsonfile, text

HEADER_MIME = "application/vnd.tierlab.header+json"
EDITOR_MIME = "application/vnd.tierlab.metaeditor+json"


def read_cells(data: bytes) -> tuple[dict[str, Any], list[tuple[dict[str, Any], str]]]:
    """The notebook, and each cell with its source. One that cannot be read has no cells."""
    try:
        notebook = json.loads(text.decode(data))
        return notebook, [(cell, "".join(cell.get("source", ""))) for cell in notebook["cells"]]
    except (ValueError, LookupError, TypeError, AttributeError, RecursionError):
        return {}, []


def dumps(notebook: dict[str, Any]) -> str:
    """Laid out as Jupyter saves it."""
    return jsonfile.dumps(notebook, indent=1) + "\n"
