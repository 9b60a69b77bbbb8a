"""A lab notebook inside JupyterLab: a research project as a tree of tiers, kept in plain files."""

from tierlab.core import FolderTierBase, HomeTierBase, NotebookTierBase, Project, TierABC
from tierlab.core.defaults import DEFAULT_TIERS, DataSet, Experiment, Home, Sample, WorkPackage
from tierlab.core.environment import env

__version__ = "0.1.0"

__all__ = [
    "DEFAULT_TIERS",
    "DataSet",
    "Experiment",
    "FolderTierBase",
    "Home",
    "HomeTierBase",
    "NotebookTierBase",
    "Project",
    "Sample",
    "TierABC",
    "WorkPackage",
    "env",
]


def _jupyter_labextension_paths() -> list[dict[str, str]]:
    return [{"src": "labextension", "dest": "tierlab"}]


def _jupyter_server_extension_points() -> list[dict[str, str]]:
    return [{"module": "tierlab.server"}]
