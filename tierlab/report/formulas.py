"""Finding the formulas in Markdown, and typesetting them as MathML."""

import html
import re
from collections.abc import Callable
from contextlib import suppress

from math_core import LatexError, LatexToMathML

_LONGEST = 5000
# The converter calls itself for each level, and a native stack that overflows ends the whole process.
_DEEPEST = 400

_START = re.compile(
    r"^[ ]{0,3}(?P<fence>```+|~~~+) | (?P<ticks>`+) | (?P<dollar>\\\\?\$) | \\begin\{[a-z]+\*?\} | \$\$? | \\\\[\[(]",
    re.MULTILINE | re.VERBOSE,
)
_INLINE = re.compile(r"\$((?:\\.|(?!\n\n)[^$\\])+)\$(?!(?<=\s\$)\d)", re.DOTALL)
_ENDS = {"$$": "$$", "\\\\[": "\\\\]", "\\\\(": "\\\\)"}
_TOKEN = re.compile(r"\\[A-Za-z]+|\\.|[{}]|%[^\r\n]*", re.DOTALL)
# A macro may call itself, so that a short formula has any depth.
_DEFINITION = re.compile(r"\\(?:[a-z]*(?:command|environment)|[egx]?def|(?:future)?let|Declare[A-Za-z]*)")

_latex = LatexToMathML(allow_unreliable_rendering=True, fancy_error=False, macros={"degree": "°"})


def replaced(source: str, replace: Callable[[str, bool], str]) -> str:
    """`replace` is given each formula that is outside code, and whether it is a block."""
    parts, copied, position = [], 0, 0
    while start := _START.search(source, position):
        if start["fence"] or start["ticks"]:
            position = _end_of_code(source, start)
        elif start["dollar"]:
            parts += [source[copied : start.start()], "\\$"]
            copied = position = start.end()
        elif found := _formula(source, start):
            formula, is_block, position = found
            parts += [source[copied : start.start()], replace(formula, is_block)]
            copied = position
        else:
            position = start.start() + 1
    return "".join([*parts, source[copied:]])


def _end_of_code(source: str, start: re.Match[str]) -> int:
    if start["fence"]:
        end = re.compile(f"^ {{0,3}}{start['fence']}", re.MULTILINE).search(source, start.end())
        return end.end() if end else len(source)
    end = re.compile(f"\n\n|(?<!`){start[0]}(?!`)").search(source, start.end(), start.end() + _LONGEST)
    return end.end() if end and end[0] == start[0] else start.end()


def _formula(source: str, start: re.Match[str]) -> tuple[str, bool, int] | None:
    """Its text, whether it is a block, and where it ends. The end is sought only nearby, as many may have none."""
    mark, inside = start[0], start.end()
    if mark == "$":
        inline = _INLINE.match(source, start.start())
        return (inline[1], False, inline.end()) if inline else None
    closing = _ENDS.get(mark) or mark.replace("begin", "end", 1)
    close = source.find(closing, inside + 1, inside + _LONGEST)
    if close < 0 or source.find("\n\n", inside, close) >= 0:
        return None
    end = close + len(closing)
    return source[inside:close] if mark in _ENDS else source[start.start() : end], mark != "\\\\(", end


def typeset(source: str, is_block: bool) -> str:
    """What cannot be converted is shown as it was typed."""
    if len(source) <= _LONGEST and not _may_be_too_deep(source):
        usable = re.sub(r"(\\(?:begin|end)\{)eqnarray", r"\1align", source)
        usable = re.sub(r"\\AA\b", r"\\text{Å}", usable)
        with suppress(LatexError, UnicodeError):
            return _latex.convert_with_local_state(usable, displaystyle=is_block)
    return f'<code title="This formula could not be typeset">{html.escape(source)}</code>'


def _may_be_too_deep(source: str) -> bool:
    """Any command may take in all that follows it in its group, as `\\color` does."""
    depth = 0
    outer: list[int] = []
    for token in _TOKEN.findall(source):
        if token == "}":
            depth = outer.pop() if outer else depth
            continue
        if token == "{":
            outer.append(depth)
        depth += 1
        if depth > _DEEPEST or _DEFINITION.fullmatch(token):
            return True
    return False
