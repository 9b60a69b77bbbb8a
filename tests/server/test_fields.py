async def test_update_changes_only_the_named_field(api, project):
    await api.post("tier/update", name="WP1.1a", changes=[{"key": "temperature", "text": "120"}])
    assert project["WP1.1a"].temperature == 120
    assert project["WP1.1a"].api_key == "s3cret"
