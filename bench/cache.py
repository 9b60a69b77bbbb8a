"""The cache beside curifactory and joblib: import, a small hit, a hit on a large input, and two workers."""

import os
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

from bench.harness import ROOT, WORK, Figure, peer_python, report

HIT_TIMER = """
import statistics, time
assert call() == call() == {"peak": 900}
times = []
for _ in range(2000):
    start = time.perf_counter()
    call()
    times.append(time.perf_counter() - start)
assert open("runs.txt").read() == "x", "A hit was computed again."
print(statistics.median(times))
"""
FIT = """
def peak(temp):
    with open("runs.txt", "a") as log:
        log.write("x")
    return {"peak": 2 * temp}
"""
OUR_HIT = """
from dataclasses import dataclass
from tierlab.cache import JsonCacher, Record, stage

@dataclass
class Params:
    name: str = "hot"
    temp: int = 450

@stage(outputs=["fit"], cachers=[JsonCacher])
def fit(record):
    return peak(record.params.temp)

def call():
    return fit(Record(params=Params())).state["fit"]
"""
PROJECT = """
from tierlab import DEFAULT_TIERS, Project
from tierlab.cache import JsonCacher, Record, run_over, stage

project = Project(DEFAULT_TIERS, ".")
project.setup_files()
"""
OUR_HIT_WITH_SOURCES = """
project["WP1"].setup_files(meta={"temp": 450})
tier = project["WP1"]
(tier / "scan.txt").write_text("1")

@stage(outputs=["fit"], cachers=[JsonCacher])
def fit(record):
    return peak(record.tier.meta["temp"] * int((record.tier / "scan.txt").read_text()) * record.params["gain"])

def call():
    return fit(Record(tier, {"gain": 1})).state["fit"]
"""
CURIFACTORY_HIT = """
from dataclasses import dataclass
import logging
import curifactory as cf
from curifactory.caching import JsonCacher

@dataclass
class Params(cf.ExperimentParameters):
    temp: int = 450

@cf.stage(outputs=["fit"], cachers=[JsonCacher])
def fit(record):
    return peak(record.params.temp)

manager = cf.ArtifactManager("bench")
logging.disable()  # Printing its log would take most of its time.

def call():
    manager.records.clear()  # It slows as these grow.
    manager.artifacts.clear()
    return fit(cf.Record(manager, Params(name="hot"))).state["fit"]
"""
JOBLIB_HIT = """
import joblib
cached = joblib.Memory("cache", verbose=0).cache(peak)

def call():
    return cached(450)
"""
LARGE_INPUT = """
import sys, time
from tierlab.cache import JsonCacher, Record, stage

def count():
    with open("large.bin", "rb") as file:
        return sum(map(len, iter(lambda: file.read(1 << 20), b"")))

@stage(outputs=["size"], cachers=[JsonCacher])
def measure(record):
    return count()

start = time.perf_counter()
assert (count() if sys.argv[1] == "read" else measure(Record()).output) == 1 << 30
print(time.perf_counter() - start)
"""
WORKERS = """
import sys, time
tiers = [project[f"WP{number}"] for number in range(8)]
for tier in tiers:
    tier.setup_files()

@stage(outputs=["sum"], cachers=[JsonCacher])
def busy(record):
    return sum(n * n % 7 for n in range(30_000_000))

start = time.perf_counter()
assert not any(record.error for record in run_over(tiers, busy, workers=int(sys.argv[1])))
print(time.perf_counter() - start)
"""


def _seconds(python: Path | str, source: str, *args: str, folder: Path | None = None) -> float:
    """What a script prints last, run in a new process and, unless one is given, a new folder."""
    with tempfile.TemporaryDirectory(dir=WORK) as scratch:
        folder = folder or Path(scratch)
        (folder / "analyse.py").write_text(source)
        environment = os.environ | {"PYTHONPATH": str(ROOT)}
        environment.pop("PYTHONDONTWRITEBYTECODE", None)  # An installed package is compiled already.
        done = subprocess.run(
            [python, "analyse.py", *args], cwd=folder, env=environment, capture_output=True, text=True
        )
    if done.returncode:
        raise RuntimeError(done.stderr)
    return float(done.stdout.splitlines()[-1])


def _import_seconds(python: Path | str, module: str) -> float:
    source = f"import time\nstart = time.perf_counter()\nimport {module}\nprint(time.perf_counter() - start)"
    return sorted(_seconds(python, source) for _ in range(7))[3]


def _large_input() -> Figure:
    folder = Path(tempfile.mkdtemp(dir=WORK))
    try:
        with (folder / "large.bin").open("wb") as file:
            block = os.urandom(1 << 20)
            for _ in range(1024):
                file.write(block)
        _, hit, read = (_seconds(sys.executable, LARGE_INPUT, mode, folder=folder) for mode in ("miss", "hit", "read"))
    finally:
        shutil.rmtree(folder)
    return Figure("first hit in a new process, 1 GB input", hit, "reading it once, from memory", read, at_least=10)


def run() -> list[Figure]:
    WORK.mkdir(parents=True, exist_ok=True)
    peer, ours = peer_python("curifactory", "curifactory==0.20.5", "joblib"), sys.executable
    hit, sourced, curifactory, joblib = (
        _seconds(python, FIT + source + HIT_TIMER)
        for python, source in (
            (ours, OUR_HIT),
            (ours, PROJECT + OUR_HIT_WITH_SOURCES),
            (peer, CURIFACTORY_HIT),
            (peer, JOBLIB_HIT),
        )
    )
    two, one = (_seconds(ours, PROJECT + WORKERS, workers) for workers in "21")
    imports = _import_seconds(ours, "tierlab.cache"), _import_seconds(peer, "joblib")
    return [
        Figure("import tierlab.cache", imports[0], "import joblib", imports[1], at_least=1),
        Figure("a small hit, fresh parameters", hit, "curifactory", curifactory, at_least=1),
        Figure("a small hit, fresh parameters", hit, "joblib", joblib),
        Figure(
            "a hit that also checks a tier's file and field", sourced, "curifactory's small hit", curifactory, "s", 1
        ),
        _large_input(),
        Figure("8 CPU-bound tiers on two workers, start-up included", two, "one process", one, at_least=1.7),
    ]


if __name__ == "__main__":
    report(run())
