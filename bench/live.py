"""How soon a write is on screen, what idling costs, and how the page bears a burst, with 100,000 tiers. Linux only."""

import shutil
import sys

from bench.browser import drive, serving
from bench.harness import Figure, report
from bench.projects import big_project


def run() -> list[Figure]:
    project = big_project(10_000, 100_000)
    with serving(project) as server:
        found = drive(server, "write-to-screen", sys.executable, project, server.pid)
    shutil.rmtree(project / ".tierlab")
    return [
        Figure(
            "another program's write, to the screen: median of 21", found["median"], "half a second", 0.5, at_least=1
        ),
        Figure("the slowest of those", found["worst"], "half a second", 0.5),
        Figure(
            "the whole idle server, with a tab open", 100 * found["idle"], "the limit", 2, "% of a core", at_least=1
        ),
        Figure("longest frame during 10,000 writes", found["longestFrame"], "a noticeable pause", 0.2, at_least=1),
    ]


if __name__ == "__main__":
    report(run())
