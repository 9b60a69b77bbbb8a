"""What `tier.history()` gives."""

import json
from collections.abc import Iterator
from typing import Any

from tierlab.editing import highlights
from tierlab.editing.changes import ChangeSet
from tierlab.errors import TierlabError
from tierlab.meta.errors import MetaValidationError
from tierlab.storage import changelog
from tierlab.tree import NotebookLike, TierLike, has_notebook, require_present, schema_of


class Change:
    """One change of a field (`kind` is `'meta'`) or of a highlight (`'highlight'`, and `key` is its title).

    `old` and `new` are None where there was no value, or where an old highlight is no longer kept.
    """

    def __init__(self, tier: NotebookLike, line: changelog.Line) -> None:
        self._tier, self._line = tier, line
        self.time, self.user, self.kind, self.key = line.time, line.user, line.kind, line.key

    @property
    def old(self) -> Any:
        return self._value(self._line.old)

    @property
    def new(self) -> Any:
        return self._value(self._line.new)

    def revert(self) -> None:
        """Put back the value from before this change. That is a change too, and can be reverted in its turn."""
        tier, old = self._tier, self._line.old
        if self.kind == "meta":
            changes = ChangeSet(tier.project).edit(tier, {self.key: old})
            changes.restores = True
            changes.commit()
            tier.meta._stored = None
            return
        text = self._highlight_text(old)
        if old is not None and text is None:
            raise TierlabError(f"That version of the highlight {self.key!r} is no longer kept. Run its cell again.")
        highlights.store(tier, self.key, text)

    def _highlight_text(self, id_text: str | None) -> str | None:
        if id_text is None:
            return None
        wanted = str(json.loads(id_text))
        if (kept := changelog.kept_highlight(self._tier.project.extras, wanted)) is not None:
            return kept
        current = highlights.stored_text(self._tier, self.key)
        return current if current is not None and changelog.content_id(current) == wanted else None

    def _value(self, text: str | None) -> Any:
        if self.kind == "highlight":
            text = self._highlight_text(text)
        value = None if text is None else json.loads(text)
        schema = schema_of(type(self._tier))
        if self.kind == "meta" and value is not None and self.key in schema.declared:
            try:
                return schema.value(self.key, {self.key: value}, self._tier.meta_file)
            except MetaValidationError:
                return value  # The field's type has changed since.
        return value

    def __repr__(self) -> str:
        what = f"{self.old!r} -> {self.new!r}" if self.kind == "meta" else "highlight"
        return f"<Change {self.time:%Y-%m-%d %H:%M:%S} {self.user} {self.key}: {what}>"


def changes(tier: TierLike) -> Iterator[Change]:
    """Newest first, and read only as far as they are asked for."""
    if not has_notebook(tier):
        return iter(())
    require_present(tier)
    return (Change(tier, line) for line in changelog.read(tier.project.extras, tier.identifiers))
