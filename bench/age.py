"""What everyday work costs as a project grows old: each at one size, and at ten times that size."""

import base64
import json
import logging
import os
import re
import statistics
import tempfile
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from itertools import count, product
from pathlib import Path
from string import ascii_lowercase
from typing import Any, NamedTuple
from urllib.parse import urlencode
from urllib.request import ProxyHandler, Request, build_opener

import psutil

from bench.browser import Server, serving
from bench.harness import WORK, Figure, median_seconds, report
from tierlab.cache import JsonCacher, Record, stage
from tierlab.loader import load_project
from tierlab.storage import changelog
from tierlab.tracing.files import SIDECAR

_PROJECT = "from tierlab import DEFAULT_TIERS, Project\n\nproject = Project(DEFAULT_TIERS, __file__)\n"
_IDLE_SECONDS = 10
# The least ratios: for what should be constant, and for what may grow in step.
_CONSTANT, _LINEAR = 1 / 2, 1 / 12


class Probe(NamedTuple):
    take: Callable[[], float]
    repeats: int = 101
    unit: str = "s"
    at_least: float | None = _CONSTANT


Probes = dict[str, Probe]


def _new_project(scratch: str) -> Any:
    folder = Path(tempfile.mkdtemp(dir=scratch))
    (folder / "cas_project.py").write_text(_PROJECT)
    project = load_project(folder)
    project.setup_files()
    for name in ("WP1", "WP1.1", "WP1.1a", "WP1.1b"):
        project[name].setup_files()
    return project


def _ask(server: Server, route: str, is_post: bool = False, **request: object) -> bytes:
    address = f"{server.url}tierlab/api/{route}?{'' if is_post else urlencode(request)}"
    body = json.dumps(request).encode() if is_post else None
    message = Request(address, body, {"Authorization": f"token {server.token}"})
    with build_opener(ProxyHandler({})).open(message) as response:
        return bytes(response.read())


@contextmanager
def _serving(project: Any) -> Iterator[Server]:
    os.sync()
    with serving(project.project_folder) as server:
        _ask(server, "tier", name="WP1")  # So that no figure includes loading the routes.
        yield server


def _timed(action: Callable[[], object]) -> Callable[[], float]:
    return lambda: median_seconds(action, 1)


def _first_and_later(what: str, action: Callable[[], object]) -> Probes:
    return {f"{what}, the server's first time": Probe(_timed(action), 1, at_least=None), what: Probe(_timed(action))}


@contextmanager
def _moves(project: Any, size: int) -> Iterator[Probes]:
    oldest = [f"WP1.1old{letter}" for letter in "abc"]
    for name in oldest:
        project[name].setup_files()
        project[name].trash()
    names = (f"WP1.1n{''.join(letters)}" for letters in product(ascii_lowercase, repeat=3))
    moving = [project["WP1.1b"]]

    def move() -> None:
        moving.append(moving.pop().move(next(names)))

    for _ in range(size // 2):
        move()
        spare = project[next(names)]
        spare.setup_files()
        spare.trash()

    def find_after_move() -> float:
        move()
        return median_seconds(lambda: list(project.find("WP1.1a")), 1)

    yield {
        "restore the oldest": Probe(_timed(lambda: project.restore(oldest.pop())), len(oldest), at_least=_LINEAR),
        "`find` after a move": Probe(find_after_move, 7),
    }


@stage(outputs=["value"], cachers=[JsonCacher])
def _small(record: Any) -> int:
    return 1


@contextmanager
def _cache(project: Any, size: int) -> Iterator[Probes]:
    _small(Record(project["WP1.1b"]))
    # The rest are copies under other keys, which is much quicker than computing each.
    cache = project.project_folder / "cache"
    made = {file.name: file.read_text("utf-8") for file in cache.glob("WP1.1b_*")}
    sidecar = json.loads(next(text for name, text in made.items() if name.endswith(SIDECAR)))
    keys = re.compile(f"{sidecar['params_hash']}|{sidecar['provenance']['id']}")
    for number in range(1, size):
        for name, text in made.items():
            (cache / keys.sub(f"{number:032x}", name)).write_text(keys.sub(f"{number:032x}", text), "utf-8")
    with _serving(project) as server:

        def idle() -> float:
            process = psutil.Process(server.pid)
            _ask(server, "cached", name="WP1.1a")  # It is watched for the next 20 s.
            before = sum(process.cpu_times()[:2])
            time.sleep(_IDLE_SECONDS)
            return (sum(process.cpu_times()[:2]) - before) / _IDLE_SECONDS * 100

        probes = _first_and_later("results of a tier that has none", lambda: _ask(server, "cached", name="WP1.1a"))
        yield probes | {"idle, watching them": Probe(idle, 1, "% of a core")}
        if json.loads(_ask(server, "cached", name="WP1.1b"))["total"] != size:
            raise AssertionError("The results were not all listed.")


@contextmanager
def _highlights(project: Any, size: int) -> Iterator[Probes]:
    outputs = [{"data": {"image/png": base64.b64encode(os.urandom(750_000)).decode()}, "metadata": {}}]
    project["WP1.1a"].highlights_file.write_text(json.dumps({f"Plot {number}": outputs for number in range(size)}))
    with _serving(project) as server:
        one = partial(_ask, server, "highlights", name="WP1.1a", title="Plot 7")
        page = partial(_ask, server, "highlights/first", name="WP1.1a")
        yield _first_and_later("one highlight", one) | {
            "the page's list": Probe(_timed(page)),
            "what that sends": Probe(lambda: len(page()) / 1e6, 1, "MB"),
            "the server's memory then": Probe(lambda: psutil.Process(server.pid).memory_info().rss / 1e6, 1, "MB"),
        }


@contextmanager
def _uploads(project: Any, size: int) -> Iterator[Probes]:
    dataset = project["WP1.1a-XRD"]
    dataset.setup_files()
    for number in range(size):
        (dataset.folder / f"scan {number}.xy").touch()
    numbers, piece = count(), {"uploadId": "ab" * 8, "offset": 0, "size": 3, "data": "AAAA"}
    with _serving(project) as server:
        yield _first_and_later(
            "one upload",
            lambda: _ask(server, "files/upload", True, name=dataset.name, path=f"{next(numbers)}", **piece),
        )


@contextmanager
def _history(project: Any, size: int) -> Iterator[Probes]:
    numbers = count()
    with _serving(project) as server:

        def edit() -> None:
            change = {"key": "temperature", "text": str(next(numbers))}
            _ask(server, "tiers/set", True, names=["WP1.1a", "WP1.1b"], change=change)

        edit()  # Each writer has a log of its own, and it is the server's that must be long.
        [log] = changelog.logs_in(changelog.folder_of(project.extras, project["WP1.1a"].identifiers))
        log.write_bytes(log.read_bytes() * size)
        yield {"a table's edit": Probe(_timed(edit))}


_WORK = [
    (_moves, 200, "moves and trashings"),
    (_cache, 1000, "cached results"),
    (_highlights, 20, "highlights of 1 MB"),
    (_uploads, 2000, "files"),
    (_history, 5000, "lines of history"),
]


def run() -> list[Figure]:
    figures = []
    WORK.mkdir(parents=True, exist_ok=True)
    logging.getLogger("tierlab").setLevel(logging.ERROR)  # Each move would warn of the notebook's old name.
    with tempfile.TemporaryDirectory(dir=WORK) as scratch:
        for prepared, size, things in _WORK:
            with prepared(_new_project(scratch), size) as young, prepared(_new_project(scratch), 10 * size) as old:
                for what, probe in old.items():
                    # In turn, so that a busy moment of the machine costs both alike.
                    pairs = [(probe.take(), young[what].take()) for _ in range(probe.repeats)]
                    late, early = map(statistics.median, zip(*pairs, strict=True))
                    label = f"{10 * size:,} {things}: {what}"
                    figures.append(Figure(label, late, f"{size:,}", early, probe.unit, probe.at_least))
    return figures


if __name__ == "__main__":
    report(run())
