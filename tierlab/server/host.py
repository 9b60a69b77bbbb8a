"""The project that a server has open, kept in step with its Python file."""

import importlib.util
import json
import os
import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import TYPE_CHECKING, Any

import platformdirs

import tierlab
from tierlab import loader
from tierlab.core import Project
from tierlab.core.pristine import PRISTINE, ClassState
from tierlab.errors import ProjectLoadError
from tierlab.storage import files
from tierlab.tree import importpath, projectfile

if TYPE_CHECKING:
    from tierlab.search.live import LiveIndex


class _Gate:
    """Many requests at once, or one reload: a reload changes the very classes that requests use."""

    def __init__(self) -> None:
        self._changed = threading.Condition()
        self._inside = 0
        self._closed = False

    @contextmanager
    def shared(self) -> Iterator[None]:
        with self._changed:
            self._changed.wait_for(lambda: not self._closed)
            self._inside += 1
        try:
            yield
        finally:
            with self._changed:
                self._inside -= 1
                self._changed.notify_all()

    @contextmanager
    def alone(self) -> Iterator[None]:
        with self._changed:
            self._changed.wait_for(lambda: not self._closed)
            self._closed = True
            self._changed.wait_for(lambda: not self._inside)
        try:
            yield
        finally:
            with self._changed:
                self._closed = False
                self._changed.notify_all()


class ProjectHost:
    """`project` is the last one that loaded, and `error` is why the file as it is now does not."""

    def __init__(self, on_change: Callable[[], None]) -> None:
        self.project: Project | None = None
        self.error: ProjectLoadError | None = None
        self.gate = _Gate()
        self.index: LiveIndex | None = None
        self.shares_with_kernels = True
        # Goes up with each request that may have changed a file.
        self.writes = 0
        self._on_change = on_change
        self._where: str | None = None
        self._sources: dict[Path, bytes | None] = {}

    @property
    def sources(self) -> list[Path]:
        """The project's file, and the user's modules beside it that it imports."""
        return list(self._sources)

    def open(self, where: str) -> None:
        """Run the project's file. Call this only because the user asked for it."""
        with self.gate.alone():
            file, variable = projectfile.locate(where)
            self._where = f"{file}:{variable}"
            importpath.put_last(file.parent)
            self._load()

    def adopt(self, project: Project) -> None:
        """Serve a project that is already made."""
        self.project = project
        if project.source_file and (variable := projectfile.variable_of(project)):
            self._where = f"{project.source_file}:{variable}"
            self._note_sources(project.source_file)
        self._share(project)

    def reload_if_edited(self) -> None:
        if self._is_edited():
            with self.gate.alone():
                if self._is_edited():
                    self._load()

    def _is_edited(self) -> bool:
        return any(_content(file) != content for file, content in self._sources.items())

    def _load(self) -> None:
        assert self._where
        file = projectfile.locate(self._where)[0]
        source = _content(file)
        # Users set attributes on tierlab's own classes. Starting from fresh ones is what makes a removed line count.
        in_use, old_modules = ClassState(), _own_modules(file.parent)
        for name, module in old_modules.items():
            del sys.modules[name]
            with suppress(OSError):  # A cached compilation misses an edit of the same size within one second.
                Path(importlib.util.cache_from_source(module.__file__)).unlink()
        importlib.invalidate_caches()
        PRISTINE.restore()
        try:
            self.project, self.error = loader.load_project(self._where), None
            self._sources = {}
            self._note_sources(file)
            self._share(self.project)
        except ProjectLoadError as error:
            self.error = error
            self._note_sources(file, *self._sources, *filter(None, [error.file]))
            in_use.restore()
            sys.modules.update(old_modules)
            tierlab.env.project = self.project
        self._sources[file] = source  # As it was before the run, in case it was saved again meanwhile.
        self._on_change()

    def _note_sources(self, file: Path, *more: Path) -> None:
        modules = [Path(module.__file__) for module in _own_modules(file.parent).values()]
        self._sources = {source: _content(source) for source in (file, *modules, *more)}

    def _share(self, project: Project) -> None:
        """Kernels inherit the server's environment, and must be able to import the project's file."""
        folder = str(project.source_file.parent if self._where and project.source_file else project.project_folder)
        paths = [path for path in os.environ.get("PYTHONPATH", "").split(os.pathsep) if path and path != folder]
        if self.shares_with_kernels:
            os.environ["PYTHONPATH"] = os.pathsep.join([folder, *paths])


def _content(file: Path) -> bytes | None:
    try:
        return files.read_bytes(file)
    except OSError:
        return None


def _own_modules(folder: Path) -> dict[str, Any]:
    """The user's modules that were imported from the project's folder. An environment kept there is not among them."""
    prefix = f"{folder}{os.sep}"
    return {
        name: module
        for name, module in list(sys.modules.items())
        if isinstance(file := getattr(module, "__dict__", {}).get("__file__"), str)
        and file.startswith(prefix)
        and file.endswith(".py")
        and file[len(prefix) :].partition(os.sep)[0].removesuffix(".py") == name.partition(".")[0] != "tierlab"
    }


def _answers_file() -> Path:
    return platformdirs.user_config_path("tierlab", appauthor=False) / "opened.json"


def _answers() -> dict[str, str]:
    with suppress(OSError, ValueError):
        if isinstance(answers := json.loads(_answers_file().read_bytes()), dict):
            return answers
    return {}


def remembered(root: Path) -> str | None:
    """The project that the user chose to open under this server root. It is kept outside any project."""
    where = _answers().get(str(root))
    return where if where and Path(where).is_file() else None


def remember(root: Path, file: Path) -> None:
    with suppress(OSError):  # With no home folder to write in, the user is asked again next time.
        _answers_file().parent.mkdir(parents=True, exist_ok=True)
        files.write_atomic(_answers_file(), json.dumps(_answers() | {str(root): str(file)}, indent=1).encode())
