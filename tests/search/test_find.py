import json
import os
import pickle
import shutil
import sqlite3
import subprocess
import sys
import time
from datetime import datetime
from decimal import Decimal
from pathlib import Path

import pytest
from pydantic import BaseModel

import tierlab
from tests.lab_project import write_tier
from tierlab.cache import JsonCacher, Record, stage
from tierlab.errors import TierNotFoundError
from tierlab.loader import load_project
from tierlab.meta import MetaAttr
from tierlab.search import table
from tierlab.tree.walk import walk

HOT = "temperature > 150"


def settle(project):
    """Search until every stamp is trusted, as it is in a project that was not made a moment ago."""
    deadline, before = time.monotonic() + 20, None
    while before != (project._index and project._index.files_read) or before is None:
        assert time.monotonic() < deadline
        before = project._index and project._index.files_read
        project.find("any")
    return project._index.saved.file


def test_the_result_is_a_sequence_of_tiers(project):
    found = project.find(HOT)
    assert found == [project["WP1.1b"], project["WP1.1c"]]
    assert (len(found), found[-1].temperature, found[:1]) == (2, 350, [project["WP1.1b"]])
    assert project["WP1.1c"] in found
    assert [tier.name for tier in pickle.loads(pickle.dumps(found))] == ["WP1.1b", "WP1.1c"]
    assert repr(found) == "<Found 2 tiers: WP1.1b, WP1.1c>"
    assert project["WP1.1"].find("warm") == [project["WP1.1b"]]
    assert project["WP1.1a-XRD"].find("") == []
    with pytest.raises(TierNotFoundError):
        project["WP7"].find("warm")


def test_tables_have_typed_columns_and_no_private_field(project):
    project["WP1.1a"].meta.update(humidity={"mean": 30}, serial=2**60 + 1, description="<b>bold</b>")
    found = project.find("type:Sample")
    frame = found.to_dataframe()
    assert list(frame.index) == ["WP1.1a", "WP1.1b", "WP1.1c"]
    assert list(frame.temperature) == [100, 200, 350]
    assert list(frame.coats) == [1, 1, 1]
    assert (frame["humidity.mean"].iloc[0], frame.serial.iloc[0]) == (30, 2**60 + 1)
    assert frame.started.iloc[0] == project["WP1.1a"].started.astimezone().replace(tzinfo=None)
    frame.dopants.iloc[2].append("Ga")
    assert project.find("type:Sample").to_dataframe().dopants.iloc[2] == ["Al"]
    page = found._repr_html_()
    assert "temperature (°C)" in page and "&lt;b&gt;bold" in page
    assert "s3cret" not in page and "api_key" not in frame
    assert project.find("nothing").to_dataframe().empty


def test_edits_by_another_program_are_seen_at_once(project, project_folder, found):
    settle(project)
    file = project["WP1.1a"].meta_file
    before = file.stat()
    file.write_text(file.read_text().replace("100.0", "300.0"))
    if os.name != "nt":  # As a sync client leaves it. Only the time of the inode's change tells.
        os.utime(file, ns=(before.st_atime_ns, before.st_mtime_ns))
    assert found(HOT) == "WP1.1a WP1.1b WP1.1c"
    project["WP1.1b"].meta_file.unlink()
    write_tier(project_folder, "WP1.2a", {"temperature": 160})
    assert found(HOT) == "WP1.1a WP1.1c WP1.2a"
    shutil.rmtree(project["WP1.1a-XRD"].folder)
    project["WP1.1c-XRD"].folder.mkdir()
    assert found("xrd") == "WP1.1c-XRD"
    project["WP1.2"].add_highlight("Weibull plot", [])
    assert found("weibull") == "WP1.2"
    project["WP1.2"].remove_highlight("Weibull plot")
    assert found("weibull") == ""


@pytest.mark.parametrize("seconds_behind", [0, 120, -120])
def test_writes_of_equal_size_within_one_tick_are_seen(project, found, monkeypatch, seconds_behind):
    """On a drive whose clock stands still, and disagrees with ours."""
    real_stat, frozen = os.stat, (int(time.time()) - seconds_behind) * 10**9

    def stat(*arguments, **options):
        return os.stat_result(real_stat(*arguments, **options), {"st_mtime_ns": frozen, "st_ctime_ns": frozen})

    monkeypatch.setattr(os, "stat", stat)
    for temperature in range(101, 106):
        project["WP1.1a"].meta_file.write_text(json.dumps({"temperature": temperature}))
        assert found(f"temperature = {temperature}") == "WP1.1a"


def test_damaged_and_stray_files_stop_nothing(project, found):
    folder = project["WP1.1a"].meta_file.parent
    contents = {"d": b"", "e": b'{"temperature": 3', "f": b"[1]", "g": b"[" * 9999, "h": b"\x81\xff\x00\x9d"}
    for sample, content in contents.items():
        (folder / f"WP1.1{sample}.json").write_bytes(content)
    (folder / "WP1.1i.json").mkdir()
    (folder / "WP1.1j.json").write_text('{"temperature": 300, "note": "\\ud800", "started": 5}', encoding="utf-16")
    (folder / "WP1.1b.hlts").write_text("{")
    for stray in ("WP1.1c (conflicted copy 2025-03-02).json", "._WP1.1c.json", "notes.json"):
        shutil.copy(folder / "WP1.1c.json", folder / stray)
    assert found(HOT) == "WP1.1b WP1.1c WP1.1j"
    assert found("WP1.1e") == "WP1.1e"
    assert len(project.find("").to_dataframe()) == 17
    (folder / "WP1.1e.json").write_text('{"temperature": 333}')
    assert found("temperature = 333") == "WP1.1e"


def test_old_names_find_moved_tiers(project, found):
    project["WP1.1a"].move("WP1.2x")
    assert found("WP1.1a") == "WP1.2x WP1.2x-XRD"
    project["WP1.2"].move("WP2.5")
    assert found("WP1.1a type:Sample") == found("WP1.2x type:Sample") == "WP2.5x"
    project["WP2.5"].trash()
    assert found("WP1.1a") == ""
    project.restore("WP2.5")
    project["WP2.5x"].move("WP2.5y")
    project["WP2.5x"].setup_files()
    assert found("WP1.1a type:Sample") == "WP2.5y"


def test_in_follows_a_move_until_the_name_is_taken(project, found):
    project["WP1.1"].move("WP1.6")
    assert found("in:WP1.1 type:Sample") == "WP1.6a WP1.6b WP1.6c"
    project["WP1.6"].move("WP2.3")
    assert found("in:WP1.1a") == found("in:WP1.6a") == "WP2.3a-XRD"
    project["WP1.1"].setup_files()
    assert found("in:WP1.1") == ""


def test_a_field_of_texts_is_compared_as_text_even_if_they_look_like_dates_or_numbers(project, project_folder):
    write_tier(project_folder, "WP1.2a", {"shipped": "2025/03/14", "share": "50%"})
    write_tier(project_folder, "WP1.2b", {"shipped": "2025/02/14", "share": "40%"})
    assert project.find("shipped > 2025/03/01") == project.find("share > 45%") == [project["WP1.2a"]]


def test_declared_numbers_that_are_stored_as_text_are_numbers(project, project_folder, found):
    class Air(BaseModel):
        mean: float

    write_tier(project_folder, "WP1.2a", {"temperature": "350", "lot": "350", "sealed": "true", "dec": "10"})
    write_tier(project_folder, "WP1.2b", {"temperature": 40, "runs": ["7"], "air": {"mean": "35"}})
    settle(project)
    batch = type(project["WP1.2a"])
    batch.dec = MetaAttr(Decimal, Decimal, name="dec", default=Decimal("0.5"))
    batch.runs = MetaAttr(list[int] | None, list, name="runs")
    batch.air = MetaAttr(Air, Air, name="air")
    batch.k = MetaAttr(float, float, name="k", unit="W/(m K)", default=2.0)
    project["WP1.2b"].dec = Decimal("1.10")
    expected = {
        "dec > 1": "WP1.2a WP1.2b",
        "dec = 1.1": "WP1.2b",
        "dec < 1": "WP1.1a WP1.1b WP1.1c",
        "temperature > 300": "WP1.1c WP1.2a",
        "runs > 5 air.mean < 40 (k = 2 W/(m K))": "WP1.2b",
        "sealed = yes": "WP1.2a",
        "lot > 300": "",
    }
    assert {text: found(text) for text in expected} == expected
    frame = project["WP1.2"].find("").to_dataframe()
    assert (list(frame["temperature"]), list(frame["dec"]), frame["lot"].iloc[0]) == ([350, 40], [10, 1.1], "350")
    assert frame["temperature"].dtype == frame["dec"].dtype == float
    entries = table.sort(project["WP1.2"].find("")._entries, "dec", descending=False)
    assert [entry.id for entry in entries] == ["b", "a"]


def test_a_result_never_writes_to_the_tier_that_took_its_name(project):
    found = project.find("cool")
    project["WP1.1a"].move("WP1.1x")
    project["WP1.1b"].move("WP1.1a")
    with pytest.raises(TierNotFoundError, match="has moved"):
        found[0].coats = 5


def test_a_field_declared_later_brings_its_default(project, found):
    assert found("has:checked") == ""
    tierlab.WorkPackage.checked = MetaAttr(datetime, datetime, default=datetime(2024, 5, 1))
    assert found("checked = 2024-05") == "WP1 WP2 WP10"


CUSTOM = """
from tierlab import Home, Project
from tierlab.core import FolderTierBase, NotebookTierBase

class Site(FolderTierBase):
    pretty_type = "Site"
    id_regex = "([IVX]+)"

class Core(NotebookTierBase):
    pretty_type = "Core"
    name_part_template = "c{}"

    @property
    def name(self):
        return f"core {self.id} of {self.identifiers[0]}"

class Slice(NotebookTierBase):
    pretty_type = "Slice"
    name_part_template = "s{}"

    @property
    def meta_file(self):
        return self.parent.folder / self.id / "about.json"

    @classmethod
    def iter_siblings(cls, parent):
        for file in parent.folder.glob("*/about.json"):
            yield cls(*parent.identifiers, file.parent.name, project=parent.project)

project = Project([Home, Site, Core, Slice], __file__)
"""


def test_a_customised_hierarchy_is_followed(tmp_path):
    (tmp_path / "cas_project.py").write_text(CUSTOM)
    project = load_project(tmp_path)
    for depth, identifiers in enumerate([("IX", "1"), ("V", "2"), ("V", "2", "10"), ("V", "2", "9")]):
        file = project.get_tier(identifiers).meta_file
        file.parent.mkdir(parents=True, exist_ok=True)
        file.write_text(json.dumps({"depth": depth}))
    assert project.find("") == list(walk(project.home))[1:]
    assert [tier.name for tier in project.find("depth > 0")] == ["core 2 of V", "SiteVc2s9", "SiteVc2s10"]
    file.write_text('{"depth": 0}')
    assert [tier.name for tier in project.find('depth = 0 in:"core 2 of V"')] == ["SiteVc2s9"]


@pytest.mark.parametrize("sample", ["solar", "book"])
def test_projects_that_cassini_wrote(cassini_sample, sample):
    project = load_project(cassini_sample(sample))
    tiers = list(walk(project.home))[1:]
    assert project.find("") == tiers
    assert project.find("has:description") == [tier for tier in tiers if getattr(tier, "description", None)] != []


def test_a_new_process_reads_only_what_changed(project, project_folder):
    before = sorted(project_folder.rglob("*"))
    assert settle(project).is_relative_to(Path(os.environ["XDG_CACHE_HOME"]).parent)
    assert sorted(project_folder.rglob("*")) == before
    project["WP1.1a"].temperature = 390
    again = load_project(project_folder)
    assert len(again.find(HOT)) == 3
    assert again._index.files_read == 1


@pytest.mark.parametrize("damage", ["deleted", "garbage", "cut off", "altered", "other tables", "locked", "a folder"])
def test_a_damaged_index_changes_no_answer(project, project_folder, damage):
    file = settle(project)
    content, database = file.read_bytes(), None
    file.unlink()
    if damage == "a folder":
        file.mkdir()
    elif damage in ("other tables", "locked"):
        database = sqlite3.connect(file, isolation_level=None)
        database.execute("CREATE TABLE folders (other)" if damage == "other tables" else "BEGIN EXCLUSIVE")
        if damage == "other tables":
            database.close()
    elif damage != "deleted":
        assert b"water" in content
        damaged = {"garbage": b"?" * 9000, "cut off": content[:5000], "altered": content.replace(b"water", b"wader")}
        file.write_bytes(damaged[damage])
    again = load_project(project_folder)
    settle(again)
    assert again.find("solvent = water") == [again["WP1.1a"]]
    if database:
        database.close()
    if damage not in ("locked", "a folder"):
        third = load_project(project_folder)
        assert len(third.find(HOT)) == 2
        assert third._index.files_read == 0


def test_several_processes_search_and_write_at_once(project_folder):
    script = """
import sys
from cas_project import project
tier = project[sys.argv[1]]
for count in range(100, 125):
    tier.coats = count
    project._index = None
    assert tier in project.find(f"coats = {count}")
"""
    processes = [subprocess.Popen([sys.executable, "-c", script, f"WP1.1{one}"], cwd=project_folder) for one in "abc"]
    assert [process.wait() for process in processes] == [0, 0, 0]
    assert len(load_project(project_folder).find("coats = 124")) == 3


def test_the_command(run_cli, project_folder):
    def run(*arguments):
        return run_cli("find", *arguments, cwd=project_folder / "WorkPackages")

    lines = run(HOT).stdout.splitlines()
    assert lines == ["WP1.1b  temperature = 200.0  Fired warm", "WP1.1c  temperature = 350.0  Fired hot"]
    assert run("--names", "coats", ">", "-1", "cool").stdout == "WP1.1a\n"
    fields = json.loads(run("cool", "--json").stdout)["WP1.1a"]
    assert fields["solvent"] == "water" and "api_key" not in fields
    refused = run("solvnt = DMF")
    assert refused.returncode == 1 and "Did you mean solvent?\n  solvnt = DMF\n  ^^^^^^" in refused.stderr


def test_a_cached_stage_that_searches_runs_again_after_an_edit(project, project_folder, capsys):
    @stage(outputs=["count"], cachers=[JsonCacher])
    def count_hot(record):
        print("ran")
        return len(record.tier.find(HOT))

    def count():
        return count_hot(Record(project["WP1"])).state["count"]

    settle(project)
    assert (count(), count(), capsys.readouterr().out.count("ran")) == (2, 2, 1)
    project["WP1.1a"].temperature = 300
    assert count() == 3
    write_tier(project_folder, "WP1.2a", {"temperature": 160})
    assert count() == 4


def test_a_field_called_name_is_empty_where_it_is_unset(project):
    project["WP1.1b"].meta["name"] = "Bob"
    assert project["WP1.1"].find("type:Sample").to_dataframe()["name"].dropna().to_dict() == {"WP1.1b": "Bob"}
