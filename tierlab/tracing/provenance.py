"""What a cached result's sidecar records about how it was made."""

from typing import Any, TypedDict, cast

from tierlab.tracing.digests import FileState
from tierlab.tracing.reads import Sources

KEY = "provenance"


class Code(TypedDict):
    parts: dict[str, str]
    # The parts that the stage itself changed, as it left them.
    after: dict[str, str]
    # The counters, logs and memos that it added to. They are its side effects, not its inputs.
    tallies: list[str]


class Provenance(TypedDict, total=False):
    """The same in the sidecars of all of a stage's outputs. Until `finished`, it has only the first group."""

    version: int
    finished: bool
    id: str
    stage: str
    tier: str
    # Tells that tier from others that have had its name.
    reference: str
    created: float
    # The files and folders that belong to the result, by portable path.
    products: list[str]

    seconds: float
    params: dict[str, str]
    uses_tier: bool
    code: Code
    inputs: dict[str, str]
    # What the stage took from `record.state` without naming it as an input.
    state: dict[str, str]
    sources: Sources
    written: dict[str, FileState | None]
    untracked: list[str]
    # The products that the function wrote itself, before any cacher did.
    side_paths: list[str]
    # A digest of each output, which stands for a lazy one's value.
    outputs: dict[str, str]


def provenance_in(sidecar: dict[str, Any] | None) -> Provenance | None:
    found = sidecar and sidecar.get(KEY)
    return cast(Provenance, found) if isinstance(found, dict) else None
