"""Jinja expressions within one cell's text.

Braces also mean something to LaTeX and Python, so only what names one of the template's variables is given to Jinja.
Those tags are marked with private characters as delimiters, and Jinja takes all other text as it stands.
"""

import re
from collections.abc import Mapping
from functools import lru_cache
from typing import Any

from jinja2 import Environment, Template, TemplateSyntaxError, nodes

_OPENING = re.compile(r"\{\{(?!\{)|\{%[-+]?\s*(?:(?:end)?(?:if|for|set|with|filter|macro|call|raw)|elif|else)\b")
_RAW = re.compile(r"\{%[-+]?\s*raw\s*[-+]?%\}(.*?)\{%[-+]?\s*endraw\s*[-+]?%\}", re.DOTALL)
_BINDING = re.compile(r"\{%[-+]?\s*(?:for\s+(.+?)\s+in\b|(?:set|with)\s+([^=%]+)|macro\s+([^%]+))", re.DOTALL)
_PYTHON_TOKEN = re.compile(r"""\\.|\#|\n|(?:\b[rRbBfFuU]{1,2})?(?:'''|\"\"\"|'|")""", re.DOTALL)
_VALUE, _VALUE_END, _BLOCK, _BLOCK_END, _COMMENT, _COMMENT_END = map(chr, range(0x10FFF0, 0x10FFF6))


def _escaped(value: Any, opening: str) -> str:
    """The value as it must be written after this opening: a comment's `#`, or a string's prefix and quote."""
    text = str(value)
    if opening == "#":
        return re.sub(r"\r\n?|\n", "\n# ", text)
    prefix = opening.rstrip("'\"").lower()
    quote = opening[len(prefix) :]
    if "r" in prefix:  # A raw string has no escapes, so close it, put an ordinary one between, and open it again.
        if quote[0] in text or text.endswith("\\") or re.search(r"[\r\n]", text):
            return f"{quote} {text!r} {opening}"
    else:
        text = text.replace("\\", "\\\\").replace(quote[0], "\\" + quote[0]).replace("\r", "\\r").replace("\0", "\\x00")
        text = text.replace("\n", "\\n") if len(quote) == 1 else text
    return text.replace("{", "{{").replace("}", "}}") if "f" in prefix else text


_usual = Environment()
_private = Environment(_BLOCK, _BLOCK_END, _VALUE, _VALUE_END, _COMMENT, _COMMENT_END, keep_trailing_newline=True)
_private.filters["escaped_after"] = _escaped


def _opening_after(code: str, opening: str) -> str:
    """Which string or comment is open at the end of this code, given which was at its start."""
    for token in _PYTHON_TOKEN.findall(code):
        quote = opening.lstrip("rRbBfFuU")
        if not opening:
            opening = "" if token[0] in "\\\n" else token
        elif token == "\n" or (opening == "#" and token == "\\\n"):
            opening = opening if len(quote) == 3 else ""
        elif opening != "#" and token[0] != "\\" and token.endswith(quote):
            opening = ""
    return opening


def _expression_end(source: str, start: int, known: set[str]) -> int | None:
    """Where the `{{` at `start` closes, if it holds an expression that uses a known name."""
    closings = [match.start() + 2 for match in re.finditer(r"(?=\}\})", source[start:])][:8]
    for length in closings:
        try:
            tree = _usual.parse(source[start : start + length])
        except TemplateSyntaxError:
            continue
        return start + length if any(name.name in known for name in tree.find_all(nodes.Name)) else None
    first = re.match(r"\{\{-?\s*(\w+)[.\[ |]", source[start:])
    if closings and first and first[1] in known:
        _usual.parse(source[start : start + closings[0]])  # It is meant for Jinja, so let its error be heard.
    return None


@lru_cache(maxsize=512)
def _compiled(source: str, variables: frozenset[str], is_python: bool) -> Template:
    bound = [name for groups in _BINDING.findall(source) for name in re.findall(r"\w+", " ".join(groups))]
    known = {*variables, *bound, *(["loop"] if bound else [])}
    marked, opening, position, search_from = "", "", 0, 0
    while match := _OPENING.search(source, search_from):
        start, search_from = match.start(), match.end()
        text, tag = source[position:start], ""
        if raw := _RAW.match(source, start):
            text, end = text + raw[1], raw.end()
        elif match[0] != "{{":
            if (end := source.find("%}", start) + 2) == 1:
                continue
            tag = _BLOCK + source[start + 2 : end - 2] + _BLOCK_END
        elif (closing := _expression_end(source, start, known)) is not None:
            end, tag = closing, _VALUE
        else:
            continue
        opening = _opening_after(text, opening) if is_python else ""
        if tag == _VALUE:
            inner = source[start + 2 : end - 2]
            left, right = "-" * inner.startswith("-"), "-" * inner.endswith("-")
            inner = inner.removeprefix("-").removesuffix("-")
            tag += f"{left} ({inner}){f' | escaped_after({opening!r})' if opening else ''} {right}{_VALUE_END}"
        marked += text + tag
        position = search_from = end
    template = _private.from_string(marked + source[position:])
    template.globals = dict(template.globals)  # Each render copies them, which is slow for Jinja's ChainMap.
    return template


def fill(source: str, variables: Mapping[str, Any], is_python: bool) -> str:
    """In Python code, a value inside a string literal or a comment is escaped to stay inside it."""
    if "{{" not in source and "{%" not in source:
        return source
    return _compiled(source, frozenset(variables), is_python).render(variables)
