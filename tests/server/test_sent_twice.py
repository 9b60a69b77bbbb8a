"""A request whose answer was lost comes again, after other work. It gets the same answer, and changes nothing."""

import base64

import pytest

from tests.record.support import snapshot

COATS = {"key": "coats", "text": "2"}


async def importing(api):
    content = base64.b64encode(b"coats,oven\n2,A\n3,B").decode()
    sheet = await api.post("sheet/upload", filename="plan.csv", content=content) | {"parent": "WP1.1"}
    return "sheet/import", sheet | {"fingerprint": (await api.post("sheet/preview", **sheet))["fingerprint"]}


async def undoing(api):
    return "tiers/undo", await api.post("tiers/set", names=["WP1.1a", "WP1.1b"], change=COATS)


@pytest.mark.parametrize(
    "sent",
    [
        ("tier/update", {"name": "WP1.1a", "changes": [COATS]}),
        ("tiers/set", {"names": ["WP1.1a"], "change": COATS}),
        ("tiers/set", {"names": ["WP1.1a", "WP1.1b"], "change": COATS}),
        ("child/create", {"parent": "WP1.1", "id": "d", "fields": [COATS]}),
        importing,
        undoing,
    ],
)
async def test_it_is_carried_out_once(api, project, project_folder, sent):
    route, request = await sent(api) if callable(sent) else sent
    untouched = snapshot(project_folder)
    first = await api.post(route, **request, requestId="one")
    assert snapshot(project_folder) != untouched
    project["WP1.1a"].coats = 7
    project["WP1.1"].move("WP1.3")
    before = snapshot(project_folder, extras=True)
    assert await api.post(route, **request, requestId="one") == first
    assert snapshot(project_folder, extras=True) == before


async def test_an_id_that_is_used_for_another_change_drops_nothing(api, project):
    for text in "23":
        await api.post("tier/update", name="WP1.1a", changes=[{"key": "coats", "text": text}], requestId="same")
    assert project["WP1.1a"].coats == 3


async def test_a_refused_request_can_be_sent_again(api, project):
    request = {"parent": "WP3", "id": "1", "requestId": "one"}
    await api.post("child/create", 404, **request)
    project["WP3"].setup_files()
    assert await api.post("child/create", **request) == {"name": "WP3.1"}
