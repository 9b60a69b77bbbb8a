"""What tierlab adds to JupyterLab's time to start: a new server, and its first page in a new browser."""

import statistics
import time

from bench.browser import drive, serving
from bench.harness import Figure, report
from bench.projects import big_project

_PAIRS = 30


def _start(enabled: bool) -> tuple[float, float, float]:
    """Seconds for the whole, the server and the page."""
    project, start = big_project(1000), time.perf_counter()
    with serving(project, enabled=enabled) as server:
        listening = time.perf_counter() - start
        page = drive(server, "start")
    return listening + page, listening, page


def run() -> list[Figure]:
    # The host's speed drifts by more than the 5% that is looked for. So each start is set against the one beside it.
    pairs = [{enabled: _start(enabled) for enabled in (turn % 2 == 0, turn % 2 == 1)} for turn in range(_PAIRS)]
    figures = []
    for part, what in enumerate(["JupyterLab's start: server and page", "of which the server", "of which the page"]):
        without = statistics.median(pair[False][part] for pair in pairs)
        factor = statistics.median(pair[True][part] / pair[False][part] for pair in pairs)
        figures.append(Figure(what, without * factor, "without tierlab", without, at_least=None if part else 1 / 1.05))
    return figures


if __name__ == "__main__":
    report(run())
