import os

import numpy as np
import pandas as pd

from tierlab.cache import (
    Cacheable,
    FileReferenceCacher,
    JsonCacher,
    MetaDirCacher,
    PandasCacher,
    PickleCacher,
    Record,
    stage,
)

FORMATS = ("csv", "json", "parquet", "orc", "excel")


class Bomb:
    def __reduce__(self):
        return os.mkdir, ("unpickled",)


class ArrayCacher(Cacheable):
    def __init__(self):
        super().__init__(extension=".npy")

    def save(self, obj):
        np.save(self.get_path(), obj)

    def load(self):
        return np.load(self.get_path())


@stage(outputs=["peak", "source"], cachers=[JsonCacher, FileReferenceCacher])
def fit(record):
    scan = record.tier["XRD"] / "scan.csv"
    return {"height": len(scan.read_text()) * record.tier.meta["temperature"]}, str(scan)


@stage(outputs=list(FORMATS), cachers=[PandasCacher(format=one) for one in FORMATS])
def tabulate(record):
    return tuple(pd.DataFrame({"area": np.arange(50) + 0.5}) for _ in FORMATS)


@stage(outputs=["array", "folder", "blob"], cachers=[ArrayCacher(), MetaDirCacher, PickleCacher])
def model(record):
    return np.eye(2), {"curve": np.arange(3), "odd": Bomb()}, Bomb()


async def rows(api, name="WP1.1a"):
    return (await api.get("cached", name=name))["rows"]


async def previews(api):
    [row] = await rows(api)
    return {one["name"]: one for one in (await api.get("cached/preview", name="WP1.1a", id=row["id"]))["outputs"]}


async def test_results_are_listed_as_they_come_and_as_their_inputs_change(api, project):
    tier = project["WP1.1a"]
    assert await rows(api) == []
    token = api.token
    fit(Record(tier, {"window": (1, 2)}))
    assert await api.is_stale(token)
    assert await rows(api, "WP1.1b") == []
    [row] = await rows(api)
    token = api.token
    assert (row["stage"], row["params"], row["changes"]) == ("fit", {"window": "(1, 2)"}, [])
    assert row["size"] > 0 and row["seconds"] > 0
    assert not await api.is_stale(token)
    tier.meta["temperature"] = 30
    (tier["XRD"] / "scan.csv").write_text("1,2")
    assert await api.is_stale(token)
    assert (await rows(api))[0]["changes"] == [
        "the field 'temperature' of WP1.1a changed",
        "the file WorkPackages/WP1/WP1.1/XRD/a/scan.csv changed",
    ]


async def test_tables_show_their_first_rows_and_a_damaged_one_spoils_no_other(api, project):
    tabulate(Record(project["WP1.1a"]))
    shown = await previews(api)
    for name in FORMATS:
        assert [row[-1] for row in shown[name]["table"]] == ["area", *(f"{row}.5" for row in range(10))], name
        assert shown[name]["isCut"]
    next((project.project_folder / "cache").glob("*.parquet")).write_text("not parquet")
    shown = await previews(api)
    assert [name for name in FORMATS if shown[name]["problem"]] == ["parquet"]


async def test_arrays_are_shown_and_nothing_is_unpickled(api, project, monkeypatch, tmp_path):
    monkeypatch.chdir(tmp_path)
    model(Record(project["WP1.1a"]))
    shown = await previews(api)
    assert shown["array"]["array"] == {"dtype": "float64", "shape": [2, 2], "start": "1, 0, 0, 1"}
    members = {member["name"]: member for member in shown["folder"]["members"]["members"]}
    assert (members["curve"]["preview"], members["odd"]["type"]) == ("0, 1, 2", "pickle")
    assert shown["blob"]["isPickle"] and shown["blob"]["summary"].startswith("(Bomb)")
    assert not (tmp_path / "unpickled").exists()


async def test_deleting_takes_only_that_results_files_in_the_cache(api, project):
    def files():
        return {file for file in project.project_folder.rglob("*") if file.is_file() and ".locks" not in file.parts}

    for name in ("WP1.1a", "WP1.1b"):
        fit(Record(project[name]))
    assert '"height"' in (await previews(api))["peak"]["text"]
    before, [row] = files(), await rows(api)
    await api.post("cached/delete", 422, name="WP1.1b", id=row["id"])
    await api.post("cached/delete", name="WP1.1a", id=row["id"])
    cache = project.project_folder / "cache"
    assert before - files() == {file for file in before if file.parent == cache and file.name.startswith("WP1.1a_")}
    assert (await rows(api), len(await rows(api, "WP1.1b"))) == ([], 1)
