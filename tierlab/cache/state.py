"""A record's outputs, some of which may be on disk only."""

import os
from collections.abc import Callable
from typing import Any

from tierlab.tracing.files import SIDECAR, read_sidecar
from tierlab.tracing.provenance import provenance_in
from tierlab.tracing.watching import Unwatched

# Stands among the names that a stage read for the list of names itself.
ALL_NAMES = "record.state"


class Lazy:
    """An output that is kept on disk only, and loaded each time it is read.

    With `resolve=False`, `record.state` and later stages get this object, and call `load()` themselves.
    """

    def __init__(self, name: str, resolve: bool = True) -> None:
        self.name = name
        self.resolve = resolve
        self.cacher: Any = None
        self._digest: str | None = None

    def __repr__(self) -> str:
        return f"Lazy({self.name!r})"

    def __str__(self) -> str:
        return self.name

    def load(self) -> Any:
        """Give the value from disk. Raises `RuntimeError` if its stage has not run, or it was replaced since."""
        if self.cacher is None:
            raise RuntimeError(f"{self!r} has no value. Run its stage, and take it from record.state.")
        with Unwatched():  # A stage that loads it depends on its digest, not on its files.
            if self._digest is not None:
                made = provenance_in(read_sidecar(self.cacher.get_path(SIDECAR))) or {}
                if made.get("outputs", {}).get(self.name) != self._digest:
                    raise RuntimeError(
                        f"The saved value of {self.name!r} has been replaced or deleted since this record got it. "
                        f"Run the stage {self.cacher.stage!r} on this record again."
                    )
            self.cacher.load_metadata()
            return self.cacher.load()

    def _cache_identity(self) -> object:
        return "lazy", self._digest


def resolved(value: Any) -> Any:
    return value.load() if isinstance(value, Lazy) and value.resolve else value


def paths_in(value: Any) -> list[str]:
    """The paths that the value of a `PathRef` or `FileReferenceCacher` output names."""
    items = value if isinstance(value, list | tuple) else [value]
    return [os.path.abspath(item) for item in items if isinstance(item, str | os.PathLike)]


def _reading(method: str, values: bool) -> Any:
    """A method of `dict` whose answer tells which names there are, and perhaps their values."""

    def read(self: "State", *args: Any) -> Any:
        for name in (ALL_NAMES, *(self.stored() if values else ())):
            self.on_read(name)
        return getattr(dict, method)(self, *args)

    return read


class State(dict[str, Any]):
    """Outputs by name. Reading a lazy one loads it."""

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        # The outputs whose values are paths, and which stand for what those paths hold.
        self.references: set[str] = set()
        self.on_read: Callable[[str], None] = lambda name: None

    def __getitem__(self, name: str) -> Any:
        self.on_read(name)
        return resolved(super().__getitem__(name))

    def __contains__(self, name: object) -> bool:
        if isinstance(name, str):
            self.on_read(name)
        return super().__contains__(name)

    # Defining `__iter__` also makes `dict(state)` and `**state` go through `__getitem__`.
    __iter__ = _reading("__iter__", values=False)
    __reversed__ = _reading("__reversed__", values=False)
    __len__ = _reading("__len__", values=False)
    keys = _reading("keys", values=False)
    __eq__ = _reading("__eq__", values=True)
    __ne__ = _reading("__ne__", values=True)
    __or__ = _reading("__or__", values=True)
    __repr__ = _reading("__repr__", values=True)
    copy = _reading("copy", values=True)
    popitem = _reading("popitem", values=True)
    _stored_items = _reading("items", values=True)

    def __reduce__(self) -> tuple[Any, ...]:
        return State, (), {"references": self.references}, None, iter(self._stored_items())

    def pop(self, name: str, /, *default: Any) -> Any:
        self.on_read(name)
        return super().pop(name, *default)

    def setdefault(self, name: str, default: Any = None, /) -> Any:
        self.on_read(name)
        return super().setdefault(name, default)

    def get(self, name: str, default: Any = None) -> Any:
        return self[name] if name in self else default  # noqa: SIM401

    def values(self) -> Any:
        return dict(self).values()

    def items(self) -> Any:
        return dict(self).items()

    def stored(self) -> dict[str, Any]:
        """The outputs with no lazy one loaded."""
        return dict(super().items())
