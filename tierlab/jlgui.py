"""For code written for Cassini, where the JupyterLab interface once had to be switched on."""

from tierlab.core import Project
from tierlab.core.gui import DefaultGui as JLGui

__all__ = ["JLGui", "extend_project"]


def extend_project(project: Project) -> Project:
    """There is nothing to add: every tier has that interface already."""
    return project
