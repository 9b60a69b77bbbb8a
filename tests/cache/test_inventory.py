"""Listing and deleting results, from Python and with `tierlab cache`."""

import json
import os
import shutil
from pathlib import Path

import pytest
from click.testing import CliRunner

from tierlab.cache import FileReferenceCacher, JsonCacher, PathRef, PickleCacher, Record, inventory, stage
from tierlab.cache.errors import ResultBusyError, UnknownResultError
from tierlab.cli import main
from tierlab.storage import stamps


class Unloadable:
    def __reduce__(self):
        return pytest.fail, ("It was unpickled.",)


@stage(outputs=["text", "blob"], cachers=[JsonCacher, PickleCacher(subdir="blobs")])
def measure(record):
    Path(record.get_dir("plots"), "plot.txt").write_bytes(bytes(100_000))
    return (record.tier / "a.txt").read_text() * record.tier.meta["temperature"], Unloadable()


@pytest.fixture
def project(lab, monkeypatch):
    project = lab.make_project("ab")
    for name in ("WP1.1a", "WP1.1b"):
        measure(Record(project[name], {"gain": 2}))
    lab.write("cas_project.py", "raise SystemExit('The project file was run.')")
    monkeypatch.chdir(project["WP1"].folder)
    return project


def files_under(folder):
    return {file for file in folder.rglob("*") if file.is_file() and ".locks" not in file.parts}


def edit_sidecars(folder, pattern, **changes):
    for file in folder.rglob(f"{pattern}_metadata.json"):
        sidecar = json.loads(file.read_text())
        sidecar["provenance"].update(changes)
        file.write_text(json.dumps(sidecar))


def cli(*args):
    result = CliRunner().invoke(main, ["cache", *args])
    assert result.exit_code == 0, result.output
    return result.output


def test_a_tiers_results_are_listed_with_what_has_changed(project, lab):
    [result] = inventory.list_results(lab.folder, "WP1.1a")
    assert (result.stage, result.params, result.finished, result.changes) == ("measure", {"gain": "2"}, True, [])
    assert result.size == sum(file.stat().st_size for file in files_under(lab.folder / "cache") if "1.1a" in str(file))
    assert 0 < result.seconds < 60 and 0 < result.age.total_seconds() < 60
    outputs = [(output.name, output.cacher, output.file.suffix) for output in result.outputs]
    assert outputs == [("text", "JsonCacher", ".json"), ("blob", "PickleCacher", ".pkl")]
    project["WP1.1a"].meta["temperature"] = 5
    (project["WP1.1a"] / "a.txt").unlink()
    assert inventory.list_results(lab.folder, "WP1.1a")[0].changes == [
        "the field 'temperature' of WP1.1a changed",
        "the file WorkPackages/WP1/WP1.1/a.txt is gone",
    ]


def test_deleting_one_result_leaves_the_others(project, lab):
    [result] = inventory.list_results(lab.folder, "WP1.1a")
    inventory.delete_result(lab.folder, result.id)
    assert not list((lab.folder / "cache").rglob("WP1.1a*"))
    assert [result.tier for result in inventory.list_results(lab.folder)] == ["WP1.1b"]
    with pytest.raises(UnknownResultError):
        inventory.delete_result(lab.folder, result.id)


@pytest.mark.skipif(os.name == "nt", reason="Making a link needs a privilege on Windows.")
def test_nothing_outside_the_cache_is_deleted(project, lab):
    raw = lab.write("raw/scan.dat", "precious")

    @stage(None, ["refs", "copy", "out"], [FileReferenceCacher, PathRef, JsonCacher(raw.parent / "out.json")])
    def refer(record):
        Path(record.get_dir("links"), "folder").symlink_to(raw.parent)
        Path(record.stage_cachers[1].get_path()).symlink_to(raw.parent)
        return [raw], record.stage_cachers[1].get_path(), 1

    refer(Record(project["WP1.1a"]))
    (lab.folder / "cache/elsewhere").symlink_to(raw.parent)
    outside = [str(raw), "{project}/raw/scan.dat", "{cache}/../raw/scan.dat", "{cache}/elsewhere/scan.dat", "{cache}"]
    edit_sidecars(lab.folder / "cache", "WP1.1b*", written=dict.fromkeys(outside), products=outside)
    before = files_under(raw.parent)
    assert len(inventory.prune(lab.folder, max_size=0)) == 3
    assert (files_under(raw.parent), raw.read_text()) == (before, "precious")


@pytest.mark.skipif(os.name == "nt", reason="Making a link needs a privilege on Windows.")
def test_a_junction_is_not_followed_either(project, lab, monkeypatch):
    archive = shutil.copytree(lab.folder / "cache", lab.base / "archive")
    (archive / ".part-old").touch()
    os.utime(archive / ".part-old", (0, 0))
    before = files_under(archive)
    (lab.folder / "cache/archive").symlink_to(archive)
    monkeypatch.setattr(os.path, "islink", lambda path: False)  # As it says of a junction.
    assert len(inventory.prune(lab.folder, max_size=0)) == 2
    assert files_under(archive) == before


def test_damaged_sidecars_are_passed_over(project, lab):
    for number, content in enumerate(["", "[]", "{}", '{"stage": 1, "params_hash": 1, "params": 3}']):
        lab.write(f"cache/{number}_metadata.json", content)
    assert len(inventory.list_results(lab.folder)) == 2


def test_a_result_being_computed_is_kept_and_a_killed_one_can_be_pruned(lab):
    lab.script("""
        @stage(outputs=["x"], cachers=[PathRef])
        def train(record):
            Path(record.stage_cachers[0].get_path()).write_text("part")
            Path(record.get_dir("logs"), "log.txt").touch()
            ran(); wait_for("never")
        train(Record())
    """)
    process = lab.start("analyse.py")
    lab.wait_until(lab.runs)
    [result] = inventory.list_results(lab.folder)
    assert not result.finished
    with pytest.raises(ResultBusyError):
        inventory.delete_result(lab.folder, result.id)
    assert inventory.prune(lab.folder, max_size=0) == []
    process.kill()
    process.wait()
    inventory.prune(lab.folder, max_size=0)
    assert files_under(lab.folder / "cache") == set()


def test_the_command_lists_without_running_the_project(project):
    project["WP1.1a"].meta["temperature"] = 5
    header, newest, oldest, total = cli().splitlines()
    assert header.split() == ["Tier", "Stage", "Parameters", "Age", "Size", "Took", "Inputs"]
    assert newest.split()[:3] == ["WP1.1b", "measure", "gain=2"] and newest.endswith("unchanged")
    assert oldest.endswith("the field 'temperature' of WP1.1a changed")
    assert total.startswith("2 results, 2") and total.endswith(" kB.")
    assert cli("list", "WP9") == "No cached results for WP9.\n"


@pytest.mark.parametrize("limit", [("--older-than", "30d"), ("--max-size", "0.15 MB")])
def test_the_command_prunes_the_oldest(project, lab, limit):
    edit_sidecars(lab.folder / "cache", "WP1.1b*", created=1e9)
    assert "Would delete 1 result" in cli("prune", *limit, "--dry-run")
    assert "Deleted 1 result" in cli("prune", *limit)
    assert [result.tier for result in inventory.list_results(lab.folder)] == ["WP1.1a"]


@pytest.mark.parametrize("args", [[], ["--older-than", "30"], ["--older-than", "3m"], ["--max-size", "-1GB"]])
def test_the_command_deletes_nothing_when_it_is_not_sure_what_is_meant(project, lab, args):
    assert CliRunner().invoke(main, ["cache", "prune", *args]).exit_code == 2
    assert len(inventory.list_results(lab.folder)) == 2


def test_a_tiers_results_are_found_again_without_opening_or_listing_those_of_others(project, monkeypatch):
    @stage(outputs=["mean"], cachers=[JsonCacher(prefix="WP1.1a", subdir="blobs")])
    def shared(record):
        return 1

    def stages_of(name):
        return [result.stage for result in inventory.list_results(project.project_folder, name, check_inputs=False)]

    monkeypatch.setattr(stamps, "seconds_unsettled", lambda _: 0)
    assert stages_of("WP1.1") == []
    touched = []
    with monkeypatch.context() as patch:
        for name, real in (("builtins.open", open), ("os.scandir", os.scandir), ("os.stat", os.stat)):
            patch.setattr(
                name, lambda path, *more, real=real, **options: touched.append(path) or real(path, *more, **options)
            )
        assert stages_of("WP1.1") == []
    assert [Path(path).name for path in touched] == ["cache", "blobs"]
    shared(Record(project["WP1.1"]))
    assert (stages_of("WP1.1"), stages_of("WP1.1a")) == (["shared"], ["measure"])
