"""The default hierarchy: Home, work package, experiment, sample, data set."""

import os
import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any, Self

from tierlab.core import filenames, listing
from tierlab.core.bases import FolderTierBase, HomeTierBase, NotebookTierBase
from tierlab.core.tier import TierABC
from tierlab.core.tiermeta import editing
from tierlab.errors import InvalidNameError, TierExistsError
from tierlab.storage import files


def _techniques(folder: Path) -> list[str]:
    return sorted(name for name in files.list_folders(folder) if name[0] not in "._")


class Home(HomeTierBase):
    pretty_type = "Home"


class WorkPackage(NotebookTierBase):
    pretty_type = "WorkPackage"
    short_type = "wp"
    name_part_template = "WP{}"

    @property
    def exps(self) -> list[Any]:
        return list(self)


class Experiment(NotebookTierBase):
    pretty_type = "Experiment"
    short_type = "exp"
    name_part_template = ".{}"

    @property
    def smpls(self) -> list[Any]:
        return list(self)

    @property
    def techniques(self) -> list[str]:
        """The sub-folders that hold its samples' data sets."""
        return _techniques(self.folder)

    def setup_technique(self, name: str) -> None:
        if fault := "is empty" if not name else filenames.id_fault(name) or DataSet.id_fault(name):
            raise InvalidNameError(f"The technique {name!r} {fault}. Choose another name.")
        with editing(self), files.explaining_read_only(self.folder):
            if filenames.folded(name) in map(filenames.folded, files.list_names(self.folder)):
                raise TierExistsError(f"{self.name} already has {name!r} in its folder. Choose another name.")
            (self.folder / name).mkdir(parents=True)


class Sample(NotebookTierBase):
    """It has no folder of its own, and uses its experiment's."""

    pretty_type = "Sample"  # No short_type: a subclass that Cassini knows as "Film" keeps its meta in .flms.
    name_part_template = "{}"
    id_regex = r"([^0-9^-][^-]*)"

    @property
    def folder(self) -> Path:
        return files.joined(self.parent.folder)

    @property
    def datasets(self) -> list[Any]:
        return list(self)


class DataSet(FolderTierBase):
    """One sample's files from one technique, in `<experiment folder>/<technique>/<sample id>`."""

    pretty_type = "DataSet"
    short_type = "dset"
    name_part_template = "-{}"
    id_regex = r"(.+)"

    @property
    def folder(self) -> Path:
        return Path(self.parent.folder, self.id, self.parent.id)

    @classmethod
    def iter_siblings(cls, parent: Any) -> Iterator[Self]:
        return cls._among(parent, _techniques(parent.folder))

    @classmethod
    def _among(cls, parent: TierABC, techniques: list[str]) -> Iterator[Self]:
        ids = (technique for technique in techniques if re.fullmatch(cls.id_regex, technique))
        return (dataset for dataset in listing.children_with_ids(cls, parent, ids) if dataset.exists())

    @staticmethod
    def id_fault(identifier: str) -> str | None:
        return "starts with a dot or an underscore, and such folders are not listed" if identifier[0] in "._" else None

    def __iter__(self) -> Iterator[os.DirEntry[str]]:
        with os.scandir(self.folder) as entries:
            return iter(list(entries))

    def __fspath__(self) -> str:
        return os.fspath(self.folder)


DEFAULT_TIERS: list[type[TierABC]] = [Home, WorkPackage, Experiment, Sample, DataSet]
