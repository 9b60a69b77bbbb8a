"""What the benchmarks share: peers' environments, timing and the report."""

import os
import statistics
import subprocess
import time
import venv
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
WORK = Path(os.environ.get("TIERLAB_BENCH_DIR", ROOT / "bench" / ".work"))


@dataclass
class Figure:
    """One cost of ours beside another's. The ratio is theirs over ours, so above 1 we cost less."""

    what: str
    ours: float
    peer: str
    theirs: float
    unit: str = "s"
    at_least: float | None = None

    @property
    def ratio(self) -> float:
        return self.theirs / self.ours


def peer_python(name: str, *requirements: str) -> Path:
    """The interpreter of an environment that holds just this peer, made on first use."""
    folder = WORK / "peers" / name
    python = folder / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
    stamp, wanted = folder / "installed.txt", "\n".join(requirements)
    if not stamp.exists() or stamp.read_text() != wanted:
        venv.create(folder, with_pip=True)
        subprocess.run(["node", ROOT / "scripts" / "install.mjs", python, *requirements], check=True)
        stamp.write_text(wanted)
    return python


def median_seconds(action: Callable[[], object], repeats: int = 5) -> float:
    times = []
    for _ in range(repeats):
        start = time.perf_counter()
        action()
        times.append(time.perf_counter() - start)
    return statistics.median(times)


def output_of(command: Sequence[str | Path], cwd: Path | None = None) -> str:
    return subprocess.run(command, cwd=cwd, check=True, stdout=subprocess.PIPE, encoding="utf-8").stdout


def _amount(value: float, unit: str) -> str:
    if unit == "s" and value < 1:
        value, unit = value * 1000, "ms"
    return f"{value:,.0f} {unit}" if value >= 100 else f"{value:.3g} {unit}"


def report(figures: Iterable[Figure]) -> None:
    """Print a Markdown table."""
    print("| what | tierlab | beside | its cost | ratio | target |\n| --- | --- | --- | --- | --- | --- |")
    for figure in figures:
        target = ""
        if figure.at_least is not None:
            target = f"{figure.at_least:.3g}: {'met' if figure.ratio >= figure.at_least else 'MISSED'}"
        cells = [figure.what, _amount(figure.ours, figure.unit), figure.peer, _amount(figure.theirs, figure.unit)]
        print("| " + " | ".join([*cells, f"{figure.ratio:.3g}", target]) + " |", flush=True)
