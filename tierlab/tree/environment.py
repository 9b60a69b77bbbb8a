"""`env`: which project and tier this interpreter is working on."""

from typing import Any


class Environment:
    # The project that was made last.
    project: Any = None
    # The tier that `project.env` bound last.
    o: Any = None


env = Environment()
