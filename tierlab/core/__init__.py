"""Projects and tiers. Derive your own levels from the bases here."""

from tierlab.core.bases import FolderTierBase, HomeTierBase, NotebookTierBase
from tierlab.core.gui import TierGuiProtocol
from tierlab.core.legacy import TierBase as TierBase  # This and Meta are here for code written for Cassini 0.2.
from tierlab.core.project import Project
from tierlab.core.tier import TierABC
from tierlab.meta import Meta as Meta

__all__ = ["FolderTierBase", "HomeTierBase", "NotebookTierBase", "Project", "TierABC", "TierGuiProtocol"]
