import errno
import shutil

import pytest

from tests.record.support import names, outputs, snapshot, sources
from tierlab.editing import restore, trash
from tierlab.errors import InvalidNameError, TierExistsError, TierNotFoundError
from tierlab.storage import files, movelog


def entry_ids(project):
    return [entry.id for entry in trash.entries(project)]


@pytest.mark.parametrize("name", ["WP1", "WP1.1", "WP1.1a", "WP1.1a-XRD"])
def test_what_is_restored_is_what_was_trashed(project, project_folder, experiment_folder, name):
    project["WP1.1a"].add_highlight("Fit", outputs("kept"))
    (experiment_folder / ".smpls/WP1.1a.sync-conflict-20250302.json").write_text("{}")
    before, all_names, held = snapshot(project_folder), names(project), project[name]
    held.trash()
    assert names(project) == [one for one in all_names if not one.startswith(name) or one == "WP10"]
    assert project.restore(name) == held
    assert snapshot(project_folder) == before
    assert len(project["WP1.1a"].history()) == 1
    assert not list(project.extras.trash.iterdir())
    held.trash()  # The object is good again.


def test_a_sample_takes_its_data_sets_and_leaves_its_siblings(project, experiment_folder):
    sample = project["WP1.1a"]
    sample.trash()
    assert not (experiment_folder / "XRD/a").exists() and (experiment_folder / "XRD/b/scan.csv").exists()
    with pytest.raises(TierNotFoundError, match=r"in the trash. project.restore\('WP1.1a'\)"):
        sample.coats = 2
    assert not sample.meta_file.exists()


def test_it_comes_back_under_a_parent_that_has_moved(project, project_folder, experiment_folder):
    held = project["WP1.1a"]
    held.coats = 2
    (experiment_folder / ".smpls/WP1.1a (conflicted copy).json").write_text("{}")
    held.trash()
    project["WP1.1"].move("WP2.1")
    project["WP2"].move("WP3")
    project["WP1.1"].setup_files()
    project["WP1.1a"].setup_files()
    namesake = project["WP1.1a"]

    back = project.restore("WP1.1a")
    assert back.name == "WP3.1a" and back.coats == 2 and len(back.history()) == 1
    assert (back["XRD"] / "scan.csv").exists() and "env('WP3.1a')" in sources(back.file)[0]
    assert back.meta_file.with_name("WP3.1a (conflicted copy).json").exists()
    assert movelog.look(project.extras).former_identifiers(back.identifiers) == [("1", "1", "a")]
    namesake.coats = 5
    with pytest.raises(TierNotFoundError, match=r"has moved to WP3\.1a"):
        held.coats = 3


def test_a_branch_comes_back_renamed_by_either_name(project):
    project["WP1.1"].trash()
    project["WP1"].move("WP5")
    assert project.restore("WP5.1").name == "WP5.1"
    project["WP5.1"].trash()
    project["WP5"].move("WP6")
    assert project.restore("WP1.1b").name == "WP6.1b"
    assert (project["WP6.1b-XRD"] / "scan.csv").exists()


def test_refusals_say_what_to_do(project):
    with pytest.raises(InvalidNameError, match="is the root"):
        project.home.trash()
    with pytest.raises(TierNotFoundError, match="holds nothing"):
        project.restore("WP2")
    project["WP1.1a"].trash()
    project["WP1"].trash()
    with pytest.raises(TierNotFoundError, match="Restore WP1 first"):
        project.restore("WP1.1a")
    trash.empty(project, entry_ids(project)[:1])
    with pytest.raises(TierNotFoundError, match="Create that again"):
        project.restore("WP1.1a")
    project["WP1"].setup_files()
    project["WP1.1"].setup_files()
    assert project.restore("WP1.1a").temperature == 100


def test_a_name_that_was_taken_since_is_not_overwritten(project):
    project["WP1.1a"].trash()
    project["WP1.1a"].setup_files(meta={"description": "Newcomer"})
    with pytest.raises(TierExistsError, match="There is a new"):
        project.restore("WP1.1a")
    back = restore.restore(project, entry_ids(project)[0], "old")
    assert (back.name, back.description, project["WP1.1a"].description) == ("WP1.1old", "Fired cool", "Newcomer")
    assert (back["XRD"] / "scan.csv").exists()
    assert back in project.find("WP1.1a")


def test_remove_files_takes_only_the_notebook_and_the_meta(project, project_folder):
    before = snapshot(project_folder)
    project["WP1.1"].remove_files()
    gone = before.keys() - snapshot(project_folder).keys()
    assert gone == {"WorkPackages/WP1/WP1.1.ipynb", "WorkPackages/WP1/.exps/WP1.1.json"}
    project.restore("WP1.1")
    assert snapshot(project_folder) == before


def test_several_go_together_or_not_at_all(project):
    with pytest.raises(TierNotFoundError):
        trash.trash([project["WP2"], project["WP3"]])
    assert project["WP2"].exists()
    assert len(trash.trash([project[name] for name in ("WP1.1a", "WP2", "WP1.1", "WP2")])) == 2
    assert project.restore("WP1.1")["a"].exists() and not project["WP2"].exists()


def test_emptying_deletes_only_the_entries_named(project, experiment_folder):
    (experiment_folder / "XRD/a/scan.csv").chmod(0o444)
    (experiment_folder / "XRD/a").chmod(0o755)
    held = project["WP1.1a"]
    held.trash()
    seen = entry_ids(project)
    project["WP2"].trash()
    trash.empty(project, [*seen, "../history", ""])
    assert [path.name for path in project.extras.trash.iterdir()] == entry_ids(project)
    assert project.restore("WP2").exists()
    with pytest.raises(TierNotFoundError, match="emptied"):
        held.coats = 2


def test_an_entry_that_is_not_synced_in_full_is_kept_whole(project):
    project["WP1.1a"].trash()
    next(project.extras.trash.glob("*/*WP1.1a.json")).unlink()
    with pytest.raises(TierNotFoundError, match="wait for the folder to sync"):
        project.restore("WP1.1a")
    assert list(project.extras.trash.rglob("scan.csv"))


def test_an_empty_data_set_that_git_dropped_comes_back(project):
    project["WP1.1c-SEM"].setup_files()
    project["WP1.1c-SEM"].trash()
    shutil.rmtree(next(project.extras.trash.glob("*/0-c")))
    assert project.restore("WP1.1c-SEM").exists()


def test_a_second_mount_of_the_same_drive(project, project_folder, monkeypatch):
    replace = files.replace

    def within_one_mount(source, target):
        if (".tierlab" in source.parts) != (".tierlab" in target.parts):
            raise OSError(errno.EXDEV, "Invalid cross-device link")
        replace(source, target)

    before = snapshot(project_folder)
    monkeypatch.setattr(files, "replace", within_one_mount)
    project["WP1.1a"].trash()
    assert not project["WP1.1a"].exists()
    project.restore("WP1.1a")
    assert snapshot(project_folder) == before
