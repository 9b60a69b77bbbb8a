"""No clock decides which tier is meant, or what came last."""

import io
import os
import shutil

import pytest

from tierlab.errors import TierNotFoundError
from tierlab.loader import load_project
from tierlab.storage import movelog

YEAR = 24 * 365
SWAP = "project['WP1.1a'].move('WP1.1z'); project['WP1.1b'].move('WP1.1a')"


def assert_refuses(sample, data):
    for use in (lambda: sample.temperature, lambda: setattr(sample, "coats", 2), lambda: list(sample)):
        with pytest.raises(TierNotFoundError, match=r"has moved to WP1\.1z"):
            use()
    for use in (
        sample.get_highlights,
        lambda: data.folder,
        lambda: data / "scan.csv",
        lambda: list(data),
        lambda: os.fspath(data),
    ):
        with pytest.raises(TierNotFoundError, match=r"has moved to WP1\.1z"):
            use()


@pytest.mark.parametrize("hours", [-1 / 30, 0, 3])
def test_a_held_tier_is_refused_once_another_machine_has_moved_it(project, other_machine, hours):
    other_machine(YEAR).run("project['WP10'].move('WP11')")
    sample, data = project["WP1.1a"], project["WP1.1a-XRD"]
    assert sample.temperature == 100
    other_machine(hours).run(SWAP)
    assert_refuses(sample, data)
    project["WP1.1a"].coats = 2
    assert (project["WP1.1a"].temperature, project["WP1.1z"].coats) == (200, 1)


def test_a_move_that_a_sync_brings_late_is_noticed(project, project_folder, tmp_path):
    laptop = load_project(shutil.copytree(project_folder, tmp_path / "laptop"))
    exec(SWAP, {"project": laptop})
    project["WP10"].move("WP11")
    sample, data = project["WP1.1a"], project["WP1.1a-XRD"]
    reference = sample._log.reference(sample.identifiers)
    shutil.rmtree(project["WP1.1"].folder)
    shutil.copytree(laptop["WP1.1"].folder, project["WP1.1"].folder)
    shutil.copytree(laptop.extras.moves, project.extras.moves, dirs_exist_ok=True)
    assert_refuses(sample, data)
    assert movelog.look(project.extras).follow(*reference) == (("1", "1", "z"), None)


def test_after_going_back_to_an_earlier_version_nothing_is_guessed(project, project_folder, tmp_path):
    earlier = shutil.copytree(project_folder, tmp_path / "earlier")
    project["WP1.1a"].move("WP1.1z")
    sample = project["WP1.1a"]
    sample.setup_files()
    references = [sample._log.reference(("1", "1", one)) for one in "az"]
    shutil.rmtree(project_folder)
    earlier.rename(project_folder)
    with pytest.raises(TierNotFoundError, match="may be another tier now"):
        sample.coats = 2
    log = movelog.look(project.extras)
    assert [log.locate(one).trash_entry for one in references] == ["unknown", None]
    assert project["WP1.1a"].temperature == 100


def test_a_record_that_was_half_synced_counts_once_it_is_whole(project):
    project["WP1.1a"].move("WP1.1z")
    [record] = project.extras.moves.iterdir()
    whole = record.read_bytes()
    record.unlink()
    (record := record.with_name("1-abc.json")).write_bytes(whole[:20])
    assert movelog.look(project.extras).moves == []
    record.write_bytes(whole)
    with pytest.raises(TierNotFoundError, match="has moved"):
        project["WP1.1a"].coats  # noqa: B018


def test_a_loop_means_the_children_that_were_listed(project):
    samples = iter(project["WP1.1"])
    next(samples).move("WP1.1z")
    project["WP1.1b"].move("WP1.1y")
    project["WP1.1z"].move("WP1.1b")
    with pytest.raises(TierNotFoundError, match=r"has moved to WP1\.1y"):
        next(samples).coats = 2


@pytest.mark.parametrize("hours", [1, YEAR])
def test_the_latest_import_is_the_one_that_came_last(project, other_machine, hours):
    other_machine(hours).run(
        "project['WP10'].move('WP11'); project['WP1.1'].import_sheet(io.StringIO('id,coats\\na,2'))"
    )
    for coats in (3, 4):
        project["WP1.1"].import_sheet(io.StringIO(f"id,coats\nb,{coats}"))
    project["WP1.1a"].move("WP1.1z")
    project["WP1.1a"].setup_files(meta={"coats": 2})
    undone = [project["WP1.1"].undo_import().restored for _ in range(3)]
    assert undone == [["WP1.1b"], ["WP1.1b"], ["WP1.1z"]]
    assert [project[f"WP1.1{one}"].coats for one in "abz"] == [2, 1, 1]


@pytest.mark.parametrize("user", [None, "somebody else"])
@pytest.mark.parametrize("length", [1, 100_000])
def test_history_is_in_the_order_of_the_changes(project, other_machine, monkeypatch, user, length):
    if user:
        monkeypatch.setenv("JUPYTERHUB_USER", user)
    fast, slow, sample = other_machine(1), other_machine(-1), project["WP1.1a"]
    sample.conclusion = "1"
    fast.run(f"project['WP1.1a'].conclusion = '2' * {length}")
    sample.conclusion = "3"
    slow.run("project['WP1.1'].import_sheet(io.StringIO('id,conclusion\\na,4'))")
    assert [change.new[0] for change in sample.history()] == ["4", "3", "2", "1"]
    sample.history()[0].revert()
    assert sample.conclusion == "3"
