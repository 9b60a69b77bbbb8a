async def test_a_project_is_created_and_opened(api, jp_root_dir):
    await api.post("project/create", path="new")
    state = await api.get("project")
    assert (state["project"]["path"], state["error"]) == ("new", None)
    assert (await api.get("children", name="Home"))["total"] == 0
    assert (jp_root_dir / "new" / "templates" / "Sample" / "Sample.tmplt.ipynb").is_file()


async def test_a_project_that_is_there_is_neither_replaced_nor_run(api, jp_root_dir):
    file = jp_root_dir / "theirs" / "cas_project.py"
    file.parent.mkdir()
    file.write_text(source := "open(__file__ + '.ran', 'w').close()")
    assert "already" in (await api.post("project/create", 409, path="theirs"))["message"]
    assert [(path, path.read_text()) for path in file.parent.iterdir()] == [(file, source)]
    assert (await api.get("project"))["project"]["path"] == "lab"


async def test_a_folder_outside_the_root_is_refused(api, jp_root_dir):
    await api.post("project/create", 422, path="../beside")
    assert not (jp_root_dir.parent / "beside").exists()
