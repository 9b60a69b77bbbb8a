"""Highlights: a notebook's best outputs, kept by title beside the tier's meta."""

import json
from typing import Any

from tierlab.errors import DamagedFileError
from tierlab.storage import changelog, files, jsonfile, movelog
from tierlab.tree import NotebookLike, editing

Outputs = list[dict[str, Any]]


def is_outputs(value: object) -> bool:
    return isinstance(value, list) and all(isinstance(one, dict) and isinstance(one.get("data"), dict) for one in value)


def heading(title: str) -> dict[str, str]:
    """The MIME bundle of a highlight's first output."""
    return {"text/markdown": f"## {title}"}


def _joined(mime_type: str, value: Any) -> Any:
    """Notebook files keep text as a list of lines."""
    is_lines = isinstance(value, list) and not mime_type.endswith("json") and all(isinstance(v, str) for v in value)
    return "".join(value) if is_lines else value


def shown(title: str, stored: Outputs) -> Outputs:
    """Without a first output that only repeats the title."""
    outputs = [
        {
            "data": {mime_type: _joined(mime_type, value) for mime_type, value in output["data"].items()},
            "metadata": output["metadata"] if isinstance(output.get("metadata"), dict) else {},
        }
        for output in stored
    ]
    if outputs and str(outputs[0]["data"].get("text/markdown")).split() == ["##", *title.split()]:
        del outputs[0]
    # Cassini stores the value of a cell's last line even when there is none.
    return [output for output in outputs if output["data"] not in ({}, {"text/plain": "None"})]


def read(tier: NotebookLike) -> dict[str, Outputs]:
    file = tier.highlights_file
    data = files.read_bytes(file)
    highlights = {} if data is None else jsonfile.parse(data, file)[1]
    for title, outputs in highlights.items():
        if not is_outputs(outputs):
            raise DamagedFileError(file, f"the highlight {title!r} is not a list of outputs. Run its cell again.")
    return highlights


def _as_base64(value: object) -> str:
    import base64

    if not isinstance(value, bytes):
        raise TypeError(f"A highlight's outputs must be JSON, and one holds a {type(value).__name__}.")
    return base64.b64encode(value).decode()


def add(tier: NotebookLike, title: str, outputs: Outputs, overwrite: bool) -> None:
    if not isinstance(title, str) or not title.strip():
        raise ValueError("A highlight needs a title.")
    if not is_outputs(outputs):
        raise ValueError('A highlight is a list of outputs, each {"data": {<MIME type>: ...}, "metadata": {}}.')
    text = json.dumps([{**output, "metadata": output.get("metadata") or {}} for output in outputs], default=_as_base64)
    jsonfile.check_depth(text, f"The highlight {title!r}")
    with editing(tier):
        if not overwrite and stored_text(tier, title) is not None:
            raise KeyError(f"{tier.name} has a highlight {title!r}. Choose another title, or pass overwrite=True.")
        store(tier, title, text)


def remove(tier: NotebookLike, title: str) -> None:
    with editing(tier):
        if stored_text(tier, title) is None:
            raise KeyError(f"{tier.name} has no highlight {title!r}.")
        store(tier, title, None)


def stored_text(tier: NotebookLike, title: str) -> str | None:
    return (jsonfile.read_entries(tier.highlights_file) or {}).get(title)


def store(tier: NotebookLike, title: str, text: str | None, position: int | None = None) -> None:
    """Set or remove one highlight. History gets the ids of the contents, and the old content is kept under its id."""
    file, extras = tier.highlights_file, tier.project.extras
    with editing(tier):
        if (entries := jsonfile.read_entries(file)) is None:
            files.require_missing(file)
            files.make_folder(file.parent)
            entries = {}
        old = entries.get(title)
        if old == text:
            return
        if old is not None:
            changelog.keep_highlight(extras, old)
        if text is None:
            del entries[title]
        elif old is None and position is not None:
            pairs = list(entries.items())
            entries = dict([*pairs[:position], (title, text), *pairs[position:]])
        else:
            entries[title] = text
        old_id, new_id = (None if one is None else f'"{changelog.content_id(one)}"' for one in (old, text))
        notes = {"seen": movelog.look(extras).latest}
        with changelog.recording(extras, tier.identifiers, "highlight", [(title, old_id, new_id)], notes):
            files.write_atomic(file, jsonfile.join(entries).encode())
