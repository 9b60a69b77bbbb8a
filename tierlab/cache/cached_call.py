"""Loads a stage's outputs if they are current; else says why not, runs the stage and saves them."""

import copy
import logging
import os
import time
from collections.abc import Callable, Sequence
from contextlib import suppress
from contextvars import ContextVar
from typing import Any

from tierlab.cache import provenance, result
from tierlab.cache.cacheable import Cacheable, described
from tierlab.cache.call import Call
from tierlab.cache.digests import digest_of, file_change, stamp_of
from tierlab.cache.files import SIDECAR, read_sidecar
from tierlab.cache.locks import computing
from tierlab.cache.places import below
from tierlab.cache.provenance import UNFINISHED, UNKNOWN, Provenance, provenance_in
from tierlab.cache.reads import Reads
from tierlab.cache.record import fields_of
from tierlab.cache.state import Lazy
from tierlab.cache.watching import watched_by

log = logging.getLogger("tierlab.cache")
# While set, a stage that would have to run raises `WouldRun` instead.
hits_only: ContextVar[bool] = ContextVar("hits_only", default=False)
_NEW = "it has not been computed before"


class WouldRun(Exception):
    pass


class CachedCall:
    def __init__(self, call: Call, outputs: Sequence[str | Lazy], cachers: Sequence[Any]) -> None:
        self._call, self._record, self._outputs = call, call.record, outputs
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
            cacher.name, cacher.stage, cacher._key = (
                cacher.name or str(output),
                self._call.name,
                self._record.get_hash(),
            )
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
        if stamps != [stamp_of(path) for path in self._sidecars]:
            self._bind()
            return "another process was replacing it"
        if self._made:
            self._call.inherit(self._made)
        return values

    def _why_not(self, cacher: Cacheable, sidecar: dict[str, Any] | None) -> str | None:
        made = provenance_in(sidecar)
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
        call = self._call
        begun = result.unfinished(call.name, self._signature, self._products())
        # An earlier result stays good until the function succeeds, unless the function writes over it itself.
        self._clear_side_files()
        marked = []
        for cacher, sidecar in zip(self.cachers, self._sidecars, strict=True):
            if not os.path.exists(sidecar):
                marked.append(cacher)
            if cacher in marked or cacher._accepts_any_file():
                cacher._record_as(begun)
        call.reads = Reads(self._places)
        started = time.perf_counter()
        try:
            for path in self._record._declared:
                call.reads.depend_on(path)
            self._record.state.on_read = call.note_state_read
            with call.reads.collecting(call.outer):
                values = split(call.run())
        except BaseException:
            self._note_failure(begun, marked)
            raise
        return self._save(begun | Provenance(seconds=time.perf_counter() - started), values)

    def _save(self, begun: Provenance, values: list[Any]) -> list[Any]:
        for cacher in self.cachers:
            cacher._record_as(begun)
        outputs = {}
        for output, cacher, value in zip(self._outputs, self.cachers, values, strict=True):
            cacher._describe(value)
            saving = _Writes()
            with watched_by(saving):
                cacher.save(value)
            # A writer may add to the name that it is given, as `numpy.save` does.
            paths = result.own_paths(cacher)
            added = [file for file in saving.written if file.startswith(tuple(f"{path}." for path in paths))]
            outputs[str(output)] = [*paths, *sorted(set(added).difference(paths))]
        made = result.finished(begun, self._signature, outputs, self._call.side_paths)
        made |= self._call.dependencies([*(path for paths in outputs.values() for path in paths), *self._sidecars])
        for output, cacher in zip(self._outputs, self.cachers, strict=True):
            # Part of a value may be in the sidecar, as a table's types are.
            made["outputs"][str(output)] = digest_of(made["outputs"][str(output)] + repr(cacher.extra_metadata))
        for cacher in self.cachers:
            cacher._record_as(made)
        self._made = made
        return [
            self._lazy(output, cacher) if isinstance(output, Lazy) else cacher._as_loaded(value)
            for output, cacher, value in zip(self._outputs, self.cachers, values, strict=True)
        ]

    def _products(self) -> list[str]:
        return [*(path for cacher in self.cachers for path in result.own_paths(cacher)), *self._call.side_paths]

    def _note_failure(self, begun: Provenance, marked: list[Cacheable]) -> None:
        """Keep a note of the files that a failed run leaves, so that they can be pruned. With none, leave no trace."""
        left = [self._places.shorten(path) for path in self._products() if os.path.exists(path)]
        for cacher in marked:
            with suppress(OSError):
                if left:
                    cacher._record_as(begun | Provenance(products=left))
                else:
                    os.remove(cacher.get_path(SIDECAR))

    def _clear_side_files(self) -> None:
        """Remove what the function itself wrote last time, lest an old file pass for part of the new result.

        Only unchanged files go, and only if they are in the cache under this very tier, key and stage.
        """
        made = provenance_in(read_sidecar(self._sidecars[0])) or {}
        own_name = os.sep + self._record._file_name("", None, self._call.name)
        saved = {os.path.abspath(c.get_path()) for c in self.cachers if not c._written_by_stage}
        with suppress(OSError, AttributeError, TypeError, ValueError):
            for portable, state in made.get("written", {}).items():
                path = self._places.locate(portable)
                inside = below(os.path.realpath(path), os.path.realpath(self._places.cache)) or ""
                if own_name in inside and path not in saved and not file_change(path, state, self._places):
                    os.remove(path)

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


class _Writes:
    def __init__(self) -> None:
        self.written: set[str] = set()

    def notice(self, event: str, args: tuple[Any, ...]) -> None:
        if event == "open" and args[2] & (os.O_WRONLY | os.O_CREAT) and isinstance(args[0], str | os.PathLike):
            self.written.add(os.path.abspath(args[0]))
