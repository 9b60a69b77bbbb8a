"""What tierlab adds to JupyterLab's time to start."""

import statistics
import time

from bench.browser import drive, serving
from bench.harness import Figure, report
from bench.projects import big_project


def run() -> list[Figure]:
    project = big_project(1000)
    servers: dict[bool, list[float]] = {True: [], False: []}
    pages: dict[bool, list[float]] = {True: [], False: []}
    for enabled in (True, False, False, True, True, False):  # Interleaved, so that drift falls on both.
        start = time.perf_counter()
        with serving(project, enabled=enabled) as server:
            servers[enabled].append(time.perf_counter() - start)
            pages[enabled].append(drive(server, "start"))
    (server_with, server_without), (page_with, page_without) = (
        [statistics.median(times[enabled]) for enabled in (True, False)] for times in (servers, pages)
    )
    whole = server_with + page_with, server_without + page_without
    return [
        Figure("JupyterLab's start: server and page", whole[0], "without tierlab", whole[1], at_least=1 / 1.05),
        Figure("of which the server", server_with, "without tierlab", server_without),
        Figure("of which the page", page_with, "without tierlab", page_without),
    ]


if __name__ == "__main__":
    report(run())
