"""`Meta`, a dictionary kept in a JSON file."""

import copy
import os
import time
from collections.abc import Callable, ItemsView, Iterator, KeysView, Mapping, Sequence, ValuesView
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import TYPE_CHECKING, Any, Generic, TypeVar

from tierlab.meta import reads, tracked
from tierlab.meta.content import MAX_SIZE, Texts, edited, encode, entries_in, values_in
from tierlab.meta.errors import MetaValidationError
from tierlab.meta.schema import NO_FIELDS, Schema
from tierlab.storage import distant, extras, files

if TYPE_CHECKING:
    from tierlab.meta.model import MetaCache

T = TypeVar("T")


class _UnlessAField(Generic[T]):
    """A method of `Meta` that came after people had fields of its name. As an attribute, such a field wins."""

    def __init__(self, method: Callable[["Meta"], T]) -> None:
        self._method, self.__doc__ = method, method.__doc__

    def __get__(self, meta: "Meta | None", owner: type | None = None) -> Callable[[], T] | Any:
        name = self._method.__name__
        if meta is not None and (name in meta._schema.declared or name in meta):
            return meta[name]
        return self._method.__get__(meta, owner)


class Meta:
    """Fields are items or attributes. Each read sees the file as it is now, and each change is written at once.

    A list or dict that is read from it saves itself when it is changed. Copy it to work on it freely.

    `file` is the JSON file, and `model` a `MetaCache` that declares types. `meta[key]` raises `KeyError` for a key
    that is neither stored nor declared. A refused value or a damaged file raises `MetaValidationError`.

    >>> meta = project["WP1.1a"].meta
    >>> meta["runs"] = [1, 2]
    >>> meta.runs.append(3)
    >>> meta["runs"]
    [1, 2, 3]
    """

    _file: Path
    _own_schema = NO_FIELDS
    _data: bytes | None = None
    _stored: dict[str, Any] | None = None
    _read_at = 0.0

    # For how many seconds a read may answer from memory. Raise it for tight loops on a slow drive.
    timeout: float = 0

    def __init__(self, file: str | os.PathLike[str], model: "type[MetaCache] | None" = None) -> None:
        self._file = file if isinstance(file, Path) else Path(file)
        if model is not None:
            self._own_schema = Schema(model=model)

    @classmethod
    def build_meta_model(cls, wrapped_cls: type) -> "type[MetaCache]":
        """A pydantic model with a field for each `MetaAttr` of `wrapped_cls`, inherited ones included."""
        return Schema(wrapped_cls).model

    @classmethod
    def create_meta(cls, path: str | os.PathLike[str], owner: object) -> "Meta":
        """A `Meta` on the file at `path`, with the fields that `owner`, a class or its object, declares."""
        model = getattr(owner, "meta_model", None)
        return Meta(path, model or cls.build_meta_model(owner if isinstance(owner, type) else type(owner)))

    @property
    def file(self) -> Path:
        """The path of the JSON file."""
        return self._file

    @property
    def model(self) -> "type[MetaCache]":
        """The pydantic model that its declared fields are checked with."""
        return self._schema.model

    @property
    def age(self) -> float:
        """Seconds since the file was last read."""
        return time.time() - self._read_at

    def fetch(self) -> "MetaCache":
        """Read the file, check all of it, and give it as a model. Changing that does not change the file.

        Raises `MetaValidationError` if the file is damaged or any value is not valid.
        """
        stored = self._read(None, force=True)
        instance: Any
        instance, reasons, error = self._schema.load(stored)
        if reasons:
            raise MetaValidationError(error, self.file, reasons)
        if instance.model_extra is not None:
            instance.model_extra.update(
                copy.deepcopy({k: v for k, v in stored.items() if k not in self._schema.declared})
            )
        return instance  # type: ignore[no-any-return]

    def refresh(self) -> None:
        """`fetch`, unless the last read is younger than `timeout`."""
        if self.age >= self.timeout:
            self.fetch()

    def write(self) -> None:
        """Make the file if there is none. Changes never wait for this: they are written as they are made."""
        self._change({})

    def keys(self) -> KeysView[str]:
        """The keys that are stored, without declared fields that are unset."""
        return self._read(None).keys()

    @_UnlessAField
    def items(self) -> ItemsView[str, Any]:
        """Each stored key with its value. If there is a field called `items`, `meta.items` is that field.

        >>> dict(project["WP1.1a"].meta.items())["solvent"]
        'water'
        """
        return {key: self[key] for key in self.keys()}.items()

    @_UnlessAField
    def values(self) -> ValuesView[Any]:
        """The stored values, in the order of `keys()`. If there is a field called `values`, `meta.values` is that."""
        return {key: self[key] for key in self.keys()}.values()

    def get(self, key: str, default: Any = None) -> Any:
        """The value under `key`, or `default` if that is neither stored nor declared.

        Raises `MetaValidationError` if the file is damaged or this value is not valid.
        """
        try:
            return self[key]
        except KeyError:
            return default

    def update(self, values: "Mapping[str, Any] | Meta | Sequence[tuple[str, Any]]" = (), /, **more: Any) -> None:
        """Set several fields in one write. If one is refused, it raises `MetaValidationError` and none is set.

        >>> meta = project["WP1.1a"].meta
        >>> meta.update({"mass (mg)": 12.5}, solvent="DMF")
        >>> meta["mass (mg)"], meta.get("solvent"), meta.get("colour", "unknown")
        (12.5, 'DMF', 'unknown')
        """
        self._change(self._schema.to_texts(dict(values, **more), self.file))

    def __getitem__(self, key: str) -> Any:
        stored, schema = self._read(key), self._schema
        if key in schema.declared:
            value = schema.value(key, stored, self.file)
        elif key in stored:
            value = stored[key]
        else:
            raise KeyError(key)
        return value if value is None or isinstance(value, str | int | float) else self._saving_itself(key, value)

    def __setitem__(self, key: str, value: Any) -> None:
        self.update({key: value})

    def __delitem__(self, key: str) -> None:
        if key not in self._schema.declared and key not in self._read(key, force=True):
            raise KeyError(key)
        self._change({key: None})

    def __contains__(self, key: object) -> bool:
        return isinstance(key, str) and key in self._read(key)

    def __iter__(self) -> Iterator[str]:
        return iter(self.keys())

    def __getattr__(self, name: str) -> Any:
        if not name.startswith("_"):
            try:
                return self[name]
            except KeyError:
                pass
        raise AttributeError(f"There is no field {name!r}.")

    def __setattr__(self, name: str, value: Any) -> None:
        if name.startswith("_") or name == "timeout":
            cls: type = type(self)
            own = _own_attributes(cls)
            if own is not None and name not in own:
                raise AttributeError(f"{name!r} would not be saved. For a field of that name, use meta[{name!r}].")
            super().__setattr__(name, value)
        elif hasattr(type(self), name) and not isinstance(vars(Meta).get(name), _UnlessAField):
            raise AttributeError(f"{name!r} is part of Meta itself. For a field of that name, use meta[{name!r}].")
        else:
            self[name] = value

    def __delattr__(self, name: str) -> None:
        try:
            del self[name]
        except KeyError:
            raise AttributeError(f"There is no field {name!r}.") from None

    def __dir__(self) -> list[str]:
        return [*super().__dir__(), *filter(str.isidentifier, self._ipython_key_completions_())]

    def _ipython_key_completions_(self) -> list[str]:
        with suppress(ValueError, OSError):
            return list(dict.fromkeys([*self._schema.declared, *self.keys()]))
        return list(self._schema.declared)

    def __repr__(self) -> str:
        try:
            return f"<Meta {self._read(None)!r}>"
        except (ValueError, OSError) as error:
            return f"<Meta, unreadable: {error}>"

    # What follows is for tierlab's own modules. A tier's meta overrides some of it.

    @property
    def _schema(self) -> Schema:
        return self._own_schema

    def _load_bytes(self) -> bytes | None:
        return distant.read_bytes(self.file, MAX_SIZE)

    def _read(self, key: str | None, force: bool = False) -> dict[str, Any]:
        """The stored JSON values. Contents are compared, since two writes can share a size and a time."""
        if observer := reads.on_read.get():
            observer(self.file, key)
        if self._stored is None or force or not self.timeout or self.age >= self.timeout:
            data = self._load_bytes()
            if self._stored is None or data != self._data:
                self._stored = {} if data is None else values_in(data, self.file)
                self._data = data
            self._read_at = time.time()
        return self._stored

    def _change(self, changes: Texts, expected: Texts | None = None) -> None:
        """Store JSON text under each key, or remove it for None, provided that `expected` is what is there now."""
        with extras.lock_for(self.file):
            if (data := self._load_bytes()) is None:
                files.require_missing(self.file)
            edits, entries = edited(entries_in(data, self.file), changes, expected or {})
            if edits or data is None:
                self._schema.check_whole(entries, changes, self.file)
                files.write_atomic(self.file, encode(entries, self.file))
                self._stored = None

    def _saving_itself(self, key: str, value: Any) -> Any:
        data = self._data
        expected: dict[str, str | None] = {}

        def save() -> None:
            text = self._schema.to_texts({key: root}, self.file)
            self._change(text, expected or {key: entries_in(data, self.file).get(key)})
            expected.update(text)

        root = tracked.track(value, save)
        return root


@cache
def _own_attributes(cls: type) -> frozenset[str] | None:
    """None for a subclass of the user's, which may keep any private attribute."""
    if not cls.__module__.startswith("tierlab."):
        return None
    return frozenset(name for base in cls.__mro__ for name in (*vars(base), *getattr(base, "__annotations__", ())))
