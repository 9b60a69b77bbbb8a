import json

import pytest

from tierlab.server.data import highlightfile
from tierlab.storage import jsonfile, stamps


def text(value):
    return {"data": {"text/plain": value}, "metadata": {}}


@pytest.fixture
def tier(project):
    return project["WP1.1a"]


async def shown(api, **choice):
    answer = await api.get("highlights", name="WP1.1a", **choice)
    return {highlight["title"]: highlight["outputs"] for highlight in answer["highlights"]}


async def test_a_kept_cell_has_the_form_that_the_magic_gives(api, tier):
    assert await shown(api) == {}
    token = api.token
    await api.post("highlights/keep", name="WP1.1a", title=" Peak\n fit ", outputs=[text("14")], caption="At $x$.\n")
    assert await api.is_stale(token)
    caption = {"data": {"text/markdown": "At $x$."}, "metadata": {}}
    heading = {"data": {"text/markdown": "## Peak fit"}, "metadata": {}}
    assert tier.get_highlights() == {"Peak fit": [heading, text("14"), caption]}
    assert await shown(api, title="Peak fit") == {"Peak fit": [text("14"), caption]}
    assert await shown(api, title="Other") == {}


async def test_keeping_needs_a_title_and_replaces_only_when_told(api, tier):
    tier.add_highlight("Peak", [text("old")])
    request = {"name": "WP1.1a", "outputs": [text("new")]}
    assert "needs a title" in (await api.post("highlights/keep", 422, title=" ", **request))["message"]
    await api.post("highlights/keep", 409, title="Peak", **request)
    assert await shown(api) == {"Peak": [text("old")]}
    await api.post("highlights/keep", title="Peak", replace=True, **request)
    assert await shown(api) == {"Peak": [text("new")]}


async def test_undo_puts_the_file_back_as_it_was_but_never_over_a_newer_highlight(api, tier):
    for title in "ABC":
        tier.add_highlight(title, [text(title)])
    before = tier.highlights_file.read_bytes()
    receipt = await api.post("highlights/remove", name="WP1.1a", title="B")
    assert list(tier.get_highlights()) == ["A", "C"]
    await api.post("highlights/remove", 404, name="WP1.1a", title="B")
    await api.post("highlights/restore", **receipt)
    assert tier.highlights_file.read_bytes() == before
    tier.add_highlight("B", [text("newer")])
    await api.post("highlights/restore", 409, **receipt)
    assert tier.get_highlights()["B"] == [text("newer")]


async def test_odd_outputs_are_tidied_and_a_bad_highlight_spoils_no_other(api, tier):
    odd = [text("None"), text("None\n"), text(["a\n", "b"]), {"data": {"application/json": ["x", float("nan")]}}]
    tier.highlights_file.write_text(json.dumps({"Bad": 5, "Odd": odd}), encoding="utf-16")
    as_json = {"data": {"application/json": ["x", "NaN"]}, "metadata": {}}
    assert await shown(api) == {"Bad": None, "Odd": [text("None\n"), text("a\nb"), as_json]}
    await api.post("highlights/remove", name="WP1.1a", title="Bad")
    assert list(tier.get_highlights()) == ["Odd"]


async def test_a_damaged_file_is_named_and_never_overwritten(api, tier):
    tier.highlights_file.write_text("{\n<<<<<<< HEAD\n")
    failure = await api.get("highlights", 422, name="WP1.1a")
    assert "WP1.1a.hlts, line 2: it has git conflict marks" in failure["message"]
    await api.post("highlights/keep", 422, name="WP1.1a", title="New", outputs=[text("1")])
    assert tier.highlights_file.read_text() == "{\n<<<<<<< HEAD\n"
    assert (await api.get("tier", name="WP1.1a"))["problems"] == []


async def test_the_page_gets_the_first_highlights_and_the_titles_of_the_rest(api, tier):
    stored = {title: [text(title * 800_000)] for title in "abc"} | {"é": [text("°")]}
    tier.highlights_file.write_text(json.dumps(stored, ensure_ascii=False), "utf-8")
    answer = await api.get("highlights/first", name="WP1.1a")
    assert ([one["title"] for one in answer["highlights"]], answer["later"]) == (["a", "b"], ["c", "é"])
    assert await shown(api, title="é") == {"é": [text("°")]}
    tier.add_highlight("a", [text("short")])
    assert await shown(api, title="é") == {"é": [text("°")]}
    assert (await api.get("highlights/first", name="WP1.1a"))["later"] == []


@pytest.fixture
def scanned(monkeypatch):
    """Every file counts as large and as settled, and is read in small pieces."""
    monkeypatch.setattr(highlightfile, "SMALL", 0)
    monkeypatch.setattr(highlightfile, "_PIECE", 3)
    monkeypatch.setattr(stamps, "seconds_unsettled", lambda _: 0)


@pytest.mark.parametrize(
    "content",
    [
        b"{}",
        ' {"Å\\"": [{"data": {"a": "…]}"}}] ,\r\n"n": 12345, "x":1.5e10}\n'.encode(),
        '{"é": []}'.encode("utf-16"),
        '{"é": []}'.encode("cp1252"),
        b'{"a": [], "a": []}',
        b'{"a": [], "a": [1]}',
        b'{"a": [], "b": [',
        b'{"a": []} x',
        b'{"a": [] {"b": []}',
        b'{"a": ' + b"[" * 70 + b"]" * 70 + b"}",
    ],
)
def test_a_large_file_reads_as_a_small_one_does(scanned, tmp_path, content):
    def in_pieces(file):
        with highlightfile.opened(file) as stored:
            return dict(stored)

    def outcome(read):
        try:
            return read(tmp_path / "a.hlts")
        except Exception as error:
            return str(error)

    (tmp_path / "a.hlts").write_bytes(content)
    assert outcome(in_pieces) == outcome(jsonfile.read_entries)


async def test_a_large_file_is_gone_through_once_for_each_change(scanned, api, tier, monkeypatch):
    scans, scan = [], highlightfile._scan
    monkeypatch.setattr(highlightfile, "_scan", lambda stream: scans.append(found := scan(stream)) or found)
    for title in "ab":
        tier.add_highlight(title, [text(title)])
        for _ in range(2):
            assert await shown(api, title=title) == {title: [text(title)]}
    assert list(map(list, scans)) == [["a"], ["a", "b"]]
