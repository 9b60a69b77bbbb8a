import re

import pytest

from tierlab.loader import load_project


def test_a_new_project_works_and_is_sound(run_cli, cli, tmp_path):
    result = run_cli("init", "my lab/2025", cwd=tmp_path)
    assert result.returncode == 0, result.stderr
    assert 'tierlab lab "my lab' in result.stdout
    project = load_project(tmp_path / "my lab" / "2025")
    for name in ("WP1", "WP1.1", "WP1.1a", "WP1.1a-XRD"):
        project[name].setup_files()
    assert [path.name for path in project["WP1.1a"].get_templates(project)] == ["Sample.tmplt.ipynb"]
    assert "/cache/" in (project.project_folder / ".gitignore").read_text().splitlines()
    assert cli("check", project.project_folder) == "Checked 4 tiers: no problems.\n"


def test_the_commented_lines_work(cli, tmp_path):
    cli("init", tmp_path)
    file = tmp_path / "cas_project.py"
    file.write_text(re.sub(r"(?m)^# (?=from |\w+\.\w+ =)", "", file.read_text("utf-8")), "utf-8")
    sample = load_project(tmp_path)["HR1.2c"]
    assert {"temperature", "solvent"} <= sample.meta_model.model_fields.keys()


def test_files_that_are_there_are_kept(cli, contents, tmp_path):
    (tmp_path / "templates/Sample").mkdir(parents=True)
    for name in (".gitignore", "templates/Sample/Sample.tmplt.ipynb", "project.py"):
        (tmp_path / name).write_text("mine")
    before = contents(tmp_path)
    assert ".gitignore was kept" in cli("init", tmp_path)
    assert before.items() < contents(tmp_path).items()


@pytest.mark.parametrize(
    ("name", "text", "reason"),
    [
        ("cas_project.py", "raise SystemExit", "a project in this folder already"),
        ("project.py", "from cassini import *\nproject = Project(DEFAULT_TIERS, __file__)", "tierlab migrate"),
        ("templates", "", "is no folder"),
        ("WorkPackages", "", "is no folder"),
    ],
)
def test_a_refusal_changes_nothing(cli, tmp_path, name, text, reason):
    (tmp_path / name).write_text(text)
    assert reason in cli("init", tmp_path, status=1)
    assert [(path.name, path.read_text()) for path in tmp_path.iterdir()] == [(name, text)]


def test_a_file_is_no_place_for_a_project(cli, tmp_path):
    (tmp_path / "notes").write_text("mine")
    assert "is no folder" in cli("init", tmp_path / "notes", status=1)
