"""One call of a stage on a record: what it is given, and what it is seen to use."""

import linecache
import os
from collections.abc import Callable, Mapping, Sequence
from contextvars import ContextVar
from typing import Any

from tierlab.cache.cacheable import Cacheable
from tierlab.cache.claims import Claims
from tierlab.cache.fingerprint import Fingerprint
from tierlab.cache.record import OUTPUT, STAGES, Record
from tierlab.cache.running import Key
from tierlab.cache.staleness import Signature, code_record
from tierlab.cache.state import ALL_NAMES, Lazy, paths_in, resolved
from tierlab.tracing.digests import content_digest
from tierlab.tracing.origins import is_user_class
from tierlab.tracing.provenance import Provenance
from tierlab.tracing.reads import Reads
from tierlab.tracing.watching import Watcher

# On a worker: the code of each stage as its sender sees it, which is the code that results are filed under.
sent_code: ContextVar[Mapping[Callable[..., Any], dict[str, str]] | None] = ContextVar("sent_code", default=None)
_WHERE_NOT_WHAT = frozenset({*vars(Cacheable()), *vars(Cacheable)})


def code_of(function: Callable[..., Any], cachers: Sequence[Any], record: Record) -> Fingerprint:
    """The user's code behind a stage: its function, its cachers, and the classes of the parameters and the tiers."""
    code = Fingerprint(record._places)
    code.add("the stage", function)
    for cacher in cachers:
        if isinstance(cacher, type):
            code.add("its cacher", cacher if is_user_class(cacher) else cacher.__name__)
        else:
            settings = {name: value for name, value in vars(cacher).items() if name not in _WHERE_NOT_WHAT}
            code.add("its cacher", (type(cacher), settings))
    if is_user_class(type(record.params)):
        code.add_by_mention([type(record.params)])
    if record._tier is not None:
        code.add_by_mention(record._tier.project.hierarchy)
    return code.finish()


class Call:
    def __init__(
        self, function: Callable[..., Any], cachers: Sequence[Any], record: Record, outer: tuple[Watcher, ...]
    ) -> None:
        self.function = function
        self.name: str = function.__name__.strip("<>")  # Windows allows no `<lambda>` in a file name.
        self.record = record
        # The watchers of the stages that this one is called from.
        self.outer = outer
        self.key: Key | None = None
        self.args: tuple[Any, ...] = ()
        self.keywords: dict[str, Any] = {}
        self.inputs: dict[str, Any] = {}
        self.reads: Reads | None = None
        self.uses_tier = False
        # The paths that the record gave out to the stage, and whether each is tracked.
        self.side_paths: dict[str, bool] = {}
        # An input whose content cannot be seen, so that no result can be trusted.
        self.opaque_input: str | None = None
        self.on_side_path: Callable[[], None] | None = None
        # Set while the function runs.
        self.claims: Claims | None = None
        self._cachers = cachers
        self._state_at_start = record._carried()
        self._stages_before = len(record._stages)
        self._state_read: dict[str, str] = {}
        self._known: tuple[Signature, Fingerprint] | None = None

    def signature(self) -> Signature:
        return self._at_start()[0]

    def run(self) -> Any:
        """Call the function. Lazy inputs are loaded only now."""
        inputs = {name: resolved(value) for name, value in (self.inputs | self.keywords).items()}
        return self.function(self.record, *self.args, **inputs)

    def forget_memos(self) -> None:
        """A helper under `functools.cache` would answer from memory, and the files behind its answer go unnoticed."""
        code = self._at_start()[1]
        for wrapper in code.wrappers:
            if hasattr(wrapper, "cache_clear") and wrapper.__wrapped__ in code.user_code:
                wrapper.cache_clear()
        for name in list(linecache.cache):  # It also serves to read one line of a data file.
            if not name.endswith(".py") and os.path.isfile(name):
                linecache.cache.pop(name, None)

    def note_side_path(self, path: str, track: bool) -> None:
        is_new = path not in self.side_paths
        if self.claims:
            self.claims.take_for_stage(path)
        self.side_paths[path] = track
        if is_new and self.on_side_path:
            self.on_side_path()

    def note_state_read(self, name: str) -> None:
        unchanged = self.record._carried().get(name) is self._state_at_start.get(name)
        if unchanged and name not in self._state_read:
            self._state_read[name] = self._state_digest(name)

    def inherit(self, made: Provenance) -> None:
        """This call used a cached result, so it and the stages around it depend on all that went into that."""
        self.uses_tier |= made["uses_tier"]
        for name in made["state"]:
            self.note_state_read(name)
        for watcher in (*self.outer, self.reads):
            if isinstance(watcher, Reads):
                watcher.inherit(made["sources"], self.record._places)

    def dependencies(self, products: list[str]) -> Provenance:
        """All that the function has been seen to use so far."""
        signature, before = self._at_start()
        return Provenance(
            uses_tier=self.uses_tier,
            code=code_record(signature.code or {}, before, code_of(self.function, self._cachers, self.record)),
            state=dict(self._state_read),
            sources=(self.reads or Reads(signature.places)).sources([*products, *self.side_paths]),
        )

    def pass_on_to(self, caller: "Call") -> None:
        """Tell the stage that called this one, on the same record, what was used of that record."""
        caller.uses_tier |= self.uses_tier
        for name in (*self.inputs, *self._state_read):
            if name not in caller._state_read and caller._state_at_start.get(name) is self._state_at_start.get(name):
                caller._state_read[name] = caller._state_digest(name)

    def _at_start(self) -> tuple[Signature, Fingerprint]:
        if self._known is None:
            record = self.record
            code = code_of(self.function, self._cachers, record)
            inputs = {name: self._state_digest(name) for name in self.inputs}
            given = {f"argument {number}": value for number, value in enumerate(self.args, 2)} | self.keywords
            if record._declared:
                given["depends_on"] = sorted(set(record._declared))
            if added := record._added():
                given |= {f"record.{name}": value for name, value in added.items() if code.may_use(name)}
            inputs |= {name: self._digest(name, value) for name, value in given.items()}
            parts = (sent_code.get() or {}).get(self.function, code.parts)
            name, tier = record.manager.experiment_name, record._tier
            reference = "" if tier is None else str(tier._log.reference(tier.identifiers))
            params = record._key().params
            self._known = Signature(record._places, name, params, parts, inputs, self._state_digest, reference), code
        return self._known

    def _digest(self, name: str, value: Any) -> str:
        digest, opaque = Fingerprint.of_value(value, self.record._places)
        if opaque:
            self.opaque_input = f"the input {name} holds a {opaque[0]}, which cannot be compared between runs"
            return os.urandom(16).hex()
        return digest

    def _state_digest(self, name: str) -> str:
        if name not in self._state_at_start:
            return "absent"
        value = self._state_at_start[name]
        references = self.record.state.references
        if name == ALL_NAMES:
            value = list(self._state_at_start)
        elif name == STAGES:
            value = value[: self._stages_before]
        elif name == OUTPUT:
            held = {id(item) for item in (value, *(value if type(value) is tuple else ()))}
            paths = [other for other, path in self._state_at_start.items() if other in references and id(path) in held]
            value = value, [self._state_digest(other) for other in paths]
        elif name in references:
            value = value.load() if isinstance(value, Lazy) else value
            value = value, content_digest(paths_in(value), self.record._places)
        return self._digest(name, value)
