import json

import pytest


def change(key, text):
    return [{"key": key, "text": text}]


async def test_update_changes_only_the_named_field(api, project):
    await api.post("tier/update", name="WP1.1a", changes=change("temperature", "120") + change("oven", None))
    sample = project["WP1.1a"]
    assert (sample.temperature, sample.api_key, "oven" in sample.meta) == (120, "s3cret", False)


@pytest.mark.parametrize(
    ("key", "text", "says"),
    [
        ("temperature", "500", "less than or equal to 400"),
        ("temperature", '"120"', "valid number"),
        ("solvent", '"milk"', "'water'"),
        ("dopants", '["Al", 3]', "item 2"),
        ("api_key", '"stolen"', "private"),
        ("free", '1, "api_key": "injected"', "Extra data"),
        ("free", "", "Expecting value"),
    ],
)
async def test_a_refused_value_names_its_field_and_changes_nothing(api, project, key, text, says):
    before = project["WP1.1a"].meta_file.read_bytes()
    failure = await api.post("tier/update", 422, name="WP1.1a", changes=change("oven", '"C"') + change(key, text))
    assert [fault["key"] for fault in failure["faults"]] == [key]
    assert says in failure["message"]
    assert project["WP1.1a"].meta_file.read_bytes() == before


async def test_a_change_made_meanwhile_is_reported_and_kept(api, project):
    project["WP1.1a"].temperature = 150
    mine = {"name": "WP1.1a", "changes": change("temperature", "120"), "expected": change("temperature", "100.0")}
    assert (await api.post("tier/update", 409, **mine))["conflicts"] == change("temperature", "150.0")
    await api.post("tier/update", name="WP1.1a", changes=change("coats", "2"), expected=change("coats", None))
    assert (project["WP1.1a"].temperature, project["WP1.1a"].coats) == (150, 2)


async def test_private_values_never_leave_the_server(api, project):
    answers = [
        await api.get("tier", name="WP1.1a"),
        await api.get("children", name="WP1.1"),
        await api.get("child/draft", parent="WP1.1"),
    ]
    level = (await api.get("project"))["project"]["levels"][3]
    assert "s3cret" not in json.dumps(answers)
    assert "api_key" not in json.dumps([answers, level["fieldsSchema"]])
    assert json.loads(level["fieldsSchema"])["properties"]["temperature"]["x-unit"] == "°C"


async def test_deep_values_are_refused_quickly(api):
    failure = await api.post("tier/update", 413, name="WP1", changes=change("deep", "[" * 1_000_000))
    assert "64 levels" in failure["message"]
