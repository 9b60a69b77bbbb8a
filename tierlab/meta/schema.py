"""The declared fields of one class or model, and the rules for reading and changing their values."""

import copy
import json
from collections.abc import Mapping
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any

from tierlab.errors import LimitError
from tierlab.meta import privacy, values
from tierlab.meta.attr import MetaAttr, StartedAttr, declared_on
from tierlab.meta.errors import MetaValidationError, reasons_of
from tierlab.storage import jsonfile

if TYPE_CHECKING:
    from pydantic import BaseModel, ValidationError

    from tierlab.meta.model import Checker, MetaCache

Loaded = tuple["BaseModel | None", dict[str, str], "ValidationError | None"]


class Schema:
    """Made from a class's `MetaAttr`s, its pydantic model is built only when a value needs it."""

    def __init__(self, owner: type | None = None, model: "type[MetaCache] | None" = None) -> None:
        self.revision = MetaAttr.revision
        self.given_model = model
        self._name = owner.__name__ if owner else ""
        self._attrs = declared_on(owner) if owner else {}

    @cached_property
    def _checker(self) -> "Checker":
        from tierlab.meta.model import MetaCache, build, checker_of

        return checker_of(self.given_model or (build(self._name, self._attrs) if self._name else MetaCache))

    @property
    def model(self) -> "type[MetaCache]":
        return self._checker.model

    @cached_property
    def declared(self) -> tuple[str, ...]:
        return tuple(self._attrs if self.given_model is None else self._checker.fields)

    def _marked(self, mark: str) -> dict[str, Any]:
        """What each field has under this key of its JSON schema."""
        extras = {key: info.json_schema_extra for key, info in self._checker.fields.items()}
        return {key: extra[mark] for key, extra in extras.items() if isinstance(extra, dict) and mark in extra}

    @cached_property
    def private(self) -> frozenset[str]:
        """The keys that the browser, its search and reports never show."""
        marks: dict[str, object] = {key: attr.cas_field for key, attr in self._attrs.items()}
        marks |= self._marked(privacy.MARK)
        # A field is shown, edited and searched as a whole, so one private member hides all of it.
        marks |= {
            key: True for key, info in self._checker.fields.items() if privacy.has_private_member(info.annotation)
        }
        return frozenset(key for key, mark in marks.items() if mark and key not in CORE_KEYS)

    @cached_property
    def units(self) -> dict[str, str]:
        return self._marked("x-unit")

    def annotation(self, key: str) -> tuple[Any, str | None]:
        """A declared field's type and unit, without pydantic unless the user has brought a model."""
        if self.given_model is None:
            attr = self._attrs[key]
            return attr.attr_type if isinstance(attr, StartedAttr) else attr.json_type, attr.unit
        return self._checker.fields[key].annotation, self.units.get(key)

    def default(self, key: str) -> Any:
        if self.given_model is None:
            return copy.deepcopy(self._attrs[key].default)
        info = self._checker.fields[key]
        return None if info.is_required() else info.get_default(call_default_factory=True)

    def load(self, stored: Mapping[str, Any]) -> Loaded:
        """The reasons are fit for the browser. Only pydantic's own error may show a private value."""
        attr = self._attrs.get("started")
        if isinstance(attr, StartedAttr) and (started := attr.quick_load(stored.get("started"))):
            stored = {**stored, "started": started.isoformat()}
        instance, reasons, error = self._checker.load(stored)
        return instance, privacy.withheld(reasons, error, stored, self.private) if error else reasons, error

    def value(self, key: str, stored: Mapping[str, Any], file: Path) -> Any:
        """A declared field's value. A fault in another field does not keep it from being read."""
        if stored.get(key) is None:
            return self.default(key)
        if self.given_model is None and (quick := self._attrs[key].quick_load(stored[key])) is not None:
            return quick
        instance, reasons, error = self.load(stored)
        if instance is None or key in reasons:
            raise MetaValidationError(error, file, reasons) from privacy.cause(error, reasons)
        return getattr(instance, self._checker.names[key])

    def to_texts(self, changes: Mapping[str, Any], file: Path) -> dict[str, str | None]:
        """The JSON text to store for each Python value. None, for a declared field, unsets it."""
        return {key: self._to_text(key, value, file) for key, value in changes.items()}

    def _to_text(self, key: str, value: Any, file: Path) -> str | None:
        if not isinstance(key, str):
            raise MetaValidationError(None, file, {repr(key): f"A key must be text. Use {str(key)!r}."})
        try:
            if key not in self.declared:
                return jsonfile.dumps(values.plain(value, key))
            stored = self._checker.to_plain(key, value)
            return None if stored is None else jsonfile.dumps(stored)
        except ValueError as error:
            raise _refusal(error, key, file) from None

    def check_texts(self, changes: Mapping[str, str | None], file: Path) -> None:
        """Check JSON text that came from outside Python."""
        reasons: dict[str, str] = {}
        for key, text in changes.items():
            if text is None:
                continue
            try:
                jsonfile.check_depth(text, "It")
                if json.loads(text) is not None and key in self.declared:
                    self._checker.check_text(key, text)
            except LimitError:
                raise
            except ValueError as error:
                reasons |= _refusal(error, key, file).reasons
        if reasons:
            raise MetaValidationError(None, file, reasons)

    def check_whole(self, entries: jsonfile.Entries, changed: Mapping[str, object], file: Path) -> None:
        """Refuse a change after which its field would not load, or a rule across fields would be broken."""
        if self.given_model is None and all(self._surely_loads(key, entries.get(key)) for key in changed):
            return
        _, reasons, error = self.load(json.loads(jsonfile.join(entries)))
        if caused := {key: reason for key, reason in reasons.items() if key in changed or not key}:
            raise MetaValidationError(error, file, caused) from privacy.cause(error, caused)

    def _surely_loads(self, key: str, text: str | None) -> bool:
        attr = self._attrs.get(key)
        return attr is None or (text is not None and attr.quick_load(json.loads(text)) is not None)


CORE_KEYS = ("description", "conclusion", "started")


def _refusal(error: ValueError, key: str, file: Path) -> MetaValidationError:
    from pydantic import ValidationError

    if isinstance(error, ValidationError):
        return MetaValidationError(error, file, {key: " ".join(reasons_of(error).values())})
    return MetaValidationError(None, file, {key: str(error)})


NO_FIELDS = Schema()
