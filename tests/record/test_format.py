"""format-1.json holds the files of a project in format 1. Never regenerate it: such projects must go on opening.

WP1.1a had its mass set twice and a highlight replaced. WP1.1b was trashed, WP1.1 became WP1.2, and a move of WP1.2a
to WP1.2z was killed just before its end.
"""

import json
import subprocess
from pathlib import Path
from shutil import which

import pytest

from tests.record.support import names, outputs, snapshot, sources
from tierlab.errors import FormatVersionError
from tierlab.loader import load_project
from tierlab.storage import authors, movelog


@pytest.fixture
def stored(tmp_path, monkeypatch):
    monkeypatch.setattr(authors, "machine", lambda: "bench-000000")
    for name, text in json.loads(Path(__file__).with_name("format-1.json").read_bytes()).items():
        file = tmp_path / "stored" / name
        file.parent.mkdir(parents=True, exist_ok=True)
        file.write_bytes(text.encode())
    return tmp_path / "stored"


def test_format_1_opens(stored):
    project = load_project(stored)
    assert names(project) == ["WP1", "WP1.2", "WP1.2a"]
    sample = project["WP1.2a"]
    assert "env('WP1.2a')" in sources(sample.file)[0]
    assert [(change.user, change.key, change.old, change.new) for change in sample.history()] == [
        ("lab", "Fit", outputs("first"), outputs("second")),
        ("lab", "Fit", None, outputs("first")),
        ("lab", "mass", 1.0, 2.5),
        ("lab", "mass", None, 1.0),
    ]
    assert movelog.look(project.extras).former_identifiers(sample.identifiers) == [("1", "1", "a")]
    assert project["WP1.2"].next_id() == "c"
    restored = project.restore("WP1.1b")
    assert (restored.name, restored.history()[0].new) == ("WP1.2b", "Cracked")
    assert (restored["XRD"] / "scan.csv").read_text() == "10,4\n"


def test_a_newer_format_is_refused_even_by_a_program_that_is_running(stored):
    sample = load_project(stored)["WP1.2a"]
    (stored / ".tierlab/format.json").write_text('{"version": 2}')
    before = snapshot(stored, extras=True)
    for use in (sample.trash, lambda: sample.move("WP1.2z"), sample.project.extras.open):
        with pytest.raises(FormatVersionError, match="Upgrade tierlab"):
            use()
    assert snapshot(stored, extras=True) == before


@pytest.mark.skipif(not which("git"), reason="git is not installed")
def test_git_merges_the_history_of_two_branches(project, project_folder):
    def git(*arguments):
        options = ["-c", "user.name=lab", "-c", "user.email=lab@example.org", "-c", "commit.gpgsign=false"]
        subprocess.run(["git", *options, *arguments], cwd=project_folder, check=True, capture_output=True)

    def commit(**values):
        project["WP1.1a"].meta.update(values)
        git("add", "--all")
        git("commit", "--message", "Work")

    git("init", "--initial-branch", "main")
    commit(coats=2)
    git("branch", "other")
    commit(description="On main")
    git("switch", "other")
    commit(oven="C")
    git("merge", "--no-edit", "main")
    assert [change.key for change in project["WP1.1a"].history()] == ["oven", "description", "coats"]
