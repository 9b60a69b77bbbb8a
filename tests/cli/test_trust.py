"""Which Python files beside and above a project are run."""

import io
import os
import subprocess
import sys

import pytest

from tierlab.errors import ProjectLoadError
from tierlab.sharing.finding import find_project
from tierlab.tree.projectfile import find_project_file


@pytest.fixture
def below(project_folder):
    (folder := project_folder / "scratch" / "empty").mkdir(parents=True)
    return folder


@pytest.fixture
def strangers(project_folder, monkeypatch):
    """The project's file, which is now another user's, in a folder that anyone may write to."""
    if os.name == "nt":
        pytest.skip("Python tells no owners on Windows")
    file = project_folder / "cas_project.py"
    project_folder.chmod(0o777)
    if os.geteuid() == 0:
        os.chown(file, 12345, -1)
    monkeypatch.setattr(os, "geteuid", lambda: 54321)
    return file


def test_a_file_found_above_is_named(project_folder, below, run_cli):
    result = run_cli("find", "--names", "cool", cwd=below)
    assert (result.stdout, result.stderr) == ("WP1.1a\n", f"Using {project_folder / 'cas_project.py'}.\n")
    assert run_cli("find", "--names", "cool", cwd=project_folder).stderr == ""


def test_a_strangers_file_runs_only_if_its_folder_is_given(strangers, below, cli, monkeypatch):
    monkeypatch.chdir(below)
    assert f"{strangers} was found above" in cli("check", status=1)
    with pytest.raises(ProjectLoadError, match="belongs to another user"):
        find_project()
    assert "cas_project" not in sys.modules
    assert "Checked" in cli("check", strangers.parent)
    assert find_project(str(strangers.parent)).project_folder == strangers.parent


def test_a_colleagues_file_in_the_groups_folder_is_trusted(strangers, below):
    os.chown(strangers.parent, -1, os.getegid())
    strangers.parent.chmod(0o770)
    assert find_project_file(below) == strangers


def test_a_terminal_is_asked(strangers, below, monkeypatch, capsys):
    class Terminal(io.StringIO):
        def isatty(self):
            return True

    monkeypatch.setattr(sys, "stdin", Terminal("\ny\n"))
    with pytest.raises(ProjectLoadError):
        find_project_file(below)
    assert find_project_file(below) == strangers
    assert capsys.readouterr().err.count("Run it?") == 2


@pytest.mark.parametrize("is_started_there", [False, True])
def test_a_module_beside_the_project_never_replaces_a_library_in_the_server(project_folder, is_started_there):
    for name in ("filelock", "openpyxl"):
        (project_folder / f"{name}.py").write_text("raise SystemExit('It was run.')")
    (project_folder / "helpers.py").write_text("")
    with (project_folder / "cas_project.py").open("a") as file:
        file.write("import helpers\n")
    code = (
        "import sys; from tierlab.server.host import ProjectHost\n"
        "host = ProjectHost(lambda: None); host.open(sys.argv[1])\n"
        "host.project['WP1'].description = 'New'; host.project['WP1'].export(sys.argv[1] + '/out.xlsx')"
    )
    folder = project_folder if is_started_there else project_folder.parent
    subprocess.run([sys.executable, "-c", code, project_folder], cwd=folder, check=True)
    assert (project_folder / "out.xlsx").exists()
