"""One thing that a check found, or that a migration left to the user."""

from pathlib import Path
from typing import NamedTuple


class Finding(NamedTuple):
    path: Path
    # The cause, and then the remedy.
    message: str
    # To follow the path, as in ", line 3".
    place: str = ""
    # False for what may well be meant, or does no harm.
    is_problem: bool = True


def note(path: Path, message: str) -> Finding:
    return Finding(path, message, is_problem=False)
