"""The default hierarchy: Home, work package, experiment, sample, data set."""

import os
from collections.abc import Iterator
from pathlib import Path
from typing import Any, Self

from tierlab.core.bases import FolderTierBase, HomeTierBase, NotebookTierBase
from tierlab.core.tier import Tier, TierABC
from tierlab.errors import TierNotFoundError
from tierlab.storage import files, movelog
from tierlab.tree import listing, presence
from tierlab.tree.overrides import stock


class Home(HomeTierBase):
    """The root of the default hierarchy. Its folder is `WorkPackages`."""

    pretty_type = "Home"


class WorkPackage(NotebookTierBase):
    """A line of work, with a name such as `WP1`."""

    pretty_type = "WorkPackage"
    short_type = "wp"
    name_part_template = "WP{}"

    @property
    def exps(self) -> list[Tier]:
        """Its experiments, in order."""
        return list(self)


class Experiment(NotebookTierBase):
    """A series of samples, with a name such as `WP1.2`."""

    pretty_type = "Experiment"
    short_type = "exp"
    name_part_template = ".{}"

    @property
    def smpls(self) -> list[Tier]:
        """Its samples, in order."""
        return list(self)

    @property
    def techniques(self) -> list[str]:
        """The names of the sub-folders that hold its samples' data sets."""
        return listing.techniques_in(self.folder)

    def setup_technique(self, name: str) -> None:
        """Make the folder for the data sets of a technique, such as `"XRD"`.

        Raises `TierExistsError` if it is there already, and `InvalidNameError` if a folder cannot have that name.
        """
        from tierlab.editing import create

        create.add_technique(self, name)


@stock("sample")
class Sample(NotebookTierBase):
    """One thing that was made or measured, with a name such as `WP1.2c`."""

    pretty_type = "Sample"  # No short_type: a subclass that Cassini knows as "Film" keeps its meta in .flms.
    name_part_template = "{}"
    id_regex = r"([^0-9^-][^-]*)"

    @property
    def folder(self) -> Path:
        """Its experiment's folder: a sample has none of its own."""
        return files.joined(self.parent.folder)

    @property
    def datasets(self) -> list[Tier]:
        """Its data sets, in order."""
        return list(self)


@stock("data set")
class DataSet(FolderTierBase):
    """One sample's files from one technique, with a name such as `WP1.2c-XRD`.

    It can be used as a path, and iterating over it gives its files as `os.scandir` does.
    """

    pretty_type = "DataSet"
    short_type = "dset"
    name_part_template = "-{}"
    id_regex = r"(.+)"

    _holds_data = True

    @property
    def folder(self) -> Path:
        """The path `<experiment folder>/<technique>/<sample id>`. It raises if that is another tier's now."""
        folder, log = Path(self.parent.folder, self.id, self.parent.id), movelog.glance(self.project.extras)
        if presence.has_left(self, log) and files.is_folder(folder):
            raise presence.gone(self, presence.whereabouts(self, log))
        return folder

    def exists(self) -> bool:
        """Whether its folder is there, and is still its own."""
        try:
            return super().exists()
        except TierNotFoundError:
            return False

    @classmethod
    def iter_siblings(cls, parent: Any) -> Iterator[Self]:
        """The data sets of the sample `parent`, in order."""
        log = movelog.look(parent.project.extras, quick=True)
        return listing.data_sets(cls, parent, listing.techniques_in(parent.folder), log)

    def __iter__(self) -> Iterator[os.DirEntry[str]]:  # type: ignore[override]
        presence.require_not_gone(self)
        with os.scandir(self.folder) as entries:
            return iter(list(entries))

    def __fspath__(self) -> str:
        return os.fspath(self.folder)


DEFAULT_TIERS: list[type[TierABC]] = [Home, WorkPackage, Experiment, Sample, DataSet]
