import os
import time
from pathlib import Path

import pytest

import tierlab
from tests.record.support import names, outputs, snapshot, sources, write_notebook
from tierlab.editing import mentions
from tierlab.errors import InvalidNameError, TierExistsError, TierNotFoundError
from tierlab.loader import load_project
from tierlab.storage import movelog


def test_everything_follows_a_move(project, project_folder):
    project["WP1.1a"].add_highlight("Fit", outputs("kept"))
    (project["WP1.1"] / "notes.txt").write_text("notes")
    moved = project["WP1.1"].move("WP2.4")
    assert moved == project["WP2.4"] and moved.conclusion == "Warmer is purer."
    assert names(project)[:3] == ["WP1", "WP1.2", "WP2"]
    assert names(project)[3:] == ["WP2.4", "WP2.4a", "WP2.4a-XRD", "WP2.4b", "WP2.4b-XRD", "WP2.4c", "WP10"]
    assert (moved / "notes.txt").exists() and (project["WP2.4a-XRD"] / "scan.csv").exists()
    assert moved["a"].get_highlights() == {"Fit": outputs("kept")}
    assert "project.env('WP2.4a')" in sources(moved["a"].file)[0]
    assert not [name for name, content in snapshot(project_folder).items() if "WP1.1" in f"{name}{content}"]


def test_a_sample_takes_its_own_data_and_no_other(project, experiment_folder):
    project["WP1.1a"].move("WP1.2z")
    assert [path.name for path in (experiment_folder / "XRD").iterdir()] == ["b"]
    assert (project["WP1.2z-XRD"] / "scan.csv").exists()
    assert (project["WP1.1b-XRD"].move("WP1.1c-SEM") / "scan.csv") == experiment_folder / "SEM/c/scan.csv"
    assert (experiment_folder / "SEM/c/scan.csv").exists()


@pytest.mark.parametrize(
    ("name", "new_name", "error", "reason"),
    [
        ("WP1.1a", "WP1.1b", TierExistsError, "exists already"),
        ("WP1.1a", "WP1.1B", InvalidNameError, "one name on Windows"),
        ("WP1.1a", "WP1.1a", InvalidNameError, "its name already"),
        ("WP1.1a", "WP1.3", InvalidNameError, "keeps its level"),
        ("WP1.1a", "WP7.1a", TierNotFoundError, "WP7.1 does not exist"),
        ("WP1.1a", "WP1.1CON?", InvalidNameError, "cannot have"),
        ("WP1.1a", "WP1.1x/../../y", InvalidNameError, "path"),
        ("WP1.1a", "nonsense", InvalidNameError, "not a tier's name"),
        ("WP1.1q", "WP1.1r", TierNotFoundError, "does not exist"),
        ("Home", "WP5", InvalidNameError, "is the root"),
    ],
)
def test_a_refusal_changes_nothing(project, project_folder, name, new_name, error, reason):
    before = snapshot(project_folder, extras=True)
    with pytest.raises(error, match=reason):
        project[name].move(new_name)
    assert snapshot(project_folder, extras=True) == before


@pytest.mark.parametrize("stray", ["WP2/WP2.1/WP2.1a.ipynb", "WP1/WP1.1/WP2.1b.ipynb", "WP2/WP2.1.ipynb"])
def test_a_stray_file_in_the_way_is_left_exactly_as_it_is(project, project_folder, stray):
    write_notebook(project_folder / "WorkPackages" / stray, "precious")
    before = snapshot(project_folder, extras=True)
    with pytest.raises(TierExistsError, match=r"WP2\.1"):
        project["WP1.1"].move("WP2.1")
    assert snapshot(project_folder, extras=True) == before


def test_only_the_case_of_a_name_may_change(project):
    assert project["WP1.1a"].move("WP1.1A").temperature == 100
    assert "WP1.1A-XRD" in names(project) and "WP1.1a" not in names(project)


def test_env_lines_change_and_nothing_else_does(project):
    lines = ['project.env( name="{}")', "x = project.env('{}')  # WP1.1a", "project['WP1.1a']; project.env('WP1.1ab')"]
    write_notebook(project["WP1.1a"].file, *(line.format("WP1.1a") for line in lines))
    moved = project["WP1.1a"].move("WP1.1o'neil")
    assert sources(moved.file) == [lines[0].format("WP1.1o'neil"), lines[1].format("WP1.1o\\'neil"), lines[2]]
    assert sources(moved.move("WP1.1é").file) == [line.format("WP1.1é") for line in lines]


def test_env_lines_change_in_every_form_of_string(project):
    forms = ['r"{}"', "f'{}'", '"""{}"""', "Rf'''{}'''", "r'{}'", "u'{}'"]
    lines = [f"project.env({form})" for form in forms]
    write_notebook(project["WP1.1a"].file, *(line.format("WP1.1a") for line in lines))
    tier = project["WP1.1a"].move("WP1.1z")
    assert sources(tier.file) == [line.format("WP1.1z") for line in lines]
    for name in ("WP1.1{o}'", "WP1.1y"):
        tier = tier.move(name)
        assert [eval(line.removeprefix("project.env")) for line in sources(tier.file)] == [name] * len(lines)


def test_an_env_line_with_a_placeholder_stays(project):
    tier = project["WP1.1a"].move("WP1.1{o}")
    write_notebook(tier.file, "project.env(f'WP1.1{o}')")
    assert sources(tier.move("WP1.1z").file) == ["project.env(f'WP1.1{o}')"]


@pytest.mark.parametrize("content", [b"", b'{"cells": [', b"[]", b'{"cells": [{"source": 5}, 1]}', b"\xff\xfe\0"])
def test_a_damaged_notebook_or_meta_moves_as_it_is(project, content):
    tier = project["WP1.1a"]
    for file in (tier.file, tier.meta_file):
        file.write_bytes(content)
    moved = tier.move("WP1.1z")
    assert moved.file.read_bytes() == moved.meta_file.read_bytes() == content


def test_conflict_copies_and_the_checkpoint_go_along(project, experiment_folder):
    (experiment_folder / ".smpls/WP1.1a (conflicted copy 2025-03-02).json").write_text("{}")
    write_notebook(experiment_folder / ".ipynb_checkpoints/WP1.1a-checkpoint.ipynb", "project.env('WP1.1a')")
    folder = project["WP1.1"].move("WP2.1").folder
    assert (folder / ".smpls/WP2.1a (conflicted copy 2025-03-02).json").exists()
    assert sources(folder / ".ipynb_checkpoints/WP2.1a-checkpoint.ipynb") == ["project.env('WP2.1a')"]


def test_other_notebooks_that_mention_an_old_name_are_listed(project, project_folder, caplog):
    write_notebook(project_folder / "paper/figure.ipynb", "x = 1", "data = project['WP1.1b-XRD']")
    write_notebook(project_folder / "sentence.ipynb", "# As in WP1.1.")
    write_notebook(project_folder / "others.ipynb", "WP1.10, WP1.1x, XWP1.1, WP1")
    write_notebook(project_folder / ".ipynb_checkpoints/hidden.ipynb", "WP1.1")
    project["WP1.1"].move("WP2.1")
    assert caplog.messages[0].split("\n")[1:] == ["  paper/figure.ipynb", "  sentence.ipynb"]
    assert sources(project_folder / "sentence.ipynb") == ["# As in WP1.1."]


def test_a_search_in_many_short_goes_finds_each_notebook_once(project_folder):
    for name in ("a/b/c", "a/b", "a b", "a.b/é", "z"):
        write_notebook(project_folder / f"{name}.ipynb", "see WP9é")
    found, cursor, goes = [], (), 0
    while cursor is not None:
        notebooks, cursor = mentions.search(project_folder, ["WP9é"], (), 0, cursor)
        found, goes = found + notebooks, goes + 1
    assert len(found) == len(set(found)) == 5 and goes > 10


def test_an_old_object_never_touches_the_tier_that_took_its_name(project):
    sample, experiment = project["WP1.1a"], project["WP1.1"]
    project["WP1.1"].move("WP2.1")
    project["WP1.2"].move("WP1.1")
    project["WP1.1a"].setup_files()
    before = snapshot(project.project_folder)
    for use in (
        lambda: sample.meta.update(coats=2),
        lambda: sample.description,
        lambda: sample.add_highlight("Fit", outputs("x")),
        lambda: sample.move("WP1.1z"),
        lambda: sample["SEM"].setup_files(),
        lambda: experiment["a"].meta.update(coats=2),
        lambda: [child.trash() for child in experiment],
        sample.trash,
        sample.remove_files,
    ):
        with pytest.raises(TierNotFoundError, match=r"has moved to WP2\.1"):
            use()
    assert snapshot(project.project_folder) == before


def test_a_notebook_that_moves_its_own_tier_stays_bound_to_it(project):
    project.env("WP1.1a").parent.move("WP2.1")
    assert tierlab.env.o == project["WP2.1a"]
    tierlab.env.o.coats = 2


def test_old_names_lead_to_the_tier_that_had_them(project):
    def went(name):
        found = movelog.look(project.extras).last_seen(project[name].identifiers)
        return found and project.get_tier(found.identifiers).name

    def former(name):
        return [
            project.get_tier(one).name
            for one in movelog.look(project.extras).former_identifiers(project[name].identifiers)
        ]

    project["WP1.1a"].move("WP1.2x")
    project["WP1.1"].move("WP2.1")
    project["WP1.2x"].move("WP1.2y")
    for name in ("WP1.2x", "WP2.1new"):
        project[name].setup_files()
    assert [went(name) for name in ("WP1.1a", "WP1.1b-XRD", "WP1.1never")] == ["WP1.2y", "WP2.1b-XRD", None]
    assert [former(name) for name in ("WP1.2y", "WP1.2x", "WP2.1new")] == [["WP1.2x", "WP1.1a"], [], []]


def test_searching_for_an_old_name_finds_the_tier(project):
    project["WP1.1b"].move("WP1.1z").trash()
    project["WP1.1"].move("WP2.1")
    assert project.restore("WP1.1z") in project.find("WP1.1b")
    assert project["WP2.1c"] in project.find("WP1.1c")


def test_the_next_id_skips_moved_and_trashed_ones(project):
    project["WP1.1c"].move("WP1.2a")
    assert project["WP1.1"].next_id() == "d"
    project["WP1.1d"].setup_files()
    project["WP1.1d"].trash()
    assert project["WP1.1"].move("WP2.1").next_id() == "e"
    project["WP1.1"].setup_files()
    assert project["WP1.1"].next_id() == "e"


def test_a_record_from_a_machine_whose_clock_is_ahead(project, project_folder, monkeypatch):
    ahead = time.time_ns() + 3600 * 10**9
    with monkeypatch.context() as patch:
        patch.setattr(time, "time_ns", lambda: ahead)
        project["WP1.1a"].move("WP1.1z")
        project["WP1.1a"].setup_files()
    elsewhere = load_project(project_folder)
    elsewhere["WP1.1a"].coats = 2
    assert elsewhere["WP1.1z"].coats == 1


def test_a_drives_old_stamps_hide_no_move_from_a_write(project, monkeypatch):
    old = project["WP1.1a"]
    remembered = movelog._Listing(old._log, "", (0, 0, 0, 0), time.monotonic() + 3600)
    project["WP1.1a"].move("WP1.1z")
    project["WP1.1b"].move("WP1.1a")
    monkeypatch.setattr(movelog.stamps, "stamp_of", lambda _: remembered.stamp)
    movelog._listings[project.extras.moves] = remembered
    with pytest.raises(TierNotFoundError, match="has moved"):
        old.coats = 2


def test_a_change_of_case_on_a_drive_that_ignores_it(project, monkeypatch):
    sample, lstat = project["WP1.1a"], os.lstat
    target = sample.file.with_name("WP1.1A.ipynb")

    def ignoring_case(path, **options):
        return lstat(sample.file if Path(path) == target and target not in target.parent.iterdir() else path)

    monkeypatch.setattr(os, "lstat", ignoring_case)
    monkeypatch.setattr(Path, "lstat", ignoring_case)
    assert os.path.lexists(target)
    assert "env('WP1.1A')" in sources(sample.move("WP1.1A").file)[0]
