"""A tier's `Meta`: it follows the class's declarations, keeps history, and never touches another tier's file."""

from collections.abc import Iterator, Sequence
from contextlib import AbstractContextManager, contextmanager
from typing import TYPE_CHECKING, Any

from tierlab.core.tier import TierABC, derived
from tierlab.errors import TierNotFoundError
from tierlab.meta.attr import MetaAttr
from tierlab.meta.meta import Meta
from tierlab.meta.schema import Schema
from tierlab.storage import moves

if TYPE_CHECKING:
    from tierlab.core.bases import NotebookTierBase
    from tierlab.storage.changelog import Edit

_schemas: dict[type, Schema] = {}


def schema_of(cls: type) -> Schema:
    schema = _schemas.get(cls)
    if schema is None or schema.revision != MetaAttr.revision:
        if schema is not None:
            _schemas.clear()
        given: Any = next(vars(base)["meta_model"] for base in cls.__mro__ if "meta_model" in vars(base))
        schema = _schemas[cls] = Schema(cls, None if isinstance(given, derived) else given)
    return schema


def _gone(tier: TierABC, whereabouts: moves.Whereabouts | None) -> TierNotFoundError:
    if whereabouts is None or whereabouts == (tier.identifiers, None):
        return TierNotFoundError(f"{tier.name} does not exist. Create it in the sidebar, or with setup_files().")
    name = tier.project.get_tier(whereabouts.identifiers).name
    if whereabouts.trash_entry and not (tier.project.extras.trash / whereabouts.trash_entry).exists():
        return TierNotFoundError(f"{tier.name} was put in the trash, and the trash has been emptied since.")
    if whereabouts.trash_entry:
        return TierNotFoundError(f"{tier.name} is in the trash. project.restore({name!r}) brings it back.")
    return TierNotFoundError(f"{tier.name} has moved to {name}. Use project[{name!r}], or run the first cell again.")


def require_present(tier: TierABC) -> None:
    """Refuse a tier that does not exist, or an object whose name has since passed to another tier."""
    extras = tier.project.extras
    whereabouts = moves.follow(extras, tier.identifiers, tier._made_at)
    if whereabouts != (tier.identifiers, None):
        raise _gone(tier, whereabouts)
    if not tier.exists():
        raise _gone(tier, moves.last_seen(extras, tier.identifiers))


def require_not_replaced(tier: TierABC) -> None:
    """Refuse an object whose name has since passed to another tier, as the way to that tier's children."""
    whereabouts = moves.follow(tier.project.extras, tier.identifiers, tier._made_at, may_lag=True)
    if whereabouts != (tier.identifiers, None) and tier.exists():
        raise _gone(tier, whereabouts)


@contextmanager
def editing(tier: TierABC) -> Iterator[None]:
    """Hold the project's lock, with the tier known to be there."""
    with tier.project.extras.lock():
        require_present(tier)
        yield


class TierMeta(Meta):
    _tier: "NotebookTierBase"
    # Stands in for the file while the tier is being created, so that its template can read it.
    _draft: bytes | None = None

    def __init__(self, tier: "NotebookTierBase") -> None:
        super().__init__(tier.meta_file)
        self._tier = tier

    @property
    def _schema(self) -> Schema:
        return schema_of(type(self._tier))

    def __getitem__(self, key: str) -> Any:
        if usage := self._tier._project._usage:
            usage.read_meta(self._tier, key)
        return super().__getitem__(key)

    def _lock(self) -> AbstractContextManager[object]:
        return editing(self._tier)

    def _recording(self, edits: "Sequence[Edit]") -> AbstractContextManager[object]:
        from tierlab.storage import changelog

        return changelog.recording(self._tier.project.extras, self._tier.identifiers, "meta", edits)

    def _load_bytes(self) -> bytes | None:
        if self._draft is not None:
            return self._draft
        data, tier = super()._load_bytes(), self._tier
        if usage := tier._project._usage:
            usage.read_meta(tier)
        if self._stored is None or data != self._data:
            whereabouts = moves.follow(tier.project.extras, tier.identifiers, tier._made_at, may_lag=True)
            if whereabouts.identifiers != tier.identifiers or (whereabouts.trash_entry and data is not None):
                raise _gone(tier, whereabouts)
        return data
