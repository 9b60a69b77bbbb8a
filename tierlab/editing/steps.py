"""The records of change sets, by which they are undone and a request that comes twice is known.

An import's is `imports/<stamp>.json`, where release 0.1 looks for it. A request's is `steps/<stamp>.<its id>.json`.
"""

import hashlib
import json
import os
import time
from collections.abc import Callable, Sequence
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from tierlab.errors import TierlabError
from tierlab.storage import files, jsonfile
from tierlab.storage.extras import Extras
from tierlab.tree import TierLike, has_notebook

UNDONE = ".undone"
KEPT_IMPORTS, KEPT_STEPS = 50, 100


class Step(NamedTuple):
    """What a change set did. Identifiers are as they were before all moves with a stamp of `time_ns` or more."""

    source: str
    into: Sequence[str]
    time_ns: int
    # Identifiers, with a fingerprint of the tier's files or with the edits of its fields.
    created: list[tuple[Sequence[str], str]]
    changed: list[tuple[Sequence[str], list[jsonfile.Edit]]]
    # It names the record, and is not in it.
    stamp: int = 0


def fingerprint(tier: TierLike, read: Callable[[Path], bytes | None]) -> str:
    own = (tier.meta_file, tier.file, tier.highlights_file) if has_notebook(tier) else ()
    return hashlib.sha256(b"\0".join(read(path) or b"" for path in own)).hexdigest()[:20]


def encoded(step: Step) -> bytes:
    return jsonfile.dumps({key: value for key, value in step._asdict().items() if key != "stamp"}).encode() + b"\n"


def read(file: Path) -> Step:
    try:
        return Step(**json.loads(files.read_bytes(file) or b""), stamp=_stamp_in(file.name))
    except (ValueError, TypeError):
        raise TierlabError(f"{file} is damaged or still syncing. Delete it, and try again.") from None


def names_in(folder: Path) -> list[str]:
    """Those of its records, newest first."""
    names = (name for name in files.list_names(folder) if name.partition(".")[0].isdecimal())
    return sorted(names, key=_stamp_in, reverse=True)


def _stamp_in(name: str) -> int:
    return int(name.partition(".")[0])


def next_stamp(folders: Sequence[Path]) -> int:
    """Above all that are there, whatever the clocks say. It is never that of a record which has been deleted."""
    names = (name.partition(".")[0] for folder in folders for name in files.list_names(folder))
    last = max(map(int, filter(str.isdecimal, names)), default=0)
    return max(time.time_ns(), last + 1 + int.from_bytes(os.urandom(3)))


def sent_as(extras: Extras, request_id: str) -> Step | None:
    names, ending = files.list_names(extras.steps), f".{request_id}.json"
    step = next((read(extras.steps / name) for name in names if name.endswith(ending)), None)
    if len(names) > 1.2 * KEPT_STEPS:  # Several at a time, so that most requests are spared it.
        forget_oldest(extras.steps, KEPT_STEPS)
    return step


def note_request(extras: Extras, step: Step, request_id: str) -> None:
    """The change stands even if this fails. Sent again, it then finds its values there and its names taken."""
    with suppress(OSError):
        if not files.is_folder(extras.steps):
            extras.make_folder(extras.steps)
            files.append(extras.steps / ".gitignore", b"*\n")
        files.append(extras.steps / f"{step.stamp}.{request_id}.json", encoded(step))


def forget_oldest(folder: Path, kept: int) -> None:
    with suppress(OSError):
        for name in names_in(folder)[kept:]:
            (folder / name).unlink()
