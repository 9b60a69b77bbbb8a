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
