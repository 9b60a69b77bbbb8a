"""Your own modules in numbered folders, with each notebook tied to the version that it was written for."""

import importlib
import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from types import ModuleType
from typing import Any

from packaging.version import InvalidVersion, Version

from tierlab.core import NotebookTierBase, Project
from tierlab.meta import MetaAttr
from tierlab.storage import files

__all__ = ["extend_project"]

_FIRST_VERSION = "0.1.0"

# The modules of versions that are not in use, by the version's folder.
_put_aside: dict[Path, dict[str, ModuleType]] = {}


def extend_project(project: Project, cas_lib_dir: str | os.PathLike[str] = "cas_lib") -> Project:
    """Give each notebook tier `cas_lib()` and a private field `cas_lib_version`.

    `cas_lib_dir` is the folder of the numbered versions, from the project's folder. Gives `project` back.
    """

    def make_first_version(project: Project) -> None:
        library = project.project_folder / cas_lib_dir
        if not _versions(library):
            (library / _FIRST_VERSION).mkdir(parents=True, exist_ok=True)

    @contextmanager
    def cas_lib(tier: Any, version: str | Version | None = None) -> Iterator[None]:
        """Inside the block, import from the tier's version, or from the one given. The first use pins the newest."""
        wanted = tier.cas_lib_version if version is None else _parse(version)
        found, folder = _choose(tier.project.project_folder / cas_lib_dir, wanted)
        if wanted is None:
            tier.cas_lib_version = found
        with _importing_from(folder):
            yield

    project.__before_setup_files__.append(make_first_version)
    level: Any
    for level in project.hierarchy:
        if issubclass(level, NotebookTierBase):
            level.cas_lib = cas_lib
            level.cas_lib_version = MetaAttr(str, Version, _parse, _stored, cas_field="private")
    return project


def _parse(version: str | Version) -> Version:
    try:
        return Version(str(version))
    except InvalidVersion:
        raise ValueError(f"{version!r} is no version of the library. Write it like {_FIRST_VERSION!r}.") from None


def _stored(version: str | Version | None) -> str | None:
    """Always three numbers, which is the only form that Cassini reads too."""
    return None if version is None else "{0.major}.{0.minor}.{0.micro}".format(_parse(version))


def _versions(library: Path) -> dict[Version, Path]:
    found = {}
    for name in sorted(files.list_folders(library)):
        try:
            found[Version(name)] = library / name
        except InvalidVersion:
            continue
    return found


def _choose(library: Path, wanted: Version | None) -> tuple[Version, Path]:
    versions = _versions(library)
    fitting = [one for one in versions if wanted is None or (one.major, one.minor) == (wanted.major, wanted.minor)]
    if not fitting:
        needed = f"{wanted.major}.{wanted.minor}.0" if wanted else _FIRST_VERSION
        present = ", ".join(versions[one].name for one in sorted(versions)) or "none"
        raise FileNotFoundError(
            f"There is no version like {needed} in {library}, which has: {present}. "
            "Make that folder, or set the tier's cas_lib_version to one that is there."
        )
    return max(fitting), versions[max(fitting)]


def _switch_to(folder: Path) -> None:
    """Put aside the modules of the library's other versions, and bring back those of this one."""
    prefix = f"{folder.parent}{os.sep}"
    owners = {}
    for name, module in list(sys.modules.items()):
        members = getattr(module, "__dict__", {})
        # A folder with no __init__.py gives a module with no file.
        place = members.get("__file__") or next(iter(getattr(members.get("__path__"), "_path", ())), None)
        if isinstance(place, str) and place.startswith(prefix):
            owners[name] = folder.parent / place[len(prefix) :].partition(os.sep)[0]
    others = set(_versions(folder.parent).values()) - {folder}
    for name, owner in owners.items():
        if owner in others:
            _put_aside.setdefault(owner, {})[name] = sys.modules.pop(name)
    sys.modules.update(_put_aside.pop(folder, {}))
    importlib.invalidate_caches()


@contextmanager
def _importing_from(folder: Path) -> Iterator[None]:
    """Modules stay loaded after the block, so that their objects can be pickled and their packages import more."""
    outer = next((one for one in _versions(folder.parent).values() if str(one) in sys.path), None)
    if outer:
        sys.path.remove(str(outer))
    _switch_to(folder)
    sys.path.insert(0, str(folder))
    try:
        yield
    finally:
        if str(folder) in sys.path:
            sys.path.remove(str(folder))
        if outer:
            _switch_to(outer)
            sys.path.insert(0, str(outer))
