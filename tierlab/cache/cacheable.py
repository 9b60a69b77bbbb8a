"""The base class of all cachers."""

import functools
import json
import os
import reprlib
from collections.abc import Callable, Mapping
from typing import Any

from tierlab.cache.by_hand import is_current, saving
from tierlab.cache.manager import timestamp
from tierlab.cache.record import Record, fields_of
from tierlab.tracing import provenance
from tierlab.tracing.files import SIDECAR, make_folder, read_sidecar, write_text


class Cacheable:
    """Saves and loads one value. A subclass supplies `save` and `load`, which use `get_path()`.

    `path_override` replaces the naming scheme; with a record it is a template. `track=False` keeps
    the files out of the full store.
    """

    # Whether the value is a path or a list of paths, and stands for what they hold.
    _is_reference = False
    _written_by_stage = False
    # The suffixes that `save` is known to write beside the main file.
    _other_suffixes: tuple[str, ...] = ()
    # While a stage computes: told of each new path, which it may refuse.
    _on_new_path: Callable[[str], None] | None = None
    # Set on a stage's own copy: the key that it was made under.
    _key: str | None = None
    _saving = False
    # While a stage looks for a hit: whether the result is current, and its sidecar, so that each is read once.
    _looked_up: tuple[bool, dict[str, Any] | None] | None = None

    def __init__(
        self,
        path_override: str | os.PathLike[str] | None = None,
        name: str | None = None,
        subdir: str | os.PathLike[str] | None = None,
        prefix: str | None = None,
        extension: str | None = None,
        record: Record | None = None,
        track: bool = True,
    ) -> None:
        self.path_override = path_override
        self.name = name
        self.subdir = subdir
        self.prefix = prefix
        self.extension = extension
        self.record = record
        self.track = track
        self.stage: str | None = None
        self.cache_paths: list[str] = []
        self.metadata: dict[str, Any] | None = None
        self.extra_metadata: dict[str, Any] = {}
        if record is not None:
            Cacheable.collect_metadata(self)  # A subclass's version may need what its own `__init__` has yet to set.

    def __init_subclass__(cls, **kwargs: Any) -> None:
        super().__init_subclass__(**kwargs)
        if "save" in vars(cls):
            cls.save = _accounted_for(cls.save)  # type: ignore[method-assign]

    def save(self, obj: Any) -> Any:
        """Write `obj` to `get_path()`, and give that path. Raises `NotImplementedError` until a subclass has it."""
        raise NotImplementedError(f"{type(self).__name__} must define save(self, obj).")

    def load(self) -> Any:
        """Give the value that was saved. Raises `NotImplementedError` unless a subclass defines it."""
        raise NotImplementedError(f"{type(self).__name__} must define load(self).")

    def get_path(self, suffix: str | None = None) -> str:
        """Where to save. `suffix` takes the place of the extension, for a cacher with several files.

        Raises `RuntimeError` if the cacher has neither a path of its own nor a record and a name.
        """
        extension = self.extension or ""
        if self.path_override is None:
            path = self._scheme_path() + (extension if suffix is None else suffix)
        else:
            path = self._override_path()
            if suffix is not None:
                path = path.rstrip("/" + os.sep).removesuffix(extension) + suffix
        if path not in self.cache_paths and self.record is not None:
            make_folder(os.path.dirname(path))
        return self._give(path)

    def get_dir(self, suffix: str | None = None) -> str:
        """Make a folder to save in, with `suffix` after its name, and give its path."""
        path = (self._scheme_path() if self.path_override is None else self._override_path()) + (suffix or "")
        make_folder(path)
        return self._give(path)

    def check(self) -> bool:
        """Whether there is a whole and current value to load. With no record, whether the file exists."""
        if not os.path.exists(self.get_path()):
            return False
        if self._looked_up:
            return self._looked_up[0]
        if self.record is None:
            return True
        return is_current(self, self.record)

    def set_record(self, record: Record) -> None:
        """Tie the cacher to `record`, which then decides its path, and collect its metadata."""
        self.record = record
        self.collect_metadata()

    def collect_metadata(self) -> None:
        """Fill `metadata` in from the record: its stage, parameters and run. Raises `RuntimeError` with no record."""
        record = self.record
        if record is None:
            raise RuntimeError("This cacher has no record to describe. Call set_record(record) first.")
        params = fields_of(record.params)
        label = params.get("name")
        self.metadata = {
            "artifact_generated": timestamp(),
            "params_hash": self._key or record.get_hash(),
            "params_name": label,
            "record_name": f"Record {record._number} ({label})",
            "stage": self._stage_name(record),
            "artifact_name": self.name,
            "cacher_type": str(type(self)),
            "record_prior_stages": record._stages[:-1] if record._call else list(record._stages),
            "prior_records": [],
            "params": described(params),
            "extra": self.extra_metadata,
            "manager_run_info": record.manager._run_info(),
            "preview": None,
        }

    def save_metadata(self) -> None:
        """Write `metadata`, with `extra_metadata` in it, to the sidecar beside the saved value."""
        if self.metadata is None and self.record is not None:
            self.collect_metadata()
        self.metadata = (self.metadata or {}) | {"extra": self.extra_metadata}
        write_text(self.get_path(SIDECAR), json.dumps(self.metadata, indent=2, default=_as_json, skipkeys=True))

    def load_metadata(self) -> dict[str, Any] | None:
        """Read the sidecar, if there is one, into `metadata` and `extra_metadata`. Gives `metadata`."""
        sidecar = self._looked_up[1] if self._looked_up else read_sidecar(self.get_path(SIDECAR))
        if sidecar:
            self.metadata = sidecar
            extra = sidecar.get("extra")
            self.extra_metadata = extra if isinstance(extra, dict) else {}
        return self.metadata

    def _as_loaded(self, saved: Any) -> Any:
        """What a hit would give for the value just saved, so that a stage gives the same on both runs."""
        return saved

    def _accepts_any_file(self) -> bool:
        """Whether a file that is there is a hit, however it was made."""
        return False

    def _record_as(self, made: provenance.Provenance) -> None:
        if self.metadata is None:
            self.collect_metadata()
        self.metadata = (self.metadata or {}) | {provenance.KEY: made}
        self.save_metadata()

    def _describe(self, value: Any) -> None:
        try:
            text = str(value) if isinstance(value, str) or hasattr(value, "shape") else reprlib.repr(value)
            size = f" shape: {value.shape}" if hasattr(value, "shape") else ""
            size = size or (f" len: {len(value)}" if hasattr(value, "__len__") else "")
        except Exception:  # A value that cannot be shown is still worth saving.
            text = size = ""
        preview = f"({type(value).__name__}) {text[:30]}{'...' if len(text) > 30 else ''}{size}"
        self.metadata = (self.metadata or {}) | {"preview": preview, "artifact_generated": timestamp()}

    def _give(self, path: str) -> str:
        if path not in self.cache_paths:
            if self._on_new_path:
                self._on_new_path(path)
            self.cache_paths.append(path)
            if self.record is not None and self._key is None and self.path_override is None:
                self.record._gave(path, self._stage_name(self.record), self.track)
        return path

    def _stage_name(self, record: Record) -> str:
        return self.stage or record._stage_name()

    def _scheme_name(self, record: Record) -> str:
        name = str(self.name).removesuffix(self.extension or "")
        return record._file_name(name, self.prefix, self._stage_name(record), self._key)

    def _scheme_path(self) -> str:
        if self.record is None or self.name is None:
            raise RuntimeError(
                f"This {type(self).__name__} has no path. Give it one as its first argument, or a record and a name."
            )
        folder = self.record.manager.cache_path
        return f"{os.path.join(folder, self.subdir) if self.subdir else folder}{os.sep}{self._scheme_name(self.record)}"

    def _override_path(self) -> str:
        template, record = os.fspath(self.path_override or ""), self.record
        if record is None or ("{" not in template and "}" not in template):
            return template
        try:
            return template.format(
                hash=self._key or record.get_hash(),
                cache=record.manager.cache_path,
                experiment=record.manager.experiment_name,
                stage=self._stage_name(record),
                name=self.name,
                params=_Attributes(record.params) if isinstance(record.params, Mapping) else record.params,
                artifact_filename=self._scheme_name(record) + (self.extension or ""),
            )
        except (KeyError, AttributeError, IndexError, ValueError) as error:
            raise ValueError(
                f"The path {template!r} cannot be filled in ({error}). It may use {{hash}}, {{cache}}, {{experiment}}, "
                "{stage}, {name}, {params.X} and {artifact_filename}. Double a brace that is meant as it stands."
            ) from error


class _Attributes:
    """Lets a template say `{params.X}` of a dict."""

    def __init__(self, items: Mapping[str, Any]) -> None:
        self.__items = items

    def __getitem__(self, name: str) -> Any:
        value = self.__items[name]
        return _Attributes(value) if isinstance(value, Mapping) else value

    __getattr__ = __getitem__


def described(params: Mapping[str, Any]) -> dict[str, str]:
    return {
        str(name): str(value) if name == "name" else repr(value)
        for name, value in params.items()
        if name != "overwrite"
    }


def _as_json(value: Any) -> Any:
    if isinstance(value, type):
        return value.__name__
    return value.tolist() if hasattr(value, "tolist") else str(value)


def _accounted_for(save: Callable[..., Any]) -> Callable[..., Any]:
    """Give a `save` that is called by hand what a stage gives its own: a folder, and a note of whether it finished."""

    @functools.wraps(save)
    def accounted_save(self: Cacheable, *args: Any, **kwargs: Any) -> Any:
        if self._saving or self._key is not None or (self.path_override is None and self.name is None):
            return save(self, *args, **kwargs)
        self._saving = True
        try:
            if self.record is None:
                make_folder(os.path.dirname(self.path_override or ""))
                return save(self, *args, **kwargs)
            with saving(self, self.record):
                return save(self, *args, **kwargs)
        finally:
            self._saving = False

    return accounted_save
