"""Follows a stage into all the functions, classes and constants of the user's that it uses."""

import sys
from collections import deque
from collections.abc import Iterable, Iterator, Mapping
from contextlib import suppress
from types import FunctionType, ModuleType, SimpleNamespace
from typing import Any

from tierlab.cache.bytecode import summarise
from tierlab.cache.values import ValueHasher, container_settings, own_attributes
from tierlab.core import TierABC
from tierlab.meta import MetaAttr
from tierlab.tracing.digests import digest_of
from tierlab.tracing.origins import is_user_class, is_user_function, is_user_module, user_module
from tierlab.tracing.places import Places

# Parts a name from one of its keys or attributes in a label.
MEMBER = "›"
_MOST_MEMBERS = 64
# An enumeration's members, and the layout of a ctypes structure.
_DEFINING = ("_member_map_", "_fields_", "_pack_")
_PLAIN = (str, bytes, int, float, type(None))
_LOOKS_UP_BY_NAME = frozenset({"getattr", "vars"})
# Methods of parameters and tiers that code uses without naming them.
_IMPLIED = ("__call__", "__getitem__", "__missing__", "__getattr__", "__iter__", "__len__", "__truediv__", "__str__")
_CODE_HOLDERS = (FunctionType, staticmethod, classmethod, property)


class Fingerprint(ValueHasher):
    """A digest for each named thing that is reached, so that a recompute can say which of them changed."""

    def __init__(self, places: Places) -> None:
        super().__init__(places)
        self.parts: dict[str, str] = {}
        # The size of each part that could be a counter or a log: an integer's value, a container's length.
        self.sizes: dict[str, int] = {}
        # The module that each part came from.
        self.homes: dict[str, str] = {}
        self.user_code: list[FunctionType | type] = []
        self._labels: dict[int, str] = {}
        self._waiting: deque[Any] = deque()
        self._taken: set[tuple[int, str]] = set()
        # Modules, and the classes of tiers and parameters, count only for the members that the code mentions.
        self._namespaces: dict[int, ModuleType | type] = {}
        self._mentioned: set[str] = set(_IMPLIED)
        self._any_member = False

    def add(self, name: str, value: object, home: str = "") -> None:
        """Make `value` a part. A small dict or object gets a part for each member."""
        members = _members(value)
        label = self._claim(name, home)
        self.parts[label] = self.digest(value if members is None else (type(value), list(members)))
        if type(value) is int:
            self.sizes[label] = value
        elif members is not None or isinstance(value, list | set | dict | deque):
            self.sizes[label] = len(value if members is None else members)  # type: ignore[arg-type]
            self._add_settings(label, value, home)
        for key, member in (members or {}).items():
            self._add_member(label, key, member, home)

    def add_by_mention(self, classes: Iterable[type]) -> None:
        for cls in classes:
            for base in cls.__mro__[:-1]:
                self._namespaces.setdefault(id(base), base)

    def may_use(self, attribute: str) -> bool:
        return self._any_member or attribute in self._mentioned

    def finish(self) -> "Fingerprint":
        while self._waiting or self._namespaces:
            while self._waiting:
                code = self._waiting.popleft()
                (self._follow_class if isinstance(code, type) else self._follow_function)(code)
            known = len(self.parts)
            for namespace in list(self._namespaces.values()):
                self._follow_namespace(namespace)
            if len(self.parts) == known:
                break
        return self

    @classmethod
    def of_value(cls, value: object, places: Places) -> tuple[str, list[str]]:
        """One digest for a value and the code in it, and the types in it whose content cannot be seen."""
        walk = cls(places)
        digest = walk.digest(value)
        opaque = list(walk.opaque)
        if walk._waiting or walk._namespaces:
            walk._any_member = bool(walk._namespaces)
            digest = digest_of(repr((digest, walk.finish().parts)))
        return digest, opaque

    def _claim(self, name: str, home: str) -> str:
        label, count = name, 1
        while label in self.parts:
            count += 1
            label = f"{name}#{count}"
        self.parts[label], self.homes[label] = "", home
        return label

    def _add_member(self, owner: str, key: object, value: object, home: str) -> None:
        label = self._add_part(owner, key, value, home)
        self._add_settings(label, value, home)

    def _add_settings(self, owner: str, container: object, home: str) -> None:
        """These are parts of their own, so that they count even if the container grows and is taken for a log."""
        for name, value in container_settings(container).items():
            self._add_part(owner, name, value, home)

    def _add_part(self, owner: str, key: object, value: object, home: str) -> str:
        label = self._claim(f"{owner}{MEMBER}{key}", home)
        self.parts[label] = self.digest(value)
        if type(value) is int:
            self.sizes[label] = value
        elif isinstance(value, list | set | dict | deque):
            self.sizes[label] = len(value)
        return label

    def _code_stand_in(self, value: FunctionType | type | ModuleType) -> object:
        if isinstance(value, ModuleType):
            if is_user_module(value):
                self._namespaces.setdefault(id(value), value)
            return value.__name__
        if isinstance(value, type):
            if issubclass(value, TierABC):
                self.add_by_mention([value])
                return value.__qualname__
            if not is_user_class(value):
                return value.__module__, value.__qualname__
            name = f"class {value.__name__}"
        elif is_user_function(value):
            name = f"{value.__code__.co_name}()"
        else:
            return _library_function(value)
        self._labels[id(value)] = self._claim(name, value.__module__)
        self._waiting.append(value)
        self.user_code.append(value)
        return self._labels[id(value)]

    def _follow_function(self, function: FunctionType) -> None:
        code, scope = summarise(function.__code__), function.__globals__
        home = scope.get("__name__", "")
        self._mentioned |= code.attributes
        self._any_member |= not _LOOKS_UP_BY_NAME.isdisjoint(code.globals)
        # Where a written-out path points matters too: in a copy of the project, it still points to the original.
        extras = (function.__defaults__, function.__kwdefaults__, code.absolute_paths, vars(function))
        self.parts[self._labels[id(function)]] = code.digest + (self.digest(extras) if any(extras) else "")
        for name, value in _closure(function):
            self.add(name, value, home)
        for name in code.globals:
            if name in scope and name != "__name__":
                self._take(scope, name, home)
        for name, taken in code.imports:
            if module := user_module(name, scope.get("__package__")):
                for member in taken:
                    if hasattr(module, "__path__") and not hasattr(module, member):
                        user_module(f"{module.__name__}.{member}", None)
                for imported in (module, sys.modules.get(module.__name__.partition(".")[0], module)):
                    self._namespaces.setdefault(id(imported), imported)

    def _take(self, scope: Mapping[str, Any], name: str, home: str) -> None:
        if (id(scope), name) not in self._taken:
            self._taken.add((id(scope), name))
            self.add(name, scope[name], home)

    def _follow_class(self, cls: type) -> None:
        label = self._labels[id(cls)]
        fields = {
            name: (field.annotation, field.default, field.default_factory, field.metadata)
            for name, field in vars(cls).get("__pydantic_fields__", {}).items()
        }
        self.parts[label] = self.digest((cls.__bases__, type(cls), vars(cls).get("__match_args__"), fields))
        for name, value in sorted(vars(cls).items()):
            if name in _DEFINING or not _is_bookkeeping(name, value):
                self._add_member(label, name, value, cls.__module__)

    def _follow_namespace(self, namespace: ModuleType | type) -> None:
        members = vars(namespace)
        if isinstance(namespace, ModuleType):
            names = list(members) if self._any_member else self._mentioned.intersection(members)
            for name in sorted(names):
                if not name.startswith("__"):
                    self._take(members, name, namespace.__name__)
            return
        for name in sorted(self._mentioned.intersection(members)):
            value = members[name]
            if name in members.get("__dataclass_fields__", ()):
                continue  # The value of a parameter is in the key, whatever its default.
            if (id(namespace), name) in self._taken or name == "meta_model" or _is_bookkeeping(name, value):
                continue
            self._taken.add((id(namespace), name))
            function = value.fget if isinstance(value, property) else getattr(value, "__func__", value)
            if isinstance(function, FunctionType):
                mine = is_user_function(function)
            else:
                mine = isinstance(value, MetaAttr) or is_user_class(namespace)
            if mine:
                self._add_member(namespace.__name__, name, value, namespace.__module__)


def _is_bookkeeping(name: str, value: object) -> bool:
    """Whether Python or a base class put this in a class's namespace for its own use."""
    if name == "_abc_impl" or name.startswith("__annotate"):
        return True
    return name.startswith("_") and name.endswith("_") and not isinstance(value, _CODE_HOLDERS)


def _members(value: Any) -> Mapping[Any, object] | None:
    if isinstance(value, (*_PLAIN, FunctionType, ModuleType, type)):
        return None
    if isinstance(value, dict) and type(value).__module__ in ("builtins", "collections"):
        members = value
    elif type(value) is SimpleNamespace or _is_plain_user_object(value):
        members = own_attributes(value)
    else:
        return None
    simple = len(members) <= _MOST_MEMBERS and all(type(key) in (str, int) for key in members)
    return dict(members) if simple else None


def _is_plain_user_object(value: object) -> bool:
    bases = type(value).__mro__[:-1]
    is_plain = bool(bases) and all(is_user_class(base) and "__slots__" not in vars(base) for base in bases)
    return is_plain and hasattr(value, "__dict__")


def _closure(function: FunctionType) -> Iterator[tuple[str, object]]:
    for name, cell in zip(function.__code__.co_freevars, function.__closure__ or (), strict=True):
        with suppress(ValueError):  # The variable has no value yet.
            yield name, cell.cell_contents


def _library_function(function: FunctionType) -> object:
    """A library's function is known by name, but it may hold one of the user's, as a decorator's does."""
    held = [value for _, value in _closure(function)]
    if not hasattr(function, "__wrapped__"):
        return function.__module__, function.__qualname__, held
    settings = [value for value in held if isinstance(value, _PLAIN) or hasattr(type(value), "_cache_identity")]
    return function.__code__.co_qualname, function.__wrapped__, settings, getattr(function, "registry", None)
