import os
import shutil
from collections import Counter
from pathlib import Path

import pytest

from tests import lab_project
from tierlab.admin.checkup import check

EXPERIMENT = "WorkPackages/WP1/WP1.1"
META = f"{EXPERIMENT}/.smpls"
NOTEBOOK = '{"cells": [{"cell_type": "code", "source": "%s"}]}'


def write(folder, name, text):
    (folder / name).parent.mkdir(parents=True, exist_ok=True)
    (folder / name).write_text(text, encoding="utf-8")


def test_a_sound_project_is_left_untouched(run_cli, project_folder, contents):
    for name in (f"{META}/._WP1.1a.json", f"{META}/.DS_Store", f"{EXPERIMENT}/.ipynb_checkpoints/WP1.1a.ipynb"):
        write(project_folder, name, "junk")
    before = contents(project_folder)
    result = run_cli("check", cwd=project_folder / EXPERIMENT)
    assert (result.returncode, result.stdout) == (0, "Checked 10 tiers: no problems.\n")
    assert contents(project_folder) == before
    assert not (project_folder / ".tierlab").exists()


def test_the_example_is_sound(cli, tmp_path):
    folder = shutil.copytree(Path(__file__).parents[2] / "examples/catalysts", tmp_path / "example")
    assert cli("check", folder).endswith(" tiers: no problems.\n")


@pytest.mark.parametrize(
    ("name", "text", "expected"),
    [
        (f"{META}/WP1.1a.json", "", ", line 1\n    The file is empty"),
        (f"{META}/WP1.1a.json", '{\n"a": 1,\n"b', ", line 3\n    The file is cut off"),
        (f"{META}/WP1.1a.json", "{\n<<<<<<< HEAD\n}", ", line 2\n    It has git conflict marks"),
        (f"{META}/WP1.1a.json", '{\n"temperature": 900}', ", line 2\n    temperature: It should be less than"),
        (f"{META}/WP1.1a.hlts", '{"Plot": 3}', "\n    The highlight 'Plot' is not a list"),
        (f"{EXPERIMENT}/WP1.1a.ipynb", '{"cells": 3}', "\n    It is not a notebook"),
        (f"{EXPERIMENT}/WP1.1a.ipynb", '{"cells": ["import cassini', ", line 1\n    The file is cut off"),
        (f"{EXPERIMENT}/WP1.1a.ipynb", NOTEBOOK % "import cassini", "\n    It has an import that was written for"),
        ("templates/Sample/Sample.tmplt.ipynb", "{", ", line 1\n    The file is cut off"),
        (f"{META}/WP1.1a (conflicted copy 2025-03-02).json", "{}", "\n    A sync client"),
        (f"{META}/WP1.1a-LAPTOP.json", "{}", "\n    A sync client"),
        (f"{META}/WP1.1a (1).hlts", "{}", "\n    A sync client"),
        (f"{EXPERIMENT}/WP1.1a.sync-conflict-20250302-1-AB.ipynb", "{}", "\n    A sync client"),
        (f"{EXPERIMENT}/XRD/a/scan (conflicted copy).csv", "", "\n    A sync client"),
        ("cas_project (conflicted copy).py", "", "\n    A sync client"),
        (f"{META}/WP1.1z.hlts", "{}", "\n    These highlights have no tier"),
        (f"{META}/WP2.1a.json", "{}", "\n    The name does not fit a tier in this folder"),
    ],
)
def test_each_problem_is_told_once(cli, project_folder, name, text, expected):
    write(project_folder, name, text)
    output = cli("check", project_folder, status=1)
    assert f"problem: {name}{expected}" in output
    assert output.endswith(": 1 problem.\n")


@pytest.mark.parametrize(
    ("name", "text", "expected"),
    [
        (f"{EXPERIMENT}/WP1.1 analysis.ipynb", "{}", "has no meta, and so is no tier"),
        (f"{EXPERIMENT}/XRD/q/scan.csv", "", "XRD/q\n    This folder belongs to no sample"),
        (f"{EXPERIMENT}/WP1.1b.ipynb", NOTEBOOK % "project.env('WP1.1a')", "project.env('WP1.1b')"),
        (f"{META}/.0a1b.tierlab-tmp", "", "stopped while writing"),
    ],
)
def test_notes_do_not_fail_the_check(cli, project_folder, name, text, expected):
    write(project_folder, name, text)
    output = cli("check", project_folder)
    assert expected in output
    assert output.endswith("no problems, 1 note.\n")


def test_lost_files(cli, project_folder):
    (project_folder / "WorkPackages/WP1/.exps/WP1.1.json").unlink()
    (project_folder / "WorkPackages/WP2.ipynb").unlink()
    (project_folder / "WorkPackages/WP10").rmdir()
    output = cli("check", project_folder, status=1)
    assert f"problem: {EXPERIMENT}\n    It holds 3 tiers but belongs to none" in output
    assert "problem: WorkPackages/WP2.ipynb\n    The notebook is missing" in output
    assert "note: WorkPackages/WP10\n    The folder is missing" in output


def test_a_private_value_is_not_printed(cli, project_folder):
    write(project_folder, f"{META}/WP1.1a.json", '{"api_key": ["s3cret"]}')
    assert "s3cret" not in cli("check", project_folder, status=1)


def test_names_that_are_unsafe_elsewhere(cli, project_folder):
    if (project_folder / "WORKPACKAGES").exists():
        pytest.skip("this drive cannot hold such names")
    for name in ("WP1.1A", "WP1.1\u00e9", "WP1.1e\u0301", "WP1.1x?"):
        write(project_folder, f"{META}/{name}.json", "{}")
        write(project_folder, f"{EXPERIMENT}/{name}.ipynb", NOTEBOOK % "")
    write(project_folder, f"{EXPERIMENT}/CON/a/scan.csv", "")
    write(project_folder, f"{EXPERIMENT}/xrd/a/scan.csv", "")
    (project_folder / EXPERIMENT / "XRD/c").symlink_to(project_folder / "unplugged")
    output = cli("check", project_folder, status=1)
    assert output.count("would be one name on Windows or macOS") == 3
    assert f"problem: {EXPERIMENT}/CON\n    'CON' is a name that Windows keeps" in output
    assert f"problem: {META}/WP1.1x?.json" in output
    assert "unplugged, which is not there" in output


def test_a_project_file_that_fails(cli, project_folder):
    write(project_folder, "cas_project.py", "\n1 / 0")
    assert "cas_project.py, line 2: ZeroDivisionError" in cli("check", project_folder, status=1)


def test_no_folder_is_listed_more_often_as_the_project_grows(project, monkeypatch):
    listings = Counter()
    for name in ("scandir", "listdir"):
        real = getattr(os, name)
        monkeypatch.setattr(os, name, lambda path, real=real: listings.update([str(path)]) or real(path))

    def most_listings(names):
        for name in names:
            lab_project.write_tier(project.project_folder, name, {})
            write(project.project_folder, f"{META}/{name}-LAPTOP.json", "{}")
        listings.clear()
        findings = check(project)[1]
        del listings[str(project.extras.moves)]  # How often that is listed depends on the clock.
        return max(listings.values()), len(findings)

    few, _ = most_listings(["WP1.1d"])
    assert most_listings([f"WP1.1{first}{second}" for first in "abcde" for second in "abcdefghij"]) == (few, 51)
