"""tierlab's own classes as they were before the user's code set anything on them."""

from tierlab.core import defaults
from tierlab.core.bases import FolderTierBase, HomeTierBase, NotebookTierBase
from tierlab.core.gui import DefaultGui
from tierlab.core.project import Project
from tierlab.core.tier import TierABC

_CLASSES = (TierABC, FolderTierBase, HomeTierBase, NotebookTierBase, *defaults.DEFAULT_TIERS, DefaultGui, Project)


class ClassState:
    """Their attributes now, to be put back later."""

    def __init__(self) -> None:
        self._members = {cls: dict(vars(cls)) for cls in _CLASSES}
        self._default_tiers = list(defaults.DEFAULT_TIERS)

    def restore(self) -> None:
        defaults.DEFAULT_TIERS[:] = self._default_tiers
        for cls, members in self._members.items():
            for name in vars(cls).keys() - members.keys():
                delattr(cls, name)
            for name, member in members.items():
                if name not in vars(cls) or vars(cls)[name] is not member:
                    setattr(cls, name, member)


PRISTINE = ClassState()
