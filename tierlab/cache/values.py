"""Digests of values by their content, the same in every process and wherever the project lies."""

import copyreg
import enum
import gc
import hashlib
import io
import os
import struct
import sys
import threading
from collections import defaultdict, deque
from collections.abc import ItemsView, Iterable, Iterator, KeysView, ValuesView
from functools import cached_property, partial
from pathlib import PurePath
from types import FunctionType, MappingProxyType, MethodType, ModuleType
from typing import Any

from tierlab.core import Project, TierABC
from tierlab.meta import Meta, MetaAttr
from tierlab.tracing.origins import is_user_class
from tierlab.tracing.places import Places

_NUMBERS = frozenset({int, float, bool, complex, type(None)})
# These hold nothing that a result depends on.
_STATELESS = (type(threading.Lock()), type(threading.RLock()), threading.local)


def loaded_class(module: str, name: str) -> Any:
    """A class for `isinstance`, without importing its module: until that is loaded, it has no instances."""
    return getattr(sys.modules.get(module), name, ())


def own_attributes(value: object) -> dict[str, Any]:
    """Without the docstring that a decorator copies from its function."""
    return {name: item for name, item in vars(value).items() if name != "__doc__"}


def container_settings(value: object) -> dict[str, Any]:
    """What a container holds beside its members."""
    kind = type(value)
    if kind.__module__ == "builtins" or not isinstance(value, dict | list | set | frozenset | deque):
        return {}
    settings: dict[str, Any] = {}
    if isinstance(value, defaultdict):
        settings["default_factory"] = value.default_factory
    elif isinstance(value, deque):
        settings["maxlen"] = value.maxlen
    # A class that says how it is pickled has said which of its attributes count.
    is_mine = kind.__module__ == "collections" or is_user_class(kind)
    if is_mine and getattr(kind, "__getstate__", None) is object.__getstate__:
        state: Any = value.__getstate__()
        for attributes in state if isinstance(state, tuple) else (state,):  # A pair if it has slots.
            settings |= attributes or {}
    return settings


def _joined(tag: str, digests: Iterable[bytes]) -> bytes:
    return b"#" + hashlib.sha256(b"%s:%s" % (tag.encode(), b"".join(digests))).digest()


def _text(tag: bytes, text: str) -> bytes:
    data = text.encode("utf-8", "surrogatepass")
    return b"%s%d:%s" % (tag, len(data), data)


class ValueHasher:
    """Hashes data. A subclass says what stands for a function, a class and a module.

    A pickle's bytes would not do: they vary with the order of sets, the layout of arrays and which objects are shared.
    """

    def __init__(self, places: Places) -> None:
        self.places = places
        # The types of the values whose content could not be seen, such as generators and connections.
        self.opaque: list[str] = []
        # The callable objects that wrap a function.
        self.wrappers: list[Any] = []
        self._done: dict[int, tuple[object, bytes]] = {}

    def digest(self, value: object) -> str:
        try:
            return hashlib.sha256(self._hash(value)).hexdigest()[:32]
        except RecursionError:
            self.opaque.append(f"deeply nested {type(value).__name__}")
            return "opaque"

    def _code_stand_in(self, value: FunctionType | type | ModuleType) -> object:
        raise NotImplementedError

    def _hash(self, value: Any) -> bytes:
        kind = type(value)
        if kind is str:
            return _text(b"s", self.places.shorten(value) if os.sep in value[:3] else value)
        if kind in _NUMBERS:
            return _text(b"n", hex(value) if kind is int else repr(value))
        done = self._done.get(id(value))
        if done is None:
            self._done[id(value)] = (value, b"cycle")  # Holding the value keeps its id from being used again.
            done = self._done[id(value)] = (value, self._hash_compound(value, kind))
        return done[1]

    def _hash_compound(self, value: Any, kind: type) -> bytes:
        if kind is list or kind is tuple:
            if len(value) > 16 and _NUMBERS.issuperset(map(type, value)):
                return _joined(kind.__name__, [repr(value).encode()])
            return _joined(kind.__name__, map(self._hash, value))
        if kind is MappingProxyType:  # No attribute gives the mapping behind it, which may have defaults.
            return self._hash(gc.get_referents(value)[0])
        if kind is dict:
            return _joined("dict", [self._hash(part) for item in list(value.items()) for part in item])
        if isinstance(value, set | frozenset):
            own = [self._hash((kind, container_settings(value)))] if is_user_class(kind) else []
            return _joined(kind.__name__, own + sorted(map(self._hash, value)))
        if kind is bytes or kind is bytearray:
            return _joined("bytes", [hashlib.sha256(value).digest()])
        if isinstance(value, FunctionType | type | ModuleType):
            return _joined("code", [self._hash(self._code_stand_in(value))])
        if kind is loaded_class("numpy", "ndarray") or kind is loaded_class("numpy", "memmap"):
            return self._hash_array(value)
        try:
            stand_in = self._stand_in(value, kind)
        except RecursionError:
            raise
        except Exception:  # Pickling runs any object's own code, which refuses in its own way.
            self.opaque.append(kind.__name__)
            stand_in = (kind, getattr(value, "__dict__", None))
        return _joined("object", [self._hash(stand_in)])

    def _hash_array(self, array: Any) -> bytes:
        if array.dtype.hasobject or array.dtype.names:
            content = self._hash(array.tolist())
        else:
            content = hashlib.sha256(array.ravel().view("u1") if array.nbytes else b"").digest()
        return _joined(f"array {array.dtype} {array.shape}", [content])

    def _stand_in(self, value: Any, kind: Any) -> object:
        """Plainer values that say all there is to say about `value`."""
        if hasattr(kind, "_cache_identity"):
            return value._cache_identity()
        if isinstance(value, PurePath):
            return "path", self.places.shorten(str(value)).replace(os.sep, "/")
        if isinstance(value, enum.Enum):
            return kind, value.name, value.value
        if isinstance(value, MethodType):
            return value.__func__, value.__self__
        if isinstance(value, property):
            return value.fget, value.fset, value.fdel
        if isinstance(value, cached_property):
            return value.func
        if isinstance(value, staticmethod | classmethod):
            return kind, value.__func__
        if isinstance(value, _STATELESS) or _is_of_the_process(value):
            return "stateless"
        if isinstance(value, KeysView | ValuesView | ItemsView):
            return kind.__name__, list(value)
        if isinstance(value, io.BytesIO | io.StringIO):
            return kind, value.getvalue()
        if isinstance(value, struct.Struct):
            return kind, value.format
        if isinstance(value, partial):
            return kind, value.func, value.args, value.keywords
        if found := _numpy_stand_in(value):
            return found
        if callable(value) and "__wrapped__" in getattr(value, "__dict__", ()):
            self.wrappers.append(value)
            return kind, own_attributes(value) if is_user_class(kind) else value.__wrapped__
        return _tierlab_stand_in(value) or _pandas_stand_in(value) or _reduced(value)


def _is_of_the_process(value: object) -> bool:
    """These differ in each process, and come along with an import: `scipy.stats.norm` holds numpy's generator."""
    generators = (loaded_class("random", "_inst"), loaded_class("numpy.random.mtrand", "_rand"))
    return any(value is each for each in (sys.stdout, sys.stderr, os.environ, *generators))


def _numpy_stand_in(value: Any) -> object:
    if isinstance(value, loaded_class("numpy", "vectorize")):
        return type(value), value.pyfunc, value.otypes, value.excluded, value.signature
    if isinstance(value, loaded_class("numpy", "ufunc")):  # One from `frompyfunc` has no attribute for its function.
        return value.__name__, [held for held in gc.get_referents(value) if isinstance(held, FunctionType)]
    if isinstance(value, loaded_class("numpy", "ndarray")) and is_user_class(type(value)):
        return _reduced(value), getattr(value, "__dict__", None)
    return None


def _tierlab_stand_in(value: Any) -> object:
    """Tiers and their meta are known by name. The fields that a stage reads are followed one by one."""
    if isinstance(value, TierABC):
        return "tier", value.name
    if isinstance(value, Project):
        return "project"
    if isinstance(value, Meta):
        return "meta", value.file
    if isinstance(value, MetaAttr):
        return "field", value.name, value.default, value.post_get, value.pre_set
    return None


def _pandas_stand_in(value: Any) -> object:
    if isinstance(value, loaded_class("pandas", "DataFrame")):
        return type(value), value.columns, value.index, value.attrs, [_column(column) for _, column in value.items()]
    if isinstance(value, loaded_class("pandas", "Series")):
        return type(value), value.name, value.index, value.attrs, _column(value)
    if isinstance(value, loaded_class("pandas", "Index")):
        return "index", list(value.names), [_column(value.get_level_values(level)) for level in range(value.nlevels)]
    return None


def _column(column: Any) -> object:
    dtype = column.dtype
    if isinstance(dtype, loaded_class("numpy", "dtype")):
        return column.to_numpy()
    if dtype.name == "category":
        return dtype.categories, dtype.ordered, column.array.codes
    return str(dtype), column.array.asi8 if hasattr(column.array, "asi8") else column.tolist()


def _reduced(value: Any) -> object:
    reducer: Any = copyreg.dispatch_table.get(type(value))
    recipe = reducer(value) if reducer else value.__reduce_ex__(4)
    if isinstance(recipe, str):
        return type(value), recipe
    parts = [list(part) if index > 2 and isinstance(part, Iterator) else part for index, part in enumerate(recipe)]
    settings = container_settings(value)  # The recipes of `Counter` and `defaultdict` leave out attributes.
    return (parts, settings) if settings else parts
