"""Where a notebook's code lies in the text of its file, so that it can be changed with the layout left alone."""

import json
import re
from collections.abc import Iterator
from typing import NamedTuple

from tierlab.admin.migration.imports import Edit

_SEPARATORS = re.compile(r"[\s,:]*")
# One character of a JSON string, as it is written.
_CHARACTER = re.compile(r"\\u[dD][89abAB]..\\u[dD][c-fC-F]..|\\u....|\\.|.", re.DOTALL)
_decoder = json.JSONDecoder()

Span = tuple[int, int]


class Cell(NamedTuple):
    number: int
    source: str
    # The JSON strings that make up the source.
    strings: list[Span]

    def in_file(self, text: str, edits: list[Edit]) -> list[Edit]:
        """The same edits, by their places in the file's text. The new text must need no escapes."""
        places = [one.span() for start, end in self.strings for one in _CHARACTER.finditer(text, start + 1, end - 1)]
        return [
            Edit(*places[index], edit.text if index == edit.start else "")
            for edit in edits
            for index in range(edit.start, edit.end)
        ]


def _values(text: str, opening: int) -> Iterator[Span]:
    """The values in the array that opens here, or in turn the keys and values of an object."""
    end = opening + 1
    while (gap := _SEPARATORS.match(text, end)) and text[gap.end()] not in "]}":
        end = _decoder.raw_decode(text, gap.end())[1]
        yield gap.end(), end


def _members(text: str, opening: int) -> dict[str, Span]:
    spans = list(_values(text, opening))
    return {json.loads(text[slice(*key)]): value for key, value in zip(spans[::2], spans[1::2], strict=True)}


def code_cells(text: str) -> Iterator[Cell]:
    """Raises `ValueError` if the text is no notebook."""
    notebook = json.loads(text.lstrip("\ufeff"))
    cells = notebook.get("cells") if isinstance(notebook, dict) else None
    if not isinstance(cells, list) or not all(isinstance(cell, dict) for cell in cells):
        raise ValueError("it has no list of cells")
    spans = _values(text, _members(text, text.index("{"))["cells"][0])
    for number, (cell, (opening, _)) in enumerate(zip(cells, spans, strict=True), 1):
        source = cell.get("source")
        if cell.get("cell_type") != "code" or not source:
            continue
        if not isinstance(source, str | list) or not all(isinstance(line, str) for line in source):
            raise ValueError(f"cell {number} holds no text")
        span = _members(text, opening)["source"]
        yield Cell(number, "".join(source), [span] if isinstance(source, str) else list(_values(text, span[0])))
