import errno
import json

import pytest

from tierlab.storage import files

SAMPLES = ["WP1.1a", "WP1.1b", "WP1.1c"]


@pytest.fixture
def folder(project_folder):
    return project_folder / "WorkPackages/WP1/WP1.1/.smpls"


def stored(folder, key):
    return [json.loads((folder / f"{name}.json").read_text()).get(key) for name in SAMPLES]


def contents(folder):
    return {file.name: file.read_bytes() for file in folder.iterdir()}


def set_all(api, key, text, status=200, **more):
    return api.post("tiers/set", status, **{"names": SAMPLES, "change": {"key": key, "text": text}, **more})


async def test_a_field_is_set_undone_and_redone_with_history(api, folder, project):
    edit = await set_all(api, "oven", '"B"')
    assert (edit["key"], edit["cells"]) == ("oven", [{"name": "WP1.1c", "old": None, "new": '"B"'}])

    edit = await set_all(api, "temperature", "1.50e2")
    assert "1.50e2" in (folder / "WP1.1b.json").read_text()
    undone = await api.post("tiers/undo", **edit)
    assert stored(folder, "temperature") == [100, 200, 350]
    await api.post("tiers/undo", **undone)
    assert stored(folder, "temperature") == [150] * 3
    history = [(change.key, change.old, change.new) for change in project["WP1.1c"].history()]
    assert history == [
        ("temperature", 350, 150),
        ("temperature", 150, 350),
        ("temperature", 350, 150),
        ("oven", None, "B"),
    ]


async def test_undo_follows_a_tier_and_not_its_name(api, project):
    edit = await set_all(api, "purity", None, names=["WP1.1b"])
    project["WP1.1b"].move("WP1.1x")
    project["WP1.1c"].move("WP1.1b")
    undone = await api.post("tiers/undo", **edit)
    assert (project["WP1.1x"].purity, project["WP1.1b"].purity) == (0.97, None)

    project["WP1.1x"].trash()
    project["WP1.1b"].move("WP1.1x").purity = 0.97
    assert "trash" in (await api.post("tiers/undo", 404, **undone))["message"]
    assert project["WP1.1x"].purity == 0.97


async def test_a_removed_field_comes_back_only_where_it_was(api, folder):
    edit = await set_all(api, "oven", None)
    assert stored(folder, "oven") == [None] * 3
    await api.post("tiers/undo", **edit)
    assert stored(folder, "oven") == ["B", "B", None]


@pytest.mark.parametrize(
    ("key", "text", "reason"),
    [("temperature", "900", "400"), ("api_key", '"x"', "private"), ("oven", "{", "Expecting")],
)
async def test_a_refused_value_changes_nothing(api, folder, key, text, reason):
    before = contents(folder)
    assert reason in (await set_all(api, key, text, 422))["faults"][0]["message"]
    assert contents(folder) == before


@pytest.mark.parametrize(("key", "old"), [("api_key", '"x"'), ("oven", '1, "api_key": "x"')])
async def test_undo_writes_neither_private_fields_nor_broken_text(api, folder, key, old):
    before = contents(folder)
    await api.post("tiers/undo", 422, key=key, cells=[{"name": "WP1.1c", "old": old, "new": None}])
    assert contents(folder) == before


async def test_one_damaged_or_missing_tier_stops_all(api, folder):
    (folder / "WP1.1c.json").write_text('{"solvent": ')
    before = contents(folder)
    assert "WP1.1c: the file is cut off" in (await set_all(api, "coats", "2", 422))["message"]
    assert "WP1.1z" in (await set_all(api, "coats", "2", 404, names=["WP1.1a", "WP1.1z"]))["message"]
    assert contents(folder) == before


async def test_a_full_disk_half_way_leaves_neither_values_nor_history(api, folder, project, monkeypatch):
    before, write = contents(folder), files.write_atomic

    def write_until_full(file, *rest):
        if file.name == "WP1.1c.json":
            raise OSError(errno.ENOSPC, "No space left on device")
        write(file, *rest)

    monkeypatch.setattr(files, "write_atomic", write_until_full)
    await set_all(api, "coats", "2", 507)
    assert contents(folder) == before
    assert list(project["WP1.1a"].history()) == []


async def test_somebody_elses_change_is_never_written_over(api, folder, project):
    seen = [{"key": "temperature", "text": "90.0"}]
    failure = await set_all(api, "temperature", "50", 409, names=["WP1.1a"], expected=seen)
    assert failure["conflicts"] == [{"key": "temperature", "text": "100.0"}]

    edit = await set_all(api, "coats", "2")
    project["WP1.1c"].meta["coats"] = 5
    assert "coats of WP1.1c" in (await api.post("tiers/undo", 409, **edit))["message"]
    assert stored(folder, "coats") == [2, 2, 5]


async def test_undo_brings_back_a_value_that_is_no_longer_allowed(api, folder):
    (folder / "WP1.1a.json").write_text('{"started": "2025-03-01T10:00:00Z", "solvent": "acetone"}')
    await api.post("tiers/undo", **await set_all(api, "solvent", '"water"'))
    assert stored(folder, "solvent") == ["acetone", "DMF", "DMF"]
