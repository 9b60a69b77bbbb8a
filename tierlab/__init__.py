"""A lab notebook inside JupyterLab: a research project as a tree of tiers, kept in plain files."""

from tierlab import loader as _loader  # noqa: F401 - a project's pickle names it.
from tierlab.core import FolderTierBase, HomeTierBase, NotebookTierBase, Project, TierABC
from tierlab.core import TierBase as TierBase
from tierlab.core import pristine as _pristine  # noqa: F401 - it must be taken before the user changes any class.
from tierlab.core.defaults import DEFAULT_TIERS, DataSet, Experiment, Home, Sample, WorkPackage
from tierlab.tree.environment import env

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


def _jupyter_server_extension_points() -> list[dict[str, object]]:
    import importlib

    return [{"module": "tierlab.server", "app": importlib.import_module("tierlab.server.extension").TierlabApp}]
