"""What the server and Jupyter keep for a tier stays with it."""

import base64
import json

import pytest

NOTEBOOKS = "lab/WorkPackages/WP1/WP1.1"


@pytest.fixture
def jp_server_config(jp_server_config, tmp_path_factory, request):
    folder = getattr(request, "param", None)
    absolute = str(tmp_path_factory.mktemp("checkpoints"))
    return jp_server_config | ({"FileCheckpoints": {"checkpoint_dir": folder.format(absolute)}} if folder else {})


@pytest.fixture
def jupyter(jp_fetch):
    async def ask(path, body=None):
        options = {} if body is None else {"method": "POST", "body": json.dumps(body)}
        return json.loads((await jp_fetch("api", *path.split("/"), **options)).body or "null")

    return ask


async def test_a_kernel_stays_with_its_notebook_with_no_browser_open(jupyter, project):
    async def kernel_of(name):
        request = {"path": f"{NOTEBOOKS}/{name}.ipynb", "type": "notebook", "name": name}
        return (await jupyter("sessions", request))["kernel"]["id"]

    first = await kernel_of("WP1.1a")
    project["WP1.1a"].move("WP1.1z")
    project["WP1.1a"].setup_files()
    second = await kernel_of("WP1.1a")
    assert await kernel_of("WP1.1z") == first != second
    project["WP1.1z"].trash()
    project["WP1.1a"].move("WP1.1z")
    assert {one["name"] for one in await jupyter("sessions")} == {"WP1.1z (in trash).ipynb", "WP1.1z.ipynb"}
    project["WP1.1z"].move("WP1.1y")
    project.restore("WP1.1z")
    assert [await kernel_of("WP1.1z"), await kernel_of("WP1.1y")] == [first, second]


@pytest.mark.parametrize("jp_server_config", [None, "{}", ".saved"], indirect=True)
async def test_a_checkpoint_stays_with_its_notebook(jupyter, project):
    def checkpoints(name):
        return f"contents/{NOTEBOOKS}/{name}.ipynb/checkpoints"

    await jupyter(checkpoints("WP1.1a"), {})
    moved = project["WP1.1a"].move("WP1.1z")
    project["WP1.1a"].setup_files()
    assert await jupyter(checkpoints("WP1.1a")) == []
    await jupyter(checkpoints("WP1.1a"), {})
    saved = moved.file.read_text()
    moved.file.write_text("{}")
    await jupyter(checkpoints("WP1.1z") + "/checkpoint", {})
    assert moved.file.read_text() == saved and "env('WP1.1z')" in saved


async def test_an_upload_that_gives_only_a_name_follows_a_rename(api, project):
    def send(data, offset):
        request = {"name": "WP1.1a-XRD", "path": "long.bin", "uploadId": "ab" * 8, "size": 6}
        return api.post("files/upload", data=base64.b64encode(data).decode(), offset=offset, **request)

    await send(b"abc", 0)
    project["WP1.1a"].move("WP1.1z")
    project["WP1.1b"].move("WP1.1a")
    assert await send(b"def", 3) == {"savedAs": "long.bin"}
    assert sorted(one.name for one in project["WP1.1z-XRD"]) == ["long.bin", "scan.csv"]
    assert (project["WP1.1z-XRD"] / "long.bin").read_bytes() == b"abcdef"
    assert [one.name for one in project["WP1.1a-XRD"]] == ["scan.csv"]


async def test_a_data_set_never_gets_another_techniques_name(api, project):
    project["WP1.1c-TEM"].setup_files()
    assert (await api.get("move/preview", name="WP1.1a-XRD", parent="WP1.1b"))["id"] == "XRD 2"
    project["WP1.1b-XRD"].trash()
    assert (await api.get("move/preview", name="WP1.1a-XRD", parent="WP1.1b"))["id"] == "XRD"
    project["WP1.1b-XRD"].setup_files()
    [old] = (await api.get("trash"))["tiers"]
    assert await api.post("trash/restore", entry=old["entry"], id=old["freeId"]) == {"name": "WP1.1b-XRD 2"}
    assert (await api.get("move/preview", name="WP1.1a-XRD", parent="WP1.1b"))["id"] == "XRD 3"


async def test_loose_files_are_listed_for_a_move_and_for_the_trash(api, project):
    for path in ("WP1.1a-counts.txt", "XRD/a/wp1.1A_scan.xy", "WP1.1a2-counts.txt"):
        (project["WP1.1"] / path).touch()

    async def listed(**more):
        return [path.rpartition("/")[2] for path in (await api.get("move/loose-files", name="WP1.1a", **more))["paths"]]

    assert await listed() == ["WP1.1a-counts.txt", "wp1.1A_scan.xy"]
    assert await listed(forTrash=True) == ["WP1.1a-counts.txt"]
