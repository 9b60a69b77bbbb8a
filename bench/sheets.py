"""Importing 1,000 and 10,000 rows, beside a loop that creates the same tiers in Cassini."""

import csv
import json
import random
import sys
import tempfile
from itertools import islice, product
from pathlib import Path
from string import ascii_lowercase
from typing import NamedTuple

from bench.harness import ROOT, WORK, Figure, output_of, report
from bench.projects import cassini_python

_PROJECT = "from {} import DEFAULT_TIERS, Project\n\nproject = Project(DEFAULT_TIERS, __file__)\n"
_START = """
import csv, json, os, resource, sys, time
sys.path.insert(1, sys.argv[1])
from cas_project import project

def peak_megabytes():
    if os.path.exists('/proc/self/status'):  # On Linux, getrusage counts the parent's peak too.
        return int(open('/proc/self/status').read().split('VmHWM:')[1].split()[0]) / 1000
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1e6

project.setup_files()
project['WP1'].setup_files()
experiment = project['WP1.1']
experiment.setup_files()
os.sync()
before, start = peak_megabytes(), time.perf_counter()
"""
_IMPORT = "experiment.import_sheet('plan.csv')"
_LOOP = """
for row in csv.DictReader(open('plan.csv', newline='')):
    row.update(temperature=float(row['temperature']), coats=int(row['coats']), sealed=row['sealed'] == 'True')
    experiment[row.pop('id')].setup_files(meta=row)
"""
_END = "\nprint(json.dumps([time.perf_counter() - start, peak_megabytes(), before]))"


class Cost(NamedTuple):
    seconds: float
    peak: float
    # How much of the peak the rows added, in MB.
    growth: float
    fields: list[dict[str, object]]


def _write_sheet(file: Path, rows: int) -> None:
    dice = random.Random(7)
    with file.open("w", newline="") as stream:
        writer = csv.writer(stream)
        writer.writerow(["id", "description", "temperature", "coats", "solvent", "sealed", "made_on"])
        for number, letters in enumerate(islice(product(ascii_lowercase, repeat=3), rows)):
            numbers = [round(dice.uniform(20, 400), 1), dice.randint(1, 9)]
            rest = [dice.choice(["DMF", "water"]), dice.random() < 0.5, f"2025-03-{dice.randint(10, 28)}"]
            writer.writerow(["s" + "".join(letters), f"Film {number}, spun and dried", *numbers, *rest])


def _cost(package: str, rows: int, scratch: str) -> Cost:
    python, work = (sys.executable, _IMPORT) if package == "tierlab" else (cassini_python(), _LOOP)
    folder = Path(tempfile.mkdtemp(dir=scratch))
    (folder / "cas_project.py").write_text(_PROJECT.format(package))
    _write_sheet(folder / "plan.csv", rows)
    output = output_of([python, "-c", _START + work + _END, ROOT], folder)
    seconds, peak, before = json.loads(output.splitlines()[-1])
    metas = sorted(folder.glob("WorkPackages/WP1/WP1.1/.smpls/*.json"))
    return Cost(seconds, peak, peak - before, [json.loads(file.read_bytes()) | {"started": None} for file in metas])


def _median_costs(rows: int, scratch: str) -> list[Cost]:
    """Ours and Cassini's, taken in turn."""
    rounds = [[_cost(package, rows, scratch) for package in ("tierlab", "cassini")] for _ in range(5)]
    return [sorted(costs, key=lambda cost: cost.seconds)[2] for costs in zip(*rounds, strict=True)]


def run() -> list[Figure]:
    figures, ours = [], {}
    WORK.mkdir(parents=True, exist_ok=True)
    # Nothing is deleted until the end: ext4 is slow to make files where others were just removed.
    with tempfile.TemporaryDirectory(dir=WORK) as scratch:
        costs = {rows: _median_costs(rows, scratch) for rows in (1_000, 10_000)}
    for rows, (cost, theirs) in costs.items():
        ours[rows] = cost
        if len(theirs.fields) != rows or ours[rows].fields != theirs.fields:
            raise RuntimeError("The import and the loop did not create the same tiers.")
        figures += [
            Figure(f"import {rows:,} rows", ours[rows].seconds, "a loop in Cassini", theirs.seconds, at_least=1),
            Figure(f"peak memory for {rows:,} rows", ours[rows].peak, "a loop in Cassini", theirs.peak, unit="MB"),
        ]
    few, many = ours.values()
    return [
        *figures,
        Figure("time for each 1,000 of 10,000 rows", many.seconds / 10, "1,000 rows", few.seconds, at_least=0.8),
        Figure("memory added by each 1,000 of them", many.growth / 10, "1,000 rows", few.growth, "MB", at_least=0.8),
    ]


if __name__ == "__main__":
    report(run())
