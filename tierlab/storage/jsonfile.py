"""Files that hold one JSON object.

A write works on *entries*: each key with its value's JSON text. Text that is not changed is copied as it stands,
so no digit, type or order is lost on the way through Python.
"""

import json
import re
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from tierlab.errors import DamagedFileError, LimitError
from tierlab.storage import distant, files, text

Entries = dict[str, str]
# A key, with the JSON text of its old and its new value. None is an absent value.
Edit = tuple[str, str | None, str | None]

MAX_DEPTH = 64
_REMEDY = "Mend it in a text editor, or put back a copy from a backup."
_MERGE_BY_HAND = "Keep what each side has changed, and remove the marks."
_MERGE = "The tier's page and `tierlab check --mend` offer a merge. In an editor, keep what each side has changed."
_IN_DOUBT = (
    "it is not UTF-8, and may be in an encoding such as GBK or Windows-1251. "
    "Open it in an editor that shows it rightly, and save it as UTF-8."
)
_CONFLICT_MARK = re.compile(r"^(<{7}|={7}|>{7})", re.MULTILINE)
_SEPARATORS = re.compile(r"[\s,:]*")
_STRING_OR_BRACKET = re.compile(r'"[^"\\]*(?:\\.[^"\\]*)*"|[\[\]{}]')
_decoder, _encoder = json.JSONDecoder(), json.JSONEncoder(ensure_ascii=False)


def check_depth(source: str, what: str, limit: int = MAX_DEPTH) -> None:
    if source.count("[") + source.count("{") <= limit:
        return
    depth = 0
    for match in _STRING_OR_BRACKET.finditer(source):
        depth += {"[": 1, "{": 1, "]": -1, "}": -1}.get(source[match.start()], 0)
        if depth > limit:
            raise LimitError(f"{what} is nested more than {MAX_DEPTH} levels deep. Flatten it, or keep it in a file.")


def _line_at(source: str, position: int) -> int:
    return source.count("\n", 0, position) + 1


def _syntax_error(file: Path, source: str, error: json.JSONDecodeError) -> DamagedFileError:
    if mark := _CONFLICT_MARK.search(source):
        cause = f"it has git conflict marks. {_MERGE_BY_HAND if file.suffix == '.ipynb' else _MERGE}"
        return DamagedFileError(file, cause, _line_at(source, mark.start()))
    if not source.strip("\0 \t\r\n"):
        return DamagedFileError(file, f"the file is empty. It may still be syncing. {_REMEDY}", 1)
    if not source.rstrip().endswith("}") and source.lstrip().startswith("{") and error.msg != "Extra data":
        return DamagedFileError(file, f"the file is cut off. {_REMEDY}", _line_at(source, len(source.rstrip())))
    return DamagedFileError(file, f"it is not valid JSON ({error.msg}, column {error.colno}). {_REMEDY}", error.lineno)


def parse(data: bytes, file: Path) -> tuple[str, dict[str, Any]]:
    """The file's text and its object."""
    try:
        source = text.decode(data)
        if (doubt := text.doubt_in(data, source)) is not None:
            raise DamagedFileError(file, _IN_DOUBT, _line_at(source, doubt))
        check_depth(source, str(file), MAX_DEPTH + 1)
        values = json.loads(source)
    except json.JSONDecodeError as error:
        raise _syntax_error(file, source, error) from None
    except UnicodeDecodeError as error:
        line = data.count(b"\n", 0, error.start) + 1
        raise DamagedFileError(file, "it is not text in a known encoding. Save it as UTF-8.", line) from None
    except (LimitError, DamagedFileError):
        raise
    except ValueError as error:
        raise DamagedFileError(file, f"{error}. {_REMEDY}") from None
    if not isinstance(values, dict):
        raise DamagedFileError(file, f"it must hold one JSON object, in braces. {_REMEDY}", 1)
    return source, values


def split(source: str, file: Path) -> Entries:
    """The entries of text that is known to be a valid JSON object."""

    def skip(position: int) -> int:
        match = _SEPARATORS.match(source, position)
        return match.end() if match else position

    entries: Entries = {}
    position = skip(source.index("{") + 1)
    while source[position] != "}":
        key, end = _decoder.raw_decode(source, position)
        start = skip(end)
        _, end = _decoder.raw_decode(source, start)
        if not same(entries.setdefault(key, source[start:end]), source[start:end]):
            cause = f"{key!r} is there twice, with different values. Remove one in a text editor."
            raise DamagedFileError(file, cause, _line_at(source, position))
        position = skip(end)
    return entries


def read_entries(file: Path) -> Entries | None:
    """None if there is no file."""
    data = files.read_bytes(file)
    return None if data is None else split(parse(data, file)[0], file)


class Reading:
    """A file that is read to be shown. It never raises, since the rest of the project must go on working.

    With an `error`, it has no values. A file that is not there has none either, and no `source`.
    """

    def __init__(self, file: Path, limit: int | None, with_entries: bool = False) -> None:
        self.file, self.source = file, ""
        self.values: dict[str, Any] = {}
        self.entries: Entries = {}
        self.error: DamagedFileError | LimitError | OSError | None = None
        try:
            if (data := distant.read_bytes(file, limit) if limit else files.read_bytes(file)) is not None:
                source, values = parse(data, file)
                self.source, self.values, self.entries = source, values, split(source, file) if with_entries else {}
        except (DamagedFileError, LimitError, OSError) as error:
            self.error = error


def dumps(value: Any, indent: int | None = None) -> str:
    source = _encoder.encode(value) if indent is None else json.dumps(value, ensure_ascii=False, indent=indent)
    # Half of a surrogate pair is valid in JSON, but only when escaped.
    return source if source.isascii() else source.encode("utf-8", "backslashreplace").decode("utf-8")


def join(entries: Mapping[str, str]) -> str:
    """One key a line, so that git can merge changes to different keys."""
    return "{\n" + ",\n".join(f"  {dumps(key)}: {value}" for key, value in entries.items()) + "\n}\n"


def same(first: str | None, second: str | None) -> bool:
    """Whether two JSON texts differ at most in layout. `1` is not `1.0`, and None is an absent value."""
    if first is None or second is None or first == second:
        return first == second

    def canonical(source: str) -> str:
        return json.dumps(json.loads(source, parse_float=lambda digits: {"\0": digits}))

    return canonical(first) == canonical(second)
