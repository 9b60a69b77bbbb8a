"""Marks a result as unfinished while its files are written, and as finished once all of them are."""

import os
import time
from collections.abc import Iterable, Mapping
from typing import Any

from tierlab.cache.staleness import VERSION, Signature
from tierlab.storage import ground
from tierlab.tracing.digests import digest_of, file_state
from tierlab.tracing.files import SIDECAR, files_in
from tierlab.tracing.places import below
from tierlab.tracing.provenance import Provenance


def own_paths(cacher: Any) -> list[str]:
    """The files and folders that a cacher has been given, but for its sidecar."""
    main, sidecar = cacher.get_path(), cacher.get_path(SIDECAR)
    return [os.path.abspath(path) for path in dict.fromkeys([main, *cacher.cache_paths]) if path != sidecar]


def unfinished(stage: str, signature: Signature, products: Iterable[str]) -> Provenance:
    return Provenance(
        version=VERSION,
        finished=False,
        id=os.urandom(8).hex(),
        stage=stage,
        tier=signature.tier,
        reference=signature.reference,
        created=time.time(),
        products=[signature.places.shorten(path) for path in products],
    )


def finished(
    begun: Provenance, signature: Signature, outputs: Mapping[str, list[str]], side_paths: Mapping[str, bool]
) -> Provenance:
    """Add what is now on disk: the paths of each output, and the stage's other paths with whether they are tracked."""
    places = signature.places
    products = dict.fromkeys([*(path for paths in outputs.values() for path in paths), *side_paths])
    files = {path: list(files_in(path)) for path in products if os.path.exists(path)}
    for path in (*files, *(one for found in files.values() for file in found for one in (file, os.path.dirname(file)))):
        if below(path, places.cache):
            ground.share(path)
    states = {file: file_state(file, places) for found in files.values() for file in found}

    def output_digest(paths: list[str]) -> str:
        found = [(file[len(path) :], states[file]) for path in paths for file in files.get(path, ())]
        return digest_of(repr([(name, state and state.digest) for name, state in found]))

    untracked = [file for path, track in side_paths.items() if not track for file in files.get(path, ())]
    return begun | Provenance(
        finished=True,
        created=time.time(),
        products=[places.shorten(path) for path in files],
        params=signature.params,
        inputs=signature.inputs,
        written={places.shorten(file): state for file, state in states.items()},
        untracked=[places.shorten(file) for file in untracked],
        outputs={name: output_digest(paths) for name, paths in outputs.items()},
    )
