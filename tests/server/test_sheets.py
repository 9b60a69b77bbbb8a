import base64
import io

import openpyxl


async def upload(api, text):
    answer = await api.post("sheet/upload", filename="plan.csv", content=base64.b64encode(text.encode()).decode())
    return {"upload": answer["upload"], "parent": "WP1.1"}


async def test_preview_mend_import_and_undo(api, project):
    sheet = await upload(api, "id,temperature\na,100\nb,210\nd,hot\ne,30")
    preview = await api.post("sheet/preview", **sheet, shown="problem", offset=50)
    assert preview["fingerprint"] is None
    assert preview["counts"] == {"all": 4, "create": 1, "change": 1, "leave": 1, "skip": 0, "problem": 1}
    assert [row["cells"][1]["problem"] for row in preview["rows"]] == ["'hot' is not a number in °C."]

    sheet["options"] = {"mended": [{"row": 4, "column": 2, "text": "300"}], "skipRows": [5]}
    preview = await api.post("sheet/preview", **sheet, offset=1, limit=1)
    assert preview["rows"][0]["cells"][1] == {"text": "210", "old": "200.0", "new": "210.0", "problem": None}

    project["WP1.1b"].temperature = 205.0
    await api.post("sheet/import", 409, **sheet, fingerprint=preview["fingerprint"])
    assert not project["WP1.1d"].exists()

    preview = await api.post("sheet/preview", **sheet)
    done = await api.post("sheet/import", **sheet, fingerprint=preview["fingerprint"])
    assert [child.temperature for child in project["WP1.1"]] == [100, 210, 350, 300]
    assert await api.post("sheet/undo", record=done["record"]) == {"trashed": 1, "restored": 1, "kept": []}
    assert "undone already" in (await api.post("sheet/undo", 422, record=done["record"]))["message"]

    await api.post("sheet/discard", upload=sheet["upload"])
    await api.post("sheet/preview", 404, **sheet)


async def test_private_fields_stay_on_the_server(api, project):
    preview = await api.post("sheet/preview", **await upload(api, "id,API key\na,s3cre7"))
    assert "api_key is private" in preview["problems"][0]["message"]
    assert "s3cret" not in str(preview)
    content = await api.post("sheet/export", name="WP1.1", format="csv", columns=["api_key", "oven"])
    assert content.decode("utf-8-sig").split() == ["name,oven", "WP1.1a,B", "WP1.1b,B", "WP1.1c,"]
    report = await api.post("report", name="WP1.1a")
    assert b"Fired cool" in report and b"s3cret" not in report


async def test_export_keeps_a_field_called_name(api, project):
    project["WP1.1a"].meta["name"] = "Ada"
    content = await api.post("sheet/export", name="WP1.1", format="csv", columns=["coats", "name"])
    assert content.decode("utf-8-sig").splitlines()[:3] == ["name,coats,name (field)", "WP1.1a,1,Ada", "WP1.1b,1,"]


async def test_export_is_the_table_as_shown(api):
    scope = {"name": "WP1", "level": 3, "query": "solvent = DMF", "sort": "temperature", "descending": True}
    content = await api.post("sheet/export", **scope, format="xlsx", columns=["name", "temperature", "coats"])
    assert list(openpyxl.load_workbook(io.BytesIO(content)).active.values) == [
        ("name", "temperature (°C)", "coats"),
        ("WP1.1c", 350, 1),
        ("WP1.1b", 200, 1),
    ]
