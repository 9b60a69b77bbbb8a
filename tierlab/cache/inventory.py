"""Deletes cached results. Nothing is unpickled, and no user code is run."""

import os
import time
from contextlib import suppress
from datetime import timedelta

from tierlab.cache.errors import ResultBusyError, UnknownResultError
from tierlab.cache.locks import computing
from tierlab.storage.files import is_link
from tierlab.tracing.digests import MEMO_FOLDER
from tierlab.tracing.files import PART
from tierlab.tracing.places import Places
from tierlab.tracing.results import CachedResult as CachedResult
from tierlab.tracing.results import Folder, places_of, walk
from tierlab.tracing.results import list_results as list_results

_ABANDONED_AFTER = 24 * 3600


def delete_result(project_folder: Folder, result_id: str, tier: str | None = None) -> CachedResult:
    """Delete the result with this id, and give it. Naming its tier makes it quicker to find."""
    for result in list_results(project_folder, tier, check_inputs=False):
        if result.id == result_id:
            _delete(result, places_of(project_folder))
            return result
    raise UnknownResultError("That cached result is no longer there: it was deleted or computed again.")


def prune(
    project_folder: Folder,
    older_than: timedelta | None = None,
    max_size: int | None = None,
    tier: str | None = None,
    dry_run: bool = False,
) -> list[CachedResult]:
    """Delete the results over the age, then the oldest until the rest fit in `max_size` bytes. Gives those deleted."""
    places = places_of(project_folder)
    results = list_results(project_folder, tier, check_inputs=False)
    total = sum(result.size for result in results)
    deleted = []
    for result in reversed(results):
        if (older_than is not None and result.age > older_than) or (max_size is not None and total > max_size):
            with suppress(ResultBusyError):
                if not dry_run:
                    _delete(result, places)
                deleted.append(result)
                total -= result.size
    if not dry_run and tier is None:
        _sweep(places.cache, emptied=len(deleted) == len(results))
    return deleted


def _delete(result: CachedResult, places: Places) -> None:
    sidecars = [str(file) for file in result.files[: len(result.outputs)]]
    try:
        with computing(sidecars, places, what=None):
            # The sidecars go last, so that what a failure leaves behind is still listed.
            for file in reversed(result.files):
                file.unlink(missing_ok=True)
    except TimeoutError:
        raise ResultBusyError(f"{result.stage} is being computed for {result.tier}. Delete it afterwards.") from None
    for folder in result.folders:  # Those that are empty now.
        if not is_link(folder):
            for inner, _, _ in reversed(list(walk(str(folder)))):
                with suppress(OSError):
                    os.rmdir(inner)


def _sweep(cache: str, emptied: bool) -> None:
    """Remove the part files of saves that were killed, and with the last result the digests of its inputs."""
    for folder, _, names in walk(cache):
        for name in names:
            path = os.path.join(folder, name)
            with suppress(OSError):
                abandoned = name.startswith(PART) and time.time() - os.lstat(path).st_mtime > _ABANDONED_AFTER
                if abandoned or (emptied and folder == os.path.join(cache, MEMO_FOLDER)):
                    os.remove(path)
