"""The settings that the records of one run share."""

import os
import sys
import time
from dataclasses import dataclass, field
from functools import cache
from typing import TYPE_CHECKING, Any, Generic, TypeVar

from tierlab.cache.places import Places

if TYPE_CHECKING:
    from tierlab.cache.store import FullStore

T = TypeVar("T")


def timestamp() -> str:
    return time.strftime("%Y-%m-%d-T%H%M%S")


def script_name() -> str:
    """The name of the running script or notebook, which stands in for a tier's."""
    notebook = os.environ.get("JPY_SESSION_NAME") if "ipykernel" in sys.modules else None
    folder, name = os.path.split(notebook or (sys.argv[0] if sys.argv else ""))
    name = os.path.basename(folder) if name == "__main__.py" else os.path.splitext(name)[0]
    return "interactive" if name in ("", "-", "-c", "ipykernel_launcher") else name


@dataclass
class Run:
    """One process's work on one project."""

    places: Places
    overwrite: bool = False
    overwrite_stages: list[str] = field(default_factory=list)
    store_full: bool = False
    started: str = field(default_factory=timestamp)
    store: "FullStore | None" = None
    records: int = 0


class _RunSetting(Generic[T]):
    def __set_name__(self, owner: type, name: str) -> None:
        self._name = name

    def __get__(self, manager: "Manager", owner: type | None = None) -> T:
        value: T = getattr(manager._run, self._name)
        return value

    def __set__(self, manager: "Manager", value: T) -> None:
        setattr(manager._run, self._name, value)


class Manager:
    """`experiment_name` is the tier's. Every other setting holds for all of a project's records in this process."""

    overwrite = _RunSetting[bool]()
    overwrite_stages = _RunSetting[list[str]]()
    store_full = _RunSetting[bool]()

    def __init__(self, run: Run, experiment_name: str) -> None:
        self._run = run
        self.experiment_name = experiment_name

    @property
    def cache_path(self) -> str:
        return self._run.places.cache

    @cache_path.setter
    def cache_path(self, path: str | os.PathLike[str]) -> None:
        self._run.places = self._run.places._replace(cache=os.path.abspath(path))

    def _store(self) -> "FullStore | None":
        """The run's full store, made on first use; None while `store_full` is off."""
        if not self.store_full:
            return None
        if self._run.store is None:
            from tierlab.cache.store import FullStore

            self._run.store = FullStore(self._run.places.project, self._run_info())
        return self._run.store

    def _run_info(self) -> dict[str, Any]:
        store = self._run.store if self.store_full else None
        return {
            "reference": store and store.info["reference"],
            "experiment_name": self.experiment_name,
            "run_number": store and store.info["run_number"],
            "timestamp": self._run.started,
            "full_store": self.store_full,
            "python": sys.version.partition(" ")[0],
        }


@cache
def _run_in(folder: str) -> Run:
    return Run(Places(folder, os.path.join(folder, "cache")))


@cache
def manager_for(folder: str, experiment_name: str) -> Manager:
    return Manager(_run_in(os.path.abspath(folder)), experiment_name)
