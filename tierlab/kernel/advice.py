"""Advice after a cell that failed because it was written for Cassini."""

import sys
from typing import Any


def after_cell(result: Any) -> None:
    error = getattr(result, "error_in_exec", None)
    if isinstance(error, ModuleNotFoundError) and error.name == "cassini":
        from tierlab.tree.projectfile import MIGRATE_ADVICE

        print(f"This code imports cassini. {MIGRATE_ADVICE}", file=sys.stderr)
