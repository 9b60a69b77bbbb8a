import shutil
import tempfile
from pathlib import Path

import pytest

from tierlab.loader import load_project


@pytest.fixture
def experiment_folder(project_folder):
    return project_folder / "WorkPackages/WP1/WP1.1"


@pytest.fixture
def other_drive(tmp_path):
    memory = Path("/dev/shm")
    if not memory.is_dir() or memory.stat().st_dev == tmp_path.stat().st_dev:
        pytest.skip("there is no second drive to link to")
    folder = Path(tempfile.mkdtemp(dir=memory))
    yield folder
    shutil.rmtree(folder)


@pytest.fixture
def custom_project(tmp_path):
    """Makes a project from source that defines `levels`, with a tier for each tuple of identifiers."""

    def make(source, *places):
        folder = tmp_path / "custom"
        folder.mkdir()
        text = f"from tierlab import *\n{source}\nproject = Project([Home, *levels], __file__)\n"
        (folder / "cas_project.py").write_text(text, encoding="utf-8")
        project = load_project(folder)
        project.setup_files()
        for identifiers in places:
            project.get_tier(identifiers).setup_files()
        return project

    return make
