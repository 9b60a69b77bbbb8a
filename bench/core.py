"""Reading and writing from Python, and the click that opens an experiment, beside Cassini."""

import shutil
import sys
from pathlib import Path

from bench.browser import measure
from bench.harness import ROOT, Figure, median_seconds, output_of, report
from bench.projects import big_project, cassini_python

_READ = "from cas_project import project; assert project['WP1.1a'].description"
# Prints the seconds for each of the first thousand sets, and of the last thousand.
_SET = """
import sys, time
from cas_project import project
meta, times = project['WP1.1b'].meta, []
for batch in range(int(sys.argv[1])):
    start = time.perf_counter()
    for turn in range(1000):
        meta['temperature'] = turn
    times.append((time.perf_counter() - start) / 1000)
print(times[0], times[-1])
"""


def _python(python: str | Path, code: str, project: Path, *arguments: str) -> str:
    # The checkout comes first, whichever tierlab is installed.
    return output_of([python, "-c", f"import sys; sys.path.insert(1, {str(ROOT)!r})\n{code}", *arguments], project)


def run() -> list[Figure]:
    ours, theirs, cassini = big_project(1000), big_project(1000, package="cassini"), cassini_python()
    read = median_seconds(lambda: _python(sys.executable, _READ, ours), 9)
    their_read = median_seconds(lambda: _python(cassini, _READ, theirs))
    click, their_click = measure("expand", ours), measure("expand-cassini", theirs, python=cassini)
    wide_click = measure("expand", big_project(10_000))
    first, last = map(float, _python(sys.executable, _SET, ours, "10").split())
    their_set = float(_python(cassini, _SET, theirs, "1").split()[0])
    shutil.rmtree(ours / ".tierlab")
    return [
        Figure("new process: import the project, read a description", read, "Cassini", their_read, at_least=10),
        Figure("click on an experiment of 1,000 samples, to painted rows", click, "Cassini", their_click, at_least=20),
        Figure("the same with 10,000 samples", wide_click, "Cassini with 1,000", their_click),
        Figure("set a field, with lock, flush and history", first, "Cassini, with none of them", their_set),
        Figure("a set after 9,000 others of that key", last, "one of the first 1,000", first, at_least=0.8),
    ]


if __name__ == "__main__":
    report(run())
