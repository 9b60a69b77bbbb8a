"""What the project files of Cassini 0.2 build on."""

from collections.abc import Callable
from typing import Any

from tierlab.core.bases import NotebookTierBase
from tierlab.meta.attr import MetaAttr


class TierBase(NotebookTierBase):
    """A notebook tier whose `pretty_type` is its class's name, unless it sets one."""

    def __init_subclass__(cls, **options: Any) -> None:
        super().__init_subclass__(**options)
        if "pretty_type" not in vars(cls):
            cls.pretty_type = cls.__name__


class UntypedMetaAttr(MetaAttr[Any]):
    """A field that holds any JSON value."""

    def __init__(
        self,
        post_get: Callable[[Any], Any] = lambda value: value,
        pre_set: Callable[[Any], Any] = lambda value: value,
        name: str | None = None,
        default: Any = None,
    ) -> None:
        super().__init__(Any, Any, post_get, pre_set, name, default)
