import json
import shutil

from tests.two_machines import Synced


async def test_a_merge_shows_no_private_value_and_is_safe_to_send_twice(api, project_folder):
    assert await api.get("mend", name="WP1.1a") == {"offers": []}
    token, pair = api.token, Synced(project_folder)
    for user, values in (("ada", {"coats": 2}), ("bob", {"mass": 1})):
        with pair.at(user) as project:
            project["WP1.1a"].meta.update(api_key=f"hush {user}", **values)
    pair.meet()
    assert await api.is_stale(token)
    (offer,) = (await api.get("mend", name="WP1.1a"))["offers"]
    assert [word for word in ("hush", "s3cret", "api_key") if word in json.dumps(offer)] == []
    await api.post("mend/accept", 409, name="WP1.1a", id="stale", answers=[1])
    await api.post("mend/accept", 422, name="WP1.1a", id=offer["id"], answers=[-1])
    assert (await api.post("mend/accept", name="WP1.1a", id=offer["id"], answers=[1]))["tier"]["name"] == "WP1.1a"
    assert await api.post("mend/accept", name="WP1.1a", id=offer["id"], answers=[1]) == {"tier": None}
    assert pair.project["WP1.1a"].api_key == "hush bob"


async def test_a_page_learns_of_an_edit_under_its_old_name(api, project_folder):
    pair = Synced(project_folder)
    pair.project["WP1.1c"].move("WP1.2a")
    ref = (await api.get("tier", name="WP1.2a"))["ref"]
    await api.get("mend", name=ref)
    token = api.token
    with pair.at("bob") as project:
        project["WP1.1c"].coats = 2
    pair.meet()
    assert await api.is_stale(token)
    rows = (await api.get("children", name="WP1.1"))["tiers"]
    assert [row["name"] for row in rows if row["problems"]] == ["WP1.1c"]
    (offer,) = (await api.get("mend", name=ref))["offers"]
    assert await api.post("mend/accept", name="WP1.1c", id=offer["id"]) == {"tier": {"name": "WP1.2a", "ref": ref}}


async def test_a_likely_copy_is_flagged_on_both_rows(api, project):
    file = project["WP1.1a"].meta_file
    shutil.copy(file, file.with_stem("WP1.1a (1)"))
    project["WP1.1b 2"].setup_files()
    rows = (await api.get("children", name="WP1.1"))["tiers"]
    assert {row["name"] for row in rows if row["problems"]} == {"WP1.1a", "WP1.1a (1)"}
