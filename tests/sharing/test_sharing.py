import json
import shutil
import sqlite3
import sys
from pathlib import Path

import pytest

import tierlab
from tests import lab_project
from tests.notebooks import printed, run_cells
from tierlab.errors import ProjectLoadError, TierlabError
from tierlab.sharing import ShareableProject
from tierlab.sharing.usage import Usage

EXPERIMENT = "WorkPackages/WP1/WP1.1"
CELLS = [
    "from tierlab.sharing import ShareableProject\nproject = ShareableProject()",
    "smpl = project.env('WP1.1a')\nsmpl.gui.header()",
    """
import sqlite3
import helpers
from tierlab.cache import JsonCacher, run_over, stage

with smpl.cas_lib():
    import scale

@stage(outputs=["length"], cachers=[JsonCacher])
def measure(record):
    return len((record.tier["XRD"] / "scan.csv").read_text()) + record.tier.coats

results = [
    type(smpl).__name__, smpl.temperature, smpl.started, smpl.coats, smpl.parent.conclusion, smpl.parent.techniques,
    helpers.double(scale.FACTOR),
    [entry.name for entry in smpl["XRD"]],
    sqlite3.connect(smpl / "logs" / "oven.db").execute("select 7 from sqlite_master").fetchall(),
    [tier.name for tier in project.find("purity > 0.9")],
    [record.state["length"] for record in run_over([smpl, project["WP1.1b"]], measure, workers=2)],
]
""",
    "%%hlt Results\nprint('RESULTS', results)",
    "project.make_shared()",
]


@pytest.fixture(autouse=True)
def at_the_notebook(project_folder, monkeypatch):
    monkeypatch.chdir(project_folder / EXPERIMENT)
    monkeypatch.setattr(Usage, "current", None)


def shared_files():
    folder = Path("Shared", "project")
    return {path.relative_to(folder).as_posix(): path.read_bytes() for path in folder.rglob("*") if path.is_file()}


def shared_meta(name):
    return json.loads(next(data for path, data in shared_files().items() if path.endswith(f"/{name}.json")))


def as_a_new_kernel(monkeypatch, folder):
    tierlab.env.project = None
    sys.modules.pop("cas_project", None)
    monkeypatch.chdir(folder)


def test_a_notebook_runs_unchanged_with_the_project_gone(project_folder, tmp_path, monkeypatch):
    with (project_folder / "cas_project.py").open("a") as file:
        file.write("from tierlab.ext import cassini_lib\ncassini_lib.extend_project(project)\n")
    modules = {"helpers.py": "def double(x): return 2 * x", "unused.py": "", "cas_lib/0.1.0/scale.py": "FACTOR = 21"}
    for name, text in modules.items():
        (project_folder / name).parent.mkdir(parents=True, exist_ok=True)
        (project_folder / name).write_text(text)
    Path("logs").mkdir()
    database = sqlite3.connect("logs/oven.db")
    database.execute("create table readings (celsius)")
    database.close()

    at_home = run_cells(CELLS, Path.cwd(), import_from=project_folder)
    sent = shared_files()
    assert sorted(name for name in sent if not name.endswith((".json", ".hlts"))) == [
        f"{EXPERIMENT}/XRD/a/scan.csv",
        f"{EXPERIMENT}/XRD/b/scan.csv",
        f"{EXPERIMENT}/logs/oven.db",
        "cas_lib/0.1.0/scale.py",
        "cas_project.py",
        "helpers.py",
    ]
    for secret in ("s3cret", "WP1.1c", "WP2", "Oxide coatings", str(tmp_path)):
        assert secret not in repr(sent)
    shutil.copytree("Shared", tmp_path / "inbox" / "Shared")
    monkeypatch.chdir(tmp_path)
    shutil.rmtree(project_folder)

    abroad = run_cells(CELLS, tmp_path / "inbox")
    results = [[line for line in printed(run).splitlines() if "RESULTS" in line] for run in (at_home, abroad)]
    assert results[0] == results[1]
    assert "'Batch', 100.0" in results[1][0]
    assert "42, ['scan.csv'], [(7,)], ['WP1.1b']" in results[1][0]
    header = next(output for output in abroad if "Fired cool" in output.get("text/html", ""))
    assert header.keys() == {"text/html", "text/plain"}


def test_a_private_field_goes_only_if_its_value_was_read():
    project = ShareableProject()
    sample = project.env("WP1.1a")
    assert "api_key" in sample.meta
    assert (sample / ".smpls" / "WP1.1a.json").exists()
    project.make_shared()
    assert shared_meta("WP1.1a").keys() == {"started", "description", "solvent", "temperature", "oven"}
    assert shared_meta("WP1.1").keys() == {"started"}
    assert sample.api_key == "s3cret"
    project.make_shared()
    assert shared_meta("WP1.1a")["api_key"] == "s3cret"


def test_a_whole_folder_goes_without_private_fields():
    project = ShareableProject()
    project.make_shared(project["WP1.1"].folder)
    assert shared_meta("WP1.1a")["solvent"] == "water"
    assert "s3cret" not in repr(shared_files())


def test_sharing_again_drops_what_is_no_longer_used_and_keeps_the_users_files():
    project = ShareableProject()
    assert [sample.name for sample in project["WP1.1"]] == ["WP1.1a", "WP1.1b", "WP1.1c"]
    project.make_shared(project["WP1.1a"] / "XRD")
    assert {f"{EXPERIMENT}/.smpls/WP1.1c.json", f"{EXPERIMENT}/XRD/b/scan.csv"} <= shared_files().keys()
    Path("Shared/letter.txt").write_text("Dear colleague")
    project = ShareableProject()
    project["WP2"]
    project.make_shared()
    assert shared_files().keys() == {"cas_project.py", "tierlab-shared.json", "WorkPackages/.wps/WP2.json"}
    assert sorted(path.name for path in Path("Shared").iterdir()) == ["letter.txt", "project"]


def test_a_receiver_with_a_project_of_their_own_gets_the_copy(project_folder, tmp_path, monkeypatch):
    file = project_folder / "cas_project.py"
    file.write_text(lab_project.SOURCE.replace("__file__", repr(str(project_folder))), "utf-8")
    project = ShareableProject(location="To send")
    project["WP1.1a"]
    project.make_shared()
    theirs = lab_project.write(tmp_path / "theirs")
    for name in lab_project.TIERS:
        lab_project.write_tier(theirs, name, {"started": "2019-01-01T09:00:00Z", "description": "Theirs"})
    shutil.copytree("To send", theirs / EXPERIMENT / "To send")
    as_a_new_kernel(monkeypatch, theirs / EXPERIMENT)
    for _ in range(2):
        sample = ShareableProject(location="To send")["WP1.1a"]
        assert sample.description == "Fired cool"
        assert sample.meta_file.is_relative_to(Path("To send").resolve())


def test_a_project_is_found_by_its_file_and_variable(project_folder, tmp_path, monkeypatch):
    (project_folder / "cas_project.py").unlink()
    (project_folder / "mine.py").write_text(lab_project.SOURCE.replace("project =", "lab ="), "utf-8")
    monkeypatch.setitem(sys.modules, "mine", None)
    project = ShareableProject("mine:lab", tmp_path / "out")
    project["WP2"]
    project.make_shared()
    as_a_new_kernel(monkeypatch, tmp_path)
    shutil.rmtree(project_folder)
    assert ShareableProject("mine:lab", "out")["WP2"].description == "Membranes"


def test_a_relative_path_gets_a_warning(capsys):
    project = ShareableProject()
    Path("XRD/a/scan.csv").read_text()
    project.make_shared()
    assert "relative path, which will not lead to the copy: scan.csv" in capsys.readouterr().err


def test_refusals_lose_nothing(tmp_path, monkeypatch):
    project = ShareableProject()
    project["WP2"]
    project.make_shared()
    before = shared_files()
    for path in ("no such file", tmp_path):
        with pytest.raises(TierlabError, match="cannot be shared"):
            project.make_shared(path)
    with monkeypatch.context() as patch:
        patch.setattr(shutil, "copyfile", lambda *_: Path("unplugged/drive").read_bytes())
        with pytest.raises(FileNotFoundError):
            project.make_shared()
    assert (shared_files(), [path.name for path in Path("Shared").iterdir()]) == (before, ["project"])
    Path("Shared/project/tierlab-shared.json").unlink()
    with pytest.raises(FileExistsError, match="is in the way"):
        project.make_shared()


def test_a_receiver_is_told_what_is_missing(project_folder, tmp_path, monkeypatch):
    project = ShareableProject(location=tmp_path / "sent")
    project["WP2"]
    project.make_shared()
    as_a_new_kernel(monkeypatch, tmp_path)
    shutil.rmtree(project_folder)
    with pytest.raises(ProjectLoadError, match="put the folder that came with it there"):
        ShareableProject()
    shutil.rmtree("sent/project/WorkPackages/.wps")
    with pytest.raises(ValueError, match="with its hidden files"):
        ShareableProject(location="sent")
