"""Loading a project from its Python file."""

import os

from tierlab.core.project import Project
from tierlab.core.project import _unpickled as _unpickled
from tierlab.tree import projectfile

# Pickles have this name for it, and those that are made now must load in earlier releases too.
_unpickled.__module__ = __name__


def load_project(where: str | os.PathLike[str]) -> Project:
    """Run the project's file afresh, and give its project. `where` is a folder, a file or `file:variable`."""
    return projectfile.run(where, Project)
