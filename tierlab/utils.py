"""For code written for Cassini. New code has `from cas_project import project`."""

from tierlab.sharing.finding import find_project

__all__ = ["find_project"]
