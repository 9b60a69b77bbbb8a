import pytest

from tierlab.admin.checkup import check
from tierlab.editing import create, mending
from tierlab.errors import TierlabError

OUTPUTS = [{"data": {"text/plain": "fit"}}]


def problems(pair):
    return [one.message for one in check(pair.project)[1] if one.is_problem]


def names(tier):
    return [child.name for child in tier]


def test_an_edit_follows_a_sample_that_was_moved(synced):
    with synced.at("ada") as project:
        project["WP1.1a"].move("WP1.2a")
    with synced.at("bob") as project:
        project["WP1.1a"].temperature = 175
        project["WP1.1a"].add_highlight("Fit", OUTPUTS)
        (project["WP1.1a-XRD"] / "scan.csv").write_text("again")
        project["WP1.1a-SEM"].setup_files()
        (project["WP1.1a-SEM"] / "top.png").write_text("picture")
    synced.meet()
    project, (offer,) = synced.project, synced.offers()
    for name in ("WP1.1a", "WP1.2a", "WP1.1"):
        assert [offer.is_like(one) for one in mending.offers_for(project[name])] == [True]
    assert ["carry over to WP1.2a" in one for one in problems(synced)] == [True]
    tier = synced.accept(offer)
    assert (tier.name, tier.temperature, list(tier.get_highlights())) == ("WP1.2a", 175, ["Fit"])
    assert [(one.user, one.key) for one in tier.history()] == [("bob", "Fit"), ("bob", "temperature")]
    assert sorted(file.read_text()[:5] for file in tier["XRD"].folder.iterdir()) == ["again", "angle"]
    assert (tier["SEM"] / "top.png").exists()
    assert (names(project["WP1.1"]), synced.offers()) == (["WP1.1b", "WP1.1c"], [])


def test_a_key_that_both_changed_is_asked_about_at_the_new_name(synced):
    with synced.at("ada") as project:
        project["WP1.1c"].move("WP1.2a").temperature = 150
    with synced.at("bob") as project:
        project["WP1.1c"].meta.update(temperature=175.0, coats=2)
    synced.meet()
    synced.accept(*synced.offers())
    (offer,) = synced.offers()
    tier = synced.accept(offer, 1)
    assert (tier.name, tier.temperature, tier.coats, problems(synced)) == ("WP1.2a", 175, 2, [])


@pytest.mark.parametrize("is_taken", [False, True])
def test_a_new_child_follows_its_parent(pair, is_taken):
    with pair.at("ada") as project:
        moved = project["WP1.1"].move("WP2.1")
        if is_taken:
            moved["d"].setup_files(meta={"description": "Ada's"})
    with pair.at("bob") as project:
        project["WP1.1d"].setup_files(meta={"description": "Bob's"})
        (project["WP1.1"] / "notes.txt").write_text("mine")
    pair.meet()
    pair.accept(*pair.offers())
    child = list(pair.project["WP2.1"])[-1]
    assert (child.id, child.description) == ("e" if is_taken else "d", "Bob's")
    assert f"env('{child.name}')" in child.file.read_text()
    assert (pair.project["WP2.1"] / "notes.txt").exists()
    assert not (pair.project["WP1"] / "WP1.1").exists()
    assert problems(pair) == []


@pytest.mark.parametrize("trashed", ["WP1.1a", "WP1.1"])
@pytest.mark.parametrize("stays_trashed", [0, 1])
def test_an_edit_to_what_was_trashed(synced, trashed, stays_trashed):
    with synced.at("ada") as project:
        project[trashed].trash()
    with synced.at("bob") as project:
        project["WP1.1a"].temperature = 175
        (project["WP1.1a-XRD"] / "second.csv").write_text("1,2")
    synced.meet()
    project = synced.project
    (offer,) = mending.offers_for(project[trashed].parent)
    synced.accept(offer, stays_trashed)
    assert (project[trashed].exists(), problems(synced)) == (not stays_trashed, [])
    if stays_trashed:
        project.restore(trashed)
    tier = project["WP1.1a"]
    assert (tier.temperature, len(list(tier["XRD"])), len(list(tier.history()))) == (175, 2, 1)
    assert "env('WP1.1a')" in tier.file.read_text()
    assert (next(create.free_ids(project["WP1.1"])), next(create.free_ids(project["WP1"]))) == ("d", "3")


def test_a_notebook_under_the_old_name_is_put_beside_the_new(synced):
    synced.project["WP1.1c"].move("WP1.2a")
    with synced.at("bob") as project:
        file = project["WP1.1c"].file
        file.write_text(file.read_text().replace("header()", "header() # Bob"))
    synced.meet()
    (offer,) = synced.offers()
    assert not offer.is_sure
    tier = synced.accept(offer)
    (copy,) = tier.file.parent.glob("WP1.2a (*.ipynb")
    assert ("# Bob" in copy.read_text(), "WP1.1c" in copy.read_text()) == (True, False)
    assert ["Compare the two" in one for one in problems(synced)] == [True]


def test_a_new_tier_of_the_old_name_is_no_ghost(synced):
    project = synced.project
    started = project["WP1.1a"].started
    project["WP1.1a"].move("WP1.2a")
    project["WP1.1a"].setup_files(meta={"started": started})
    project["WP1.1a"].coats = 2
    project["WP1.1b-XRD"].move("WP1.1c-XRD")
    project["WP1.1b-XRD"].setup_files()
    (project["WP1.1b-XRD"] / "scan.csv").write_text("1,2")
    assert synced.offers() == []


def test_an_edit_to_a_tier_whose_name_has_passed_to_another(synced):
    with synced.at("ada") as project:
        project["WP1.1c"].move("WP1.2a")
        project["WP1.1c"].setup_files(meta={"description": "New"})
    with synced.at("bob") as project:
        project["WP1.1c"].coats = 2
    synced.meet()
    synced.accept(synced.offers()[0])
    (offer,) = synced.offers()
    assert synced.accept(offer, *[1] * len(offer.questions)).coats == 2
    assert (synced.project["WP1.1c"].description, synced.project["WP1.1c"].coats) == ("New", 1)


def test_data_that_arrives_for_a_sample_which_has_moved(synced):
    project = synced.project
    project["WP1.1a"].move("WP1.2a")
    (project["WP1.1"] / "XRD/a").mkdir()
    (project["WP1.1"] / "XRD/a/.DS_Store").write_text("")
    assert synced.offers() == []
    (project["WP1.1"] / "XRD/a/late.csv").write_text("1,2")
    assert (synced.accept(*mending.offers_for(project["WP1.1"]))["XRD"] / "late.csv").exists()


def test_a_restore_that_cannot_be_finished_says_what_the_tier_is_called(synced):
    synced.project["WP1.1c"].trash()
    with synced.at("bob") as project:
        project["WP1.1c"].coats = 2
    synced.meet()
    (synced.project.extras.folder / "merged").write_text("in the way")
    with pytest.raises(TierlabError, match=r"is called WP1\.1c_restored for now"):
        synced.accept(*synced.offers(), 0)
    (synced.project.extras.folder / "merged").unlink()
    assert synced.accept(*synced.offers()).coats == 2
