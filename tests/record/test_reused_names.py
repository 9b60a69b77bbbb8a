"""A name that is gone says so, and the next tier to have it inherits nothing."""

import logging
import shutil
import warnings
from pathlib import Path

import pytest

import tierlab
from tierlab.admin.checkup import check
from tierlab.cache import JsonCacher, MetaDirCacher, PathRef, Record, stage
from tierlab.cache.inventory import list_results
from tierlab.editing import restore, trash
from tierlab.errors import InvalidNameError, TierExistsError, TierNotFoundError


@stage(outputs=["label"], cachers=[JsonCacher])
def label(record):
    return f"{record.tier.name} at {record.tier.temperature}"


@stage(outputs=["table"], cachers=[MetaDirCacher])
def constant(record):
    logging.getLogger("runs").warning("ran")
    return {"pi": 3.14}


@stage(outputs=["path"], cachers=[PathRef])
def writes(record):
    path = record.stage_cachers[0].get_path()
    with open(path, "w") as file:  # noqa: PTH123
        file.write("made")
    return path


def results(project):
    return sorted((one.tier.partition("-")[0], one.stage) for one in list_results(project.project_folder))


def cache_files(project):
    cache = project.project_folder / "cache"
    return [path for path in cache.rglob("*WP1*") if path.is_file()]


def test_cached_results_move_with_their_tier_and_are_never_anothers(project, caplog):
    for one in (label, constant, writes):
        one(Record(project["WP1.1a"]))
    held = Record(project["WP1.1a"])
    project["WP1.1"].move("WP1.5")["a"].move("WP1.5z")
    project["WP1.1"].setup_files()
    project["WP1.1a"].setup_files(meta={"temperature": 100})
    assert results(project) == [("WP1.5z", "constant"), ("WP1.5z", "label"), ("WP1.5z", "writes")]
    assert all(
        path.relative_to(project.project_folder / "cache").parts[0].startswith("WP1.5z_")
        for path in cache_files(project)
    )
    changes = {one.stage: one.changes for one in list_results(project.project_folder, "WP1.5z")}
    assert (changes["constant"], changes["label"]) == ([], ["its tier was called WP1.1a"])
    with pytest.raises(TierNotFoundError, match="has moved"):
        label(held)

    caplog.clear()
    record = writes(constant(label(Record(project["WP1.5z"]))))
    assert (record.state["label"], record.state["table"]) == ("WP1.5z at 100.0", {"pi": 3.14})
    assert "WP1.5z_" in str(record.state["path"]) and "ran" not in caplog.messages


def test_cached_results_are_trashed_restored_and_deleted_with_their_tier(project, caplog):
    constant(label(Record(project["WP1.1a"])))
    label(Record(project["WP1.1b"]))
    project["WP1.1a"].trash()
    project["WP1.1a"].setup_files()
    assert results(project) == [("WP1.1b", "label")]
    restore.restore(project, next(trash.entries(project)).id, "k")
    assert results(project) == [("WP1.1b", "label"), ("WP1.1k", "constant"), ("WP1.1k", "label")]
    caplog.clear()
    assert constant(Record(project["WP1.1k"])).state["table"] == {"pi": 3.14} and "ran" not in caplog.messages
    project["WP1.1"].trash()
    trash.empty(project, [entry.id for entry in trash.entries(project)])
    assert cache_files(project) == []


def test_a_file_that_is_named_for_a_tier_is_no_hit_for_the_next_of_that_name(project, tmp_path):
    @stage(outputs=["fit"], cachers=[PathRef(str(tmp_path / "{experiment}.txt"))])
    def fit(record):
        path = Path(record.stage_cachers[0].get_path())
        path.write_text(str(record.tier.temperature))
        return str(path)

    fit(Record(project["WP1.1a"]))
    project["WP1.1a"].move("WP1.1z")
    project["WP1.1b"].move("WP1.1a")
    assert Path(fit(Record(project["WP1.1a"])).state["fit"]).read_text() == "200.0"


def test_a_result_whose_tier_moved_while_it_ran_is_given_but_not_kept(project):
    @stage(outputs=["heat"], cachers=[JsonCacher])
    def slow(record):
        heat = record.tier.temperature
        tierlab.env.project["WP1.1a"].move("WP1.1z")
        tierlab.env.project["WP1.1b"].move("WP1.1a")
        return heat

    assert slow(Record(project["WP1.1a"])).state["heat"] == 100
    assert list_results(project.project_folder, "WP1.1a") == []


@pytest.mark.parametrize(
    "replace",
    [
        lambda project, name: project[name].setup_files(),
        lambda project, name: project["WP1.2" + name[-1]].move(name),
    ],
)
def test_what_a_hand_deleted_tier_left_is_set_aside(project, replace):
    held = [project["WP1.1a"], project["WP1.1b"]]
    held[0].coats = 7
    label(Record(held[1]))
    shutil.rmtree(project["WP1.1"].folder)
    for dead in held:
        project["WP1.2" + dead.id].setup_files()
        replace(project, dead.name)
        assert project[dead.name].history() == []
        with pytest.raises(TierNotFoundError, match="was deleted"):
            dead.coats = 8
    assert results(project) == [("former", "label")]
    [old] = project.extras.history.rglob("*.jsonl")
    assert old.parent.name.startswith("former_a-") and '"new": 7' in old.read_text()


def test_a_hand_deleted_tiers_highlights_are_set_aside(project):
    dead = project["WP1.1a"]
    dead.highlights_file.write_text('{"Fit": [{"data": {}}]}')
    dead.meta_file.unlink()
    dead.file.unlink()
    project["WP1.1a"].setup_files()
    assert project["WP1.1a"].get_highlights() == {}
    assert len(list(project.extras.history.rglob("WP1.1a.hlts"))) == 1


def test_a_tier_that_lost_only_its_files_keeps_its_history(project):
    sample = project["WP1.1a"]
    sample.coats = 7
    for _ in range(2):
        sample.remove_files()
        sample.setup_files(meta={"description": "As WP1.1b"})
    assert sample.history()[0].new == 7


def test_samples_keep_their_history_when_their_experiment_is_made_again(project):
    project["WP1.1a"].coats, project["WP1.1"].conclusion = 7, "Old"
    sample, experiment = project["WP1.1a"], project["WP1.1"]
    experiment.meta_file.unlink()
    experiment.file.unlink()
    experiment.setup_files()
    assert (experiment.history(), sample.history()[0].new) == ([], 7)


@pytest.mark.parametrize(
    ("leave", "news"), [(lambda one: one.move("WP1.2z"), "has moved"), (lambda one: one.trash(), "in the trash")]
)
def test_a_name_that_is_gone_says_so_when_it_is_read(project, leave, news):
    leave(project["WP1.1a"])
    gone = project["WP1.1a"]
    for read in (lambda: gone.coats, lambda: gone.meta.get("oven"), lambda: list(gone), lambda: project.env(gone.name)):
        with pytest.raises(TierNotFoundError, match=news):
            read()
    gone.setup_files()
    assert gone.coats == 1


def test_a_name_that_never_existed_warns_at_the_users_line(project):
    with pytest.warns(UserWarning, match=r"WP1\.1q does not exist") as caught:
        assert project["WP1.1q"].coats == 1
        project.env("WP1.1q")
    assert [one.filename for one in caught] == [__file__] * 2
    with warnings.catch_warnings(action="error"):
        project["WP1.1q"].setup_files(meta={"coats": 2})
        assert project.env("WP1.1q").coats == 2


def test_files_that_keep_an_old_name_are_listed(project, caplog):
    project["WP1.1a_2"].setup_files()
    for name in ("WP1.1a-counts.txt", "2025_wp1.1a.csv", "WP1.1ab.txt", "WP1.1b-counts.txt"):
        (project["WP1.1"] / name).touch()

    def listed():
        return [line.rpartition("/")[2] for line in caplog.messages[0].splitlines()[1:]]

    project["WP1.1a"].move("WP1.1z")
    assert listed() == ["2025_wp1.1a.csv", "WP1.1a-counts.txt"]
    caplog.clear()
    project["WP1.1b"].trash()
    assert listed() == ["WP1.1b-counts.txt"]


MICE = """
class Cage(NotebookTierBase):
    pretty_type = "Cage"

class Mouse(NotebookTierBase):
    pretty_type = "Mouse"
    id_regex = r"(\\d{4})"
    name = property(lambda self: "M" + self.id)

levels = [Cage, Mouse]
"""


def test_a_name_that_the_users_code_makes_is_given_only_once(custom_project):
    project = custom_project(MICE, ("1",), ("2",), ("1", "0001"), ("1", "0002"))
    with pytest.raises(TierExistsError, match="M0001 exists already, in Cage1"):
        project["Cage2"]["0001"].setup_files()
    project["M0002"].trash()
    with pytest.raises(TierNotFoundError, match="in the trash"):
        project.env("M0002")
    assert project["Cage2"].next_id() == "0003"
    project["Cage2"]["0002"].setup_files()
    with pytest.raises(TierExistsError, match="M0002 exists already, in Cage2"):
        project.restore("M0002")
    with pytest.raises(TierExistsError, match="M0001 exists already"):
        project["M0002"].move("Cage2Mouse0001")
    project["M0001"].move("Cage2Mouse0001")
    assert project["M0001"].parent.name == "Cage2"


def test_two_tiers_that_have_one_name_already_are_pointed_out(custom_project):
    project = custom_project(MICE, ("1",), ("2",), ("1", "0001"))
    shutil.copytree(project["Cage1"].folder, project["Cage2"].folder, dirs_exist_ok=True)
    with pytest.raises(InvalidNameError, match=r"2 tiers are called M0001.*project\['Cage2'\]\['0001'\]"):
        project.env("M0001")
    assert any("also the name of a tier in Cage1" in one.message for one in check(project)[1])
