"""Real processes, killed before each change that they make to the disk."""

import os
import shutil
import subprocess
import sys

import pytest

from tests.record.support import names, snapshot
from tierlab.editing import trash
from tierlab.loader import load_project
from tierlab.storage import movelog
from tierlab.storage.extras import Extras

pytestmark = pytest.mark.skipif(not hasattr(os, "fork"), reason="there is no fork here")


def killed_copies(folder, code):
    """The last of them was not killed."""
    subprocess.run([sys.executable, "-B", "-m", "tests.record.kill_at_each_step", folder, code], check=True)
    copies = sorted(folder.parent.glob("copy-*"), key=lambda copy: int(copy.name[5:]))
    assert len(copies) > 5
    return copies


def state_at_next_start(folder):
    project = load_project(folder)
    assert not list(folder.glob(".tierlab/journal/*")) and not list(folder.rglob("*.tierlab-tmp"))
    return (
        snapshot(folder),
        {name: len(project[name].history()) for name in names(project)},
        [entry.name for entry in trash.entries(project)],
        [move.action for move in movelog.look(project.extras).moves],
    )


@pytest.mark.parametrize(
    "code",
    [
        "project['WP3.1'].move('WP2.1')",
        "project['WP3.1a'].trash()",
        "project.restore('WP1.1b')",
        "from tierlab.editing.changes import ChangeSet; s = {'started': '\"2025-03-01\"'}; "
        "ChangeSet(project).create(project['WP4'], s).create(project['WP4.1'], s).edit(project['WP2'], s).commit('id')",
        "project['WP2.1'].setup_files(meta={'started': project['WP2'].started})",
    ],
)
def test_it_is_whole_or_undone_at_the_next_start(project, project_folder, code):
    for name in ("WP1.1a", "WP1.1b"):
        project[name].coats = 2
    project["WP1.1b"].trash()
    project["WP1"].move("WP3")
    before = state_at_next_start(project_folder)
    *killed, after = map(state_at_next_start, killed_copies(project_folder, code))
    assert after != before and before in killed
    assert [step for step, state in enumerate(killed) if state not in (before, after)] == []


@pytest.fixture
def half_moved(project, project_folder, tmp_path):
    """The project as a kill leaves it just before the end of a move, and its files before that."""
    project["WP1.1a"].coats = 2
    before = snapshot(project_folder)
    script = (
        "import os, sys; from cas_project import project\n"
        "sys.addaudithook(lambda kind, args: kind == 'os.remove' and 'plan.json' in str(args[0]) and os._exit(9))\n"
        "project['WP1.1a'].move('WP1.2z')"
    )
    assert subprocess.run([sys.executable, "-B", "-c", script], cwd=project_folder).returncode == 9
    assert snapshot(project_folder) != before
    return before


def test_undoing_can_itself_be_killed(project_folder, half_moved):
    for copy in killed_copies(project_folder, "pass"):
        assert state_at_next_start(copy)[0] == half_moved


def test_a_program_that_is_running_undoes_it_before_its_next_write(project, project_folder, half_moved):
    project["WP1.1a"].coats = 3
    assert not project["WP1.2z"].exists() and len(project["WP1.1a"].history()) == 2


def test_another_machine_undoes_it_on_the_same_disk_but_never_in_a_synced_copy(project_folder, half_moved):
    [journal] = project_folder.glob(".tierlab/journal/*")
    journal.rename(journal.with_name("laptop-123456_1"))  # Of long ago, by its name.
    synced = shutil.copytree(project_folder, project_folder.with_name("synced"))
    for folder in (synced, project_folder):
        Extras(folder).open()
    assert snapshot(project_folder) == half_moved != snapshot(synced)
    project = load_project(synced)
    project["WP1.2z"].coats = 3
    assert project["WP1.2z"].coats == 3


def test_what_a_copied_plan_had_written_is_kept_when_it_is_undone(project_folder, half_moved):
    copy = shutil.copytree(project_folder, project_folder.with_name("restored backup"))
    written = (copy / "WorkPackages/WP1/WP1.2/WP1.2z.ipynb").read_bytes()
    Extras(copy).open()
    assert snapshot(copy) == half_moved
    assert [file.read_bytes() for file in copy.glob(".tierlab/undone/*/*.ipynb")] == [written]
