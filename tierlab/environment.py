"""For code written for Cassini. New code imports these from `tierlab`."""

from tierlab import Project, env

__all__ = ["Project", "env"]
