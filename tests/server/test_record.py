import hashlib
import json

import pytest

from tests.record.support import outputs, write_notebook
from tierlab.server.routes.history import _id_of


async def test_history_is_paged_live_and_can_be_reverted(api, project):
    tier = project["WP1.1a"]
    assert await api.get("history", name="WP1.1a") == {"changes": [], "hasMore": False}
    token = api.token
    for number in range(5):
        tier.meta["n"] = float(number)
    assert await api.is_stale(token)
    page = await api.get("history", name="WP1.1a", offset=1, limit=2)
    assert [(one["old"], one["new"]) for one in page["changes"]] == [("2.0", "3.0"), ("1.0", "2.0")] and page["hasMore"]
    token = api.token
    await api.post("history/revert", name="WP1.1a", id=page["changes"][1]["id"])
    assert repr(tier.meta["n"]) == "1.0" and await api.is_stale(token)


async def test_a_private_field_never_leaves_the_server(api, project):
    tier = project["WP1.1a"]
    tier.api_key = "t0psecret"
    assert await api.get("history", name="WP1.1a", limit=1) == {"changes": [], "hasMore": False}
    known = _id_of(tier.history()[0])
    answers = [
        await api.post("history/revert", 404, name="WP1.1a", id=known),
        await api.get("history/highlight", 404, name="WP1.1a", id=known),
        await api.post("trash/put", name="WP1.1a"),
        await api.get("trash"),
    ]
    assert "s3cret" not in json.dumps(answers) and "t0psecret" not in json.dumps(answers)
    assert project.restore("WP1.1a").api_key == "t0psecret"


async def test_a_long_value_is_cut_and_restored_whole_and_old_highlights_are_served(api, project):
    tier = project["WP2"]
    tier.meta["trace"] = list(range(20_000))
    tier.meta["trace"] = 0
    for text in ("first", "second"):
        tier.add_highlight("Fit", outputs(text))
    highlight, _, trace, _ = (await api.get("history", name="WP2"))["changes"]
    assert trace["isCut"] and len(trace["old"]) == 20_000
    await api.post("history/revert", name="WP2", id=trace["id"])
    assert len(tier.meta["trace"]) == 20_000
    versions = await api.get("history/highlight", name="WP2", id=highlight["id"])
    assert [versions[side]["outputs"] for side in ("old", "new")] == [outputs("first"), outputs("second")]


async def test_preview_then_move(api, project, project_folder):
    write_notebook(project_folder / "paper.ipynb", "project['WP1.1b']")
    parents = await api.get("move/parents", name="WP1.1", text="wp")
    assert parents["tiers"] == [{"name": "WP2", "info": "Membranes"}, {"name": "WP10", "info": "Pilot line"}]
    preview = await api.get("move/preview", name="WP1.1", parent="WP2")
    assert preview["renamings"][:2] == [{"old": "WP1.1", "new": "WP2.1"}, {"old": "WP1.1a", "new": "WP2.1a"}]
    assert await api.get("move/mentions", name="WP1.1") == {"tiers": 6, "notebooks": ["paper.ipynb"], "cursor": None}
    assert project["WP1.1"].exists()
    assert await api.post("move", name="WP1.1", parent="WP2", id="WP2.7") == {"name": "WP2.7"}
    assert (await api.get("move/preview", name="WP1.2", parent="WP1", id="1"))["wasUsed"]
    assert not (await api.get("move/preview", name="WP2.7", parent="WP1", id="1"))["wasUsed"]
    project["WP2.2"].setup_files()
    assert (await api.get("move/preview", name="WP1.2", parent="WP2"))["id"] == "8"


@pytest.mark.parametrize(
    ("parent", "identifier", "status", "reason"),
    [("WP1.1", "b", 409, "exists"), ("WP1", "3", 422, "keeps its level"), ("WP1.1", "../x", 422, "path")],
)
async def test_preview_and_move_object_alike(api, parent, identifier, status, reason):
    request = {"name": "WP1.1a", "parent": parent, "id": identifier}
    objection = (await api.get("move/preview", **request))["objection"]
    assert reason in objection and (await api.post("move", status, **request))["message"] == objection


async def test_names_and_documents_are_followed_through_moves_and_the_trash(api, project):
    def document(path, digest=""):
        return {"path": f"lab/WorkPackages/{path}", "trashEntry": None, "digest": digest, "envNames": ["WP1.1a"]}

    def digest(tier):
        return hashlib.sha256(tier.file.read_bytes()).hexdigest()

    start, token = (await api.get("moves/position"))["position"], api.token
    sent = [
        document("WP1/WP1.1/WP1.1a.ipynb", digest(project["WP1.1a"])),
        document("WP1/WP1.1/XRD/a/scan.csv", "abc"),
        document("WP1/WP1.1/scratch.ipynb"),
        document("WP2.ipynb"),
    ]
    project["WP1.1"].move("WP2.1")
    project["WP2.1a"].move("WP2.1z").trash()
    assert await api.is_stale(token)
    first = await api.post("moves/follow", position=start, names=["WP1.1a", "WP1.1b", "junk"], documents=sent)
    entry = first["tiers"][0]["trashEntry"]
    assert [one["name"] for one in first["tiers"]] == ["WP2.1z", "WP2.1b", None]
    assert [one["trashEntry"] for one in first["documents"]] == [entry, entry, None, None] and entry
    assert await api.get("tier/whereabouts", name="WP1.1a") == {"name": "WP2.1z", "trashEntry": entry}

    project["WP2"].move("WP3")
    back = project.restore("WP2.1z")
    second = await api.post("moves/follow", position=first["position"], names=[], documents=first["documents"])
    assert second["documents"] == [
        document("WP3/WP3.1/WP3.1z.ipynb", digest(back)[:16]) | {"envNames": ["WP3.1z"]},
        document("WP3/WP3.1/XRD/z/scan.csv", "abc"),
        document("WP3/WP3.1/scratch.ipynb"),
        document("WP3.ipynb"),
    ]
    assert await api.get("tier/whereabouts", name="WP1.1a") == {"name": "WP3.1z", "trashEntry": None}
    assert await api.get("tier/whereabouts", name="WP9") == {"name": None, "trashEntry": None}
    elsewhere = await api.post("moves/follow", position="another project:0", names=[], documents=sent)
    assert elsewhere["documents"] == sent
    outside = [document("../../../lab/WorkPackages/WP2.ipynb")]
    assert (await api.post("moves/follow", position=start, names=[], documents=outside))["documents"] == outside


async def test_trash_list_restore_and_empty(api, project):
    receipt = await api.post("trash/put", name="WP1.1a")
    await api.post("trash/put", name="WP2")
    project["WP1.1a"].setup_files()
    (listed,) = (await api.get("trash", text="1.1"))["tiers"]
    assert (listed["info"], listed["descendants"], listed["freeId"]) == ("Fired cool", 1, "d")
    await api.post("trash/restore", 409, entry=receipt["entry"])
    await api.post("trash/restore", 404, entry="../moves")
    assert await api.post("trash/restore", entry=receipt["entry"], id="d") == {"name": "WP1.1d"}

    contents = await api.get("trash/contents")
    assert (contents["names"], contents["tiers"]) == (["WP2"], 1)
    for unconfirmed in ({}, {"confirmed": False}):
        await api.post("trash/empty", 400, entries=contents["entries"], **unconfirmed)
    assert (await api.get("trash"))["tiers"]
    await api.post("trash/empty", entries=contents["entries"], confirmed=True)
    assert (await api.get("trash"))["tiers"] == []
