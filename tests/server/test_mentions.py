import pytest


async def links(api, name="WP2"):
    return [(one["key"], one["written"], one["name"]) for one in (await api.get("mentions", name=name))["mentions"]]


@pytest.mark.parametrize(
    ("text", "names"),
    [
        ("See WP1.1b.", ["WP1.1b"]),
        ("(WP1, **WP10** and WP1.1a-XRD), then WP1 again", ["WP1", "WP10", "WP1.1a-XRD"]),
        ("WP1.2ref 2, which is odd", ["WP1.2ref 2"]),
        ("参见WP1.1的结果", ["WP1.1"]),
        ("WP3 WP1.9 WP1.1z WP100 xWP1 WP1.1a-SEM wp1", []),
        ("WP2 is this one", []),
        ("`WP1` $WP1$ $$\nWP1\n$$\n```\nWP1\n```\nWP1.2", ["WP1.2"]),
        ("WP1.1a/../x WP1.1\0 WP1.1" + "é" * 300, ["WP1.1a", "WP1.1"]),
    ],
)
async def test_only_whole_names_of_other_tiers_are_links(api, project, text, names):
    project["WP1.2ref 2"].setup_files()
    project["WP2"].description = text
    assert await links(api) == [("description", name, name) for name in names]


async def test_lists_and_nested_fields_are_read_but_not_private_ones(api, project):
    project["WP1.1a"].meta.update(api_key="WP2", made={"from": ["WP1.1b", 3, "WP10"]})
    assert await links(api, "WP1.1a") == [("made", "WP1.1b", "WP1.1b"), ("made", "WP10", "WP10")]


async def test_only_what_is_a_link_is_listed_at_its_other_end(api, project):
    project["WP2"].description = "Not `WP1.2` nor $WP1.2$"
    project["WP10"].description = "`code`, then WP1.2"
    while not (answer := await api.get("search/links", name="WP1.2"))["progress"]["isComplete"]:
        pass
    assert [(link["name"], link["pieces"]) for link in answer["links"]] == [("WP10", ["`code`, then ", "WP1.2", ""])]


async def test_a_link_follows_its_tier(api, project):
    project["WP2"].conclusion = "Better than WP1.1c"
    await links(api)
    token = api.token
    project["WP1.1c"].move("WP1.2a")
    assert await api.is_stale(token)
    assert await links(api) == [("conclusion", "WP1.1c", "WP1.2a")]
    project["WP1.2a"].trash()
    assert await links(api) == []


async def linking_to(api, name, route="search/links"):
    while not (answer := await api.get(route, name=name))["progress"]["isComplete"]:
        pass
    return [(link["name"], link["key"]) for link in answer["links"]]


@pytest.mark.parametrize("hours", [-5, 7])
@pytest.mark.parametrize(
    "write",
    [
        "project['WP2'].move('WP3').conclusion = {!r}",
        "project['WP3'].setup_files(meta={{'conclusion': {!r}}})",
    ],
)
async def test_a_name_means_the_tier_that_had_it_when_it_was_written(api, project, other_machine, hours, write):
    machine = other_machine(hours)
    machine.run(write.format("Repeats WP1.1c"))
    project["WP1.1c"].move("WP1.1k")
    machine.run("project['WP1.2'].conclusion = 'By its old name, WP1.1c'")
    project["WP1.1a"].move("WP1.1c")
    machine.run("project['WP10'].conclusion = 'The new WP1.1c'; project['WP3'].conclusion += ', warmer'")
    machine.run("project['WP11'].setup_files(meta={'conclusion': 'The new WP1.1c'})")
    meant = [(await links(api, name))[0][2] for name in ("WP3", "WP1.2", "WP10", "WP11")]
    assert meant == ["WP1.1k", "WP1.1k", "WP1.1c", "WP1.1c"]
    assert [name for name, _ in await linking_to(api, "WP1.1k")] == ["WP1.2", "WP3"]
    assert [name for name, _ in await linking_to(api, "WP1.1c")] == ["WP10", "WP11"]
    project["WP1.1k"].trash()
    assert await links(api, "WP3") == []


async def test_a_name_that_another_program_wrote_stays_with_its_tier(api, project):
    project["WP2"].meta_file.write_text('{"conclusion": "Repeats WP1.1c"}')
    project["WP1.1c"].move("WP1.1k")
    project["WP1.1c"].setup_files()
    assert await links(api) == [("conclusion", "WP1.1c", "WP1.1k")]


async def test_a_move_rewrites_mentions_only_if_asked_and_nothing_else(api, project):
    project["WP2"].meta_file.write_text('{"mix": {"WP1.1a": [1.10, "WP1.1a-XRD, `WP1.1a`, WP10"]}}')
    project["WP1.1b"].conclusion = "As WP1.1a, in WP1.1"
    assert await linking_to(api, "WP1.1", "move/links") == [("WP1.1b", "conclusion"), ("WP2", "mix")]
    await api.post("move", name="WP1.1", parent="WP1", id="4")
    assert project["WP1.4b"].conclusion == "As WP1.1a, in WP1.1"
    await api.post("move", name="WP1.4", parent="WP1", id="5", rewritesMentions=True)
    assert project["WP1.5b"].conclusion == "As WP1.5a, in WP1.5" == project["WP1.5b"].history()[0].new
    assert '{"WP1.1a": [1.10, "WP1.5a-XRD, `WP1.1a`, WP10"]}' in project["WP2"].meta_file.read_text()


async def test_a_link_is_the_same_after_an_undo_a_restore_and_in_a_copy(api, project):
    sample = project["WP1.1a"]
    sample.meta["batch"] = "WP1.1b"
    project["WP1.1b"].move("WP1.1k")
    project["WP1.1c"].move("WP1.1b")
    edit = await api.post("tiers/set", names=[sample.name], change={"key": "batch", "text": None})
    await api.post("tiers/undo", **edit)
    sample.meta["batch"] = "none"
    sample.history()[0].revert()
    assert await links(api, sample.name) == [("batch", "WP1.1b", "WP1.1k")]
    assert {"key": "batch", "text": '"WP1.1k"'} in (await api.get("mentions/renamed", name=sample.name))["fields"]
    for value in ("none", "WP1.1b"):
        sample.meta["batch"] = value
    assert await links(api, sample.name) == [("batch", "WP1.1b", "WP1.1b")]
