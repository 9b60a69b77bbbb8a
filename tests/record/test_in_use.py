"""Windows does not rename what a program has open, or runs in."""

import subprocess
import sys

import pytest

from tests.record.support import snapshot
from tests.systems import UNDER_WINE, windows_only
from tierlab.errors import InUseError
from tierlab.storage import holders

pytestmark = windows_only


@pytest.mark.parametrize("act", [lambda tier: tier.move("WP1.7"), lambda tier: tier.trash()], ids=["move", "trash"])
def test_the_folder_that_a_program_runs_in_is_named(project, project_folder, experiment_folder, act):
    before = snapshot(project_folder)
    command = [sys.executable, "-c", "print(flush=True); input()"]
    with subprocess.Popen(command, cwd=experiment_folder, stdin=subprocess.PIPE, stdout=subprocess.PIPE) as program:
        program.stdout.readline()
        with pytest.raises(InUseError, match=r"kernel.* runs in .*WP1\.1, .*Shut that down"):
            act(project["WP1.1"])
        program.communicate(b"\n")
    assert snapshot(project_folder) == before
    act(project["WP1.1"])


def test_a_program_that_is_in_its_own_way_is_told_so(project, experiment_folder, monkeypatch):
    monkeypatch.chdir(experiment_folder)
    with pytest.raises(InUseError, match=r"This program runs in .*os\.chdir"):
        project["WP1.1"].move("WP1.7")


def test_an_open_file_is_named(project):
    tier = project["WP1.1a"]
    with tier.file.open(), pytest.raises(InUseError, match=r"WP1\.1a\.ipynb is open in a program"):
        tier.trash()
    with tier.meta_file.open(), pytest.raises(InUseError, match=r"WP1\.1a\.json is open in a program"):
        tier.description = "Not stored"


def test_an_open_file_is_found_deep_in_a_folder(project, experiment_folder):
    with (experiment_folder / "XRD/a/new.xlsx").open("w"):
        assert "new.xlsx is open in a program" in str(holders.refusal(experiment_folder))
        if not UNDER_WINE:  # It would rename the folder.
            with pytest.raises(InUseError, match=r"new\.xlsx is open"):
                project["WP1.1"].trash()
    assert holders.refusal(experiment_folder) is None
