"""Undoing a plan that was not finished. It looks at the disk for what was done, so it can itself be cut short."""

import hashlib
import json
import os
import shutil
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path, PurePosixPath, PureWindowsPath
from typing import Any, NamedTuple

from tierlab.storage import authors, files

Step = dict[str, Any]

PLAN = "plan.json"
_MEMBERS: dict[str, dict[str, Any]] = {
    "mkdir": {"path": str},
    "rename": {"path": str, "to": str},
    "write": {"path": str, "old": str | None, "new": str},
    "append": {"path": str, "size": int, "added": str},
}


class Plan(NamedTuple):
    journal: Path
    # None if they cannot be read.
    steps: list[Step] | None
    # Why it is not undone unless somebody asks for that. Empty if it is.
    doubt: str
    # Whether it lies where it was written. Only then is it sure that nobody was told that it had succeeded.
    is_original: bool = False


def digest(data: bytes | None) -> str | None:
    return None if data is None else hashlib.sha256(data).hexdigest()


def disk_mark(journal: Path) -> str | None:
    """A name that fits this very folder, and not a copy of it that a sync client has made."""
    info = files.info_of(journal)
    return f"inode-{info.st_ino}" if info and info.st_ino else None


def close(journal: Path) -> None:
    """This is the moment at which the plan is over, for good."""
    with suppress(FileNotFoundError):
        files.retrying((journal / PLAN).unlink)
    if files.is_there(journal / PLAN):
        raise OSError(f"{journal / PLAN} could not be removed.")
    shutil.rmtree(journal, ignore_errors=True)


def take_off(file: Path, size: int, added: str) -> None:
    """Undo an append, whole or cut short, unless more has been added since."""
    data = files.read_bytes(file) if files.is_file(file) else None
    if data is not None and len(data) >= size and added.encode().startswith(data[size:]):
        os.truncate(file, size) if size else file.unlink()


def undo(root: Path, journal: Path, steps: list[Step], kept: Path | None = None) -> None:
    """What the steps wrote is first copied to `kept`, if that is given. The journal stays if this fails."""
    for folder in {(root / step["path"]).parent for step in steps if step["do"] == "write"}:
        for name in files.list_names(folder):
            if name.endswith(files.TEMPORARY_SUFFIX):
                with suppress(OSError):
                    (folder / name).unlink()
    for index, step in reversed(list(enumerate(steps))):
        path = root / step["path"]
        if step["do"] == "mkdir":
            if files.is_folder(path) and not files.list_names(path):
                path.rmdir()
        elif step["do"] == "rename":
            if files.is_there(root / step["to"]) and not files.is_there(path):
                files.make_folder(path.parent)
                files.replace(root / step["to"], path)
        elif step["do"] == "append":
            take_off(path, step["size"], step["added"])
        elif (data := files.read_bytes(path) if files.is_file(path) else None) is None:
            continue
        elif digest(data) == step["new"]:  # Else it is somebody's later work.
            if kept:
                files.make_folder(kept)
                (copy := kept / f"{index}-{path.name}").unlink(missing_ok=True)
                files.append(copy, data)
            if step["old"] is None:
                files.retrying(path.unlink)
            elif digest(old := files.read_bytes(journal / str(index))) == step["old"] and old is not None:
                files.write_atomic(path, old)
    close(journal)


def _is_sound(step: object) -> bool:
    if not isinstance(step, dict) or not (members := _MEMBERS.get(str(step.get("do")))):
        return False
    return all(key in step and isinstance(step[key], kind) for key, kind in members.items())


def _leads_outside(recorded: str) -> bool:
    windows = PureWindowsPath(recorded)
    return bool(windows.anchor or ".." in windows.parts or "\0" in recorded or not PurePosixPath(recorded).parts)


def outside_in(step: Step) -> list[str]:
    return [str(step[key]) for key in ("path", "to") if key in step and _leads_outside(str(step[key]))]


def _plan_in(journal: Path) -> Plan:
    try:
        steps = json.loads(files.read_bytes(journal / PLAN) or b"[]")
    except (ValueError, RecursionError, PermissionError):
        steps = None
    if not isinstance(steps, list) or not all(map(_is_sound, steps)):
        return Plan(journal, None, "It cannot be read.")
    # A container gets a new machine name at each start, and a network drive is shared by several machines.
    is_ours = journal.name.rpartition("_")[0] == authors.machine()
    is_original = (mark := disk_mark(journal)) is not None and files.is_there(journal / mark)
    if not is_ours and not is_original:
        return Plan(journal, steps, "It is another machine's, which may have finished it since.")
    if outside := [path for step in steps for path in outside_in(step)]:
        return Plan(journal, steps, f"It names {outside[0]}, which is outside the project.")
    return Plan(journal, steps, "", is_original)


def plans(journals: Path) -> Iterator[Plan]:
    """Latest first. Nobody is carrying out those that have no doubt, provided that the caller holds the lock."""
    for name in sorted(files.list_names(journals), reverse=True):
        if name.rpartition("_")[2].isdecimal():
            yield _plan_in(journals / name)
