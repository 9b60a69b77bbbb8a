"""A glimpse of a value or a file, at a cost that does not grow with its size. Nothing is unpickled or imported."""

import ast
import json
import math
import re
import struct
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from tierlab.metadir.formats import FORMATS, circuit_lines
from tierlab.storage.text import head

PREVIEW_LENGTH = 120
WHOLE_FILE_LIMIT = 256 * 1024

_HEAD_SIZE = 4096
_ARRAY_HEADER_LIMIT = 10_000
_ARRAY_VALUES = 8
_STRUCT_CODES = {
    "b1": "?",
    **{f"i{struct.calcsize('<' + code)}": code for code in "bhiq"},
    **{f"u{struct.calcsize('<' + code)}": code for code in "BHIQ"},
    **{f"f{struct.calcsize('<' + code)}": code for code in "efd"},
    "c8": "ff",
    "c16": "dd",
}
_NUMBER_NAMES = {"i": "int", "u": "uint", "f": "float", "c": "complex"}


@dataclass(frozen=True)
class Glimpse:
    preview: str = ""
    shape: tuple[int, ...] | None = None
    detail: str | None = None


def shortened(text: str, cut: bool = False) -> str:
    """One line that can be sent as UTF-8."""
    line = " ".join(text[: 20 * PREVIEW_LENGTH].split()).encode(errors="replace").decode()
    return line[: PREVIEW_LENGTH - 1] + "…" if cut or len(line) > PREVIEW_LENGTH else line


def of_value(value: Any) -> Glimpse:
    if value is None:
        return Glimpse("None")
    text = ""
    for piece in json.JSONEncoder(ensure_ascii=False).iterencode(value):
        text += piece
        if len(text) > PREVIEW_LENGTH:
            break
    shape = (len(value),) if isinstance(value, list | dict) else None
    return Glimpse(shortened(text), shape, type(value).__name__)


def head_of(path: Path, size: int = _HEAD_SIZE) -> str:
    return head(path, size)[0]


def of_file(kind: str, path: Path, whole: bool) -> Glimpse:
    """Unless `whole`, only the file's start is read, so the length of a list is not known."""
    if kind == "numpy-array":
        return _of_array(path)
    if kind in ("pickle", "qpy"):
        return Glimpse()
    if kind in ("text-circuit-list", "dataset"):
        if kind == "dataset" or not whole:
            return Glimpse(shortened(", ".join(circuit_lines(head_of(path))), cut=not whole))
        circuits = FORMATS[kind].read(path)
        return Glimpse(shortened(", ".join(circuits[:PREVIEW_LENGTH])), (len(circuits),))
    if not whole:
        return Glimpse(shortened(head_of(path), cut=True))
    value = FORMATS[kind].read(path)
    if kind == "circuit-str-json":
        return Glimpse(shortened(repr(value)), (len(value),) if isinstance(value, dict | tuple) else None)
    if kind == "serialized-object" and isinstance(value, dict) and "class" in value:
        fields = {key: item for key, item in value.items() if key not in ("module", "class", "version")}
        return Glimpse(of_value(fields).preview, None, shortened(f"{value.get('module')}.{value['class']}"))
    return of_value(value)


def _of_array(path: Path) -> Glimpse:
    """Read from the header of NumPy's format, as the server may not have NumPy."""
    with path.open("rb") as file:
        start = file.read(8)
        try:
            length = int.from_bytes(file.read(2 if start[6] == 1 else 4), "little")
            if not start.startswith(b"\x93NUMPY") or length > _ARRAY_HEADER_LIMIT:
                raise ValueError
            header = ast.literal_eval(file.read(length).decode("utf-8" if start[6] >= 3 else "latin-1").strip())
            shape, description, by_column = tuple(header["shape"]), header["descr"], header["fortran_order"]
            if not all(type(size) is int and 0 <= size < 2**63 for size in shape) or len(shape) > 64:
                raise ValueError
        except (ValueError, SyntaxError, TypeError, LookupError, RecursionError, MemoryError):
            raise ValueError(f"{path} is not an array in NumPy's format.") from None
        simple = re.fullmatch(r"([<>|])(\w)(\d+)", description) if isinstance(description, str) else None
        if not simple or simple[2] + simple[3] not in _STRUCT_CODES:
            return Glimpse("", shape, "object" if description == "|O" else shortened(str(description)))
        item = struct.Struct((">" if simple[1] == ">" else "<") + _STRUCT_CODES[simple[2] + simple[3]])
        data_start, count = file.tell(), math.prod(shape)
        if path.stat().st_size < data_start + count * item.size:
            raise ValueError(f"{path} is cut short. Restore it from a copy.")
        values = []
        for index in range(min(count, _ARRAY_VALUES)):
            file.seek(data_start + item.size * (_by_column(index, shape) if by_column else index))
            parts = item.unpack(file.read(item.size))
            number = complex(*parts) if len(parts) == 2 else parts[0]
            values.append(str(number) if isinstance(number, int) else f"{number:.6g}")
    name = "bool" if simple[2] == "b" else f"{_NUMBER_NAMES[simple[2]]}{8 * item.size}"
    return Glimpse(shortened(", ".join(values + ["…"] * (count > len(values)))), shape, name)


def _by_column(index: int, shape: tuple[int, ...]) -> int:
    """Where Fortran's order keeps the item that comes at `index` row by row."""
    position = 0
    for size in reversed(shape):
        index, along = divmod(index, size)
        position = position * size + along
    return position
