"""How one value is kept in one file."""

import json
import pickle
import re
import warnings
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from pathlib import Path
from types import ModuleType
from typing import Any, BinaryIO

from tierlab.storage.text import decode

_DICT_MARK = "dict_items"


@dataclass(frozen=True, repr=False)
class Unread:
    """The bytes of a member's file that was not turned into a value. They are written back as they are."""

    data: bytes

    def __bytes__(self) -> bytes:
        return self.data

    def __repr__(self) -> str:
        return f"<Unread: {len(self.data):,} bytes>"


@dataclass(frozen=True)
class Format:
    """`write` takes the value, the open file, and the value's place for its errors."""

    extension: str
    read: Callable[[Path], Any]
    write: Callable[[Any, BinaryIO, str], object]


def type_name(value: object) -> str:
    return f"{type(value).__module__}.{type(value).__name__}".removeprefix("builtins.")


def check_json(value: object, place: str) -> None:
    """Refuse what `json` would either refuse without saying where, or change, as it does keys that are numbers."""
    try:
        _check_json(value, place)
    except RecursionError:
        raise ValueError(f"{place} contains itself or is nested too deeply for JSON.") from None


def _check_json(value: object, place: str) -> None:
    if value is None or isinstance(value, str | int | float):
        return
    items: Iterable[tuple[object, object]]
    if isinstance(value, dict):
        for key in value:
            if not isinstance(key, str):
                raise ValueError(f"{place} has the key {key!r}, but JSON keys must be text. Use str(key).")
        items = value.items()
    elif isinstance(value, list | tuple):
        items = enumerate(value)
    else:
        remedy = "Convert it with .tolist()" if hasattr(value, "tolist") else "Convert it"
        raise ValueError(
            f"{place} is of type {type_name(value)}, which JSON cannot hold. "
            f"{remedy}, or give the member a type such as 'numpy-array' or 'pickle' in auxfile_types."
        )
    for key, item in items:
        if not isinstance(item, str | int | float):
            _check_json(item, f"{place}[{key!r}]")


def json_bytes(value: object) -> bytes:
    # Escaped to ASCII, so it reads the same in whatever code page another program opens it.
    return json.dumps(value, indent=4).encode("ascii")


def read_text(path: Path) -> str:
    try:
        return decode(path.read_bytes())
    except UnicodeDecodeError as error:
        raise ValueError(f"{path} is not text (see byte {error.start}). Restore it from a copy.") from None


def read_json(path: Path) -> Any:
    try:
        return json.loads(read_text(path))
    except json.JSONDecodeError as error:
        raise ValueError(
            f"{path}, line {error.lineno}, column {error.colno}: not valid JSON ({error.msg}). "
            "Mend the file, or restore it from a copy."
        ) from None
    except RecursionError:
        raise ValueError(f"{path} is nested too deeply to read.") from None


def _write_json(value: object, file: BinaryIO, place: str) -> None:
    check_json(value, place)
    file.write(json_bytes(value))


def _write_serialized(value: Any, file: BinaryIO, place: str) -> None:
    if hasattr(value, "to_nice_serialization"):
        value = value.to_nice_serialization()
    if not isinstance(value, dict):
        raise ValueError(f"{place} must be a dict or have to_nice_serialization(), but is of type {type_name(value)}.")
    _write_json(value, file, place)


def require_numpy(needed_by: object) -> ModuleType:
    try:
        import numpy
    except ImportError as error:
        raise ImportError(f"{needed_by} is an array, which needs NumPy. Install it: pip install numpy") from error
    return numpy


def _read_array(path: Path) -> Any:
    numpy = require_numpy(path)
    with path.open("rb") as file:
        try:
            return numpy.lib.format.read_array(file, allow_pickle=False)
        except (OSError, MemoryError):
            raise
        except Exception as error:  # A damaged header raises whatever Python's tokenizer does.
            raise ValueError(
                f"{path} is not a whole array of plain values ({error}). "
                "Restore it from a copy, or name its member in ignore_meta to load the rest."
            ) from error


def _write_array(value: object, file: BinaryIO, place: str) -> None:
    numpy = require_numpy(place)
    remedy = "Give the member the type 'pickle' or 'list:numpy-array'."
    if isinstance(value, numpy.ma.MaskedArray):
        raise ValueError(f"{place} is a masked array, and its mask would be lost. Give the member the type 'pickle'.")
    try:
        array = numpy.asarray(value)
    except ValueError as error:
        raise ValueError(f"{place} is not an array ({error}) {remedy}") from error
    if array.dtype.hasobject:
        raise ValueError(f"{place} is an array of Python objects, which could not be loaded again. {remedy}")
    numpy.save(file, array, allow_pickle=False)


def read_bytes(path: Path) -> Unread:
    return Unread(path.read_bytes())


def _read_pickle(path: Path) -> Any:
    unread = read_bytes(path)
    try:
        return pickle.loads(unread.data)
    except Exception as error:
        warnings.warn(f"{path} could not be unpickled ({error!r}), so its bytes are kept as Unread.", stacklevel=2)
        return unread


def _write_pickle(value: object, file: BinaryIO, place: str) -> None:
    try:
        pickle.dump(value, file, protocol=4)
    except (OSError, MemoryError):
        raise
    except Exception as error:
        raise ValueError(f"{place} cannot be pickled ({error}). Leave it out, or give it the type 'none'.") from error


def circuit_lines(text: str) -> list[str]:
    lines = (line.strip() for line in re.split(r"[\r\n]", text))
    return [line for line in lines if line and not line.startswith("#")]


def _circuit_text(value: object) -> str | None:
    text = getattr(value, "str", value)
    return text if isinstance(text, str) else None


def _write_circuits(circuits: object, file: BinaryIO, place: str) -> None:
    if _circuit_text(circuits) is not None or not isinstance(circuits, Iterable) or isinstance(circuits, Mapping):
        raise ValueError(f"{place} must be a list of circuits, but is of type {type_name(circuits)}.")
    for index, circuit in enumerate(circuits):
        text = _circuit_text(circuit)
        if text is None or circuit_lines(text) != [text.strip()]:
            raise ValueError(
                f"{place}[{index}] is {circuit!r:.80}, but a circuit is one line of text that does not start with #, "
                "or an object with such text as .str. The empty circuit is '{}'."
            )
        file.write(text.strip().encode() + b"\n")


def _with_circuits_as_text(value: Any, place: str) -> Any:
    if (text := _circuit_text(value)) is not None:
        return text
    if isinstance(value, dict):
        return [_DICT_MARK] + [
            [_with_circuits_as_text(key, f"A key of {place}"), _with_circuits_as_text(item, f"{place}[{key!r}]")]
            for key, item in value.items()
        ]
    if isinstance(value, list | tuple):
        items = [_with_circuits_as_text(item, f"{place}[{index}]") for index, item in enumerate(value)]
        if items[:1] == [_DICT_MARK]:
            raise ValueError(f"{place} starts with {_DICT_MARK!r}, so would load as a dict. Use the type 'json'.")
        return items
    check_json(value, place)
    return value


def _write_circuit_json(value: object, file: BinaryIO, place: str) -> None:
    try:
        file.write(json_bytes(_with_circuits_as_text(value, place)))
    except RecursionError:
        raise ValueError(f"{place} contains itself or is nested too deeply for JSON.") from None


def _with_dicts_rebuilt(value: Any) -> Any:
    if isinstance(value, dict):
        return {key: _with_dicts_rebuilt(item) for key, item in value.items()}
    if not isinstance(value, list):
        return value
    if value[:1] != [_DICT_MARK]:
        return tuple(map(_with_dicts_rebuilt, value))
    if not all(isinstance(pair, list) and len(pair) == 2 for pair in value[1:]):
        raise TypeError(f"{_DICT_MARK!r} must be followed by [key, value] pairs")
    return {_with_dicts_rebuilt(key): _with_dicts_rebuilt(item) for key, item in value[1:]}


def _read_circuit_json(path: Path) -> Any:
    try:
        return _with_dicts_rebuilt(read_json(path))
    except (TypeError, RecursionError) as error:
        raise ValueError(f"{path} is not a 'circuit-str-json' file: {error}.") from None


def _write_qpy(value: object, file: BinaryIO, place: str) -> None:
    raise ValueError(f"{place}: a 'qpy' member is not converted. Give the bytes from qiskit.qpy.dump as Unread(bytes).")


FORMATS = {
    "json": Format(".json", read_json, _write_json),
    "numpy-array": Format(".npy", _read_array, _write_array),
    "pickle": Format(".pkl", _read_pickle, _write_pickle),
    "text-circuit-list": Format(".txt", lambda path: circuit_lines(read_text(path)), _write_circuits),
    "circuit-str-json": Format(".json", _read_circuit_json, _write_circuit_json),
    "serialized-object": Format(".json", read_json, _write_serialized),
    "qpy": Format(".qpy", read_bytes, _write_qpy),
}


def write_value(kind: str, value: object, file: BinaryIO, place: str) -> None:
    if isinstance(value, Unread):
        file.write(value.data)
    else:
        FORMATS[kind].write(value, file, place)
