"""Noting which tiers, fields and files a notebook uses. The tiers stay the real ones, and tell of their use."""

import os
import sys
from collections import defaultdict
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import TYPE_CHECKING, Any, ClassVar

from tierlab import search
from tierlab.core import TierABC
from tierlab.editing import loose, move
from tierlab.storage.files import is_own_access
from tierlab.tracing import watching
from tierlab.tree import walk

# These go through the whole project, which is no sign that the notebook needs it all.
_SURVEYS = (search.__name__, walk.__name__, move.__name__, loose.__name__)


class Usage:
    """Only the newest one is told about files."""

    current: ClassVar["Usage | None"] = None

    def __init__(self) -> None:
        self.tiers: set[TierABC] = set()
        # The keys whose values were read, by meta file.
        self.fields: dict[Path, set[str]] = defaultdict(set)
        # As absolute paths, inside the project or not.
        self.read: set[str] = set()
        self.written: set[str] = set()
        self.listed: set[str] = set()
        self.relative: set[str] = set()
        self._is_paused = False
        Usage.current = self
        watching.watch_always(self)

    @contextmanager
    def paused(self) -> Iterator[None]:
        self._is_paused = True
        try:
            yield
        finally:
            self._is_paused = False

    def made(self, tier: TierABC) -> None:
        maker: Any = sys._getframe(1)
        while maker.f_code.co_name in ("__init__", "made") and maker.f_back:
            maker = maker.f_back
        # A tier makes its parent to work out its own paths.
        if not self._is_paused and maker.f_code.co_name != "parent" and not _is_in_survey():
            self.tiers.add(tier)

    def found(self, tiers: Iterable[TierABC]) -> None:
        self.tiers.update(tiers)

    def read_meta(self, tier: Any, key: str | None = None) -> None:
        if not self._is_paused:
            self.tiers.add(tier)
            self.fields[tier.meta_file].update([] if key is None else [key])

    def named(self, path: Path) -> Path:
        """A file that is named through a tier counts as read, since compiled code may open it unseen."""
        if not self._is_paused:
            self.read.add(os.path.abspath(path))
        return _NotingPath(path)

    def notice(self, event: str, args: tuple[Any, ...]) -> None:
        if event in ("open", "os.listdir", "os.scandir") and not self._is_paused and not isinstance(args[0], int):
            # An error raised here would come out of the user's own call.
            with suppress(OSError, TypeError, ValueError):
                self._note(event, args)

    def _note(self, event: str, args: tuple[Any, ...]) -> None:
        given = os.fsdecode(args[0] or ".")
        path = os.path.abspath(given)
        if event != "open":
            if not _is_in_survey():
                self.listed.add(path)
        elif args[2] & os.O_WRONLY:
            self.written.add(path)
        elif not is_own_access() or (path.endswith(".hlts") and not _is_in_survey()):
            self.read.add(path)
            if not os.path.isabs(given) and path not in self.written:
                self.relative.add(path)


_SystemPath = Path if TYPE_CHECKING else type(Path())


class _NotingPath(_SystemPath):  # type: ignore[misc,valid-type]
    def __truediv__(self, other: str | os.PathLike[str]) -> Path:
        path = Path(self, other)
        return Usage.current.named(path) if Usage.current else path

    def __reduce__(self) -> tuple[Any, ...]:
        return Path(self).__reduce__()  # type: ignore[return-value]

    def __repr__(self) -> str:
        return repr(Path(self))


def _is_in_survey() -> bool:
    frame: Any = sys._getframe()
    while frame and not str(frame.f_globals.get("__name__")).startswith(_SURVEYS):
        frame = frame.f_back
    return frame is not None
