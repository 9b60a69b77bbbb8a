"""A tier and all that is under it, as one HTML file that needs no network and runs no script."""

from tierlab.report.document import render

__all__ = ["render"]
