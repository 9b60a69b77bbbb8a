"""The `project.env('name')` lines of notebooks. The browser's envLines.ts does the same in an open one."""

import re
from collections.abc import Mapping

from tierlab.tree.notebooks import dumps, read_cells

_ENV_CALL = re.compile(
    r"""(\.env\(\s*(?:name\s*=\s*)?)((?i:u|rf?|fr?)?)('{3}|"{3}|['"])((?:\\.|(?!\3)[^\\\n])*)\3""",
)


def _name_in(call: re.Match[str]) -> str | None:
    prefix, literal = call[2].lower(), call[4]
    if "f" in prefix:
        if re.search("[{}]", re.sub(r"\{\{|\}\}", "", literal)):
            return None  # A placeholder: the name is known only when it runs.
        literal = re.sub(r"([{}])\1", r"\1", literal)
    return literal if "r" in prefix else re.sub(r"\\(.)", r"\1", literal)


def names_in(source: str) -> set[str]:
    return {name for call in _ENV_CALL.finditer(source) if (name := _name_in(call)) is not None}


def renamed_in(source: str, renamed: Mapping[str, str]) -> str:
    def rename(match: re.Match[str]) -> str:
        call, prefix, quote, _ = match.groups()
        if (name := renamed.get(_name_in(match) or "")) is None:
            return match[0]
        is_formatted = "f" in prefix.lower()
        escaped = name.replace("\\", "\\\\").replace(quote[0], "\\" + quote[0])
        if escaped != name:
            prefix = prefix.strip("rR")  # A raw string has no escapes.
        return call + prefix + quote + (re.sub("([{}])", r"\1\1", escaped) if is_formatted else escaped) + quote

    return _ENV_CALL.sub(rename, source)


def rewritten(data: bytes, renamed: Mapping[str, str]) -> bytes | None:
    """The notebook with these names changed in its `env` calls. None if it has no such call."""
    notebook, cells = read_cells(data)
    is_changed = False
    for cell, source in cells:
        if cell.get("cell_type") == "code" and (new_source := renamed_in(source, renamed)) != source:
            cell["source"], is_changed = new_source.splitlines(True), True
    return dumps(notebook).encode() if is_changed else None
