"""A tier's `Meta`: it follows the class's declarations, keeps history, and never touches another tier's file."""

from typing import Any, Never

from tierlab.meta.content import Texts
from tierlab.meta.meta import Meta
from tierlab.meta.schema import Schema
from tierlab.tree import NotebookLike, presence, schema_of


class TierMeta(Meta):
    _tier: NotebookLike
    # Stands in for the file while the tier is being created, so that its template can read it.
    _draft: bytes | None = None

    def __init__(self, tier: NotebookLike) -> None:
        super().__init__(tier.meta_file)
        self._tier = tier

    @property
    def _schema(self) -> Schema:
        return schema_of(type(self._tier))

    def __getitem__(self, key: str) -> Any:
        if usage := self._tier.project._usage:
            usage.read_meta(self._tier, key)
        return super().__getitem__(key)

    def _change(self, changes: Texts, expected: Texts | None = None) -> None:
        from tierlab.editing.changes import ChangeSet

        if usage := self._tier.project._usage:
            usage.read_meta(self._tier)
        ChangeSet(self._tier.project).edit(self._tier, changes, expected).commit()
        self._stored = None

    def _use_draft(self, content: bytes | None) -> None:
        self._draft, self._stored = content, None

    def _load_bytes(self) -> bytes | None:
        if self._draft is not None:
            return self._draft
        data, tier = super()._load_bytes(), self._tier
        if usage := tier.project._usage:
            usage.read_meta(tier)
        if self._stored is None or data != self._data:
            presence.require_not_gone(tier, is_there=data is not None)
            if data is None and tier.identifiers:
                presence.warn_of_absence(tier)
        return data


class MetaOfTier:
    """The tier's fields, as a `Meta`. This is no `property`, since IPython would not complete keys through one."""

    def __get__(self, tier: Any, owner: type | None = None) -> Meta:
        if tier is None:
            return self  # type: ignore[return-value]
        if (meta := tier.__dict__.get("_meta")) is None:
            meta = tier._meta = TierMeta(tier)
        return meta  # type: ignore[no-any-return]

    def __set__(self, tier: object, value: Never) -> None:
        raise AttributeError("A tier's meta cannot be replaced. To set several fields, use meta.update(...).")
