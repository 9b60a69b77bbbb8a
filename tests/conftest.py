import os
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

import tierlab
from tests import lab_project
from tests.other_machine import OtherMachine
from tierlab.core.pristine import PRISTINE
from tierlab.loader import load_project

REPOSITORY = Path(__file__).resolve().parent.parent
SHARED = REPOSITORY.parent / "shared"

settings.register_profile(
    "seeded", derandomize=True, database=None, deadline=None, suppress_health_check=list(HealthCheck)
)
settings.load_profile("seeded")


def pytest_configure(config):
    """Libraries get folders for the whole run, since they choose them when they are imported."""
    folder = tempfile.mkdtemp(prefix="tierlab-tests-")
    config.add_cleanup(lambda: shutil.rmtree(folder, ignore_errors=True))
    for variable in ("LOCALAPPDATA", "MPLCONFIGDIR", "IPYTHONDIR", "JUPYTER_RUNTIME_DIR"):
        (own := Path(folder, variable)).mkdir()
        os.environ[variable] = str(own)


@pytest.fixture(autouse=True)
def isolated(tmp_path_factory, monkeypatch):
    """No test sees the user's own folders, or what an earlier test did to the classes."""
    home = tmp_path_factory.mktemp("home")
    # platformdirs follows the first two on Linux and macOS, and the third on Windows.
    for variable in ("XDG_CONFIG_HOME", "XDG_CACHE_HOME", "WIN_PD_OVERRIDE_LOCAL_APPDATA"):
        monkeypatch.setenv(variable, str(home / variable))
    monkeypatch.delenv("PYTHONUTF8", raising=False)  # It would hide what a Windows user gets.
    monkeypatch.setenv("PYTHONPATH", str(REPOSITORY))
    monkeypatch.setattr(sys, "path", list(sys.path))
    yield
    PRISTINE.restore()
    tierlab.env.project = tierlab.env.o = None
    sys.modules.pop("cas_project", None)


@pytest.fixture
def project_folder(tmp_path):
    return lab_project.write(tmp_path / "lab")


@pytest.fixture
def project(project_folder):
    return load_project(project_folder)


@pytest.fixture
def other_machine(project_folder):
    """Starts a process on the project, with a clock that is so many hours off."""
    started = []
    yield lambda hours: started.append(OtherMachine(project_folder, hours)) or started[-1]
    for machine in started:
        machine.close()


@pytest.fixture
def shared():
    if not SHARED.is_dir():
        pytest.skip("../shared, which holds files that other programs wrote, is absent")
    return SHARED


@pytest.fixture
def cassini_sample(shared, tmp_path):
    """Copies a project that Cassini wrote. With `migrated`, its project file imports tierlab."""

    def copy(name, migrated=True):
        folder = tmp_path / name
        shutil.copytree(shared / "samples" / "projects" / name, folder, copy_function=shutil.copyfile)
        for path in (folder, *folder.rglob("*")):
            path.chmod(path.stat().st_mode | 0o200)
        if migrated:
            file = folder / "cas_project.py"
            file.write_text(file.read_text().replace("cassini", "tierlab"))
        return folder

    return copy


@pytest.fixture
def run_cli():
    """Runs `tierlab ...` in a process of its own."""

    def run(*arguments, cwd):
        command = [sys.executable, "-m", "tierlab", *map(str, arguments)]
        return subprocess.run(command, cwd=cwd, stdin=subprocess.DEVNULL, capture_output=True, encoding="utf-8")

    return run
