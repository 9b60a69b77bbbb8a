"""Keeps the files of one stage apart, so that none is written over another."""

import os
import unicodedata
from collections.abc import Sequence

from tierlab.cache.cacheable import Cacheable
from tierlab.cache.errors import OutputSignatureError
from tierlab.tracing.files import SIDECAR
from tierlab.tracing.origins import is_user_class


class Claims:
    """Names that differ only in case clash on every system, as the project may be copied to any."""

    def __init__(self, stage: str, cachers: Sequence[Cacheable]) -> None:
        self._stage = stage
        # By folded path: the path, its cacher or None for the stage's function, and how to name it to the user.
        self._taken: dict[str, tuple[str, Cacheable | None, str]] = {}
        self._open_to_stage: set[str] = set()
        for cacher in cachers:
            for suffix in (None, *cacher._other_suffixes):
                self.take(cacher, cacher.get_path(suffix))
            self._take(cacher.get_path(SIDECAR), cacher, f"the sidecar of {cacher.name!r}")
            if cacher._written_by_stage or is_user_class(type(cacher)):  # The user's may work as `PathRef` does.
                self._open_to_stage.add(os.path.realpath(cacher.get_path()))

    def take(self, cacher: Cacheable, path: str) -> None:
        self._take(path, cacher, f"the output {cacher.name!r}")

    def take_for_stage(self, path: str) -> None:
        if os.path.realpath(path) not in self._open_to_stage:
            self._take(path, None, "a path that it asked the record for")

    def _take(self, path: str, owner: Cacheable | None, what: str) -> None:
        path = os.path.realpath(path)
        claim = path, owner, what
        earlier = self._taken.setdefault(unicodedata.normalize("NFC", path).casefold(), claim)
        if earlier != claim:
            where = "" if earlier[0] == path else " on a drive that ignores case"
            raise OutputSignatureError(
                f"In the stage {self._stage}, {earlier[2]} and {what} would be the same file{where}, {path}. "
                "Rename one, or give its cacher another subdir or path."
            )
