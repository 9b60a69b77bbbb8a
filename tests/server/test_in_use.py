import json

from tests.systems import windows_only


@windows_only
async def test_a_move_that_a_kernel_blocks_gives_the_folder_and_works_once_that_is_shut_down(api, jp_fetch):
    wanted = {"path": "lab/WorkPackages/WP1/WP1.1/WP1.1a.ipynb", "type": "notebook", "kernel": {"name": "python3"}}
    session = json.loads((await jp_fetch("api", "sessions", method="POST", body=json.dumps(wanted))).body)
    move = {"name": "WP1.1", "parent": "WP1", "id": "7"}
    try:
        failure = await api.post("move", 403, **move)
    finally:
        await jp_fetch("api", "sessions", session["id"], method="DELETE")
    assert failure["inUse"] == "WorkPackages/WP1/WP1.1"
    assert "kernel" in failure["message"]
    assert await api.post("move", **move) == {"name": "WP1.7"}
