"""The viewer for pyGSTi's files: a million lines beside 100,000."""

import shutil
import tempfile
from pathlib import Path

from bench.browser import drive, serving
from bench.gst import data_file, gst_circuits
from bench.harness import Figure, report


def run() -> list[Figure]:
    sizes = (100_000, 1_000_000)
    with tempfile.TemporaryDirectory() as folder:
        for lines in sizes:
            shutil.copy(data_file(gst_circuits, "gst", lines), Path(folder, f"{lines}.txt"))
        with serving(Path(folder)) as server:
            small, large = (drive(server, "gstview", f"{lines}.txt", lines) for lines in sizes)
    what, fewer = "Viewer, 1,000,000 GST lines", "100,000 lines"
    return [
        Figure(f"{what}: open", large["open"], f"12 times {fewer}", 12 * small["open"], at_least=1),
        Figure(f"{what}: a frame with the wheel", large["wheel"], fewer, small["wheel"]),
        Figure(f"{what}: a frame dragging the scroll bar", large["drag"], fewer, small["drag"]),
    ]


if __name__ == "__main__":
    report(run())
