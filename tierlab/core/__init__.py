"""Projects and tiers. Derive your own levels from the bases here."""

from tierlab.core.bases import FolderTierBase, HomeTierBase, NotebookTierBase
from tierlab.core.gui import TierGuiProtocol
from tierlab.core.project import Project
from tierlab.core.tier import TierABC

__all__ = ["FolderTierBase", "HomeTierBase", "NotebookTierBase", "Project", "TierABC", "TierGuiProtocol"]
