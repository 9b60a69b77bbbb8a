"""What a project and a tier are: their names, their places on disk, and listing them. Nothing here changes a tier.

Most users of this floor need only the names that are gathered here.
"""

from tierlab.tree.belongings import own_paths
from tierlab.tree.inspection import Stored
from tierlab.tree.overrides import is_stock
from tierlab.tree.presence import editing, require_present
from tierlab.tree.protocols import Level, NotebookLike, ProjectLike, TierLike, has_notebook
from tierlab.tree.schemas import schema_of
from tierlab.tree.walk import child_level, children_of

__all__ = ["Level", "NotebookLike", "ProjectLike", "Stored", "TierLike", "child_level", "children_of"]
__all__ += ["editing", "has_notebook", "is_stock", "own_paths", "require_present", "schema_of"]
