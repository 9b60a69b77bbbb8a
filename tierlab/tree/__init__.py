"""What a project and a tier are: their names, their places on disk, and listing them. Nothing here changes a tier."""

from tierlab.tree.overrides import is_stock
from tierlab.tree.presence import require_present
from tierlab.tree.protocols import Level, NotebookLike, ProjectLike, TierLike, has_notebook
from tierlab.tree.schemas import schema_of

__all__ = [
    "Level",
    "NotebookLike",
    "ProjectLike",
    "TierLike",
    "has_notebook",
    "is_stock",
    "require_present",
    "schema_of",
]
