"""Unless it is told otherwise, Windows takes a file with too long a path for one that is not there."""

import os
import sys
from functools import cache
from pathlib import Path

from tierlab.errors import LimitError


@cache
def limit() -> int | None:
    """The most characters that this program can use in a path."""
    if sys.platform == "win32":
        import ctypes

        are_enabled = getattr(ctypes.windll.ntdll, "RtlAreLongPathsEnabled", None)
        return None if are_enabled and are_enabled() & 0xFF else 259
    return None


def require_fit(path: Path, new_path: Path) -> None:
    """Refuse to put a file where it could not be found again."""
    if (most := limit()) and (length := len(str(new_path))) > most:
        raise LimitError(
            f"{path} would get a path of {length} characters, and Windows allows {most}, so nothing was changed. "
            "Give the project's folder a shorter path, or switch on long paths in Windows."
        )


def unlimited(path: Path) -> str:
    """The form that has no such limit. It is only for the system, and never shown or stored."""
    if not limit() or os.name != "nt" or (text := os.path.normpath(path)).startswith("\\\\?\\"):
        return str(path)
    return f"\\\\?\\UNC{text[1:]}" if text.startswith("\\\\") else f"\\\\?\\{text}"
