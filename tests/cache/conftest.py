import json
import os
import subprocess
import sys
import textwrap
import time
from pathlib import Path

import pytest

import tierlab

ROOT = Path(__file__).resolve().parents[2]
PROJECT_FILE = "from tierlab import *\nproject = Project(DEFAULT_TIERS, __file__)\n"
PREAMBLE = """\
import json, os, sys, time
from pathlib import Path
from tierlab.cache import *

def ran(name="stage"):
    with open(os.environ["RUN_LOG"], "a") as log:
        log.write(f"{name} {os.getpid()}\\n")

def show(value):
    print(json.dumps(value))

def wait_for(name):
    # Looking for a file is not reading it, so a stage does not come to depend on this.
    while not os.path.exists(Path(os.environ["RUN_LOG"]).parent / name):
        time.sleep(0.01)
"""


class Lab:
    """A folder in which scripts run as real processes, and which counts the stages that they compute."""

    preamble = PREAMBLE

    def __init__(self, base: Path) -> None:
        self.base = base
        self.folder = base / "lab"
        self.folder.mkdir()
        self.environment = os.environ | {
            "PYTHONPATH": str(ROOT),
            "RUN_LOG": str(base / "runs.log"),
            "PYTHONIOENCODING": "utf-8",
        }
        self.processes: list[subprocess.Popen] = []
        self.stderr = ""

    def write(self, name: str, text: str) -> Path:
        path = self.folder / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(textwrap.dedent(text), encoding="utf-8")
        # Python would miss an edit of the same size within one second.
        for compiled in path.parent.glob(f"__pycache__/{path.stem}.*"):
            compiled.unlink()
        return path

    def script(self, text: str, name: str = "analyse.py") -> None:
        self.write(name, PREAMBLE + textwrap.dedent(text))

    def start(self, *args: str) -> subprocess.Popen:
        pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "encoding": "utf-8"}
        process = subprocess.Popen([sys.executable, *args], cwd=self.folder, env=self.environment, **pipes)
        self.processes.append(process)
        return process

    def finish(self, process: subprocess.Popen):
        """What the script showed last."""
        output, self.stderr = process.communicate(timeout=120)
        assert process.returncode == 0, self.stderr
        return json.loads(output.splitlines()[-1]) if output else None

    def run(self, *args: str):
        return self.finish(self.start("analyse.py", *args))

    def runs(self) -> list[str]:
        return [name for name, _ in self.runs_with_pids()]

    def runs_with_pids(self) -> list[tuple[str, int]]:
        log = self.base / "runs.log"
        lines = log.read_text().splitlines() if log.exists() else []
        return [(line.split()[0], int(line.split()[1])) for line in lines]

    def signal(self, name: str) -> None:
        (self.base / name).touch()

    @staticmethod
    def wait_until(condition) -> None:
        deadline = time.monotonic() + 90
        while not condition():
            assert time.monotonic() < deadline, "The condition never came true."
            time.sleep(0.01)

    def make_project(self, samples: str = "abc") -> tierlab.Project:
        self.write("cas_project.py", PROJECT_FILE)
        project = tierlab.Project(tierlab.DEFAULT_TIERS, self.folder)
        project.setup_files()
        project["WP1"].setup_files()
        project["WP1.1"].setup_files()
        for number, letter in enumerate(samples, 1):
            project[f"WP1.1{letter}"].setup_files(meta={"temperature": 100 * number})
            (project["WP1.1"].folder / f"{letter}.txt").write_text(str(number))
        return project

    def close(self) -> None:
        for process in self.processes:
            process.kill()
            process.communicate()


@pytest.fixture(autouse=True)
def working_folder(tmp_path, monkeypatch):
    """Each test starts with no project, in a folder of its own."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(tierlab.env, "project", None)
    monkeypatch.setattr(tierlab.env, "o", None)


@pytest.fixture
def lab(tmp_path):
    made = Lab(tmp_path)
    yield made
    made.close()


@pytest.fixture(scope="module")
def shared_lab(tmp_path_factory):
    made = Lab(tmp_path_factory.mktemp("shared"))
    yield made
    made.close()


@pytest.fixture
def reasons(caplog):
    """Gives the reasons for recomputing since it was last called."""

    def take() -> list[str]:
        lines = [line for line in caplog.messages if line.startswith("Recomputing")]
        caplog.clear()
        return [line.partition(": ")[2] for line in lines]

    return take
