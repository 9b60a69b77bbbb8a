import json

from tests.lab_project import write_tier

SAMPLES = "WorkPackages/WP1/WP1.1/.smpls"


def names(answer):
    return [row["name"] for row in answer["rows"]]


async def test_scopes(api):
    assert names(await api.get("table/rows", name="Home")) == ["WP1", "WP2", "WP10"]
    assert names(await api.get("table/rows", name="WP1", level=4)) == ["WP1.1a-XRD", "WP1.1b-XRD"]
    assert names(await api.get("table/rows", name="WP1.1a")) == ["WP1.1a-XRD"]
    assert names(await api.get("table/rows", name="WP1.1a-XRD")) == []
    assert names(await api.get("table/rows", name="WP1", query="warm")) == ["WP1.1", "WP1.1b"]
    assert names(await api.get("table/rows", name="WP1", query="warm", level=3)) == ["WP1.1b"]
    page = await api.get("table/rows", name="WP1.1", offset=1, limit=1)
    assert (page["total"], names(page)) == (3, ["WP1.1b"])
    assert "A value must follow" in (await api.get("table/rows", 422, name="WP1", query="coats >"))["message"]


async def test_a_row_has_stored_text_and_defaults(api):
    row = (await api.get("table/rows", name="WP1.1"))["rows"][0]
    fields = {field["key"]: field["text"] for field in row["fields"]}
    assert (fields["temperature"], fields["coats"], row["unset"]) == ("100.0", "1", ["coats"])
    assert (row["level"], row["started"], row["problems"]) == (3, "2025-03-01T10:00:00+01:00", [])


async def test_sorting_is_by_type_with_missing_values_last(api, project_folder):
    cells = {"d": 10, "e": 9.5, "f": "run 10", "g": "Run 9", "h": float("nan"), "i": "2025-01-01", "j": True}
    for sample, value in cells.items():
        write_tier(project_folder, f"WP1.1{sample}", {"x": value})

    async def order(**options):
        return "".join(name[-1] for name in names(await api.get("table/rows", name="WP1.1", **options)))

    assert await order(sort="x") == "edigfjabch"
    assert await order(sort="x", descending="true") == "jfgideabch"
    assert await order(sort="name", descending="true") == "jihgfedcba"


async def test_columns(api, project_folder, project):
    write_tier(project_folder, "WP1.1d", {"humidity": {"mean": 31.5, "log": {"every": "1h"}}, "oven": 4})
    project["WP1.1b"].add_highlight("Scan", [{"data": {"text/plain": "peak"}}])
    answer = await api.get("table/columns", name="WP1.1")
    columns = {one.pop("key"): one for one in answer["columns"]}
    assert list(columns)[3:6] == ["solvent", "temperature", "coats"]
    assert list(columns)[-4:] == ["oven", "humidity", "humidity.mean", "humidity.log.every"]
    assert columns["temperature"] == {
        "kind": "number",
        "unit": "°C",
        "count": 3,
        "differs": True,
        "nested": False,
        "readsAs": "number",
    }
    assert [key for key, one in columns.items() if not one["differs"]] == [
        "conclusion", "started", "coats", "sealed", "made_on"
    ]  # fmt: skip
    kinds = [columns[key]["kind"] for key in ("started", "sealed", "made_on", "dopants", "oven", "humidity")]
    assert kinds == ["date", "boolean", "date", "list", "mixed", "object"]
    assert columns["humidity.mean"]["nested"]
    assert (answer["total"], answer["highlightTitles"]) == (4, [{"title": "Scan", "count": 1}])


async def test_values(api):
    keys = json.dumps(["temperature", "dopants", "coats", "api_key"])
    assert await api.get("table/values", name="WP1.1", keys=keys, sort="temperature", descending="true") == {
        "total": 3,
        "names": ["WP1.1c", "WP1.1b", "WP1.1a"],
        "values": [[350, 200, 100], ["Al", None, None], [1, 1, 1], [None] * 3],
    }
    await api.get("table/values", 400, name="WP1.1", keys="temperature")


async def test_a_write_through_the_server_shows_in_the_next_answer(api):
    assert names(await api.get("table/rows", name="Home", query="coats = 3")) == []
    token = api.token
    await api.post("tier/update", name="WP1.1c", changes=[{"key": "coats", "text": "3"}])
    assert await api.is_stale(token)
    assert names(await api.get("table/rows", name="Home", query="coats = 3")) == ["WP1.1c"]


async def test_rows_on_a_page_are_checked_against_the_disk(api, project_folder):
    await api.get("table/rows", name="WP1.1", sort="temperature")
    token = api.token
    (project_folder / SAMPLES / "WP1.1a.json").write_text('{"temperature": 399}')
    (project_folder / SAMPLES / "WP1.1b.json").write_text('{"temperature": ')
    assert await api.is_stale(token)
    answer = await api.get("table/rows", name="WP1.1", sort="temperature")
    assert names(answer) == ["WP1.1c", "WP1.1a", "WP1.1b"]
    assert (answer["rows"][2]["fields"], answer["rows"][2]["problems"][0]["kind"]) == ([], "unreadable")


async def test_an_order_is_kept_while_rows_are_edited_renamed_and_trashed(api, project):
    async def ask(**more):
        answer = await api.get("table/rows", name="WP1.1", sort="temperature", query="temperature < 360", **more)
        return answer["order"], [row["name"][-1] for row in answer["rows"]], str(answer["rows"])

    order, ids, _ = await ask()
    project["WP1.1a"].temperature, project["WP1.1b"].temperature = 399, 355
    _, held, text = await ask(order=order)
    assert ids == held == ["a", "b", "c"] and "399" in text
    assert (await ask())[1] == (await ask(order="forgotten"))[1] == ["c", "b"]
    project["WP1.1a"].trash()
    assert (await ask(order=order))[1] == ["b", "c"]
    project["WP1.1c"].move("WP1.1a")
    project["WP1.1b"].move("WP1.1c")
    assert (await ask(order=order))[1] == ["c", "a"]
    project["WP1.1c"].move("WP1.2c")
    assert (await ask(order=order))[1] == ["a"]


async def test_the_table_and_new_child_agree_on_the_kind_of_a_field(api, project_folder):
    for sample, depth, lot in zip("abc", [395, 98, "n.d."], ["B7", "B8", 9], strict=True):
        write_tier(project_folder, f"WP1.2{sample}", {"depth": depth, "lot": lot})
    columns = {one["key"]: one["readsAs"] for one in (await api.get("table/columns", name="WP1.2"))["columns"]}
    assert [columns[key] for key in ("depth", "lot", "coats", "solvent")] == ["number", "text", "integer", "choice"]
    examples = (await api.get("child/draft", parent="WP1.2"))["siblingFields"]
    assert examples == [{"key": "depth", "text": "98"}, {"key": "lot", "text": '"B8"'}]
