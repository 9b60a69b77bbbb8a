"""Letting a project's own modules be imported, but never in the place of an installed library."""

import os
import sys
from pathlib import Path

_added: set[str] = set()


def add(folder: Path) -> None:
    """It goes after the libraries, and before the projects that were loaded earlier."""
    if str(folder) not in sys.path:
        place = next((place for place, entry in enumerate(sys.path) if entry in _added), len(sys.path))
        sys.path.insert(place, str(folder))
        _added.add(str(folder))


def put_last(folder: Path) -> None:
    """For a server. Python puts the folder first when it is started there with a script or with `-m`."""
    real = os.path.realpath(folder)
    sys.path[:] = [entry for entry in sys.path if os.path.realpath(entry) != real]
    add(folder)
