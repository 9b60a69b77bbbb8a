"""Windows does not replace a file while it is being read, so a loop that reads one file must leave writers a gap."""

import time
from pathlib import Path

_STRETCH = 0.1
_GAP = 0.01
# The file that was read last, since when it has been read with no gap, and when that last ended.
_reading: tuple[Path | None, float, float] = None, 0.0, 0.0


def after_reading(path: Path, started: float) -> None:
    """`started` is by `time.perf_counter`. A loop over several files never waits."""
    global _reading
    last, since, ended = _reading
    if path != last or started - ended > _GAP:
        since = started
    elif started - since > _STRETCH:
        time.sleep(_GAP)
        since = time.perf_counter()
    _reading = path, since, time.perf_counter()
