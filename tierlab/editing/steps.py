"""The records of change sets, by which they are undone and a request that comes twice is known.

A record is `<stamp>.json`, in `imports/` for an import, where release 0.1 looks for it, and in `steps/` otherwise.
The empty file `steps/<stamp>.<request id>` says which request made it.
"""

import json
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from tierlab.errors import EditConflictError, TierlabError
from tierlab.storage import files, jsonfile
from tierlab.storage.extras import Extras
from tierlab.tree.protocols import TierLike, has_notebook

UNDONE = ".undone"
KEPT_IMPORTS, KEPT_STEPS = 50, 100


class Step(NamedTuple):
    """What a change set did. Identifiers are as they were at `time_ns`, which also names the record."""

    source: str
    into: Sequence[str]
    time_ns: int
    # Identifiers, with a fingerprint of the tier's files or with the edits of its fields.
    created: list[tuple[Sequence[str], str]]
    changed: list[tuple[Sequence[str], list[jsonfile.Edit]]]


def fingerprint(tier: TierLike, read: Callable[[Path], bytes | None]) -> str:
    import hashlib

    own = (tier.meta_file, tier.file, tier.highlights_file) if has_notebook(tier) else ()
    return hashlib.sha256(b"\0".join(read(path) or b"" for path in own)).hexdigest()[:20]


def files_of(extras: Extras, step: Step, request_id: str | None) -> Iterator[tuple[Path, bytes]]:
    """What to write, to record the step."""
    if request_id and not (ignored := extras.steps / ".gitignore").exists():
        extras.make_folder(extras.steps)
        yield ignored, b"*\n"
    extras.make_folder(folder := extras.imports if step.source else extras.steps)
    yield folder / f"{step.time_ns}.json", jsonfile.dumps(step._asdict()).encode() + b"\n"
    if request_id:
        yield extras.steps / f"{step.time_ns}.{request_id}", b""


def stamps_in(folder: Path) -> list[str]:
    """Those of its records, newest first."""
    stems = (name[:-5] for name in files.list_names(folder) if name.endswith(".json"))
    return sorted(filter(str.isdecimal, stems), key=int, reverse=True)


def find(extras: Extras, stamp: str) -> tuple[Path, Step] | None:
    for file in (folder / f"{stamp}.json" for folder in (extras.imports, extras.steps) if stamp.isdecimal()):
        if (data := files.read_bytes(file)) is not None:
            try:
                return file, Step(**json.loads(data))
            except (ValueError, TypeError):
                raise TierlabError(f"{file} is damaged or still syncing. Delete it to undo earlier imports.") from None
    return None


def sent_as(extras: Extras, request_id: str) -> Step | None:
    for name in files.list_names(extras.steps):
        if name.endswith(request_id):
            if found := find(extras, name.partition(".")[0]):
                return found[1]
            raise EditConflictError("That change was made already, and has been undone since. Nothing was changed.")
    return None


def forget_oldest(extras: Extras) -> None:
    for folder, most in ((extras.imports, KEPT_IMPORTS), (extras.steps, KEPT_STEPS)):
        names = [
            (int(stamp), name) for name in files.list_names(folder) if (stamp := name.partition(".")[0]).isdecimal()
        ]
        kept = set(sorted({stamp for stamp, _ in names})[-most:])
        for name in (name for stamp, name in names if stamp not in kept):
            with suppress(OSError):
                (folder / name).unlink()
