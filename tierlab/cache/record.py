"""A record: a tier plus parameters, and the outputs of the stages run on it."""

import dataclasses
import os
from collections.abc import Mapping
from functools import cached_property
from typing import Any, Generic, TypeVar

from tierlab import env
from tierlab.cache.fingerprint import Fingerprint
from tierlab.cache.manager import manager_for, script_name
from tierlab.cache.running import Key, Running
from tierlab.cache.state import ALL_NAMES, State
from tierlab.tracing import watching
from tierlab.tracing.digests import digest_of
from tierlab.tracing.files import make_folder
from tierlab.tracing.places import Places
from tierlab.tracing.reads import Reads

AnyPath = TypeVar("AnyPath", bound=str | os.PathLike[str])
T = TypeVar("T")
_NOT_IN_KEY = ("name", "overwrite")
_OWN = frozenset({"params", "manager", "state", "stage_cachers", "_tier", "_call", "_declared", "_number"})
_OWN |= {"_output", "_stages", "_error"}
OUTPUT, STAGES, ERROR = "record.output", "record.stages", "record.error"


def fields_of(params: Any) -> Mapping[str, Any]:
    if params is None:
        return {}
    if hasattr(type(params), "__dataclass_fields__"):
        declared = {field.name: getattr(params, field.name, None) for field in dataclasses.fields(params)}
        # Attributes set afterwards count too, but not the value that a cached property leaves behind.
        return declared | {
            name: value
            for name, value in getattr(params, "__dict__", {}).items()
            if not isinstance(getattr(type(params), name, None), cached_property)
        }
    if isinstance(params, Mapping):
        return params
    raise TypeError(f"Parameters must be a dict or an instance of a dataclass, not {params!r}.")


class _FromUpstream(Generic[T]):
    """An attribute that earlier stages fill, and so an input of any stage that reads it."""

    def __set_name__(self, owner: type, name: str) -> None:
        self._stored, self._label = f"_{name}", f"record.{name}"

    def __get__(self, record: "Record | None", owner: type | None = None) -> T:
        if record is None:
            return self  # type: ignore[return-value]
        record.state.on_read(self._label)
        value: T = getattr(record, self._stored)
        return value

    def __set__(self, record: "Record", value: T) -> None:
        setattr(record, self._stored, value)


class Record:
    """What stages run on. With no `tier` it takes the one that `project.env` bound, if there is one.

    `params` is a dict or an instance of a dataclass. Raises `TypeError` if it is neither, or `tier` is no tier.
    """

    output = _FromUpstream[Any]()
    stages = _FromUpstream[list[str]]()
    # What stopped this record in `run_over`.
    error = _FromUpstream[BaseException | None]()

    def __init__(self, tier: Any = None, params: Any = None) -> None:
        if tier is None:
            tier = env.o
        elif not hasattr(tier, "project"):
            raise TypeError(
                f"A record's first argument is a tier, such as project['WP1.1a'], not {tier!r}. "
                "Give parameters as Record(params=...)."
            )
        fields_of(params)
        project = env.project if tier is None else tier.project
        folder = os.getcwd() if project is None else os.fspath(project.project_folder)
        self._tier = tier
        self.params = params
        self.manager = manager_for(folder, script_name() if tier is None else tier.name)
        self.state = State()
        self._stages: list[str] = []
        self._output: Any = None
        self.stage_cachers: list[Any] | None = None
        self._error: BaseException | None = None
        self._call: Running | None = None
        self._declared: list[str] = []
        self._number = self.manager._run.records
        self.manager._run.records += 1

    def __repr__(self) -> str:
        failure = f", failed: {self._error!r}" if self._error else ""
        return f"<Record of {self.manager.experiment_name}, stages {self._stages}{failure}>"

    @property
    def tier(self) -> Any:
        """The tier that the record is for, or None."""
        if self._call:
            self._call.uses_tier = True
        return self._tier

    def get_hash(self) -> str:
        """The key: a digest of what the parameters hold now. It stays fixed while a stage runs."""
        return self._key().hash

    def get_path(
        self,
        obj_name: str,
        subdir: str | os.PathLike[str] | None = None,
        prefix: str | None = None,
        stage_name: str | None = None,
        track: bool = True,
    ) -> str:
        """A path in the cache for a file of the running or the last stage. Its folder is made."""
        stage = stage_name or self._stage_name()
        path = os.path.join(self.manager.cache_path, subdir or "", self._file_name(obj_name, prefix, stage))
        make_folder(os.path.dirname(path))
        self._gave(path, stage, track)
        return path

    def get_dir(
        self,
        dir_name_suffix: str,
        subdir: str | os.PathLike[str] | None = None,
        prefix: str | None = None,
        stage_name: str | None = None,
        track: bool = True,
    ) -> str:
        """As `get_path`, and make a folder there."""
        path = self.get_path(dir_name_suffix, subdir, prefix, stage_name, track)
        make_folder(path)
        return path

    def depends_on(self, path: AnyPath) -> AnyPath:
        """Make the running stage depend on a file, or on all that is in a folder. Gives `path` back.

        This is for readers that do not open files through Python. Outside a cached stage, it holds for
        each stage that runs on this record from then on.
        """
        given: str | os.PathLike[str] = path
        with watching.Unwatched() as watchers:
            readers = [watcher for watcher in watchers if isinstance(watcher, Reads)]
            if self._call and self._call.reads and self._call.reads not in readers:  # Called from another thread.
                readers.append(self._call.reads)
            for reads in readers:
                reads.depend_on(os.fspath(given))
        if not readers:
            self._declared.append(os.path.abspath(given))
        return path

    @property
    def _places(self) -> Places:
        return self.manager._run.places

    def _carried(self) -> dict[str, Any]:
        """All that earlier stages left here, under the names by which a read of it is noted."""
        attributes = {ALL_NAMES: self.state, OUTPUT: self._output, STAGES: self._stages, ERROR: self._error}
        return self.state.stored() | attributes

    def _added(self) -> dict[str, Any]:
        """The attributes that the user's code put on this record."""
        attributes = vars(self)
        if _OWN.issuperset(attributes):
            return {}
        return {name: attributes[name] for name in sorted(attributes.keys() - _OWN)}

    def _key(self) -> Key:
        if self._call and self._call.key:
            return self._call.key
        digests = {}
        for name, value in fields_of(self.params).items():
            if name not in _NOT_IN_KEY:
                digests[str(name)], opaque = Fingerprint.of_value(value, self._places)
                if opaque:
                    raise TypeError(
                        f"The parameter {name!r} holds a {opaque[0]}, whose content cannot be compared between runs. "
                        "Give plain data instead, such as a list or a path."
                    )
        return Key(digest_of(repr(sorted(digests.items()))), digests)

    def _stage_name(self) -> str:
        if self._call:
            return self._call.name
        return self._stages[-1] if self._stages else ""

    def _file_name(self, name: str, prefix: str | None, stage: str, key: str | None = None) -> str:
        return f"{self.manager.experiment_name if prefix is None else prefix}_{key or self.get_hash()}_{stage}_{name}"

    def _gave(self, path: str, stage: str, track: bool) -> None:
        """Note a path of the naming scheme that the user's code may now write to."""
        if self._call:
            if stage == self._call.name:
                self._call.note_side_path(os.path.abspath(path), track)
        elif track and (store := self.manager._store()):
            store.copy_later(os.path.abspath(path), self.manager.cache_path)

    def _overwrites(self, stage: str) -> bool:
        stages = self.manager.overwrite_stages or ()
        named = stage == stages if isinstance(stages, str) else stage in stages
        return bool(named or self.manager.overwrite or fields_of(self.params).get("overwrite"))

    def _cache_identity(self) -> object:
        return "record", self.manager.experiment_name, self.get_hash(), self.state.stored(), self._output, self._added()
