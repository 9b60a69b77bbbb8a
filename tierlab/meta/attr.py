"""`MetaAttr`, which declares a typed field."""

import re
from collections.abc import Callable
from contextlib import suppress
from datetime import datetime
from typing import TYPE_CHECKING, Any, ClassVar, Generic, Literal, Self, TypeVar, overload

if TYPE_CHECKING:
    from pydantic.fields import FieldInfo

T = TypeVar("T")


def _unchanged(value: Any) -> Any:
    return value


class MetaAttr(Generic[T]):
    """An attribute that is kept in its owner's `meta`.

    `json_type` is any pydantic type, and is checked. `attr_type` is what reading gives, for editors and type checkers.
    `post_get` maps the stored value on reading and `pre_set` maps it on writing; an unset field with no default
    reads as None without `post_get` being called. `name` is the key in the file. A `cas_field` of `'private'`
    keeps the field out of the browser.

    `default` is what an unset field reads as, and `unit` is shown beside it. Assigning a value that does not fit
    raises `MetaValidationError`.

    >>> from tierlab import Sample
    >>> Sample.thickness = MetaAttr(float, float, unit="nm")
    >>> project["WP1.1a"].thickness = 410
    >>> project["WP1.1a"].thickness
    410.0
    """

    # Counts changes to the declarations, so that a model built before one is built again.
    revision: ClassVar[int] = 0

    def __init__(
        self,
        json_type: Any,
        attr_type: type[T] | Any,
        post_get: Callable[[Any], Any] = _unchanged,
        pre_set: Callable[[Any], Any] = _unchanged,
        name: str | None = None,
        default: Any = None,
        cas_field: Literal["core", "private"] | None = None,
        unit: str | None = None,
    ) -> None:
        if cas_field not in (None, "core", "private"):
            raise ValueError(f"cas_field must be 'core', 'private' or None, not {cas_field!r}.")
        self._json_type = json_type
        self.attr_type = attr_type
        self.post_get, self.pre_set = post_get, pre_set
        self.name = name or ""
        self.default = default
        self.cas_field = cas_field
        self.unit = unit
        MetaAttr.revision += 1

    @property
    def json_type(self) -> Any:
        """The pydantic type that stored values are checked against."""
        return self._json_type

    def __set_name__(self, owner: type, name: str) -> None:
        self.name = self.name or name

    @overload
    def __get__(self, instance: None, owner: type | None = None) -> Self: ...
    @overload
    def __get__(self, instance: object, owner: type | None = None) -> T | None: ...
    def __get__(self, instance: Any, owner: type | None = None) -> Any:
        if instance is None:
            return self
        value = instance.meta.get(self.name, self.default)
        return None if value is None else self.post_get(value)

    def __set__(self, instance: Any, value: T) -> None:
        instance.meta[self.name] = self.pre_set(value)

    def __delete__(self, instance: Any) -> None:
        del instance.meta[self.name]

    def as_field(self) -> tuple[str, tuple[Any, "FieldInfo"]]:
        """The name and definition, as `pydantic.create_model` takes them."""
        return self.name, (self.json_type, self.field_info())

    def field_info(self, **options: Any) -> "FieldInfo":
        from pydantic import Field

        extra = {key: value for key, value in (("x-cas-field", self.cas_field), ("x-unit", self.unit)) if value}
        if extra:
            options["json_schema_extra"] = extra
        info: FieldInfo = Field(default=self.default, **options)
        return info

    def quick_load(self, stored: Any) -> Any:
        """The value of a stored one, where that is plain without pydantic; else None."""
        return stored if type(stored) is self._json_type and self._json_type in (str, int, float, bool) else None


class StartedAttr(MetaAttr[datetime]):
    """The core field `started`, which older projects hold in several forms."""

    def __init__(self) -> None:
        super().__init__(None, datetime, cas_field="core")

    @property
    def json_type(self) -> Any:
        from pydantic import AwareDatetime

        return AwareDatetime

    def quick_load(self, stored: Any) -> datetime | None:
        if not isinstance(stored, str):
            return None
        with suppress(ValueError, OverflowError, OSError):
            if day_first := re.fullmatch(r"\s*(\d\d?)/(\d\d?)/(\d{4})\s*", stored):
                moment = datetime(int(day_first[3]), int(day_first[2]), int(day_first[1]))
            else:
                moment = datetime.fromisoformat(stored.strip())
            return moment if moment.tzinfo else moment.astimezone()
        return None


def declared_on(owner: type) -> dict[str, MetaAttr[Any]]:
    """By key, in the order of declaration. A subclass's declaration wins."""
    members = {name: member for base in reversed(owner.__mro__) for name, member in vars(base).items()}
    return {attr.name or name: attr for name, attr in members.items() if isinstance(attr, MetaAttr)}
