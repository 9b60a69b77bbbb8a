"""Which answers go stale, and the project file taking effect without a restart."""

import json
import os

import pytest

from tests.lab_project import SOURCE


@pytest.mark.parametrize(
    ("route", "name", "act"),
    [
        ("tier", "WP1.1a", lambda p: p["WP1.1a"].meta.update(coats=2)),
        ("tier", "WP1.1a", lambda p: p["WP1.1a"].file.unlink()),
        ("tier", "WP1.1a-XRD", lambda p: p["WP1.1a"].trash()),
        ("children", "WP1.1", lambda p: p["WP1.1c"].meta_file.write_text("{}")),
        ("children/names", "WP1.1", lambda p: p["WP1.1d"].setup_files()),
        ("children/names", "WP1.2", lambda p: p["WP1.1a"].move("WP1.2a")),
        ("children/names", "WP1.1c", lambda p: (p["WP1.1"] / "XRD/c").mkdir()),
    ],
)
async def test_an_answer_goes_stale_when_its_files_change_and_not_before(api, project, route, name, act):
    await api.get(route, name=name)
    token = api.token
    project["WP2"].description = "Elsewhere"
    assert not await api.is_stale(token)
    act(project)
    assert await api.is_stale(token)


async def test_a_missing_tier_is_watched_for(api, project):
    await api.get("tier", 404, name="WP3")
    token = api.token
    project["WP3"].setup_files()
    assert await api.is_stale(token)


@pytest.mark.skipif(os.name == "nt", reason="Windows keeps no time of change but the one that is put back here")
async def test_two_writes_of_one_size_and_time_are_both_seen(api, project):
    file = project["WP1"].meta_file
    token = "unknown"
    for digit in "123":
        file.write_text(f'{{"a": {digit}}}')
        os.utime(file, ns=(10**18, 10**18))
        assert await api.is_stale(token)
        await api.get("tier", name="WP1")
        token = api.token


async def test_a_change_is_announced_by_an_event_that_names_nothing(api, project, jp_ws_fetch):
    socket = await jp_ws_fetch("api", "events", "subscribe")
    await api.get("tier", name="WP1")
    project["WP1"].description = "Confidential"
    event = json.loads(await socket.read_message())
    socket.close()
    assert (event["schema_id"], event["changed"]) == ("https://tierlab.invalid/events/changed", True)
    assert "WP1" not in json.dumps(event)


async def fields_of_experiments(api):
    state = await api.get("project")
    return list(json.loads(state["project"]["levels"][2]["fieldsSchema"])["properties"]), state["error"]


async def test_edits_to_the_project_file_take_effect(api, project_folder):
    file = project_folder / "cas_project.py"
    added = SOURCE + "Experiment.lead = MetaAttr(str, str)\n"
    await api.get("tier", name="WP1")
    token = api.token
    file.write_text(added, encoding="utf-8")
    assert await api.is_stale(token)
    assert await fields_of_experiments(api) == (["lead"], None)

    file.write_text(SOURCE + "WorkPackage.name_part_template = 'HR{}'\noops(\n", encoding="utf-8")
    fields, error = await fields_of_experiments(api)
    assert (fields, error["line"], error["path"]) == (["lead"], SOURCE.count("\n") + 2, "lab/cas_project.py")

    file.write_text(SOURCE + "WorkPackage.name_part_template = 'HR{}'\n1 / 0\n", encoding="utf-8")
    assert "ZeroDivisionError" in (await fields_of_experiments(api))[1]["message"]
    assert (await api.get("children/names", name="Home"))["names"][0] == "WP1"

    file.write_text(SOURCE, encoding="utf-8")
    assert await fields_of_experiments(api) == ([], None)


async def test_so_do_edits_to_a_module_that_it_imports(api, project_folder):
    module = project_folder / "lab_extension.py"
    (project_folder / "cas_project.py").write_text(
        SOURCE + "import lab_extension\nlab_extension.extend_project(project)\n", encoding="utf-8"
    )
    for key in ("one", "two"):
        module.write_text(
            f"from tierlab.meta import MetaAttr\ndef extend_project(p): p.hierarchy[2].{key} = MetaAttr(int, int)"
        )
        os.utime(module, ns=(10**18, 10**18))
        assert await fields_of_experiments(api) == ([key], None)


async def test_the_browser_follows_overridden_methods(api, project_folder):
    overrides = """
class Batch(Batch):
    @property
    def file(self):
        return self.folder / "notebooks" / f"{self.id}.ipynb"

    @classmethod
    def iter_siblings(cls, parent):
        return (one for one in super().iter_siblings(parent) if one.id != "b")

    def setup_files(self, template=None, meta=None):
        super().setup_files(template, {**meta, "year": meta["made_on"].year})

project = Project([Home, WorkPackage, Experiment, Batch, DataSet], __file__)
"""
    (project_folder / "cas_project.py").write_text(SOURCE + overrides, encoding="utf-8")
    await api.post("child/create", parent="WP1.1", id="d", fields=[{"key": "made_on", "text": '"2025-03-04"'}])
    assert (await api.get("children/names", name="WP1.1"))["names"] == ["WP1.1a", "WP1.1c", "WP1.1d"]
    tier = await api.get("tier", name="WP1.1d")
    assert (tier["notebookPath"], tier["fields"][-1]) == (
        "lab/WorkPackages/WP1/WP1.1/notebooks/d.ipynb",
        {"key": "year", "text": "2025"},
    )
    assert await api.get("tier/of-notebook", path=tier["notebookPath"]) == {"name": "WP1.1d"}
