"""What a record knows of the stage that runs on it."""

from typing import NamedTuple, Protocol

from tierlab.cache.staleness import Signature
from tierlab.tracing.provenance import Provenance
from tierlab.tracing.reads import Reads


class Key(NamedTuple):
    hash: str
    # A digest of each parameter.
    params: dict[str, str]


class Running(Protocol):
    """The call of a stage that is under way on a record."""

    name: str
    key: Key | None
    reads: Reads | None
    uses_tier: bool

    def signature(self) -> Signature: ...
    def note_side_path(self, path: str, track: bool) -> None: ...
    def inherit(self, made: Provenance) -> None: ...
    def dependencies(self, products: list[str]) -> Provenance: ...
