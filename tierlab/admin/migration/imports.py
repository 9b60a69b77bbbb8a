"""Finding the import statements in code, and what each must become.

Cells hold magics and templates hold Jinja, so the code cannot be parsed as Python. It is only split far enough to tell
an import from a comment or a string.
"""

import importlib
import re
from collections.abc import Iterator
from typing import NamedTuple

# Cassini's modules that tierlab has under the same name.
_MODULES = frozenset(
    f"cassini{name}"
    for name in (
        *("", ".accessors", ".core", ".defaults", ".defaults.tiers", ".environment"),
        *(".ext", ".ext.cassini_lib", ".jlgui", ".meta", ".sharing", ".utils"),
    )
)
_INSTEAD = {
    "ipygui": "The header and the tier page take its place; a gui_cls can be any class that is made with the tier.",
    "magics": "Remove it: project.env() makes %%hlt work.",
    "%%cache": "Use a stage from tierlab.cache.",
    "%%conc": "Type the conclusion in the header, or set tier.conclusion.",
}

_SPACE = r"(?:[ \t\f]|\\\r?\n)"
_TOKEN = re.compile(
    rf"""
      \#[^\r\n]*
    | (?<![^\r\n])[ \t]*(?P<magic>%%?(?!time\b)\w+|!)[^\r\n]*
    | '''(?:\\.|[^\\])*?''' | \"\"\"(?:\\.|[^\\])*?\"\"\"
    | '(?:\\\r\n|\\.|[^\\'\r\n])*+' | "(?:\\\r\n|\\.|[^\\"\r\n])*+"
    | \bfrom\b{_SPACE}*(?P<module>[\w.]+){_SPACE}*\bimport\b{_SPACE}*
      (?P<names>\((?:\#[^\r\n]*|[^)])*+\)|(?:[\w,*]|{_SPACE})+)
    | \bimport{_SPACE}+(?P<modules>(?:[\w.,]|{_SPACE})+)
    """,
    re.VERBOSE | re.DOTALL,
)
_ITEM = re.compile(rf"([\w.]+)({_SPACE}+as{_SPACE}+\w+)?")
_NOT_PYTHON = re.compile(r"\s*%%(bash|sh|script|cmd|html|HTML|markdown|latex|javascript|js|svg|perl|ruby|R|sql)\b")


class Edit(NamedTuple):
    start: int
    end: int
    text: str


class Statement(NamedTuple):
    """An import that must change: by these edits or, if there is a `lack`, by hand."""

    line: int
    text: str
    edits: list[Edit]
    lack: str | None = None


def applied(source: str, edits: list[Edit]) -> str:
    pieces, position = [], 0
    for start, end, text in sorted(edits):
        pieces += [source[position:start], text]
        position = end
    return "".join(pieces) + source[position:]


def _has(module: str, name: str) -> bool:
    ours = importlib.import_module("tierlab" + module.removeprefix("cassini"))
    return f"{module}.{name}" in _MODULES or hasattr(ours, name)


def _lacking(module: str, names: list[str]) -> list[str]:
    if module not in _MODULES:
        return [module]
    return [f"{module}.{name}" for name in names if not _has(module, name)]


def _lack(things: list[str]) -> str:
    advice = next((text for word, text in _INSTEAD.items() if word in " ".join(things)), "Remove it, or replace it.")
    return f"tierlab has no counterpart of {', '.join(things)}. {advice}"


def statements(source: str, renames: dict[str, str]) -> Iterator[Statement]:
    """`renames` leads from a top module's old name to its new one."""
    if _NOT_PYTHON.match(source):
        return
    for token in _TOKEN.finditer(source):
        edits: list[Edit] = []
        lacking = [token["magic"]] if token["magic"] in _INSTEAD else []
        for start, module, names, binds_top in _imported(token):
            top = module.partition(".")[0]
            if top not in renames:
                continue
            lacking += _lacking(module, names) if top == "cassini" else []
            new = renames[top]
            if binds_top:  # The rest of the code goes on using the old name.
                new = f"{new} as {top}" if module == top else f"{new} as {top}, {new}"
            edits.append(Edit(start, start + len(top), new))
        if edits or lacking:
            line = source.count("\n", 0, token.start()) + 1
            if lacking:
                yield Statement(line, token[0], [], _lack(lacking))
            else:
                text = applied(source[: token.end()], edits)[token.start() :]
                yield Statement(line, " ".join(text.split()), edits)


def _imported(token: re.Match[str]) -> Iterator[tuple[int, str, list[str], bool]]:
    """Where each module is named, the module, the names taken from it, and whether its top name gets bound."""
    if token["module"]:
        names = [item[1] for item in _ITEM.finditer(re.sub(r"#.*", "", token["names"]))]
        yield token.start("module"), token["module"], names, False
    elif token["modules"]:
        for item in _ITEM.finditer(token["modules"]):
            yield token.start("modules") + item.start(), item[1], [], not item[2]
