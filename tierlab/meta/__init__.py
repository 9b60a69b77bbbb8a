"""A tier's fields: a dictionary kept in a JSON file, and the attributes that declare its types."""

from typing import TYPE_CHECKING

from tierlab.meta.attr import MetaAttr
from tierlab.meta.errors import MetaValidationError
from tierlab.meta.meta import Meta

if TYPE_CHECKING:
    from tierlab.meta.model import MetaCache

__all__ = ["Meta", "MetaAttr", "MetaCache", "MetaValidationError"]


def __getattr__(name: str) -> object:
    # pydantic takes longer to load than all of tierlab, and a script that only reads plain fields never needs it.
    if name == "MetaCache":
        from tierlab.meta.model import MetaCache

        return MetaCache
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
