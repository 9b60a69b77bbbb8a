import asyncio
import json
import threading
import time

from tests.lab_project import write_tier
from tierlab.search.family import Family
from tierlab.search.live import LiveIndex


async def found(api, query):
    """The names, once the index is whole."""
    deadline = time.monotonic() + 20
    while not (answer := await api.get("search", query=query))["progress"]["isComplete"]:
        assert time.monotonic() < deadline
    assert answer["fault"] is None
    return [hit["name"] for hit in answer["hits"]]


async def comes_to_find(api, query, names):
    deadline = time.monotonic() + 20
    while (now := await found(api, query)) != names:
        assert time.monotonic() < deadline, now
        await asyncio.sleep(0.02)


async def offers(api, text, cursor=None):
    await found(api, "")
    answer = await api.get("search/complete", text=text, cursor=len(text) if cursor is None else cursor)
    return [text[: answer["start"]] + one["text"] + text[answer["end"] :] for one in answer["completions"]]


async def test_hits_say_why_they_match(api, project):
    project["WP1.1b"].add_highlight("The warm-up curve", [])
    await found(api, "")
    answer = await api.get("search", query="warm (temperature > 150 or wp1.1)")
    experiment, sample = answer["hits"]
    assert experiment["namePieces"] == ["", "WP1.1", ""]
    assert experiment["reasons"] == [{"kind": "field", "key": "conclusion", "pieces": ["", "Warm", "er is purer."]}]
    assert sample["infoPieces"] == ["Fired ", "warm", ""]
    assert [one["pieces"] for one in sample["reasons"]] == [["The ", "warm", "-up curve"], ["", "200.0", ""]]
    fault = (await api.get("search", query="hot solvnt = DMF"))["fault"]
    assert fault == {"message": "No tier has a field solvnt. Did you mean solvent?", "start": 4, "end": 10}
    assert (await api.get("search", query="viscosity > 1"))["unknownFields"] == ["viscosity"]


async def test_text_that_is_not_valid_unicode_stops_nothing(api, project_folder):
    write_tier(project_folder, "WP1.2a", {"description": "Cut \ud83d WP2", "note\ud83d": "cut \ud83d"})
    assert await found(api, "cut") == ["WP1.2a"]
    assert len((await api.get("search/links", name="WP2"))["links"]) == 1
    assert len(await offers(api, "note")) == 1
    for route in ("rows", "columns", "values"):
        assert (await api.get(f"table/{route}", name="WP1.2", keys='["description"]'))["total"] == 1


async def test_the_tier_that_has_or_had_the_name_comes_first(api, project):
    project["WP1"].conclusion = "See WP1.1c and WP10."
    project["WP1.1c"].move("WP1.2a")
    assert await found(api, "wp10") == ["WP10", "WP1"]
    assert await found(api, "WP1.1c") == ["WP1.2a", "WP1"]


async def test_private_fields_are_nowhere(api, project):
    assert project.find("s3cret")  # This puts the field in the saved index, which the server then reads.
    for query in ("s3cret", "api_key = s3cret", "api_key != x", "has:api_key", "api_key > a"):
        assert await found(api, query) == []
    answers = [
        await api.get("search", query="cool or api_kee = 1"),
        await api.get("table/rows", name="WP1.1"),
        await api.get("table/columns", name="WP1.1"),
        await offers(api, "a"),
        await offers(api, "has:a"),
    ]
    assert "api_key" not in json.dumps(answers) and "s3cret" not in json.dumps(answers)
    assert await offers(api, "api_key = ") == []
    rows = (await api.get("table/rows", name="WP1.1", sort="api_key", descending="true"))["rows"]
    assert rows == answers[1]["rows"]


async def test_completions(api, project_folder):
    write_tier(project_folder, "WP1.2a", {"mass (mg)": 1, "humidity": {"mean": 3}, "tags": ["To do", "top", "top"]})
    write_tier(project_folder, "WP1.2b", {"tags": ["top"], "sealed": True})
    assert await offers(api, "hot (TEM") == ["hot (temperature "]
    assert await offers(api, "sol = DMF", 2) == ["solvent  = DMF"]
    assert await offers(api, '"mass (') == ['"mass (mg)" ']
    assert await offers(api, "mea") == ["humidity.mean "]
    assert await offers(api, "ta") == ["tags ", "tag:"]
    assert await offers(api, "solvent = ") == ["solvent = DMF ", "solvent = water "]
    assert await offers(api, "sealed=t") == ["sealed=true "]
    assert await offers(api, "tag:to") == ["tag:top ", 'tag:"To do" ']
    assert await offers(api, "type:s") == ["type:Sample "]
    assert await offers(api, "in:wp1.2") == ["in:WP1.2 "]


async def test_links_need_the_whole_name(api, project):
    project["WP1.1a"].move("WP1.1x")
    project["WP1"].conclusion = "Best: (WP1.1x)."
    project["WP2"].meta.update(source={"from": ["WP1.1a"]}, description="Not WP1.1xy, WP1.1x-XRD or XWP1.1x")
    project["WP1.1b"].api_key = project["WP1.1x"].description = "WP1.1x"
    await found(api, "")
    assert (await api.get("search/links", name="WP1.1x"))["links"] == [
        {"name": "WP1", "level": 1, "key": "conclusion", "pieces": ["Best: (", "WP1.1x", ")."]},
        {"name": "WP2", "level": 1, "key": "source", "pieces": ["", "WP1.1a", ""]},
    ]
    for name in ("WP1", "WP1.1"):
        assert (await api.get("search/links", name=name))["links"] == []


async def test_an_edit_in_place_is_noticed_off_screen(api, project, monkeypatch):
    monkeypatch.setattr(LiveIndex, "_changed_folders", lambda self: [])
    assert await found(api, "quenched") == []
    token = api.token
    project["WP1.1a"].meta_file.write_text('{"description": "Quenched"}')
    await comes_to_find(api, "quenched", ["WP1.1a"])
    assert await api.is_stale(token)


async def test_the_folders_stamps_show_what_tierlab_writes(api, project, project_folder, monkeypatch):
    monkeypatch.setattr(LiveIndex, "_sweep_on", lambda self: None)
    assert await found(api, "quenched") == []
    project["WP1.1a"].description = "Quenched"
    for name in ("WP3", "WP3.1", "WP3.1a"):
        write_tier(project_folder, name, {"description": "Quenched"})
    await comes_to_find(api, "quenched", ["WP1.1a", "WP3", "WP3.1", "WP3.1a"])
    project["WP3"].move("WP4")
    project["WP1.1"].trash()
    project["WP4.1a-PL"].setup_files()
    await comes_to_find(api, "quenched or wp3", ["WP4", "WP4.1", "WP4.1a", "WP4.1a-PL"])


async def test_an_edited_project_file_is_followed(api, project_folder):
    assert await found(api, "coats = 1 oven = B") == ["WP1.1a", "WP1.1b"]
    file = project_folder / "cas_project.py"
    source = file.read_text(encoding="utf-8").replace("default=1", "default=2").replace("api_key =", "oven =")
    file.write_text(source, encoding="utf-8")
    assert await found(api, "coats = 2 not oven = B") == ["WP1.1a", "WP1.1b", "WP1.1c"]


async def test_everything_answers_while_the_index_is_being_built(api, monkeypatch):
    released, refresh = threading.Event(), Family.refresh

    def slow_for_the_builder(self, *arguments, **options):
        if self.identifiers and threading.current_thread().name == "tierlab-index":
            released.wait(30)
        refresh(self, *arguments, **options)

    monkeypatch.setattr(Family, "refresh", slow_for_the_builder)
    try:
        answer = await api.get("search", query="oxide or fired")
        token = api.token
        assert (answer["total"], answer["progress"]) == (1, {"tiers": 3, "isComplete": False})
        assert (await api.get("table/rows", name="WP1", query="fired"))["total"] == 3
        assert (await api.get("children", name="WP1"))["total"] == 2
    finally:
        released.set()
    assert await found(api, "oxide or fired") == ["WP1", "WP1.1a", "WP1.1b", "WP1.1c"]
    assert await api.is_stale(token)
