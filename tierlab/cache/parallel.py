"""Runs stages over many tiers, on this machine's cores or on a Dask cluster."""

import copy
import logging
import pickle
import sys
import warnings
from collections.abc import Callable, Iterable, Sequence
from contextlib import closing
from typing import TYPE_CHECKING, Any

from tierlab.cache.cached_call import WouldRun, hits_only
from tierlab.cache.fingerprint import MEMBER
from tierlab.cache.record import Record
from tierlab.cache.staleness import listed
from tierlab.cache.state import Lazy

if TYPE_CHECKING:
    from tierlab.cache.worker import Outcome

log = logging.getLogger("tierlab.cache")
Stages = Sequence[Callable[..., Any]]


def run_over(
    tiers: Iterable[Any],
    *stages: Callable[..., Any],
    params: Any = None,
    client: Any = None,
    workers: int | None = None,
) -> list[Record]:
    """Run the stages, in order, on a record of each tier. Gives the records in the order of the tiers.

    A tier that fails is reported and has the exception as its record's `error`; the others go on.
    `client` is a Dask client whose workers share the project's folder. Without one, `workers` processes
    are used, by default one for each core. With `workers=1` all runs in this process.
    """
    from tqdm import tqdm

    if not stages or not all(map(callable, stages)):
        raise TypeError("Give the stages after the tiers, as in run_over(tiers, read, fit), and parameters as params=.")
    if workers is not None and workers < 1:
        raise ValueError(f"workers must be at least 1, not {workers}.")
    tiers = list(tiers)
    if None in tiers:
        raise TypeError("run_over takes tiers, and one of these is None.")
    records = [Record(tier, copy.copy(params)) for tier in tiers]
    if records:
        records[0].get_hash()  # Bad parameters are the caller's error, not each tier's.
    title = ", ".join(getattr(stage, "__name__", "stage") for stage in stages)
    # Plain text needs no widget extension in a notebook, where the error stream would be shown in red.
    stream = sys.stdout if "ipykernel" in sys.modules else None
    with tqdm(desc=title, total=len(records), unit="tier", file=stream) as bar:
        by_project: dict[Any, list[Record]] = {}
        for record in records:
            if _all_hits(stages, record):
                bar.update()
            else:
                by_project.setdefault(record.tier.project, []).append(record)
        for pending in by_project.values():
            if client is not None or workers != 1:
                pending = _run_elsewhere(stages, pending, client, workers, bar.update)
            for record in pending:
                _run_here(stages, record)
                bar.update()
    failed = [record for record in records if record.error]
    for record in failed:
        where = f" in {record.stages[-1]}" if record.stages else ""
        log.error("%s failed%s: %s: %s", record.tier.name, where, type(record.error).__name__, record.error)
    if failed:
        log.error("%d of %d tiers failed. Each one's record has the exception as `error`.", len(failed), len(records))
    return records


def _all_hits(stages: Stages, record: Record) -> bool:
    """Fill the record from the cache if nothing has to run; else leave it empty."""
    if not all(hasattr(stage, "_stage") for stage in stages):
        return False  # A plain function may do anything before it calls a stage.
    token = hits_only.set(True)
    try:
        _run_here(stages, record)
    finally:
        hits_only.reset(token)
    if isinstance(record.error, WouldRun):
        record.state.clear()
        record.stages, record.output, record.error = [], None, None
        return False
    return True


def _run_here(stages: Stages, record: Record) -> None:
    try:
        for stage in stages:
            stage(record)
    except (Exception, SystemExit) as error:
        record.error = error


def _run_elsewhere(
    stages: Stages, records: list[Record], client: Any, workers: int | None, on_done: Callable[[], object]
) -> list[Record]:
    """Gives the records that are left for this process to run."""
    import cloudpickle

    from tierlab.cache import pools, worker

    records[0].manager._store()  # So that all workers fill one folder.
    job = worker.pack(stages, records[0])
    tasks = {
        position: cloudpickle.dumps((record.tier, record.manager.experiment_name, record.manager._run))
        for position, record in enumerate(records)
    }
    results = pools.on_this_machine(job, tasks, workers) if client is None else pools.on_cluster(job, tasks, client)
    left: list[Record] = []
    with closing(results):
        for position, result in results:
            try:
                outcome = worker.Outcome(error=result) if isinstance(result, BaseException) else pickle.loads(result)
            except Exception as error:
                outcome = worker.Outcome(error=error)
            if outcome.different_code:
                if not left:
                    log.warning(
                        "Running in this process alone: workers import another version of %s. "
                        "Restart the kernel, or reload the module, so that it matches its file.",
                        listed(label.replace(MEMBER, ".") for label in outcome.different_code),
                    )
                left.append(records[position])
            else:
                _fill(records[position], outcome)
                on_done()
    return left


def _fill(record: Record, outcome: "Outcome") -> None:
    record.state, record.stages = outcome.state, outcome.stages
    record.output, record.error = outcome.output, outcome.error
    for value in record.state.stored().values():
        if isinstance(value, Lazy) and value.cacher:
            value.cacher.record = record
    for level, line in outcome.log:
        log.log(level, "%s", line)
    for category, message in outcome.warnings:
        warnings.warn(message, category, stacklevel=4)
