"""Lists, dicts and sets that save themselves, so that `meta['runs'].append(3)` is not lost."""

import copy
from collections.abc import Callable
from typing import Any, SupportsIndex

Save = Callable[[], None]

_CHANGING_METHODS: dict[type, str] = {
    list: "append extend insert remove pop clear sort reverse __setitem__ __delitem__ __iadd__ __imul__",
    dict: "pop popitem clear update setdefault __setitem__ __delitem__ __ior__",
    set: "add discard remove pop clear update difference_update intersection_update symmetric_difference_update "
    "__ior__ __iand__ __isub__ __ixor__",
}


def _saving(base: type, method: str) -> Callable[..., Any]:
    def change(self: Any, *args: Any, **kwargs: Any) -> Any:
        before = base(self)
        result = getattr(base, method)(self, *args, **kwargs)
        try:
            self._save()
        except BaseException:
            _refill(self, base, before)
            raise
        _track_items(self, base)
        # `setdefault('runs', []).append(1)` must get the list that saves, not the bare one.
        return self[args[0]] if method == "setdefault" else result

    return change


def _refill(container: Any, base: Any, items: Any) -> None:
    base.clear(container)
    (base.extend if base is list else base.update)(container, items)


def _track_items(container: Any, base: type) -> None:
    if base is list:
        _refill(container, base, [track(item, container._save) for item in container])
    elif base is dict:
        _refill(container, base, {key: track(item, container._save) for key, item in container.items()})


def _tracked_class(base: type) -> type:
    def reduce(self: Any, protocol: SupportsIndex) -> tuple[type, tuple[Any]]:
        return base, (base(self),)  # A copy or a pickle is an ordinary container.

    def set_attribute(self: Any, name: str, value: Any) -> None:
        if name != "_save":  # As in `meta.settings.gain = 3`, which would be lost.
            hint = f" For an entry, use [{name!r}]." if base is dict else ""
            raise AttributeError(f"A {base.__name__} cannot store the attribute {name!r}.{hint}")
        vars(self)[name] = value

    members: dict[str, Any] = {name: _saving(base, name) for name in _CHANGING_METHODS[base].split()}
    members |= {"_save": staticmethod(lambda: None), "__reduce_ex__": reduce, "__module__": __name__}
    members["__setattr__"] = set_attribute
    return type(base.__name__, (base,), members)


_TRACKED = {base: _tracked_class(base) for base in _CHANGING_METHODS}


def track(value: Any, save: Save) -> Any:
    """An equal value that calls `save` after each change, at any depth. If `save` raises, the change is undone."""
    if value is None or isinstance(value, str | int | float) or getattr(value, "_save", None) is save:
        return value
    for base, tracked_class in _TRACKED.items():
        if type(value) in (base, tracked_class):
            container = tracked_class(value)
            container._save = save
            _track_items(container, base)
            return container
    if type(value) is tuple:
        return tuple(track(item, save) for item in value)
    if hasattr(value, "__pydantic_fields_set__") and getattr(value.__dict__, "_save", None) is not save:
        value = copy.copy(value)
        object.__setattr__(value, "__dict__", track(dict(value.__dict__), save))  # pydantic assigns through this.
    return value
