import json
import subprocess
import sys

import pytest

from tests import lab_project
from tests.notebooks import printed, run_cells
from tests.systems import make_link
from tierlab.errors import ProjectLoadError
from tierlab.loader import load_project
from tierlab.storage import files

OLD_PROJECT = """\
from cassini import DEFAULT_TIERS, Project, Sample
from cassini import jlgui
from cassini.accessors import MetaAttr

Sample.parts = MetaAttr(lambda text: text.split(","), ",".join)
project = Project(DEFAULT_TIERS, __file__)
jlgui.extend_project(project)
"""


def notebook(code, **layout):
    prose = "from cassini import env  # Müller 🧪"
    output = {"output_type": "stream", "name": "stdout", "text": [prose], "source": [prose]}
    cells = [
        {"cell_type": "markdown", "source": [prose]},
        {"outputs": [output], "metadata": {"n": 1.0, "cells": []}, "source": code, "cell_type": "code"},
    ]
    return json.dumps({"metadata": {"source": prose}, "cells": cells, "nbformat": 4}, **layout)


@pytest.fixture
def old(project_folder):
    (project_folder / "cas_project.py").write_text(lab_project.SOURCE.replace("tierlab", "cassini"), "utf-8")
    (project_folder / "WorkPackages/plots.ipynb").write_text(notebook(["from cassini import env"]))
    return project_folder


@pytest.fixture
def older(project_folder):
    """As Cassini 0.2 leaves a project."""
    (project_folder / "cas_project.py").unlink()
    (project_folder / "project.py").write_text(OLD_PROJECT)
    for file in project_folder.rglob("*.ipynb"):
        file.write_text(file.read_text().replace("cas_project", "project"))
    meta = project_folder / "WorkPackages/WP1/WP1.1/.smpls/WP1.1a.json"
    meta.write_text('{"started": "03/04/2020", "parts": "a,b"}')
    return project_folder


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "cp1252", "utf-16", "utf-16-be", "utf-32"])
@pytest.mark.parametrize("newline", ["\n", "\r\n"])
def test_every_other_byte_stays(cli, old, encoding, newline):
    def versions(module):
        code = f"# 5 °C, cassini\nfrom {module} import env"
        texts = {"helpers.py": code, "a.ipynb": notebook(code, indent=3, ensure_ascii=False)}
        return {name: text.replace("\n", newline).encode(encoding, "replace") for name, text in texts.items()}

    for name, data in versions("cassini").items():
        (old / name).write_bytes(data)
    cli("migrate", old)
    assert {name: (old / name).read_bytes() for name in versions("")} == versions("tierlab")


def test_dry_run_then_run_then_again(cli, run_cli, contents, old):
    before = contents(old)
    with pytest.raises(ProjectLoadError, match="tierlab migrate"):
        load_project(old)
    assert "Would change cas_project.py" in cli("migrate", old, "--dry-run")
    assert contents(old) == before
    assert not (old / ".tierlab").exists()

    result = run_cli("migrate", cwd=old / "WorkPackages")
    assert result.returncode == 0
    assert "Changed WorkPackages/plots.ipynb\n    from tierlab import env\n" in result.stdout
    after = contents(old)
    assert {name for name in after if after[name] != before[name]} == {"cas_project.py", "WorkPackages/plots.ipynb"}
    assert load_project(old)["WP1.1b"].solvent == "DMF"
    assert cli("migrate", old) == "Nothing to change.\n"
    assert contents(old) == after


@pytest.mark.parametrize("name", ["solar", "book"])
def test_projects_that_cassini_wrote(cli, contents, cassini_sample, name):
    folder = cassini_sample(name, migrated=False)
    before = contents(folder)
    cli("migrate", folder)
    assert contents(folder) == before | {"cas_project.py": before["cas_project.py"].replace(b"cassini", b"tierlab")}
    assert "no problems" in cli("check", folder)


def test_a_project_of_version_0_2(cli, older):
    with pytest.raises(ProjectLoadError, match="tierlab migrate"):
        load_project(older)
    assert "Renamed project.py to cas_project.py" in cli("migrate", older)
    assert not (older / "project.py").exists()
    sample = load_project(older)["WP1.1a"]
    assert (sample.parts, sample.started.month) == (["a", "b"], 4)
    sample.parts = ["c"]
    assert sample.meta["parts"] == "c"
    assert "from cas_project import project" in sample.file.read_text()
    assert cli("migrate", older) == "Nothing to change.\n"


def test_classes_of_version_0_2_keep_their_folders(cli, older):
    source = "from cassini import Home, Project, Sample, TierBase\nclass Run(TierBase): ...\n"
    source += "class Unused(Sample):\n    pass\nclass Film(Sample):\n    x = 1\n"
    source += "project = Project([Home, Run, Film], __file__)\n"
    (older / "project.py").write_text(source)
    (older / "Runs/Run1/.flms").mkdir(parents=True)
    (older / "templates/Film").mkdir(parents=True)
    (older / "Runs/Run1/Unused").mkdir()
    advice = "pretty_type = 'Film'; short_type = 'flm'"
    output = cli("migrate", older, status=1)
    assert "cas_project.py, line 5" in output
    assert advice in output
    file = older / "cas_project.py"
    file.write_text(file.read_text().replace("x = 1", advice))
    cli("migrate", older)
    assert load_project(older)["Run1a"].meta_file == older / "Runs/Run1/.flms/Run1a.json"


def test_the_users_own_module_called_project_is_left_alone(cli, old):
    (old / "project.py").write_text("def onto(axis): ...")
    (old / "use.py").write_text("from project import onto")
    cli("migrate", old)
    assert (old / "use.py").read_text() == "from project import onto"


def test_what_cannot_be_changed_is_reported_each_time(cli, old):
    (old / "gui.ipynb").write_text(notebook("from cassini.ext import ipygui\nfrom cassini import env"))
    (old / "cut.ipynb").write_text(cut := notebook("import cassini")[:-9])
    (old / "magic.ipynb").write_text(notebook("%%cache\nfit()"))
    (old / "tools.py").write_text("\nfrom cassini.utils import FileMaker")
    for _ in range(2):
        output = cli("migrate", old)
        assert "gui.ipynb, cell 2: tierlab has no counterpart of cassini.ext.ipygui." in output
        assert "tools.py, line 2: tierlab has no counterpart of cassini.utils.FileMaker." in output
        assert "%%cache. Use a stage" in output
        assert "cut.ipynb: It cannot be read" in output
    assert (old / "gui.ipynb").read_text() == notebook("from cassini.ext import ipygui\nfrom tierlab import env")
    assert (old / "cut.ipynb").read_text() == cut


def test_environments_other_projects_and_linked_code_stay(cli, old, tmp_path):
    names = ("env/pyvenv.cfg", "env/lib/x.py", ".git/x.py", "other/cas_project.py", "../common/x.py", "../far/x.py")
    for name in names:
        (old / name).parent.mkdir(parents=True, exist_ok=True)
        (old / name).write_text("import cassini")
    (old / "WorkPackages").rename(tmp_path / "drive")
    make_link(old / "WorkPackages", tmp_path / "drive")
    (old / "common").symlink_to(tmp_path / "common")
    (old / "linked.py").symlink_to(tmp_path / "far/x.py")
    (tmp_path / "drive/loop").symlink_to(tmp_path / "drive")
    assert "linked.py: It links outside the project" in cli("migrate", old)
    assert {(old / name).read_text() for name in names} == {"import cassini"}
    assert (tmp_path / "drive/plots.ipynb").read_text() == notebook(["from tierlab import env"])


def test_a_full_disk_changes_nothing(cli, contents, older, monkeypatch):
    before, write = contents(older), files.write_atomic

    def failing(path, *arguments):
        if path.name == "WP1.1c.ipynb":
            raise OSError(28, "No space left on device")
        write(path, *arguments)

    monkeypatch.setattr(files, "write_atomic", failing)
    assert "No space" in cli("migrate", older, status=1)
    assert contents(older) == before


def test_a_run_that_was_killed_is_made_good_by_the_next(cli, contents, older):
    script = (
        "import os, sys; from pathlib import Path; "
        "from tierlab.admin import migration; from tierlab.storage import files\n"
        "write = files.write_atomic\n"
        "files.write_atomic = lambda path, *more: os._exit(9) if path.name == 'WP1.1c.ipynb' else write(path, *more)\n"
        "migration.migrate(Path(sys.argv[1]))"
    )
    assert subprocess.run([sys.executable, "-c", script, older]).returncode == 9
    assert cli("migrate", older).count("Changed ") == len(lab_project.TIERS) + 1
    assert not any(b"from project" in data for data in contents(older).values())


def test_a_folder_with_no_project(cli, tmp_path):
    assert "There is no project at or above" in cli("migrate", tmp_path, status=1)
    assert not any(tmp_path.iterdir())


def test_a_cell_that_imports_cassini_is_told_of_the_command(project_folder):
    code = """
import sys
from cas_project import project
project.env("WP1")
sys.modules["cassini"], sys.stderr = None, sys.stdout
for cell in ("import no_such_module", "from cassini import env"):
    get_ipython().run_cell(cell)
"""
    assert printed(run_cells([code], project_folder)).count("tierlab migrate") == 1
