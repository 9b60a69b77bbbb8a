"""Asking git for the two versions that it has failed to merge."""

import subprocess
from pathlib import Path

_PATIENCE = 10


def whole_sides(file: Path) -> tuple[bytes, bytes] | None:
    """In the order of its marks. None without git, and once the file has been added."""
    ours, theirs = _staged(file, 2), _staged(file, 3)
    return (ours, theirs) if ours and theirs else None


def _staged(file: Path, stage: int) -> bytes | None:
    # A repository's settings can name a program to run whenever its index is read.
    command = ["git", "-c", "core.fsmonitor=", "-C", str(file.parent), "cat-file", "blob", f":{stage}:./{file.name}"]
    try:
        done = subprocess.run(command, stdin=subprocess.DEVNULL, capture_output=True, timeout=_PATIENCE, check=True)
    except (OSError, subprocess.SubprocessError):
        return None
    return done.stdout
