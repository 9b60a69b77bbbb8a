"""The server on a drive that is slow, or goes away."""

import errno
import os
import threading

import pytest

from tests.lab_project import write_tier
from tests.server.test_search import comes_to_find
from tierlab.search import live
from tierlab.storage import ground


async def test_a_drive_that_is_away_says_so_and_all_goes_on_when_it_is_back(api, project, project_folder):
    await comes_to_find(api, "hot", ["WP1.1c"])
    await api.get("tier", name="WP1.1a")
    token, away = api.token, project_folder.rename(project_folder.with_name("away"))
    project_folder.mkdir()
    assert await api.is_stale(token)
    for answer in (await api.get("project", 503), await api.post("child/create", 503, parent="Home", id="3")):
        assert "cannot be reached" in answer["message"]
    project_folder.rmdir()
    write_tier(away, "WP1.1d", {"description": "Also hot"})
    away.rename(project_folder)
    assert (await api.get("project"))["error"] is None
    await comes_to_find(api, "hot", ["WP1.1c", "WP1.1d"])


@pytest.mark.parametrize("is_built", [False, True])
async def test_the_index_outlives_a_drive_that_fails(api, project_folder, monkeypatch, is_built):
    monkeypatch.setattr(live, "_AFTER_FAILURE", 0.01)
    if is_built:
        await comes_to_find(api, "hot", ["WP1.1c"])
    failures, real = threading.Semaphore(0), os.listdir

    def failing(path):
        if threading.current_thread().name == "tierlab-index":
            failures.release()
            raise OSError(errno.EIO, "cut")
        return real(path)

    with monkeypatch.context() as patch:
        patch.setattr(os, "listdir", failing)
        assert (await api.get("search/progress"))["isComplete"] == is_built
        assert all(failures.acquire(timeout=30) for _ in range(2))
    write_tier(project_folder, "WP1.2a", {"description": "Also hot"})
    await comes_to_find(api, "hot", ["WP1.1c", "WP1.2a"])


@pytest.fixture
def slow(monkeypatch):
    monkeypatch.setattr(ground, "_SLOW", 0)


async def test_on_a_slow_drive_the_first_page_does_not_wait_for_the_index(slow, api, project, monkeypatch):
    with monkeypatch.context() as patch:
        patch.setattr(live.LiveIndex, "_run", lambda self: None)
        rows = await api.get("table/rows", name="WP1.1", offset=1, limit=1)
        token, columns = api.token, await api.get("table/columns", name="WP1.1", early="true")
    assert (rows["total"], [row["name"] for row in rows["rows"]], rows["order"]) == (3, ["WP1.1b"], "")
    assert not await api.is_stale(token)
    assert columns == await api.get("table/columns", name="WP1.1")
    assert await api.is_stale(token)
    assert (await api.get("table/rows", name="WP1.1", offset=1, limit=1))["rows"] == rows["rows"]


async def test_on_a_slow_drive_each_kind_of_change_reaches_the_index(slow, api, project, monkeypatch):
    monkeypatch.setattr(live, "_SLOW_WAIT_REST", 0)
    await comes_to_find(api, "hot", ["WP1.1c"])
    await api.get("children", name="WP1.1")
    token, project["WP1.1a"].description = api.token, "Now hot"
    assert await api.is_stale(token)
    project["WP1.1c"].trash()
    await comes_to_find(api, "hot", ["WP1.1a"])
    project["WP1.1b"].meta_file.write_text('{"description": "Hot, by an edit in place"}')
    await comes_to_find(api, "hot", ["WP1.1a", "WP1.1b"])
