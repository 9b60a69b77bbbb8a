import base64
import os

import pytest


@pytest.fixture
def folder(project):
    return project["WP1.1a-XRD"].folder


@pytest.fixture
def send(api):
    def piece(path, data, status=200, **given):
        request = {"name": "WP1.1a-XRD", "uploadId": "ab" * 8, "offset": 0, "size": len(data)} | given
        return api.post("files/upload", status, path=path, data=base64.b64encode(data).decode(), **request)

    return piece


async def test_a_file_appears_only_when_whole_and_keeps_its_date(send, api, folder):
    assert await send("raw/day 1/é.bin", b"abc", size=8) == {"savedAs": None}
    for _ in range(2):  # As when an answer is lost.
        await send("raw/day 1/é.bin", b"def", offset=3, size=8)
    assert (await api.get("files", name="WP1.1a-XRD", path="raw/day 1"))["total"] == 0
    assert await send("raw/day 1/é.bin", b"\0\xff", offset=6, size=8, modified=1e9) == {"savedAs": "é.bin"}
    [file] = (folder / "raw/day 1").iterdir()
    assert (file.read_bytes(), file.stat().st_mtime) == (b"abcdef\0\xff", 1e9)


@pytest.mark.parametrize("has_links", [True, False])
async def test_a_taken_name_is_refused_until_the_user_chooses(send, folder, monkeypatch, has_links):
    def no_links(*_):
        raise OSError("This drive has no links.")

    if not has_links:
        monkeypatch.setattr(os, "link", no_links)
    old = (folder / "scan.csv").read_bytes()
    await send("scan.csv", b"new", 409)
    await send("SCAN.csv", b"n", 409, size=3)
    assert await send("scan.csv", b"two", ifTaken="keep-both") == {"savedAs": "scan (2).csv"}
    assert await send("scan.csv", b"three", ifTaken="keep-both") == {"savedAs": "scan (3).csv"}
    await send("SCAN.csv", b"n", size=3, ifTaken="replace")
    assert (folder / "scan.csv").read_bytes() == old
    await send("SCAN.csv", b"ew", offset=1, size=3, ifTaken="replace")
    contents = {file.name: file.read_bytes() for file in folder.iterdir()}
    assert contents == {"scan.csv": b"new", "scan (2).csv": b"two", "scan (3).csv": b"three"}


async def test_a_name_taken_meanwhile_loses_neither_file(send, folder):
    await send("log", b"mi", size=4)
    (folder / "log").write_bytes(b"theirs")
    await send("log", b"ne", 409, offset=2, size=4)
    await send("log", b"ne", offset=2, size=4, ifTaken="keep-both")
    assert ((folder / "log").read_bytes(), (folder / "log (2)").read_bytes()) == (b"theirs", b"mine")


async def test_unfinished_uploads_leave_nothing(send, api, folder):
    await send("abandoned", b"a", size=9, uploadId="0" * 8)
    [part] = folder.glob(".*")
    os.utime(part, (0, 0))
    await send("cancelled", b"a", size=9)
    await api.post("files/upload/cancel", name="WP1.1a-XRD", path="cancelled", uploadId="ab" * 8)
    assert "Upload it again" in (await send("cancelled", b"b", 422, offset=1, size=2))["message"]
    assert list(folder.iterdir()) == [folder / "scan.csv"]


async def test_refusals_name_their_cause_and_change_nothing(send, project):
    before = {path: path.is_file() and path.read_bytes() for path in project["WP1"].folder.rglob("*")}
    for path, cause in [
        ("WP1.1a.ipynb", "a tier's own"),
        ("XRD", "is a folder"),
        ("new/CON.txt", "keeps for a device"),
        ("what?/x", "cannot have on every system"),
        ("XRD/a/scan.csv/x", "in its way"),
        (".", "needs a file name"),
    ]:
        assert cause in (await send(path, b"x", 422, name="WP1.1", ifTaken="replace"))["message"]
    assert {path: path.is_file() and path.read_bytes() for path in project["WP1"].folder.rglob("*")} == before


async def test_a_folder_is_listed_again_only_when_another_program_has_changed_it(send, folder, monkeypatch):
    listed, list_names = [], os.listdir
    monkeypatch.setattr(os, "listdir", lambda path: listed.append(path) or list_names(path))
    for name in ("one", "two", "three"):
        await send(name, b"x")
    assert listed.count(folder) == 1
    await send("TWO", b"x", 409)
    (folder / "two").rename(folder / "four")
    os.utime(folder, (0, 0))  # The file clock may not have moved.
    await send("FOUR", b"x", 409)
    assert await send("TWO", b"x") == {"savedAs": "TWO"}
