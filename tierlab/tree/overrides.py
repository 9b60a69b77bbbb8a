"""Telling whether the user's code has replaced a member of a level. Where it has not, there are quicker ways."""

from collections.abc import Callable
from typing import Literal, TypeVar

Role = Literal["tier", "notebook", "sample", "data set"]
T = TypeVar("T", bound=type)

_MEMBERS = "name folder file meta_file highlights_file _parent_folder exists iter_siblings __iter__ setup_files"
_stock: dict[Role, dict[str, object]] = {}


def _member(cls: type, name: str) -> object:
    found = getattr(cls, name, None)
    return getattr(found, "__func__", found)


def stock(role: Role) -> Callable[[T], T]:
    """Notes one of tierlab's own classes as it is defined, since users replace members on those too."""

    def note(cls: T) -> T:
        _stock[role] = {name: _member(cls, name) for name in _MEMBERS.split()}
        return cls

    return note


def is_stock(cls: type, role: Role, *members: str) -> bool:
    """Whether the class has these members just as tierlab's own class of that role came with them."""
    return all(_member(cls, name) is _stock[role][name] for name in members)
