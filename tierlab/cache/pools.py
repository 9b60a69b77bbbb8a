"""Two ways to run a job elsewhere. Each gives (position, result or error) as its tasks finish."""

import operator
import os
import queue
import threading
from collections.abc import Generator, Mapping
from typing import Any

from tierlab.cache.errors import WorkerError
from tierlab.cache.worker import Job, work

Finished = Generator[tuple[int, bytes | BaseException], None, None]
_THREAD_LIMITS = ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "VECLIB_MAXIMUM_THREADS")
_DIED = "The process that ran this tier died, perhaps for lack of memory."


def on_this_machine(job: Job, tasks: Mapping[int, bytes], workers: int | None) -> Finished:
    """Each process is a pool of its own, so that one that dies takes no other tier with it.

    loky starts processes afresh without running the user's script again, so scripts need no `__main__` guard.
    """
    import loky

    waiting = sorted(tasks, reverse=True)
    finished: queue.SimpleQueue[tuple[int, Any, Any]] = queue.SimpleQueue()
    cores = loky.cpu_count()  # In a container or a batch job, fewer than the machine has.
    workers = min(workers or cores, len(tasks))
    # Else numpy starts a thread for each core in each process.
    limits = {name: os.environ.get(name, str(max(1, cores // workers))) for name in _THREAD_LIMITS}
    pools = []

    def start(pool: Any = None) -> None:
        if pool is None:
            pool = loky.ProcessPoolExecutor(max_workers=1, env=limits)
            pools.append(pool)
        position = waiting.pop()
        future = pool.submit(work, job, tasks[position])
        future.add_done_callback(lambda done: finished.put((position, pool, done)))

    complete = False
    try:
        for _ in range(workers):
            start()
        for _ in tasks:
            position, pool, future = finished.get()
            error = future.exception()
            died = isinstance(error, loky.BrokenProcessPool)
            if waiting:
                start(None if died else pool)
            yield position, WorkerError(_DIED) if died else error or future.result()
        complete = True
    finally:
        for pool in pools:
            # A process takes a moment to exit, and the results need not wait for that.
            ending = threading.Thread(target=pool.shutdown, kwargs={"kill_workers": not complete})
            ending.start()
            if not complete:
                ending.join()


def on_cluster(job: Job, tasks: Mapping[int, bytes], client: Any) -> Finished:
    """Dask gives the task of a worker that dies to another, and the cache keeps the stages that it had finished."""
    from distributed import as_completed

    # As a task of its own the job is sent once, and unlike scattered data it outlives the worker that holds it.
    shared = client.submit(operator.getitem, [job], 0, pure=False)
    positions = {client.submit(work, shared, task, pure=False): position for position, task in tasks.items()}
    try:
        for future in as_completed(positions, loop=client.loop):
            try:
                result = future.result()
            except Exception as error:
                result = error
            yield positions[future], result
    finally:
        client.cancel([*positions, shared])
