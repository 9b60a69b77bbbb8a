"""A cacher that has a record but is saved and checked by the user's own code, as a checkpoint is."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from tierlab.cache import result
from tierlab.cache.record import Record
from tierlab.cache.staleness import UNFINISHED, Signature, why_stale
from tierlab.tracing.files import SIDECAR, read_sidecar
from tierlab.tracing.provenance import Code, Provenance, provenance_in
from tierlab.tracing.reads import Reads
from tierlab.tracing.watching import Unwatched


def _signature(record: Record, stage: str | None) -> Signature:
    """Inside its own stage a value depends on all that the stage does; elsewhere, on the parameters."""
    call = record._call
    if call and call.name == stage:
        return call.signature()
    return Signature(record._places, record.manager.experiment_name, record._key().params)


def is_current(cacher: Any, record: Record) -> bool:
    if record._overwrites(cacher._stage_name(record)):
        return False
    with Unwatched():
        made = provenance_in(read_sidecar(cacher.get_path(SIDECAR)))
        if made is None:
            return cacher._key is None or cacher._accepts_any_file()
        reason = why_stale(made, _signature(record, made.get("stage")))
        if reason is None and record._call:
            record._call.inherit(made)
    return reason is None or (cacher._accepts_any_file() and reason != UNFINISHED)


@contextmanager
def saving(cacher: Any, record: Record) -> Iterator[None]:
    stage = cacher._stage_name(record)
    with Unwatched():
        signature = _signature(record, stage)
        begun = result.unfinished(stage, signature, result.own_paths(cacher))
        cacher.collect_metadata()
        cacher._record_as(begun)
    yield
    with Unwatched():
        paths = result.own_paths(cacher)
        made = result.finished(begun, signature, {str(cacher.name): paths}, {})
        if record._call:
            made |= record._call.dependencies(paths)
        else:
            nothing = Reads(signature.places).sources([])
            made |= Provenance(uses_tier=False, code=Code(parts={}, after={}, tallies=[]), state={}, sources=nothing)
        cacher._record_as(made)
        if cacher.track and cacher.path_override is None and (store := record.manager._store()):
            store.copy([*paths, cacher.get_path(SIDECAR)], signature.places.cache)
