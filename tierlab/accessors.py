"""For code written for Cassini. New code has `tierlab.meta.MetaAttr` and the standard library's properties."""

from collections.abc import Callable
from functools import cached_property as cached_prop
from typing import Any

from tierlab.core.legacy import UntypedMetaAttr as MetaAttr
from tierlab.core.tier import derived as cached_class_prop

__all__ = ["MetaAttr", "cached_class_prop", "cached_prop", "soft_prop"]


class soft_prop:
    """A property that is worked out at each read, until a value is assigned to it."""

    def __init__(self, compute: Callable[[Any], Any]) -> None:
        self._compute = compute

    def __get__(self, instance: object, owner: type | None = None) -> Any:
        return self if instance is None else self._compute(instance)
