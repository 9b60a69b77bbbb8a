"""Finding the project that a notebook belongs to, without running its file."""

import os
import sys
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import NamedTuple

from tierlab import loader
from tierlab.core import Project
from tierlab.errors import ProjectLoadError
from tierlab.storage.extras import PROJECT_FILE
from tierlab.tree import projectfile, trust
from tierlab.tree.environment import env


class Source(NamedTuple):
    folder: Path
    load: Callable[[], Project]


def _candidates(import_string: str | None) -> Iterator[tuple[Path, str]]:
    if where := import_string or next(filter(None, map(os.environ.get, projectfile.ENVIRONMENT_VARIABLES)), None):
        file, variable = projectfile.locate(where)
        yield file, variable
        if file.parent != Path.cwd().resolve():
            return
    else:
        file, variable = Path(PROJECT_FILE), "project"
    # A bare name is looked for above the notebook, and then as an import would.
    for folder in (Path.cwd(), *Path.cwd().parents, *map(Path, sys.path)):
        yield (folder / file.name).resolve(), variable


def _is_only_above(file: Path, import_string: str | None) -> bool:
    """Whether nobody chose this file: it is not named, and an import would not find it."""
    named = next(_candidates(import_string))[0]
    importable = (Path(entry).resolve() for entry in sys.path)
    return file != named and file.parent not in importable


def _load(file: Path, variable: str, import_string: str | None) -> Project:
    module = sys.modules.get(file.stem)
    if Path(getattr(module, "__file__", None) or "").resolve() == file:
        project = getattr(module, variable, None)
        if isinstance(project, Project):
            return project
    if _is_only_above(file, import_string):
        trust.confirm(file)
    return loader.load_project(f"{file}:{variable}")


def project_source(import_string: str | None) -> Source | None:
    known = env.project
    if import_string is None and known is not None and known.project_folder.is_dir():
        return Source(known.project_folder, lambda: known)
    found = next(((file, variable) for file, variable in _candidates(import_string) if file.is_file()), None)
    return Source(found[0].parent, lambda: _load(*found, import_string)) if found else None


def find_project(import_string: str | None = None) -> Project:
    """The project of this folder, file or `file:variable`; by default, the one that this notebook or script is in."""
    if source := project_source(import_string):
        return source.load()
    raise ProjectLoadError(f"{import_string or PROJECT_FILE} was not found. Give the path of the project's folder.")
