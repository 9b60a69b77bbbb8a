import json
import os
import pickle
import shutil
import subprocess
import sys
import unicodedata

import nbformat
import pytest

from tierlab import DEFAULT_TIERS, Project
from tierlab.editing import create
from tierlab.errors import FormatVersionError
from tierlab.loader import load_project
from tierlab.meta import MetaValidationError
from tierlab.tree.belongings import ConflictCopies


def snapshot(folder):
    paths = (path for path in folder.rglob("*") if ".tierlab" not in path.parts and "__pycache__" not in path.parts)
    return {path: path.is_file() and path.read_bytes() for path in paths}


def test_children_are_listed_in_natural_order(project):
    assert [wp.name for wp in project.home] == ["WP1", "WP2", "WP10"]
    assert [exp.name for exp in project["WP1"].exps] == ["WP1.1", "WP1.2"]
    assert [smpl.id for smpl in project["WP1.1"].smpls] == ["a", "b", "c"]
    assert project["WP1.1a"].datasets == [project["WP1.1a-XRD"]]
    assert project["WP1.1c"].datasets == []


def test_paths(project):
    sample, root = project["WP1.1a"], project.project_folder / "WorkPackages" / "WP1" / "WP1.1"
    assert (sample.folder, sample.file, sample / "x") == (root, root / "WP1.1a.ipynb", root / "x")
    assert (sample.meta_file, sample.highlights_file) == (root / ".smpls/WP1.1a.json", root / ".smpls/WP1.1a.hlts")
    assert os.fspath(sample["XRD"]) == str(root / "XRD" / "a")
    assert [entry.name for entry in sample["XRD"]] == ["scan.csv"]


def test_a_tier_shows_with_a_link(project, monkeypatch):
    monkeypatch.chdir(project["WP1"].folder)
    assert '<a href="WP1.1/WP1.1a%20%3Cb%3E.ipynb">WP1.1a &lt;b&gt;</a>' in project["WP1.1a <b>"]._repr_html_()


def test_techniques(project):
    experiment = project["WP1.1"]
    (experiment / "_scratch").mkdir()
    experiment.setup_technique("SEM")
    assert experiment.techniques == ["SEM", "XRD"]
    with pytest.raises(FileExistsError):
        experiment.setup_technique("xrd")
    with pytest.raises(ValueError, match="'/'"):
        experiment.setup_technique("../x")


def test_setup_files_makes_a_valid_notebook_and_meta(project):
    sample = project["WP1.1d"]
    sample.setup_files(meta={"temperature": 150, "note": "new"})
    assert (sample.exists(), sample.temperature, sample.meta["note"]) == (True, 150.0, "new")
    assert sample.started.tzinfo is not None
    notebook = nbformat.read(sample.file, 4)
    nbformat.validate(notebook)
    assert "smpl = project.env('WP1.1d')" in notebook.cells[0].source
    assert "application/vnd.tierlab.header+json" in notebook.cells[0].outputs[0].data
    with pytest.raises(FileExistsError, match="exists already"):
        sample.setup_files()


@pytest.mark.parametrize(
    ("attempt", "error"),
    [
        (lambda p: p["WP1.2a"].setup_files(meta={"temperature": 500}), MetaValidationError),
        (lambda p: p["WP1.2a"].setup_files("Sample/absent.ipynb"), ValueError),
        (lambda p: p["WP1.2a"].setup_files("../cas_project.py"), ValueError),
        (lambda p: p["WP7.1"].setup_files(), FileNotFoundError),
        (lambda p: p["WP1.1a-SEM"].setup_files(meta={"a": 1}), ValueError),
    ],
)
def test_a_refused_tier_leaves_nothing(project, attempt, error):
    before = snapshot(project.project_folder)
    with pytest.raises(error):
        attempt(project)
    assert snapshot(project.project_folder) == before


@pytest.mark.parametrize(
    ("parent", "identifier", "reason"),
    [
        ("WP1.1a", "../x", "path"),
        ("WP1.1a", "..", "path"),
        ("WP1.1", "a/b", "path"),
        ("WP1.1", "a\\b", "file name|path"),
        ("WP1.1", "a?", "file name"),
        ("WP1.1", "CON", "device"),
        ("WP1.1a", "nul.txt", "device"),
        ("WP1.1", "d.", "dot"),
        ("WP1.1", "d ", "space"),
        ("WP1.1", "d" * 300, "longer"),
        ("WP1.1", "透" * 70, "too long"),
        ("WP1.1", "A", "one name on Windows"),
        ("WP1.1", unicodedata.normalize("NFD", "é"), "one name on Windows"),
        ("WP1.1c", "xrd", "one folder"),
        ("WP1.1a", "_raw", "not listed"),
        ("WP1.1", "d (conflicted copy)", "conflict copy"),
    ],
)
def test_unsafe_identifiers_are_refused_with_the_reason(project, parent, identifier, reason):
    project["WP1.1é"].setup_files()
    before = snapshot(project.project_folder)
    with pytest.raises(ValueError, match=reason):
        project.get_tier((*project[parent].identifiers, identifier)).setup_files()
    assert snapshot(project.project_folder) == before


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux can hold these names side by side")
@pytest.mark.parametrize("identifier", ["CON", "d.", "A", "what?"])
def test_existing_tiers_with_unsafe_identifiers_still_open(project, identifier):
    sample = project["WP1.1"][identifier]
    sample.meta_file.write_text("{}")
    sample.description = "edited"
    assert sample in list(project["WP1.1"])
    assert sample.history()[0].new == "edited"


def test_a_notebook_with_no_meta_is_no_tier_and_is_never_overwritten(project):
    stray = project["WP1.1d"].file
    stray.write_text("my work")
    assert project["WP1.1d"] not in list(project["WP1.1"])
    with pytest.raises(FileExistsError, match="no tier"):
        project["WP1.1d"].setup_files()
    assert stray.read_text() == "my work"


def test_litter_is_no_tier_and_conflict_copies_are_pointed_out(project):
    folder = project["WP1.1a"].meta_file.parent
    copies = [
        "WP1.1a (conflicted copy 2025-03-02).json",
        "WP1.1a (Case Conflict).json",
        "WP1.1a.sync-conflict-20250302-101500-ABCDEFG.json",
        "WP1.1a-LAPTOP7.json",
    ]
    for name in (*copies, "._WP1.1a.json", ".DS_Store", "WP1.2z.json", "WP1.12.json"):
        (folder / name).write_text("{}")
    (folder / ".ipynb_checkpoints").mkdir()
    assert [sample.id for sample in project["WP1.1"]] == ["a", "b", "c"]
    assert sorted(path.name for path in ConflictCopies().of(project["WP1.1a"])) == sorted(copies)
    assert ConflictCopies().of(project["WP1.1b"]) == []


def test_what_is_missing_can_be_made(project):
    experiment = project["WP1.2"]
    experiment.file.unlink()
    experiment.folder.rmdir()
    meta = experiment.meta_file.read_bytes()
    assert experiment in list(project["WP1"])
    assert create.missing_parts(experiment) == ["notebook", "folder"]
    create.make_missing(experiment)
    assert (create.missing_parts(experiment), experiment.meta_file.read_bytes()) == ([], meta)


def test_writing_to_a_tier_that_does_not_exist_makes_no_ghost(project):
    with pytest.raises(FileNotFoundError, match=r"WP1\.1q does not exist"):
        project["WP1.1q"].description = "ghost"
    assert not project["WP1.1q"].meta_file.exists()


def test_setup_hooks(tmp_path):
    project, calls = Project(DEFAULT_TIERS, tmp_path), []
    project.__before_setup_files__.append(lambda given: calls.append(("before", given.home.exists())))
    project.__after_setup_files__.append(lambda given: calls.append(("after", given.home.exists())))
    project.setup_files()
    project.setup_files()
    assert calls == [("before", False), ("after", True), ("before", True)]
    assert (tmp_path / "templates/Sample/Sample.tmplt.ipynb").is_file()


def test_launch_calls_its_hooks_around_the_application(project):
    calls = []

    class App:
        def launch_instance(self):
            calls.append(os.environ["PYTHONPATH"].split(os.pathsep)[0])

    project.__before_launch__.append(lambda *given: calls.append(given))
    project.__after_launch__.append(lambda *given: calls.append(given))
    app = App()
    project.launch(app)
    assert calls == [(project, app), str(project.project_folder), (project, app)]


def test_a_copied_project_holds_no_trace_of_where_it_was(project, tmp_path):
    project["WP1.1d"].setup_files()
    project["WP1.1d"].description = "before the copy"
    project["WP1.1a"].trash()
    copy = shutil.copytree(project.project_folder, tmp_path / "elsewhere", ignore=shutil.ignore_patterns("__pycache__"))
    assert not [path for path in copy.rglob("*") if path.is_file() and str(tmp_path).encode() in path.read_bytes()]
    moved = load_project(copy)
    assert moved.restore("WP1.1a").temperature == 100
    assert moved["WP1.1d"].history()[0].new == "before the copy"
    assert not project["WP1.1a"].exists()


def test_a_newer_format_is_refused_with_advice(project):
    project["WP1"].description = "x"
    (project.project_folder / ".tierlab/format.json").write_text('{"version": 2}')
    with pytest.raises(FormatVersionError, match="Upgrade tierlab"):
        project["WP1"].description = "y"
    with pytest.raises(FormatVersionError, match="Upgrade tierlab"):
        Project(DEFAULT_TIERS, project.project_folder)


def test_reading_writes_nothing(project):
    assert [sample.temperature for sample in project["WP1.1"]] == [100, 200, 350]
    assert not (project.project_folder / ".tierlab").exists()


def test_a_pickled_tier_loads_its_project_in_another_process(project, tmp_path):
    code = "import pickle, sys; print(pickle.load(sys.stdin.buffer).temperature)"
    result = subprocess.run(
        [sys.executable, "-c", code], input=pickle.dumps(project["WP1.1b"]), cwd=tmp_path, capture_output=True
    )
    assert result.stdout.strip() == b"200.0", result.stderr


def test_importing_and_reading_load_nothing_heavy(tmp_path):
    project = Project(DEFAULT_TIERS, tmp_path)
    project.setup_files()
    project["WP1"].setup_files(meta={"description": "light"})
    code = (
        "import json, sys, tierlab; wp = tierlab.Project(tierlab.DEFAULT_TIERS, '.')['WP1']\n"
        "print(json.dumps([wp.description, wp.started.year, sorted(sys.modules)]))"
    )
    description, _, modules = json.loads(subprocess.check_output([sys.executable, "-c", code], cwd=tmp_path))
    heavy = {"IPython", "jinja2", "jupyter_server", "jupyterlab", "numpy", "pandas", "pydantic", "filelock"}
    assert (description, heavy.intersection(modules)) == ("light", set())


def test_unpickling_does_not_run_the_script_that_made_the_project(tmp_path):
    script = tmp_path / "analysis.py"
    script.write_text(
        "import pickle, sys, tierlab\nprint('ran', file=sys.stderr)\n"
        "project = tierlab.Project(tierlab.DEFAULT_TIERS, __file__)\npickle.dump(project['WP1'], sys.stdout.buffer)"
    )
    pickled = subprocess.check_output([sys.executable, script])
    code = "import pickle, sys; print(pickle.load(sys.stdin.buffer).name)"
    result = subprocess.run([sys.executable, "-c", code], input=pickled, capture_output=True)
    assert (result.stdout.strip(), result.stderr) == (b"WP1", b"")
