import json

import pytest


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
