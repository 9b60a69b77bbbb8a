"""Loads a stage's outputs if they are current; else says why not, runs the stage and saves them."""

import copy
import logging
import os
from collections.abc import Callable, Sequence
from contextlib import suppress
from contextvars import ContextVar
from typing import Any

from tierlab.cache import result
from tierlab.cache import staleness as provenance
from tierlab.cache.cacheable import Cacheable, described
from tierlab.cache.call import Call
from tierlab.cache.claims import Claims
from tierlab.cache.computation import Computation
from tierlab.cache.locks import computing
from tierlab.cache.record import fields_of
from tierlab.cache.staleness import UNFINISHED, UNKNOWN
from tierlab.cache.state import Lazy
from tierlab.storage import movelog
from tierlab.storage.stamps import stamp_of
from tierlab.tracing.files import SIDECAR, read_sidecar
from tierlab.tracing.provenance import Provenance, provenance_in
from tierlab.tree import presence

log = logging.getLogger("tierlab.cache")
# While set, a stage that would have to run raises `WouldRun` instead.
hits_only: ContextVar[bool] = ContextVar("hits_only", default=False)
_NEW = "it has not been computed before"


class WouldRun(Exception):
    pass


class CachedCall:
    def __init__(self, call: Call, outputs: Sequence[str | Lazy], cachers: Sequence[Any]) -> None:
        self._call, self._record, self._outputs = call, call.record, outputs
        if (tier := call.record._tier) is not None:  # Its results lie under its name, which may be another's by now.
            presence.require_not_gone(tier)
        self._store = call.record.manager._store()
        call.key = call.record._key()
        self._signature = call.signature()
        self._places = self._signature.places
        self._templates = cachers
        self._made: Provenance | None = None
        self._bind()

    def values(self, split: Callable[[Any], list[Any]]) -> list[Any]:
        """The value of each output. `split` makes that list of what the function returns."""
        found = self._look_up()
        if isinstance(found, str):
            if hits_only.get():
                raise WouldRun
            Claims(self._call.name, self.cachers)  # Refuses a clash before anything is locked or written.
            what = f"{self._call.name} for {self._signature.tier}"
            with computing(self._sidecars, self._places, what):
                found = self._look_up()  # Whoever held the lock may have made it.
                if isinstance(found, str):
                    reason = (self._parameter_change() or _NEW) if found == _NEW else found
                    if reason == _NEW:
                        log.info("Computing %s.", what)
                    else:
                        log.warning("Recomputing %s: %s.", what, reason)
                    found = self._compute(split)
        self._copy_to_store()
        return found

    def _bind(self) -> None:
        self.cachers: list[Cacheable] = []
        for output, template in zip(self._outputs, self._templates, strict=True):
            if isinstance(template, type):
                cacher = template()
            else:
                cacher = copy.deepcopy(template, {id(template.record): None} if template.record else None)
            cacher.name, cacher.stage, cacher._key = str(output), self._call.name, self._record.get_hash()
            cacher.cache_paths = []
            cacher.set_record(self._record)
            self.cachers.append(cacher)
        self._record.stage_cachers = self.cachers
        self._sidecars = [cacher.get_path(SIDECAR) for cacher in self.cachers]

    def _look_up(self) -> list[Any] | str:
        """The saved values, or the reason why they will not do."""
        stamps = [stamp_of(path) for path in self._sidecars]
        sidecars = [read_sidecar(path) for path in self._sidecars]
        if self._record._overwrites(self._call.name):
            return "overwrite is set" if any(stamps) else _NEW
        self._made = None
        try:
            for cacher, sidecar in zip(self.cachers, sidecars, strict=True):
                if reason := self._why_not(cacher, sidecar):
                    return reason
            try:
                values = [
                    self._load(output, cacher) for output, cacher in zip(self._outputs, self.cachers, strict=True)
                ]
            except (NotImplementedError, ImportError, MemoryError):
                raise
            except Exception as error:
                self._bind()
                return f"it could not be loaded ({' '.join(repr(error).split())})"
        finally:
            for cacher in self.cachers:
                cacher._looked_up = None
        if self._made and stamps != [stamp_of(path) for path in self._sidecars] and self._was_replaced(self._made):
            self._bind()
            return "another process was replacing it"
        if self._made:
            self._call.inherit(self._made)
        return values

    def _was_replaced(self, made: Provenance) -> bool:
        return any((provenance_in(read_sidecar(path)) or {}).get("id") != made["id"] for path in self._sidecars)

    def _why_not(self, cacher: Cacheable, sidecar: dict[str, Any] | None) -> str | None:
        made = provenance_in(sidecar)
        name, reference = self._signature.tier, self._signature.reference
        if made and reference and made.get("tier") == name and made.get("reference", reference) not in ("", reference):
            return f"it was made for another tier that was called {name}"
        if cacher._accepts_any_file():
            if made and not made.get("finished"):
                return UNFINISHED
        elif sidecar == {}:
            return "its sidecar is damaged"
        elif made and not (self._made and made.get("id") == self._made.get("id") and made.get("finished")):
            if reason := provenance.why_stale(made, self._signature):
                return (made.get("finished") and self._call.opaque_input) or reason
            if self._made:
                return "its outputs come from different runs"
            if list(made.get("outputs", ())) != [str(output) for output in self._outputs]:
                return "its list of outputs changed"
            self._made = made
        # With no provenance only a cacher's own `check` can vouch for a file.
        cacher._looked_up = (made is not None or cacher._accepts_any_file(), sidecar)
        if cacher.check():
            return None
        if made:
            return f"a file of {cacher.name} is missing, or its check failed"
        return UNKNOWN if os.path.exists(cacher.get_path()) else _NEW

    def _load(self, output: str | Lazy, cacher: Cacheable) -> Any:
        if isinstance(output, Lazy):
            return self._lazy(output, cacher)
        cacher.load_metadata()
        return cacher.load()

    def _lazy(self, output: Lazy, cacher: Cacheable) -> Lazy:
        lazy = Lazy(output.name, output.resolve)
        lazy.cacher = cacher
        if self._made and not cacher._accepts_any_file():
            lazy._digest = self._made["outputs"].get(output.name)
        return lazy

    def _parameter_change(self) -> str | None:
        """How the parameters differ from those of the newest result of this stage under another key."""
        folder, name = os.path.split(self._sidecars[0])
        start, key, end = name.partition(self._record.get_hash())
        with suppress(OSError, ValueError, KeyError, TypeError):
            others = [
                os.path.join(folder, other)
                for other in os.listdir(folder or ".")
                if key and len(other) == len(name) and other.startswith(start) and other.endswith(end)
            ]
            made = provenance_in(read_sidecar(max(others, key=os.path.getmtime))) or {}
            if names := provenance.differing(made["params"], self._signature.params):
                return f"the parameter {provenance.listed(names)} changed"
        return None

    def _compute(self, split: Callable[[Any], list[Any]]) -> list[Any]:
        cachers = dict(zip(map(str, self._outputs), self.cachers, strict=True))
        values, self._made = Computation(self._call, cachers).run(split)
        tier = self._record._tier
        if tier is not None and presence.has_left(tier, movelog.look(tier.project.extras)):
            log.warning("%s was moved while %s ran, so the result is not kept.", tier.name, self._call.name)
            for sidecar in self._sidecars:
                with suppress(OSError):
                    os.remove(sidecar)
        return [
            self._lazy(output, cacher) if isinstance(output, Lazy) else cacher._as_loaded(value)
            for output, cacher, value in zip(self._outputs, self.cachers, values, strict=True)
        ]

    def _copy_to_store(self) -> None:
        if self._store is None:
            return
        made = self._made or {}
        left_out = {self._places.locate(path) for path in made.get("untracked", ())}
        left_out.update(path for path, track in self._call.side_paths.items() if not track)
        paths = [self._places.locate(path) for path in made.get("products", ())]
        for cacher, sidecar in zip(self.cachers, self._sidecars, strict=True):
            if cacher.track and cacher.path_override is None:
                paths.append(sidecar)
            else:
                left_out.update(result.own_paths(cacher))
        self._store.note_params(self._record.get_hash(), described(fields_of(self._record.params)))
        self._store.copy([path for path in paths if path not in left_out], self._places.cache)
        self._store.catch_up()
