"""Reading pyGSTi data sets: our whole process beside pyGSTi's parser. Needs Linux or macOS."""

import itertools
import json
import os
import random
import shutil
import statistics
import subprocess
import sys
import time
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass
from pathlib import Path

from bench.harness import ROOT, WORK, Figure, output_of, peer_python, report

SHOTS = 1000
PEER = "pyGSTi 0.10.2"
LAYERS = ["Gxpi2:0", "Gypi2:0", "Gxpi2:1", "Gypi2:1", "Gcnot:0:1", "[]", "[Gxpi2:0Gxpi2:1]", "[Gypi2:0Gypi2:1]"]
PEER_SCRIPT = """
import json, sys, time
import pygsti.circuits.circuitparser.fastcircuitparser  # Fails unless the compiled parser is there.
from pygsti.io.stdinput import StdInputParser

start = time.perf_counter()
data = StdInputParser().parse_datafile(sys.argv[1], show_progress=False)
seconds = time.perf_counter() - start
print(json.dumps({"rows": len(data), "counts": float(data.repData.sum(dtype=float)), "seconds": seconds}))
"""


def gst_circuits(rng: random.Random) -> Iterator[tuple[str, str]]:
    """Two-qubit `fiducial (germ)^power fiducial` up to 64 layers, as written and as expanded."""
    on_qubit = [["", f"Gxpi2:{q}", f"Gypi2:{q}", f"Gxpi2:{q}Gxpi2:{q}"] for q in (0, 1)]
    fiducials = [first + second for first, second in itertools.product(*on_qubit)]
    while True:
        length = rng.randint(1, 6)
        germ = "".join(rng.choices(LAYERS, k=length))
        for power in sorted({2**doublings // length for doublings in range(7)} - {0}):
            middle = f"({germ})^{power}" if power > 1 else f"({germ})"
            for before, after in itertools.product(fiducials, repeat=2):
                yield before + middle + after, before + germ * power + after


def random_circuits(rng: random.Random) -> Iterator[tuple[str, str]]:
    """Unstructured circuits, as in randomized benchmarking, where no germ comes back."""
    while True:
        text = "".join(f"[Gc{rng.randrange(24)}:0Gc{rng.randrange(24)}:1]" for _ in range(rng.randint(2, 16)))
        yield text, text


def data_file(generate: Callable[[random.Random], Iterator[tuple[str, str]]], name: str, lines: int) -> Path:
    """A data set of distinct circuits, written on first use."""
    path = WORK / "gst" / f"{name}-{lines}.txt"
    if path.exists():
        return path
    path.parent.mkdir(parents=True, exist_ok=True)
    rng, circuits = random.Random(0), generate(random.Random(1))
    seen: set[int] = set()
    partial = path.with_suffix(".partial")
    with partial.open("w", encoding="ascii") as file:
        file.write("## Columns = 00 count, 01 count, 10 count, 11 count\n")
        while len(seen) < lines:
            written, expanded = next(circuits)
            if hash(expanded) not in seen:
                seen.add(hash(expanded))
                a, b, c = sorted(rng.choices(range(SHOTS + 1), k=3))
                file.write(f"{written}@(0,1)  {a}  {b - a}  {c - b}  {SHOTS - c}\n")
    return partial.replace(path)


@dataclass
class Cost:
    seconds: float
    megabytes: float


def cost_of(command: Sequence[str | Path], lines: int) -> Cost:
    """Time and peak memory of a process, which must have read every line. It may time itself."""
    start = time.perf_counter()
    with subprocess.Popen(command, stdout=subprocess.PIPE) as process:
        assert process.stdout
        output = process.stdout.read()
        _, status, usage = os.wait4(process.pid, 0)
    seconds = time.perf_counter() - start
    result = json.loads(output) if status == 0 else {}
    if (result.get("rows"), result.get("counts")) != (lines, lines * SHOTS):
        raise RuntimeError(f"{command[0]} did not read {lines} rows of {SHOTS} counts: {output!r}")
    return Cost(result.get("seconds", seconds), usage.ru_maxrss * (1 if sys.platform == "darwin" else 1024) / 1e6)


def median_cost(command: Sequence[str | Path], lines: int, repeats: int) -> Cost:
    costs = [cost_of(command, lines) for _ in range(repeats)]
    return Cost(statistics.median(c.seconds for c in costs), statistics.median(c.megabytes for c in costs))


def run() -> list[Figure]:
    node = shutil.which("node") or "node"
    output_of([node, "node_modules/typescript/bin/tsc", "-p", "tsconfig.gst.json"], cwd=ROOT)
    python = peer_python("pygsti", "pygsti==0.10.2")

    def ours(file: Path, lines: int) -> Cost:
        return median_cost([node, ROOT / "bin" / "tierlab-gst.js", "data", file, "--summary"], lines, 5)

    def theirs(file: Path, lines: int) -> Cost:
        return median_cost([python, "-c", PEER_SCRIPT, file], lines, 3)

    # Linux counts a parent's peak memory in its child's, so this process must stay small.
    with ProcessPoolExecutor(1) as pool:
        small = pool.submit(data_file, gst_circuits, "gst", 100_000).result()
        large = pool.submit(data_file, gst_circuits, "gst", 1_000_000).result()
        unstructured = pool.submit(data_file, random_circuits, "random", 100_000).result()
    gst, peer_gst = ours(small, 100_000), theirs(small, 100_000)
    rb, peer_rb = ours(unstructured, 100_000), theirs(unstructured, 100_000)
    million = ours(large, 1_000_000)
    parser, tenth = f"{PEER}, without its import", "12 times 100,000 lines"
    return [
        Figure("100,000 GST lines, whole process", gst.seconds, parser, peer_gst.seconds, at_least=10),
        Figure("100,000 GST lines, peak memory", gst.megabytes, PEER, peer_gst.megabytes, "MB", at_least=2),
        Figure("100,000 random circuits, whole process", rb.seconds, parser, peer_rb.seconds),
        Figure("100,000 random circuits, peak memory", rb.megabytes, PEER, peer_rb.megabytes, "MB"),
        Figure("1,000,000 GST lines, whole process", million.seconds, tenth, 12 * gst.seconds, at_least=1),
        Figure("1,000,000 GST lines, peak memory", million.megabytes, tenth, 12 * gst.megabytes, "MB", at_least=1),
    ]


if __name__ == "__main__":
    report(run())
