"""What a function's code does and which names it uses, apart from comments, docstrings and layout.

The compiled code is what runs. Its source may have been edited since, and on a worker there is none.
"""

import ast
import bisect
import dis
import linecache
import os
import re
import warnings
from collections.abc import Iterator
from contextlib import suppress
from functools import lru_cache
from inspect import CO_VARARGS, CO_VARKEYWORDS
from types import CodeType
from typing import Any, NamedTuple

from tierlab.tracing.digests import digest_of

_NO_EFFECT = frozenset({"NOP", "EXTENDED_ARG", "RESUME", "PUSH_NULL", "NOT_TAKEN"})
# What Python notes in the body of a class.
_CLASS_NOTES = frozenset({"__doc__", "__firstlineno__", "__static_attributes__"})
_JUMPS = frozenset(dis.hasjrel + dis.hasjabs)
_SCOPES = (ast.FunctionDef, ast.AsyncFunctionDef, ast.Lambda, ast.ListComp, ast.SetComp, ast.DictComp, ast.GeneratorExp)

# Python optimises a little differently across a line break. This maps the digest of code as it was compiled to
# the digest of the same source compiled as if on one line.
without_layout: dict[str, str] = {}


class CodeSummary(NamedTuple):
    digest: str
    globals: tuple[str, ...]
    # Attributes, and strings that may name one.
    attributes: frozenset[str]
    # Each module imported in the body, with a dot for each level of a relative import, and the names taken from it.
    imports: tuple[tuple[str, tuple[str, ...]], ...]
    absolute_paths: tuple[str, ...]


def _with_nested(code: CodeType) -> Iterator[CodeType]:
    yield code
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from _with_nested(constant)


def _spell(value: Any) -> str:
    if isinstance(value, CodeType):
        return _digest(value)
    if isinstance(value, frozenset):
        return f"{{{','.join(sorted(map(_spell, value)))}}}"
    if isinstance(value, tuple):
        return f"({','.join(map(_spell, value))})"
    return hex(value) if type(value) is int else repr(value)


def _digest(code: CodeType) -> str:
    bytecode: Any = dis.Bytecode(code)
    steps: list[Any] = []
    for step in bytecode:
        if step.opname == "STORE_NAME" and step.argval in _CLASS_NOTES:
            steps.pop()
        elif step.opname not in _NO_EFFECT:
            steps.append(step)
    offsets = [step.offset for step in steps]

    def position(offset: int) -> int:
        return bisect.bisect_left(offsets, offset)

    kinds = code.co_flags & (CO_VARARGS | CO_VARKEYWORDS)
    lines = [repr((code.co_argcount, code.co_posonlyargcount, code.co_kwonlyargcount, kinds, code.co_varnames))]
    for step in steps:
        if step.opcode in _JUMPS:
            argument = position(step.argval)
        elif step.opcode in dis.hasconst:
            argument = code.co_consts[step.arg]
        else:
            argument = step.argval
        lines.append(f"{step.opname.replace('LOAD_METHOD', 'LOAD_ATTR')} {_spell(argument)}")
    for entry in bytecode.exception_entries:
        lines.append(repr((position(entry.start), position(entry.end), position(entry.target))))
    return digest_of("\n".join(lines))


@lru_cache(maxsize=64)
def _compiled_both_ways(source: str) -> list[tuple[CodeType, CodeType]]:
    with suppress(SyntaxError, ValueError, RecursionError), warnings.catch_warnings(action="ignore"):
        tree = ast.parse(source)
        as_written = compile(tree, "", "exec", dont_inherit=True)
        # Python merges equal code that starts on one line, so each scope keeps a line of its own.
        _flatten(tree, 1, iter(range(2, 1 << 30)))
        flat = compile(tree, "", "exec", dont_inherit=True)
        return list(zip(_with_nested(as_written), _with_nested(flat), strict=True))
    return []


def _flatten(node: Any, line: int, fresh_lines: Iterator[int]) -> None:
    if isinstance(node, _SCOPES):
        line = next(fresh_lines)
    if hasattr(node, "lineno"):
        node.lineno = node.end_lineno = line
        node.col_offset = node.end_col_offset = 0
    for child in ast.iter_child_nodes(node):
        _flatten(child, line, fresh_lines)


def _digest_without_layout(code: CodeType) -> str:
    digest = _digest(code)
    if digest not in without_layout:
        linecache.checkcache(code.co_filename)
        for as_written, flat in _compiled_both_ways("".join(linecache.getlines(code.co_filename))):
            if as_written.co_name == code.co_name and _digest(as_written) == digest:
                without_layout[digest] = _digest(flat)
                break
    return without_layout.get(digest, digest)


def _strings(constant: object) -> Iterator[str]:
    if isinstance(constant, str):
        yield constant
    elif isinstance(constant, tuple | frozenset):
        for item in constant:
            yield from _strings(item)


@lru_cache(maxsize=4096)
def summarise(code: CodeType) -> CodeSummary:
    names: set[str] = set()
    attributes: set[str] = set()
    strings: set[str] = set()
    imports = []
    for scope in _with_nested(code):
        steps = [step for step in dis.get_instructions(scope) if step.opname not in _NO_EFFECT]
        for index, step in enumerate(steps):
            if step.opname in ("LOAD_GLOBAL", "LOAD_NAME", "LOAD_FROM_DICT_OR_GLOBALS"):
                names.add(step.argval)
            elif step.opname == "IMPORT_NAME":
                level, taken = steps[index - 2].argval, steps[index - 1].argval
                imports.append(("." * level + step.argval, taken or ()))
            elif step.opcode in dis.hasname:
                attributes.add(step.argval)
            elif step.opcode in dis.hasconst:
                strings.update(_strings(step.argval))
    # pandas looks these up itself, as in `table.query("t > @LIMIT")`.
    names.update(name for text in strings for name in re.findall(r"@(\w+)", text))
    return CodeSummary(
        _digest_without_layout(code),
        tuple(sorted(names)),
        frozenset(attributes | strings),
        tuple(imports),
        tuple(sorted(filter(os.path.isabs, strings))),
    )
