"""A tier's history on disk: a line for each change, in a file for each writer."""

import heapq
import json
import os
import re
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from datetime import datetime
from operator import itemgetter
from pathlib import Path
from typing import Literal, NamedTuple, get_args

from tierlab.storage import authors, files, jsonfile, recovery
from tierlab.storage.extras import Extras
from tierlab.storage.journal import Transaction
from tierlab.storage.jsonfile import Edit

Kind = Literal["meta", "highlight"]
# What else a line says: `seen` and `restores`.
Notes = Mapping[str, int]

OLD_HIGHLIGHTS_CAP = 500 << 20
_CREATION = "created.json"
_HEAD = re.compile(rb'(?:\xef\xbb\xbf)?\{"time": ?"([^"]*)"(?:, ?"order": ?(\d+))?')
_TAIL = 512


class Line(NamedTuple):
    time: datetime
    user: str
    kind: Kind
    key: str
    old: str | None
    new: str | None
    # The stamp of the last move that its writer had seen. Release 0.1 does not note it.
    seen: int | None = None
    # Whether it put an earlier value back. The names in that mean what they meant then.
    restores: bool = False


def folder_of(extras: Extras, identifiers: Sequence[str]) -> Path:
    """Nested as the tiers are, so that one rename takes the history of a whole branch along."""

    def escaped(identifier: str) -> str:
        return "_" + "".join(f"%{ord(c):02X}" if c in '%.<>:"/\\|?* ' or c < " " else c for c in identifier)

    return extras.history.joinpath(*map(escaped, identifiers))


class _Addition(NamedTuple):
    file: Path
    size: int
    text: str


def _addition(extras: Extras, identifiers: Sequence[str], kind: Kind, edits: Sequence[Edit], notes: Notes) -> _Addition:
    """What this writer's log is to get. It costs the same however long the history is."""
    folder = folder_of(extras, identifiers)
    file, ends = folder / f"{authors.writer()}.jsonl", {log: _end_of(log) for log in logs_in(folder)}
    if not ends:
        extras.make_folder(folder)
    now = datetime.now().astimezone()
    head: dict[str, object] = {"time": now.isoformat()}
    if (last := max((end.order for end in ends.values()), default=0)) >= _microseconds(now):
        head["order"] = last + 1
    head |= {"user": authors.user(), "kind": kind} | dict(notes)
    own = ends.get(file, _End(0, 0, False))
    lines = ["\n"] * own.is_torn
    for key, old, new in edits:
        values = "".join(f', "{name}": {text}' for name, text in (("old", old), ("new", new)) if text is not None)
        # In JSON text a raw line end can only be layout.
        values = values.replace("\r", "").replace("\n", "")
        lines.append(jsonfile.dumps({**head, "key": key})[:-1] + values + "}\n")
    return _Addition(file, own.size, "".join(lines).encode("utf-8", "backslashreplace").decode())


@contextmanager
def recording(
    extras: Extras, identifiers: Sequence[str], kind: Kind, edits: Sequence[Edit], notes: Notes | None = None
) -> Iterator[None]:
    """Record edits that the block then makes. The record comes first, so that a kill never loses an old value."""
    file, size, text = _addition(extras, identifiers, kind, edits, notes or {})
    try:
        files.append(file, text.encode())
        yield
    except Exception:
        extras.tidy(lambda: recovery.take_off(file, size, text))
        raise


def record_in(
    transaction: Transaction, extras: Extras, identifiers: Sequence[str], edits: Sequence[Edit], notes: Notes
) -> None:
    """Record edits of fields as a step of the transaction that makes them, so that both happen or neither."""
    transaction.append(*_addition(extras, identifiers, "meta", edits, notes))


def note_creation(transaction: Transaction, extras: Extras, identifiers: Sequence[str], seen: int) -> None:
    """Note which moves had been made when a tier got its first values."""
    folder = folder_of(extras, identifiers)
    extras.make_folder(folder)
    transaction.write(
        folder / _CREATION, f'{{"seen": {seen}}}\n'.encode(), replacing=files.read_bytes(folder / _CREATION)
    )


def seen_at_creation(extras: Extras, identifiers: Sequence[str]) -> int | None:
    with suppress(ValueError, KeyError, TypeError):
        return int(json.loads(files.read_bytes(folder_of(extras, identifiers) / _CREATION) or b"")["seen"])
    return None


def _microseconds(time: datetime) -> int:
    return round(time.timestamp() * 1e6)


def _order_of(data: bytes) -> int:
    """Its time, unless that would put it before a line that its writer had seen. The values are not parsed."""
    try:
        head = _HEAD.match(data)
        return 0 if not head else int(head[2]) if head[2] else _microseconds(datetime.fromisoformat(head[1].decode()))
    except (ValueError, OverflowError, OSError):
        return 0


class _End(NamedTuple):
    size: int
    order: int
    # Whether a kill has cut the last line off.
    is_torn: bool


def _end_of(log: Path) -> _End:
    """From as much of the log as holds a whole line. Another member's may be closed to us."""
    try:
        with files.own_access(), files.explaining_read_only(log), files.retrying(lambda: log.open("rb", 0)) as stream:
            size, length = stream.seek(0, os.SEEK_END), _TAIL
            while True:
                start, tail = stream.seek(max(0, size - length)), stream.read()
                if (last := max(map(_order_of, tail.splitlines()), default=0)) or not start:
                    return _End(size, last, bool(tail) and not tail.endswith(b"\n"))
                length *= 16
    except PermissionError:
        if log.stem == authors.writer():
            raise
        return _End(0, 0, False)


def _newest_first(file: Path) -> Iterator[tuple[int, Line, Path]]:
    # Lines are in order as they are written, but not once git has merged two branches.
    for data in reversed(sorted((files.read_bytes(file) or b"").splitlines(), key=_order_of)):  # noqa: C413 - ties too.
        try:
            source = data.decode("utf-8-sig")
            head = json.loads(source)
            texts = jsonfile.split(source, file)
            time = datetime.fromisoformat(head["time"]).astimezone()
            seen = head["seen"] if isinstance(head.get("seen"), int) else None
            if head["kind"] in get_args(Kind) and isinstance(head["key"], str):
                values, restores = (texts.get("old"), texts.get("new")), head.get("restores") is True
                line = Line(time, str(head["user"]), head["kind"], head["key"], *values, seen, restores)
                yield _order_of(data) or _microseconds(time), line, file
        except (ValueError, KeyError, TypeError, RecursionError):
            continue  # A line that a kill cut off, or git's conflict marks.


def read(extras: Extras, identifiers: Sequence[str]) -> Iterator[Line]:
    """Newest first. Lines are parsed only as they are asked for."""
    logs = map(_newest_first, logs_in(folder_of(extras, identifiers)))
    found_in: dict[Line, Path] = {}
    for _, line, log in heapq.merge(*logs, key=itemgetter(0), reverse=True):
        # A sync client may have left a second copy of a log. Within one log, equal lines are a coarse clock's.
        if found_in.setdefault(line, log) == log:
            yield line


def logs_in(folder: Path) -> list[Path]:
    return [folder / name for name in sorted(files.list_names(folder)) if name.endswith(".jsonl")]


def content_id(text: str) -> str:
    import hashlib

    return hashlib.sha256(text.encode()).hexdigest()[:32]


def keep_highlight(extras: Extras, text: str) -> None:
    """Keep a highlight that is about to be replaced, and drop the longest kept beyond the cap."""
    extras.make_folder(extras.old_highlights)
    kept = extras.old_highlights / f"{content_id(text)}.json"
    if files.is_there(kept):
        with suppress(OSError):
            kept.touch()
        return
    files.write_atomic(kept, text.encode())
    with suppress(OSError):
        _drop_oldest(extras, kept)


def _drop_oldest(extras: Extras, kept: Path) -> None:
    with files.own_access(), os.scandir(extras.old_highlights) as entries:
        stats = [(entry.stat(), Path(entry.path)) for entry in entries if entry.name.endswith(".json")]
    excess = sum(stat.st_size for stat, _ in stats) - OLD_HIGHLIGHTS_CAP
    for stat, path in sorted(stats, key=lambda pair: pair[0].st_mtime_ns):
        if excess > 0 and path != kept:
            path.unlink(missing_ok=True)
            excess -= stat.st_size


def kept_highlight(extras: Extras, identifier: str) -> str | None:
    data = files.read_bytes(extras.old_highlights / f"{identifier}.json") if identifier.isalnum() else None
    return None if data is None else data.decode()
