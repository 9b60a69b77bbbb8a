"""The work of `run_over` for one tier: how it is packed, and what a worker does with it."""

import importlib
import logging
import os
import pickle
import sys
import threading
import traceback
import warnings
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path
from types import FunctionType, ModuleType
from typing import Any, NamedTuple

import cloudpickle

from tierlab import Project, env
from tierlab.cache import bytecode
from tierlab.cache.call import code_of, sent_code
from tierlab.cache.errors import WorkerError
from tierlab.cache.fingerprint import Fingerprint
from tierlab.cache.manager import Manager
from tierlab.cache.record import Record
from tierlab.cache.staleness import known_tallies
from tierlab.cache.state import Lazy, State
from tierlab.tracing.origins import is_library_file, is_user_module
from tierlab.tracing.watching import Unwatched

Stages = Sequence[Callable[..., Any]]
_preparing = threading.RLock()
_home_folders: list[str] = []


@dataclass
class Job:
    """The stages and all that they need, the same for each tier of a project."""

    working_folder: str
    import_paths: list[str]
    code_without_layout: dict[str, str]
    # For each stage, the digests of its parts, and which of those the worker gets by importing them.
    code: list[dict[str, str]]
    imported: list[list[str]]
    modules: set[str]
    # The project, which goes first because loading it lets the rest be imported.
    project: bytes
    payload: bytes


@dataclass
class Outcome:
    state: State = field(default_factory=State)
    stages: list[str] = field(default_factory=list)
    output: Any = None
    error: BaseException | None = None
    # The worker's copy of the user's modules is not the sender's, in these parts.
    different_code: list[str] = field(default_factory=list)
    log: list[tuple[int, str]] = field(default_factory=list)
    warnings: list[tuple[type[Warning], str]] = field(default_factory=list)


def _code_of_stage(stage: Callable[..., Any], record: Record) -> tuple[Callable[..., Any], Fingerprint]:
    definition = getattr(stage, "_stage", None)
    function, cachers = (definition.function, definition.cachers or ()) if definition else (stage, ())
    return function, code_of(function, cachers, record)


def _can_be_imported(name: str) -> bool:
    """Whether a new process would find the module, which it does not for one that was loaded from a path."""
    top = name.partition(".")[0]
    return top != "__main__" and any(finder.find_spec(top, None) for finder in sys.meta_path)


def _is_known_by_name(code: FunctionType | type) -> bool:
    return getattr(sys.modules.get(code.__module__), code.__qualname__, None) is code


def _way_to_make(project: Project) -> Callable[[], Project]:
    """A worker runs the project's file to get it, unless that file is the very script that is sending the work."""
    script = getattr(sys.modules["__main__"], "__file__", None)
    if project.source_file is None or (script and project.source_file == Path(script).resolve()):
        return partial(Project, project.hierarchy, project.project_folder)
    return partial(pickle.loads, cloudpickle.dumps(project))


def pack(stages: Stages, record: Record) -> Job:
    walks = [_code_of_stage(stage, record)[1] for stage in stages]
    everything = Fingerprint(record._places)
    everything.digest([list(stages), record.params, type(record.params)])
    walks_and_all = [*walks, everything.finish()]
    homes = {home for walk in walks_and_all for home in walk.homes.values() if home}
    importable = set(filter(_can_be_imported, homes))
    by_value = [code for walk in walks_and_all for code in walk.user_code if code.__module__ not in importable]
    with ExitStack() as stack:
        for name in (homes - importable - {"__main__"}) & sys.modules.keys():
            cloudpickle.register_pickle_by_value(sys.modules[name])
            stack.callback(cloudpickle.unregister_pickle_by_value, sys.modules[name])
        named = [code for code in by_value if _is_known_by_name(code)]
        try:
            project = cloudpickle.dumps(_way_to_make(record._tier.project))
            payload = cloudpickle.dumps((list(stages), record.params, named, env.o))
        except Exception as error:
            raise WorkerError(
                f"The stages cannot be sent to other processes ({error}). Open files and connections inside "
                "the stage that uses them, or give workers=1 to run in this process."
            ) from error
    return Job(
        os.getcwd(),
        [path for path in map(os.path.abspath, sys.path) if not is_library_file(path)],
        dict(bytecode.without_layout),
        [walk.parts for walk in walks],
        [
            [label for label, home in walk.homes.items() if home in importable and label not in known_tallies]
            for walk in walks
        ],
        importable,
        project,
        payload,
    )


def work(job: Job, tier_and_run: bytes) -> bytes:
    """Runs on a worker. What goes in and out is pickled here, so that a failure to do so is one tier's alone."""
    outcome = Outcome()
    # Unwatched, or a stage in another thread would take the files read here for its own inputs.
    with Unwatched(), _like_the_sender(job), _collecting_messages(outcome):
        record = None
        try:
            stages, record, functions, outcome.different_code = _unpack_current(job, tier_and_run)
            if not outcome.different_code:
                token = sent_code.set(dict(zip(functions, job.code, strict=True)))
                try:
                    for stage in stages:
                        stage(record)
                finally:
                    sent_code.reset(token)
        except (Exception, SystemExit) as error:
            outcome.error = _portable(error)
        if record is not None:
            outcome.state, outcome.stages, outcome.output = record.state, record.stages, record.output
            for value in record.state.stored().values():
                if isinstance(value, Lazy) and value.cacher:
                    value.cacher.record = None  # The sender binds it to its own record.
    try:
        return bytes(cloudpickle.dumps(outcome))
    except Exception as error:
        failure = WorkerError(f"The outputs cannot be sent back ({error}). Make those that cannot be pickled Lazy.")
        return pickle.dumps(Outcome(stages=outcome.stages, error=outcome.error or failure))


class _Unpacked(NamedTuple):
    stages: Stages
    record: Record
    functions: list[Callable[..., Any]]
    different_code: list[str]


def _unpack_current(job: Job, tier_and_run: bytes) -> _Unpacked:
    """A long-lived worker may have imported the user's modules before they were edited. Then it imports them again."""
    with _preparing:
        with suppress(AttributeError, ImportError):
            unpacked = _unpack(job, tier_and_run)
            if not unpacked.different_code:
                return unpacked
        _forget(job.modules)
        return _unpack(job, tier_and_run)


def _unpack(job: Job, tier_and_run: bytes) -> _Unpacked:
    pickle.loads(job.project)()
    tier, experiment_name, run = pickle.loads(tier_and_run)
    stages, params, named, env.o = pickle.loads(job.payload)
    for code in named:
        # A saved pickle names its classes, and a later session finds them in the notebook by those names.
        setattr(sys.modules.setdefault(code.__module__, ModuleType(code.__module__)), code.__qualname__, code)
    record = Record(tier, params)
    record.manager = Manager(run, experiment_name)
    found = [_code_of_stage(stage, record) for stage in stages]
    different = [
        label
        for (_, mine), theirs, imported in zip(found, job.code, job.imported, strict=True)
        for label in imported
        if mine.parts.get(label) != theirs[label]
    ]
    return _Unpacked(stages, record, [function for function, _ in found], different)


def _forget(modules: set[str]) -> None:
    for name in modules & sys.modules.keys():
        if is_user_module(sys.modules[name]):
            del sys.modules[name]
    env.project = None
    importlib.invalidate_caches()


@contextmanager
def _like_the_sender(job: Job) -> Iterator[None]:
    """Relative paths and imports must mean what they do for the sender. The last thread out restores the folder."""
    with _preparing:
        sys.path[:0] = [path for path in job.import_paths if path not in sys.path]
        bytecode.without_layout.update(job.code_without_layout)
        _home_folders.append(_home_folders[0] if _home_folders else os.getcwd())
        with suppress(OSError):  # Only the project has to be shared.
            os.chdir(job.working_folder)
    try:
        yield
    finally:
        with _preparing, suppress(OSError):
            home = _home_folders.pop()
            if not _home_folders:
                os.chdir(home)


@contextmanager
def _collecting_messages(outcome: Outcome) -> Iterator[None]:
    """A worker's own output is out of sight, so what the cache has to say goes back with the result."""
    thread = threading.get_ident()

    def keep(line: logging.LogRecord) -> bool:
        if line.thread == thread:
            outcome.log.append((line.levelno, line.getMessage()))
        return line.thread != thread

    log = logging.getLogger("tierlab.cache")
    log.addFilter(keep)
    try:
        with warnings.catch_warnings(record=True) as caught:
            yield
    finally:
        log.removeFilter(keep)
    outcome.warnings = [(warning.category, str(warning.message)) for warning in caught]


def _portable(error: BaseException) -> BaseException:
    """The error with its traceback as a note, or a stand-in for one that does not survive pickling."""
    trace = "".join(traceback.format_exception(error))
    try:
        pickle.loads(cloudpickle.dumps(error))
    except Exception:
        error = WorkerError(f"{type(error).__name__}: {error}")
    error.add_note(f"On the worker:\n{trace}")
    return error
