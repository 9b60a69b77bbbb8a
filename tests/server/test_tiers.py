import asyncio
import json
import os
import subprocess
import sys

import pytest

from tests.lab_project import write_tier


async def test_detail(api):
    tier = await api.get("tier", name="WP1.1a")
    assert (tier["ancestors"], tier["level"], tier["info"]) == (["Home", "WP1", "WP1.1"], 3, "Fired cool")
    assert (tier["notebookPath"], tier["sharesFolder"]) == ("lab/WorkPackages/WP1/WP1.1/WP1.1a.ipynb", True)
    assert {"key": "temperature", "text": "100.0"} in tier["fields"]


@pytest.mark.parametrize(
    ("route", "params", "status", "says"),
    [
        ("tier", {"name": "WP9"}, 404, "does not exist"),
        ("tier", {"name": "nonsense"}, 422, "Names look like 'WP1.1a'"),
        ("tier", {"name": "WP1.1a-../../.."}, 422, "reads as a path"),
        # Windows says of such a file only that it is not there.
        ("tier", {"name": "WP1.1" + "a" * 5000}, *((404, "does not exist") if os.name == "nt" else (422, "too long"))),
        ("tier", {}, 400, "name: Field required"),
        ("children", {"name": "WP1", "limit": "-1"}, 400, "limit"),
        ("child/draft", {"parent": "WP1.1a-XRD"}, 422, "last level"),
        ("tier/of-notebook", {"path": "../x.ipynb"}, 422, "outside"),
    ],
)
async def test_bad_requests_say_what_is_wrong(api, route, params, status, says):
    assert says in (await api.get(route, status, **params))["message"]


async def test_children_come_in_pages_in_natural_order(api, project_folder):
    for identifier in ("z", "aa", "ab"):
        write_tier(project_folder, f"WP1.1{identifier}", {})
    page = await api.get("children", name="WP1.1", offset=2, limit=3)
    assert (page["total"], [tier["name"] for tier in page["tiers"]]) == (6, ["WP1.1c", "WP1.1z", "WP1.1aa"])
    assert (await api.get("children/names", name="Home"))["names"] == ["WP1", "WP2", "WP10"]
    assert (await api.get("children/names", name="WP1.1a"))["names"] == ["WP1.1a-XRD"]


async def test_each_bad_file_is_one_flagged_row(api, project):
    project["WP1.1a"].meta_file.write_text('{\n"description": "cut')
    project["WP1.1b"].meta_file.write_text('{"description": "Too hot",\n"temperature": 900}')
    project["WP1.1c"].meta_file.with_name("WP1.1c (conflicted copy 2025-03-02).json").write_text("{}")
    tiers = (await api.get("children", name="WP1.1"))["tiers"]
    assert [[(one["kind"], one["line"], one["key"]) for one in tier["problems"]] for tier in tiers] == [
        [("unreadable", 2, None)],
        [("invalid", 2, "temperature")],
        [("conflict-copy", None, None)],
    ]
    assert (tiers[0]["problems"][0]["file"], tiers[1]["info"]) == (
        "WorkPackages/WP1/WP1.1/.smpls/WP1.1a.json",
        "Too hot",
    )
    failure = await api.post("tier/update", 422, name="WP1.1a", changes=[{"key": "a", "text": "1"}])
    assert failure["message"].startswith(str(project["WP1.1a"].meta_file.relative_to(project.project_folder)))


async def test_only_a_tiers_own_notebook_has_an_owner(api):
    async def owner(path):
        return (await api.get("tier/of-notebook", path=f"lab/{path}.ipynb"))["name"]

    assert await owner("WorkPackages/WP1/WP1.1/WP1.1a") == "WP1.1a"
    for path in ("WP1.1a", "WorkPackages/WP1/WP1.1/WP1.1a-Copy1", "WorkPackages/WP1/WP1.1/WP1.1a analysis", "Untitled"):
        assert await owner(path) is None


async def test_new_child(api, project):
    draft = await api.get("child/draft", parent="WP1.1")
    assert (draft["nextId"], draft["siblingFields"]) == ("d", [{"key": "oven", "text": '"B"'}])
    assert await api.get("child/check", parent="WP1.1", id="d") == {"name": "WP1.1d", "objection": None}
    assert "exists already" in (await api.get("child/check", parent="WP1.1", id="a"))["objection"]
    child = {"parent": "WP1.1", "id": "d", "fields": [{"key": "serial", "text": "1741000000123456789"}]}
    for template in ("../cas_project.py", "/etc/passwd", "C:\\x.ipynb", "Sample\\..\\..\\x"):
        assert "outside" in (await api.post("child/create", 422, **child, template=template))["message"]
    assert await api.post("child/create", **child, template=draft["templates"][0]) == {"name": "WP1.1d"}
    await api.post("child/create", 409, **child)
    await api.post("child/create", parent="WP1.1d", id="SEM")
    assert (project["WP1.1d"].meta["serial"], project["WP1.1d-SEM"].exists()) == (1741000000123456789, True)


async def test_a_write_that_waits_for_the_lock_holds_up_no_reader(api, project):
    with project.extras.lock():
        write = asyncio.ensure_future(api.post("tier/update", name="WP2", changes=[{"key": "a", "text": "1"}]))
        for _ in range(3):
            assert (await api.get("tier", name="WP1"))["info"] == "Oxide coatings"
        assert not write.done()
    await write
    assert json.loads(project["WP2"].meta_file.read_bytes())["a"] == 1


def test_the_server_starts_without_loading_the_routes():
    code = "import sys, tierlab.server.extension\n"
    code += "print([name for name in sys.modules if name.startswith(('pydantic', 'tierlab.search'))])"
    assert subprocess.check_output([sys.executable, "-c", code]).strip() == b"[]"
