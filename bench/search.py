"""`find` beside Cassini, signac and a bare stat, and the server's index as the project grows."""

import json
import statistics
import sys
import tempfile
import time
from collections.abc import Iterable
from pathlib import Path
from typing import Any
from urllib.parse import urlencode
from urllib.request import ProxyHandler, Request, build_opener

import psutil

from bench.browser import Server, drive, serving
from bench.harness import ROOT, WORK, Figure, output_of, peer_python, report
from bench.projects import big_project, cassini_python

QUERY = "temperature > 300 solvent = DMF"
TYPED = [
    *(f"temperature > {degrees} solvent = DMF" for degrees in (100, 200, 300)),
    *("oxide", "por", '"dried pellet"', "WP1.1a", "started >= 2025-03", "not control efficiency < 12"),
]
_IDLE_SECONDS = 30

# Each script defines `search`, which gives the names. The first call is timed apart from the later ones.
_TIMING = """
import json, time
times = []
for _ in range({repeats}):
    start = time.perf_counter()
    names = search()
    times.append(time.perf_counter() - start)
print(json.dumps([times[0], sorted(times[1:] or times)[(len(times) - 1) // 2], sorted(names)]))
"""
_TIERLAB = """
import os, sys, platformdirs, pathlib
platformdirs.user_cache_path = lambda *_, **__: pathlib.Path({cache!r})
sys.path.insert(0, {root!r})
from cas_project import project
def search():
    return [tier.name for tier in project.find({query!r})]
"""
_CASSINI = """
from cas_project import project
def search():
    samples = (sample for package in project.home for experiment in package for sample in experiment)
    return [one.name for one in samples if one.meta["temperature"] > 300 and one.meta["solvent"] == "DMF"]
"""
_SIGNAC = """
import json, pathlib, signac
is_new = not pathlib.Path({folder!r}, "complete").exists()
project = signac.init_project({folder!r})
if is_new:
    for file in pathlib.Path("WorkPackages/WP1/WP1.1/.smpls").iterdir():
        project.open_job(json.loads(file.read_text()) | dict(name=file.stem)).init()
    project.update_cache()
    pathlib.Path({folder!r}, "complete").touch()
def search():
    return [job.cached_statepoint["name"] for job in project.find_jobs({{"temperature.$gt": 300, "solvent": "DMF"}})]
"""
_STAT = """
import os
def search():
    for entry in os.scandir("WorkPackages/WP1/WP1.1/.smpls"):
        os.stat(entry.path)
    return []
"""


def _timed(python: str | Path, script: str, project: Path, repeats: int = 8) -> Any:
    """The time of the first call, the median of the others, and the names."""
    return json.loads(output_of([python, "-c", script + _TIMING.format(repeats=repeats)], cwd=project))


def _python_figures() -> list[Figure]:
    small, large = big_project(10_000), big_project(10_000, 100_000)
    with tempfile.TemporaryDirectory() as cache:
        ours = _TIERLAB.format(cache=cache, root=str(ROOT), query=QUERY)
        building, _, _ = _timed(sys.executable, ours, small, 3)
        runs = [_timed(sys.executable, ours, small) for _ in range(3)]
        building_large, again_large, _ = _timed(sys.executable, ours, large, 6)
    first, again = (statistics.median(run[place] for run in runs) for place in (0, 1))
    loops = [_timed(cassini_python(), _CASSINI, big_project(10_000, package="cassini"), 4) for _ in range(3)]
    cassini_first, cassini = (statistics.median(run[place] for run in loops) for place in (0, 1))
    names = loops[0][2]
    jobs = _SIGNAC.format(folder=str(WORK / "projects" / "signac-10000"))
    _, signac, job_names = _timed(peer_python("signac", "signac>=2.2,<3"), jobs, small)
    _, stat, _ = _timed(sys.executable, _STAT, small)
    if not names or not names == job_names == runs[0][2]:
        raise AssertionError("The three programs found different samples.")
    loop = "a process's first loop in Cassini"
    return [
        Figure("find among 10,000", again, loop, cassini_first, at_least=20),
        Figure("find among 10,000", again, "its later loops", cassini, at_least=20),
        Figure("find among 10,000", again, "signac, which checks no file", signac),
        Figure("find among 10,000", again, "a stat of each file", stat),
        Figure("first find of a process, index saved", first, loop, cassini_first),
        Figure("first find ever, which builds the index", building, loop, cassini_first),
        Figure("find among 100,000", again_large, "10 times that among 10,000", 10 * again),
        Figure("building the index of 100,000", building_large, "10 times that of 10,000", 10 * building),
    ]


def _ask(server: Server, route: str, **request: object) -> tuple[float, Any]:
    message = Request(f"{server.url}{route}?{urlencode(request)}", headers={"Authorization": f"token {server.token}"})
    start = time.perf_counter()
    with build_opener(ProxyHandler({})).open(message) as response:
        return time.perf_counter() - start, json.load(response)


def _waits_while_indexing(server: Server) -> list[float]:
    waits = []
    while not _ask(server, "tierlab/api/search/progress")[1]["isComplete"]:
        for _ in range(10):
            waits.append(_ask(server, "api/status")[0])
            time.sleep(0.005)
    return waits


def _median_answer(server: Server, route: str, requests: Iterable[dict[str, object]]) -> float:
    return statistics.median(_ask(server, f"tierlab/api/{route}", **request)[0] for request in requests)


def _table_times(samples: int) -> dict[str, float]:
    sorts = [(key, way) for key in ("temperature", "solvent", "efficiency", "started") for way in (False, True)]
    page: dict[str, object] = {"name": "WP1.1", "limit": 100}
    with serving(big_project(samples)) as server:
        _waits_while_indexing(server)
        _ask(server, "tierlab/api/table/rows", name="WP1")
        return {
            "its columns": _ask(server, "tierlab/api/table/columns", name="WP1.1")[0],
            "sorted": _median_answer(server, "table/rows", (page | {"sort": k, "descending": d} for k, d in sorts)),
            "filtered": _median_answer(
                server, "table/rows", (page | {"query": f"temperature > {n}"} for n in range(7))
            ),
        }


def _search_times(server: Server) -> tuple[float, float]:
    """At the server and on the screen. The brackets keep the second from being answered from memory."""
    answer = _median_answer(server, "search", ({"query": f"({query})"} for query in TYPED))
    return answer, drive(server, "search", *TYPED)


def _server_figures() -> list[Figure]:
    with serving(big_project(1000)) as server:
        _waits_while_indexing(server)
        small = _search_times(server)
    with serving(big_project(10_000, 100_000)) as server:
        process = psutil.Process(server.pid)
        waits = _waits_while_indexing(server)
        large = _search_times(server)
        time.sleep(25)  # Until the closed page's subscriptions have run out.
        before = sum(process.cpu_times()[:2])
        time.sleep(_IDLE_SECONDS)
        idle = (sum(process.cpu_times()[:2]) - before) / _IDLE_SECONDS * 100
        memory = process.memory_info().rss / 1e6
    few, many = _table_times(100), _table_times(10_000)
    return [
        Figure("search of 100,000, key to screen", large[1], "of 1,000", small[1], at_least=0.5),
        Figure("search of 100,000, the server's part", large[0], "of 1,000", small[0]),
        Figure(
            "longest wait of another request while indexing 100,000",
            max(waits),
            "their median",
            statistics.median(waits),
        ),
        Figure("server's memory at 100,000", memory, "the limit", 500, "MB", at_least=1),
        Figure("idle server at 100,000, index running", idle, "the limit", 2, "% of a core", at_least=1),
        *(Figure(f"table of 10,000, {what}: the server's part", many[what], "of 100", few[what]) for what in many),
    ]


def run() -> list[Figure]:
    return _python_figures() + _server_figures()


if __name__ == "__main__":
    report(run())
