"""Data folders that are links to another drive."""

import os
import shutil
import stat
from types import SimpleNamespace

import pytest

from tests.record.support import names, snapshot, write_notebook
from tests.systems import make_link
from tierlab.editing import mentions, trash
from tierlab.errors import TierlabError, TierNotFoundError


@pytest.fixture
def link(experiment_folder, other_drive):
    """Puts a folder of the experiment on the other drive, and leaves a link."""

    def make(relative):
        shutil.move(experiment_folder / relative, other_drive / "data")
        make_link(experiment_folder / relative, other_drive / "data")
        return other_drive / "data"

    return make


def empty_trash(project):
    trash.empty(project, [entry.id for entry in trash.entries(project)])


def test_move_and_trash_act_on_the_link_alone(project, link):
    data = link("XRD/a")
    before = snapshot(data)
    moved = project["WP1.1a"].move("WP1.2z")
    assert moved["XRD"].folder.readlink() == data
    moved.trash()
    assert project.restore("WP1.2z")["XRD"].folder.readlink() == data
    moved["XRD"].trash()
    empty_trash(project)
    assert snapshot(data) == before != {}


def test_a_link_whose_drive_is_not_connected_goes_along(project, link):
    data = link("XRD/a")
    away = data.rename(data.with_name("away"))
    project["WP1.1a"].move("WP1.1z").trash()
    away.rename(data)
    assert (project.restore("WP1.1z")["XRD"] / "scan.csv").exists()


def test_an_experiment_whose_folder_is_a_link(project, link):
    data = link(".")
    moved = project["WP1.1"].move("WP2.1")
    assert moved.folder.readlink() == data and (data / "WP2.1a.ipynb").exists()
    before = snapshot(data)
    moved["a"].trash()
    assert [sample.id for sample in moved] == ["b", "c"] and moved.techniques == ["XRD"]
    project.restore("WP2.1a")
    moved.trash()
    empty_trash(project)
    assert snapshot(data) == before


def test_data_behind_a_linked_technique_is_trashed_on_its_own_drive(project, link):
    data = link("XRD")
    project["WP1.1a"].trash()
    project["WP1.1b"].trash()
    assert not list(project.extras.trash.rglob("scan.csv")) and not (data / "a").exists()
    project["WP1.1"].move("WP2.1")
    assert (project.restore("WP1.1a")["XRD"] / "scan.csv").exists()
    empty_trash(project)
    assert list(snapshot(data)) == ["a", "a/scan.csv"]


def test_data_is_never_taken_from_one_drive_to_another(project, project_folder, link):
    data = link("XRD")
    before = snapshot(project_folder, extras=True), snapshot(data)
    with pytest.raises(TierlabError, match="another drive"):
        project["WP1.1a"].move("WP1.2a")
    assert (snapshot(project_folder, extras=True), snapshot(data)) == before
    assert (project["WP1.1a"].move("WP1.1z")["XRD"] / "scan.csv").exists()


def test_nothing_is_left_behind_on_a_drive_that_is_not_connected(project, link):
    data = link("XRD")
    project["WP1.1b"].trash()
    data.rename(data.with_name("away"))
    before = names(project)
    for attempt in (lambda: project["WP1.1a"].move("WP1.1z"), project["WP1.1a"].trash):
        with pytest.raises(TierlabError, match="Connect that drive"):
            attempt()
    with pytest.raises(TierNotFoundError, match="Connect its drive"):
        project.restore("WP1.1b")
    assert names(project) == before


def test_the_search_for_mentions_follows_links_and_ends(project_folder, link):
    data = link("XRD")
    write_notebook(data / "fit.ipynb", "WP9")
    (data / "loop").symlink_to(data)
    (data / "home").symlink_to(project_folder)
    assert [file.name for file in mentions.search(project_folder, ["WP9"], (), 60).notebooks] == ["fit.ipynb"]


def test_a_junction_to_a_drive_that_is_not_connected_counts_as_a_link(project, experiment_folder, link, monkeypatch):
    data = link("XRD")
    data.rename(data.with_name("away"))
    junction = SimpleNamespace(st_mode=stat.S_IFDIR, st_reparse_tag=0xA0000003)
    real = os.lstat
    monkeypatch.setattr(
        os, "lstat", lambda path, **more: junction if path == experiment_folder / "XRD" else real(path, **more)
    )
    monkeypatch.setattr(type(data), "is_symlink", lambda path: False)
    with pytest.raises(TierlabError, match="Connect that drive"):
        project["WP1.1a"].move("WP1.1z")
