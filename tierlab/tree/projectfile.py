"""Finding a project's Python file, and running it."""

import os
import sys
import types
from pathlib import Path
from typing import Any, TypeVar

from tierlab.errors import ProjectLoadError
from tierlab.storage.extras import PROJECT_FILE
from tierlab.tree import importpath, names, trust
from tierlab.tree.protocols import ProjectLike

P = TypeVar("P", bound=ProjectLike)

ENVIRONMENT_VARIABLES = ("TIERLAB_PROJECT", "CASSINI_PROJECT")
MIGRATE_ADVICE = "Run `tierlab migrate` in the project's folder: it changes the imports, and nothing else."


def nearest_project_file(start: Path) -> Path | None:
    """The project file in this folder, or the nearest above it."""
    start = start.resolve()
    return next(
        (folder / PROJECT_FILE for folder in (start, *start.parents) if (folder / PROJECT_FILE).is_file()), None
    )


def find_project_file(start: Path) -> Path | None:
    """The nearest, to be run. One from above is named, and raises `ProjectLoadError` if it is not trusted."""
    file = nearest_project_file(start)
    if file and file.parent != start.resolve():
        trust.confirm(file)
        print(f"Using {trust.shown(file)}.", file=sys.stderr)
    return file


def locate(where: str | os.PathLike[str]) -> tuple[Path, str]:
    """The file and the variable that a folder, a file or `file:variable` stands for."""
    text, variable = os.fspath(where), "project"
    head, _, tail = text.rpartition(":")
    if len(head) > 1 and tail.isidentifier() and not Path(text).exists():
        text, variable = head, tail
    path = Path(text).expanduser().resolve()
    if path.is_dir():
        return path / PROJECT_FILE, variable
    return (path.with_name(path.name + ".py") if not path.suffix and not path.exists() else path), variable


def _imports_cassini(source: bytes) -> int | None:
    """The first line that does."""
    import ast

    for node in ast.walk(ast.parse(source)):
        if isinstance(node, ast.Import | ast.ImportFrom):
            modules = [alias.name for alias in node.names] if isinstance(node, ast.Import) else [node.module or ""]
            if node.col_offset == 0 and any(module.partition(".")[0] == "cassini" for module in modules):
                return node.lineno
    return None


def _failure(file: Path, error: BaseException) -> ProjectLoadError:
    import traceback

    frames = [(Path(frame.filename), frame.lineno) for frame in traceback.extract_tb(error.__traceback__)]
    if isinstance(error, SyntaxError) and error.filename:
        frames.append((Path(error.filename), error.lineno))
    own = [frame for frame in frames if frame[0].is_relative_to(file.parent) and "site-packages" not in frame[0].parts]
    place, line = own[-1] if own else (file, None)
    cause = f"{type(error).__name__}: {error.msg if isinstance(error, SyntaxError) else error}"
    if isinstance(error, ImportError) and (error.name or "").partition(".")[0] == "cassini":
        cause = f"it imports cassini. {MIGRATE_ADVICE}"
    return ProjectLoadError(f"{place.name}{f', line {line}' if line else ''}: {cause}", place, line)


def run(where: str | os.PathLike[str], project_cls: type[P]) -> P:
    """Run the project's file afresh, as the module of its name, and give its project."""
    file, variable = locate(where)
    if not file.is_file():
        advice = (
            MIGRATE_ADVICE if (file.parent / "project.py").is_file() else "Run `tierlab init` to start a project there."
        )
        raise ProjectLoadError(f"There is no {file.name} in {file.parent}. {advice}", file)
    module = types.ModuleType(file.stem)
    module.__file__ = str(file)
    importpath.add(file.parent)
    previous, sys.modules[file.stem] = sys.modules.get(file.stem), module
    try:
        try:
            # Compiled from the source: a cached compilation misses an edit of the same size within one second.
            source = file.read_bytes()
            code = compile(source, file, "exec")
            if line := b"cassini" in source and _imports_cassini(source):
                raise ProjectLoadError(f"{file.name}, line {line}: it imports cassini. {MIGRATE_ADVICE}", file, line)
            exec(code, vars(module))
            project = vars(module).get(variable)
            if not isinstance(project, project_cls):
                example = f"{variable} = Project(DEFAULT_TIERS, __file__)"
                raise ProjectLoadError(f"{file.name} does not define `{variable}`. Add: {example}", file)
            names.check_hierarchy(project.hierarchy)
        except ProjectLoadError:
            raise
        except (Exception, SystemExit) as error:
            raise _failure(file, error) from error
    except ProjectLoadError:
        sys.modules.pop(file.stem, None)
        if previous is not None:
            sys.modules[file.stem] = previous
        raise
    project.source_file = file
    return project


def variable_of(project: ProjectLike) -> str | None:
    """The name that the project has in its source file, if it is a variable there."""
    for module in list(sys.modules.values()):
        file = vars(module).get("__file__") if isinstance(module, types.ModuleType) else None
        if file and project.source_file and Path(file).name == project.source_file.name:
            for name, value in vars(module).items():
                if value is project:
                    return name
    return None


def source_of(project: ProjectLike) -> str | None:
    """The `file:variable` that another process can run to get this project, if there is one."""
    file, variable = project.source_file, variable_of(project)
    is_script = file == Path(getattr(sys.modules["__main__"], "__file__", None) or "").resolve()
    # To run a script again would be to do all of its work again.
    return f"{file}:{variable}" if file and variable and not (is_script and file.name != PROJECT_FILE) else None


def calling_file() -> Path | None:
    """The innermost module that is being run."""
    frame: Any = sys._getframe()
    while frame and frame.f_code.co_name != "<module>":
        frame = frame.f_back
    file = frame.f_globals.get("__file__") if frame else None
    return Path(file).resolve() if file else None
