import base64
import io
import json
import os
import pickle
import shutil
import sys

import numpy as np
import pytest
from PIL import Image

from tests.systems import make_link
from tierlab.errors import LimitError
from tierlab.server.data import folders, thumbnails

XRD = "WP1.1a-XRD"
SERVED = "lab/WorkPackages/WP1/WP1.1/XRD/a"


@pytest.fixture
def folder(project):
    return project[XRD].folder


async def names(api, name=XRD, **request):
    return [row["name"] for row in (await api.get("files", name=name, **request))["rows"]]


async def test_a_listing_leaves_out_what_is_hidden_or_a_childs(api, project):
    for name in ("run 10.dat", "Run 2.dat", "zeta", "b", ".DS_Store", "Thumbs.db", "~$book.xlsx", "WP1.1 old.ipynb"):
        (project["WP1"] / name).write_text("12345")
    (project["WP1"] / "papers").mkdir()
    assert await names(api, "WP1") == ["papers", "b", "Run 2.dat", "run 10.dat", "WP1.1 old.ipynb", "zeta"]
    assert await names(api, "WP1", offset=2, limit=2) == ["Run 2.dat", "run 10.dat"]
    assert await names(api, "WP1", containing="RUN 1") == ["run 10.dat"]
    assert await names(api, "WP1.1") == ["XRD"]
    assert await names(api, "Home") == []
    [row] = (await api.get("files", name="WP1.1", path="XRD/a"))["rows"]
    assert (row["path"], row["jupyterPath"], row["kind"]) == ("XRD/a/scan.csv", f"{SERVED}/scan.csv", "table")
    assert row["size"] == (project[XRD] / "scan.csv").stat().st_size


def test_what_is_a_childs_follows_its_class(project):
    experiment = project["WP1.1"]
    (experiment / "WP1.1a").mkdir()  # A sample has no folder, so this one is the user's.
    (experiment / "b.ipynb").touch()
    assert folders.names_in(experiment, experiment.folder) == ["WP1.1a", "XRD", "b.ipynb"]
    experiment.child_cls.file = property(lambda sample: sample / f"{sample.id}.ipynb")
    assert folders.names_in(experiment, experiment.folder)[2:] == ["WP1.1a.ipynb", "WP1.1b.ipynb", "WP1.1c.ipynb"]


async def test_a_listing_goes_stale_when_a_file_comes_or_grows(api, folder):
    for content in ("1", "12"):
        await names(api)
        token = api.token
        assert not await api.is_stale(token)
        (folder / "log.txt").write_text(content)
        assert await api.is_stale(token)


async def test_no_route_leaves_the_folder_or_reads_hidden_files(api):
    for path in ("../WP1.1.ipynb", "XRD/../../x", "..\\x", "/x", ".smpls/WP1.1a.json"):
        for route in ("files", "files/curve", "files/thumbnail", "files/members"):
            await api.get(route, 422, name="WP1.1", path=path)
        await api.post("files/upload", 422, name="WP1.1", path=path, uploadId="0" * 8, offset=0, size=0, data="")


async def test_a_linked_folder_is_followed_and_an_absent_drive_is_named(api, folder, tmp_path_factory):
    drive = tmp_path_factory.mktemp("drive") / "a"
    shutil.move(folder, drive)
    make_link(folder, drive)
    assert (await api.get("files", name=XRD))["rows"][0]["jupyterPath"] == f"{SERVED}/scan.csv"
    assert (await api.get("files/curve", name=XRD, path="scan.csv"))["points"][1] == [20, 90]
    await api.post("files/upload", name=XRD, path="new", uploadId="0" * 8, offset=0, size=0, data="")
    assert sorted(file.name for file in drive.iterdir()) == ["new", "scan.csv"]
    shutil.rmtree(drive)
    rows = (await api.get("files", name="WP1.1", path="XRD"))["rows"]
    assert [(row["name"], row["kind"], row["isLink"]) for row in rows] == [
        ("b", "folder", False),
        ("a", "unreachable", True),
    ]
    assert "Connect that drive" in (await api.get("files", 404, name="WP1.1", path="XRD/a"))["message"]


async def test_a_long_curve_is_thinned_without_losing_its_peaks(api, folder):
    spikes = {12_345: 99, 7: -5}
    (folder / "long.xy").write_text("".join(f"{row / 2} {spikes.get(row, 1)} {row}\n" for row in range(20_000)))
    curve = await api.get("files/curve", name=XRD, path="long.xy")
    assert curve["rows"] == 20_000 and len(curve["points"]) <= 4002
    assert [6172.5, 99] in curve["points"] and [3.5, -5] in curve["points"]
    assert (await api.get("files/curve", name=XRD, path="long.xy", x=-1, y=2))["points"][-1] == [20_000, 19_999]


def opened(source):
    return Image.open(io.BytesIO(base64.b64decode(source.removeprefix("data:image/png;base64,"))))


def test_thumbnails(tmp_path):
    counts = np.tile(np.linspace(30_000, 30_400, 600).astype("uint16"), (300, 1))
    Image.fromarray(counts).save(tmp_path / "sem.tif")
    small = opened(thumbnails.thumbnail(tmp_path / "sem.tif"))
    assert small.size == (192, 96)
    assert small.getpixel((0, 0)) < 5 and small.getpixel((191, 0)) > 250

    upright = Image.Exif()
    upright[0x0112] = 6
    Image.new("RGB", (800, 400), "red").save(tmp_path / "phone.jpg", exif=upright)
    width, height = opened(thumbnails.thumbnail(tmp_path / "phone.jpg")).size
    assert height == 2 * width

    (tmp_path / "sem.tif").write_bytes((tmp_path / "sem.tif").read_bytes()[:300])
    assert thumbnails.thumbnail(tmp_path / "sem.tif") is None


def test_a_thumbnail_that_lacked_memory_is_tried_again(tmp_path, monkeypatch):
    def no_memory(*_):
        raise MemoryError

    picture = Image.new("P", (4000, 1000))
    picture.putpalette([255, 0, 0, 0, 0, 255])
    picture.paste(1, (2000, 0, 4000, 1000))
    picture.save(tmp_path / "map.png")
    with monkeypatch.context() as patch, pytest.raises(LimitError, match="Try again later"):
        patch.setattr(Image.core, "new", no_memory)
        thumbnails.thumbnail(tmp_path / "map.png")
    small = opened(thumbnails.thumbnail(tmp_path / "map.png"))
    assert (small.size, small.getpixel((0, 0)), small.getpixel((191, 0))) == (
        (192, 48),
        (255, 0, 0, 255),
        (0, 0, 255, 255),
    )


@pytest.mark.skipif(sys.platform != "linux", reason="other systems have no such names")
async def test_a_name_that_is_not_utf8_spoils_no_listing(api, project):
    folder = project["WP1.1a-XRD"].folder
    (folder / os.fsdecode(b"caf\xe9.csv")).write_text("1,2\n3,4\n")
    rows = (await api.get("files", name="WP1.1a-XRD"))["rows"]
    assert [(row["name"], row["kind"]) for row in rows] == [("caf\udce9.csv", "table"), ("scan.csv", "table")]


class Bomb:
    def __reduce__(self):
        return pytest.fail, ("It was unpickled.",)


def write_directory(folder, **types):
    folder.mkdir(parents=True, exist_ok=True)
    (folder / "meta.json").write_text(json.dumps({"type": "lab.Thing", "auxfile_types": types}))


async def test_a_meta_based_directory_shows_its_members(api, folder):
    assert not (await api.get("files", name=XRD))["hasMembers"]
    write_directory(folder, trace="numpy-array", model="pickle")
    np.save(folder / "trace.npy", np.arange(6.0).reshape(2, 3))
    (folder / "model.pkl").write_bytes(pickle.dumps(Bomb()))
    assert (await api.get("files", name=XRD))["hasMembers"]
    trace, model = (await api.get("files/members", name=XRD))["members"]
    assert (trace["detail"], trace["shape"], trace["preview"]) == ("float64", [2, 3], "0, 1, 2, 3, 4, 5")
    assert (model["type"], model["preview"], model["jupyterPath"]) == ("pickle", "", None)


async def test_a_child_trees_data_set_is_its_parents_unless_a_link_hides_that(api, folder):
    for part in ("edesign", "data", "sweep/edesign"):
        write_directory(folder / "tree" / part)
    (folder / "tree/data/dataset.txt").write_text("{} 1 2\n")
    make_link(folder / "shortcut", folder / "tree/sweep")
    assert (await api.get("files/members", name=XRD, path="tree/sweep"))["dataset"] == f"{SERVED}/tree/data/dataset.txt"
    assert (await api.get("files/members", name=XRD, path="shortcut"))["dataset"] is None
