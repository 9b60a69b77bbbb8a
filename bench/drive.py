"""1,000 samples on a drive where each request takes 2 ms, beside Cassini. It needs Linux, FUSE and `../shared`."""

import json
import os
import shutil
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from pathlib import Path
from typing import Any
from urllib.parse import urlencode
from urllib.request import Request, urlopen

from bench.browser import Server, drive, serving
from bench.harness import ROOT, Figure, output_of, peer_python, report
from bench.projects import big_project, cassini_python

_TOOL = ROOT.parent / "shared" / "tools" / "slow_drive.py"
# Longer than the drive remembers attributes, and than it takes to publish its counts.
_COOLING, _COUNTING = 1.2, 0.15
_LOOP = "[(one.description, one.meta['temperature'], one.meta['solvent']) for one in project['WP1.1']]"
_FIND = "assert len(project.find('temperature > 0')) == 1000"
_TIMED = """
import json, sys, time
sys.path.insert(1, {root!r})
from cas_project import project
def trips():
    time.sleep({counting})
    return json.load(open({counts!r}))['total']
time.sleep({cooling})
before, start = trips(), time.perf_counter()
{code}
print(time.perf_counter() - start, trips() - before)
"""


class _Mount:
    def __init__(self, folder: Path, counts: Path) -> None:
        self.folder, self.counts = folder, counts

    def trips(self) -> int:
        time.sleep(_COUNTING)
        return int(json.loads(self.counts.read_text())["total"])

    def python(self, python: str | Path, code: str) -> tuple[float, float]:
        """Seconds and round trips, in a new process with no index."""
        script = _TIMED.format(root=str(ROOT), counts=str(self.counts), code=code, cooling=_COOLING, counting=_COUNTING)
        with tempfile.TemporaryDirectory() as cache:
            command: list[str | Path] = ["env", f"XDG_CACHE_HOME={cache}", python, "-B", "-c", script]
            seconds, trips = map(float, output_of(command, self.folder).split())
        return seconds, trips

    def until_quiet(self) -> None:
        before = -1000
        while (now := self.trips()) - before > 100:
            before = now
            time.sleep(_COOLING)


@contextmanager
def _mounted(project: Path) -> Iterator[_Mount]:
    with tempfile.TemporaryDirectory() as temporary:
        source, mount = shutil.copytree(project, Path(temporary, "source")), Path(temporary, "drive")
        mount.mkdir()
        counts = Path(temporary, "counts.json")
        with subprocess.Popen([peer_python("fuse", "mfusepy"), _TOOL, source, mount, "--count", counts]) as process:
            try:
                while not (os.path.ismount(mount) and counts.exists()):
                    if process.poll() is not None:
                        sys.exit("The drive could not be mounted. Install fuse3 and libfuse2.")
                    time.sleep(0.05)
                yield _Mount(mount, counts)
            finally:
                subprocess.run(["fusermount", "-uz", mount], check=False)
                process.terminate()


def _asker(server: Server) -> Callable[..., Any]:
    def ask(route: str, body: object = None, **query: object) -> Any:
        url, data = f"{server.url}tierlab/api/{route}?{urlencode(query)}", body and json.dumps(body).encode()
        with urlopen(Request(url, data, {"Authorization": f"token {server.token}"})) as answer:  # type: ignore[arg-type]
            return json.load(answer)

    return ask


def _table(ask: Callable[..., Any]) -> Any:
    """As the browser asks for it: the columns and the first 100 rows, at once."""
    with ThreadPoolExecutor() as pool:
        columns = pool.submit(ask, "table/columns", name="WP1.1", level=3, early="true")
        rows = ask("table/rows", name="WP1.1", level=3)
    assert "temperature" in [column["key"] for column in columns.result()["columns"]] and len(rows["rows"]) == 100
    return rows


def run() -> list[Figure]:
    with _mounted(big_project(1000, package="cassini")) as mount:
        their_seconds, their_trips = mount.python(cassini_python(), _LOOP)
    with _mounted(big_project(1000)) as mount:
        loop, find = mount.python(sys.executable, _LOOP), mount.python(sys.executable, _FIND)
        mount.python(sys.executable, "project['WP1'].conclusion = 'So that the project has been written to.'")
        with serving(mount.folder) as server:
            ask = _asker(server)
            ask("project")
            mount.until_quiet()
            start = time.perf_counter()
            _table(ask)
            first_page = time.perf_counter() - start
            mount.until_quiet()
            _table(ask)
            mount.until_quiet()
            before = mount.trips()
            ask("tiers/set", {"names": ["WP1.1c"], "change": {"key": "temperature", "text": "7777"}, "requestId": "a"})
            assert "7777" in json.dumps(_table(ask))
            edit = mount.trips() - before
            idle = drive(server, "idle-trips", mount.counts)["trips"]
    beside, trips = "Cassini's loop", "round trips"
    return [
        Figure("a loop that reads three fields", loop[1], beside, their_trips, trips, at_least=1 / 1.5),
        Figure("its time", loop[0], beside, their_seconds),
        Figure("the first `find`", find[0], beside, their_seconds, at_least=1 / 0.4),
        Figure("the table's first page, with no index", first_page, beside, their_seconds, at_least=1 / 0.15),
        Figure("an edit, and the table again", edit, "the limit", 300, trips, at_least=1),
        Figure("idle on a sample's page", idle, "the limit", 20, "a second", at_least=1),
    ]


if __name__ == "__main__":
    report(run())
