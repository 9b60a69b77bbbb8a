"""Runs a stage's function and saves its outputs, so that at no moment does half a result look whole."""

import os
import time
from collections.abc import Callable, Mapping
from contextlib import suppress
from functools import partial
from typing import Any

from tierlab.cache import result
from tierlab.cache.cacheable import Cacheable
from tierlab.cache.call import Call
from tierlab.cache.claims import Claims
from tierlab.tracing.digests import digest_of, file_change
from tierlab.tracing.files import SIDECAR, read_sidecar
from tierlab.tracing.places import below
from tierlab.tracing.provenance import Provenance, provenance_in
from tierlab.tracing.reads import Reads
from tierlab.tracing.watching import Unwatched, watched_by


class Computation:
    def __init__(self, call: Call, cachers: Mapping[str, Cacheable]) -> None:
        self._call, self._cachers = call, cachers
        self._signature = call.signature()
        self._places = self._signature.places
        self._sidecars = [cacher.get_path(SIDECAR) for cacher in cachers.values()]
        self._earlier = provenance_in(read_sidecar(self._sidecars[0])) or {}
        self._begun = result.unfinished(call.name, self._signature, ())
        # An earlier result keeps its sidecars, and so stays good if the function fails.
        self._new = [cacher for cacher in cachers.values() if not os.path.exists(cacher.get_path(SIDECAR))]

    def run(self, split: Callable[[Any], list[Any]]) -> tuple[list[Any], Provenance]:
        claims = Claims(self._call.name, list(self._cachers.values()))
        # A cacher may ask for more paths as it saves.
        for cacher in self._cachers.values():
            cacher._on_new_path = partial(claims.take, cacher)
        try:
            values = self._run_function(split, claims)
            return values, self._save(values)
        finally:
            for cacher in self._cachers.values():
                cacher._on_new_path = None

    def _run_function(self, split: Callable[[Any], list[Any]], claims: Claims) -> list[Any]:
        call = self._call
        call.claims = claims
        self._clear_earlier(written_by_function=True)
        self._mark([c for c in self._cachers.values() if c in self._new or c._accepts_any_file()])
        call.on_side_path = lambda: self._mark(self._new)
        call.record.state.on_read = call.note_state_read
        call.forget_memos()
        call.reads = Reads(self._places)
        try:
            for path in call.record._declared:
                call.reads.depend_on(path)
            started = time.perf_counter()
            with call.reads.collecting(call.outer):
                values = split(call.run())
        except BaseException:
            if not any(map(os.path.exists, self._products())):
                for cacher in self._new:
                    with suppress(OSError):
                        os.remove(cacher.get_path(SIDECAR))
            raise
        finally:
            call.on_side_path = call.claims = None
        self._begun["seconds"] = time.perf_counter() - started
        return values

    def _products(self) -> list[str]:
        return [*(path for c in self._cachers.values() for path in result.own_paths(c)), *self._call.side_paths]

    def _mark(self, cachers: list[Cacheable]) -> None:
        """Say that these are unfinished, and list their files, so that what a killed run leaves can be pruned."""
        with Unwatched():
            self._begun["products"] = [self._places.shorten(path) for path in self._products()]
            for cacher in cachers:
                cacher._record_as(self._begun)

    def _save(self, values: list[Any]) -> Provenance:
        self._mark(list(self._cachers.values()))
        self._clear_earlier(written_by_function=False)
        outputs = {name: _save_one(c, value) for (name, c), value in zip(self._cachers.items(), values, strict=True)}
        made = result.finished(self._begun, self._signature, outputs, self._call.side_paths)
        made |= self._call.dependencies([*(path for paths in outputs.values() for path in paths), *self._sidecars])
        by_function = [cacher.get_path() for cacher in self._cachers.values() if cacher._written_by_stage]
        made["side_paths"] = [self._places.shorten(path) for path in (*by_function, *self._call.side_paths)]
        for name, cacher in self._cachers.items():
            # Part of a value may be in the sidecar, as a table's types are.
            made["outputs"][name] = digest_of(made["outputs"][name] + repr(cacher.extra_metadata))
        for cacher in self._cachers.values():
            cacher._record_as(made)
        return made

    def _clear_earlier(self, written_by_function: bool) -> None:
        """Remove the earlier result's files, lest one that is not written again pass for part of the new result.

        Only unchanged files go, and only if they are in the cache under this very tier, key and stage.
        """
        own_name = os.sep + self._call.record._file_name("", None, self._call.name)
        cache = os.path.realpath(self._places.cache)
        with suppress(OSError, KeyError, AttributeError, TypeError, ValueError):
            side_paths = [self._places.locate(path) for path in self._earlier["side_paths"]]
            side_paths += [] if written_by_function else list(self._call.side_paths)
            for portable, state in self._earlier["written"].items():
                path = self._places.locate(portable)
                is_due = any(below(path, side) is not None for side in side_paths) == written_by_function
                is_own = own_name in (below(os.path.realpath(path), cache) or "")
                if is_due and is_own and not file_change(path, state, self._places):
                    os.remove(path)


def _save_one(cacher: Cacheable, value: Any) -> list[str]:
    """Gives the files and folders that it was saved in."""
    cacher._describe(value)
    writes = _Writes()
    with watched_by(writes):
        cacher.save(value)
    # A cacher may hand the work to another, which keeps its notes in the same sidecar.
    noted = (read_sidecar(cacher.get_path(SIDECAR)) or {}).get("extra")
    cacher.extra_metadata = (noted if isinstance(noted, dict) else {}) | cacher.extra_metadata
    paths = result.own_paths(cacher)
    # A writer may add to the name that it is given, as `numpy.save` does.
    renamed = {file for file in writes.files if file.startswith(tuple(f"{path}." for path in paths))}
    return [*paths, *sorted(renamed.difference(paths))]


class _Writes:
    def __init__(self) -> None:
        self.files: set[str] = set()

    def notice(self, event: str, args: tuple[Any, ...]) -> None:
        if event == "open" and args[2] & (os.O_WRONLY | os.O_CREAT) and isinstance(args[0], str | os.PathLike):
            self.files.add(os.path.abspath(args[0]))
