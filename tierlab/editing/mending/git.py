"""Asking git for the two whole versions that it has made one file of."""

import os
import subprocess
from pathlib import Path

_PATIENCE = 10


def whole_sides(file: Path) -> tuple[bytes, bytes] | None:
    """Of a file with marks, in their order. None without git, and once the file has been added."""
    ours, theirs = _version(file, ":2"), _version(file, ":3")
    return (ours, theirs) if ours and theirs else None


def merged_sides(file: Path, content: bytes) -> tuple[bytes, bytes] | None:
    """Of a file without marks. None unless its content is just what a merge made of two other versions."""
    if not any((folder / ".git").exists() for folder in file.parents):
        return None
    if _version(file, "MERGE_HEAD"):  # The merge has stopped at some other file.
        revisions = [":0", "HEAD", "MERGE_HEAD"]
    else:
        last = _git(file, "rev-list", "--max-count=1", "--parents", "HEAD", "--", f":(literal){file.name}")
        revisions = last.decode().split()
    if len(revisions) != 3:
        return None
    merged, ours, theirs = (_version(file, revision) for revision in revisions)
    is_untouched = merged.splitlines() == content.splitlines()  # Git may have changed the line ends.
    return (ours, theirs) if is_untouched and ours and theirs and merged not in (ours, theirs) else None


def _version(file: Path, revision: str) -> bytes:
    return _git(file, "cat-file", "blob", f"{revision}:./{file.name}")


def _git(file: Path, *arguments: str) -> bytes:
    """Nothing, if it fails."""
    # A repository's settings can name a program to run whenever its index is read.
    command = ["git", "-c", "core.fsmonitor=", "-C", str(file.parent), *arguments]
    offline = os.environ | {"GIT_ALLOW_PROTOCOL": ""}  # A partial clone would fetch what it lacks.
    try:
        done = subprocess.run(
            command, env=offline, stdin=subprocess.DEVNULL, capture_output=True, timeout=_PATIENCE, check=True
        )
    except (OSError, subprocess.SubprocessError):
        return b""
    return done.stdout
