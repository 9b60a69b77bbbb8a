"""Names that pass from one tier to another, and a tier that gets two."""

import shutil
from datetime import UTC, datetime

import pytest

from tests.two_machines import Cloned, Synced
from tierlab.admin.checkup import check
from tierlab.editing import mending


def prepare(pair, days=(1, 2)):
    """The lines that are alike lie between lines that differ, so git takes some from each sample."""
    with pair.at("ada") as project:
        for name, day in zip("de", days, strict=True):
            meta = {"started": datetime(2025, 4, day, tzinfo=UTC), "description": name}
            project[f"WP1.1{name}"].setup_files(meta=meta | dict.fromkeys("pqrst", 0) | {"mass": name})
            project[f"WP1.1{name}"].meta["run"] = name
    pair.part()


def swap(pair):
    with pair.at("ada") as project:
        project["WP1.1d"].move("WP1.1z")
        project["WP1.1e"].move("WP1.1d")
        project["WP1.1z"].move("WP1.1e")


def fields(pair, name):
    meta = pair.project[name].meta
    return [meta.get(key) for key in ("description", "mass", "run", "r", "y")]


def history(pair, name):
    return sorted((one.user, one.key, one.new) for one in pair.project[name].history())


def problems(pair):
    return [one.message for one in check(pair.project)[1] if one.is_problem]


def mend(pair):
    while offers := pair.offers():
        assert offers[0].questions == []
        pair.accept(offers[0])


def test_an_edit_follows_a_sample_that_was_swapped(pair):
    prepare(pair)
    swap(pair)
    with pair.at("bob") as project:
        project["WP1.1d"].meta.update(r=1, y=1)
        project["WP1.1d"].meta["y"] = 2
    pair.meet()
    assert [offer.verb for offer in pair.offers()] == ["Carry over to WP1.1e"]
    mend(pair)
    assert (fields(pair, "WP1.1d"), fields(pair, "WP1.1e")) == (["e", "e", "e", 0, None], ["d", "d", "d", 1, 2])
    assert history(pair, "WP1.1d") == [("ada", "run", "e")]
    assert history(pair, "WP1.1e") == [("ada", "run", "d"), ("bob", "r", 1), ("bob", "y", 1), ("bob", "y", 2)]
    pair.part()
    assert problems(pair) == []


@pytest.mark.parametrize("stops_elsewhere", [False, True])
def test_an_edit_in_which_git_sees_no_conflict(pair, stops_elsewhere):
    prepare(pair)
    with pair.at("bob") as project:
        project["WP1.1d"].meta["r"] = 1
    swap(pair)
    for user in ("ada", "bob") * stops_elsewhere:
        with pair.at(user) as project:
            (project.project_folder / "notes.txt").write_text(user)
    pair.meet()
    mend(pair)
    assert (fields(pair, "WP1.1d"), fields(pair, "WP1.1e")) == (["e", "e", "e", 0, None], ["d", "d", "d", 1, None])
    pair.part()
    assert pair.offers() == []


def test_an_edit_follows_a_sample_whose_name_was_given_to_a_new_one(pair):
    prepare(pair)
    with pair.at("ada") as project:
        project["WP1.1d"].move("WP1.1x")
        project["WP1.1d"].setup_files(meta={"description": "new"})
    with pair.at("bob") as project:
        project["WP1.1d"].meta["y"] = 2
    pair.meet()
    mend(pair)
    assert (fields(pair, "WP1.1d"), fields(pair, "WP1.1x")) == (["new", *[None] * 4], ["d", "d", "d", 0, 2])
    assert (history(pair, "WP1.1d"), history(pair, "WP1.1x")) == ([], [("ada", "run", "d"), ("bob", "y", 2)])


def test_which_is_which_is_asked_if_both_swapped_samples_were_edited(pair):
    prepare(pair)
    swap(pair)
    with pair.at("bob") as project:
        for name in "de":
            project[f"WP1.1{name}"].meta["y"] = name
    pair.meet()
    offer = pair.offers()[0]
    pair.accept(offer, [option.label for option in offer.questions[0].options].index('"d"'))
    pair.accept(*(one for one in pair.offers() if one.verb == "Carry over to WP1.1d"))
    mend(pair)
    assert (fields(pair, "WP1.1d"), fields(pair, "WP1.1e")) == (["e", "e", "e", 0, "e"], ["d", "d", "d", 0, "d"])
    pair.part()
    assert pair.offers() == []


@pytest.mark.parametrize("doubt", ["same start", "marks were added", "highlights"])
def test_versions_that_may_be_of_two_samples_are_not_merged(pair, doubt):
    if doubt == "marks were added" and type(pair) is Synced:
        pytest.skip("only git leaves marks")
    prepare(pair, (1, 1) if doubt == "same start" else (1, 2))
    swap(pair)
    for user in ("ada", "bob"):
        with pair.at(user) as project:
            if doubt == "highlights":
                project["WP1.1d"].add_highlight("Fit", [{"data": {"text/plain": user}}])
            elif user == "bob":
                project["WP1.1d"].meta["y"] = 2
    pair.meet()
    if doubt == "marks were added":
        pair.part()
    assert [offer.act for offer in pair.offers()] == [None]
    assert ["which is now WP1.1e" in one and "--mend" not in one for one in problems(pair)] == [True]


@pytest.mark.parametrize("days", [(1, 1), (1, 2)])
def test_edits_after_a_swap_that_both_had_seen_are_merged(pair, days):
    prepare(pair, days)
    swap(pair)
    pair.part()
    for user, key in (("ada", "x"), ("bob", "y")):
        with pair.at(user) as project:
            project["WP1.1d"].meta[key] = 2
    pair.meet()
    mend(pair)
    assert (fields(pair, "WP1.1d"), pair.project["WP1.1d"].meta["x"]) == (["e", "e", "e", 0, 2], 2)


def test_a_sample_that_was_given_two_names(pair):
    prepare(pair)
    for user, name in (("ada", "x"), ("bob", "y")):
        with pair.at(user) as project:
            project["WP1.1d"].move(f"WP1.1{name}").meta[name] = 1
    pair.meet()
    assert sum("so it is there twice" in one for one in problems(pair)) == 2
    assert [offer.verb for offer in pair.offers() if offer.act] == ["Merge"] * 2 * (type(pair) is Cloned)
    pair.project["WP1.1y"].trash()
    assert not any("twice" in one for one in problems(pair))


def test_two_samples_that_left_one_name_in_turn_are_two(project):
    project["WP1.1a"].move("WP1.1x")
    project["WP1.1a"].setup_files()
    assert mending.offers_for(project["WP1.1a"].move("WP1.1y")) == []


def test_a_move_whose_deletions_are_late_makes_no_copies(synced, project_folder, tmp_path):
    synced.project["WP1.1a"].coats = 2
    shutil.copytree(project_folder, tmp_path / "before")
    synced.project["WP1.1a"].move("WP1.1x")
    shutil.copytree(tmp_path / "before", project_folder, dirs_exist_ok=True)
    tier = synced.accept(*synced.offers())
    assert (tier.coats, len(list(tier["XRD"])), list(project_folder.rglob("*conflict*"))) == (2, 1, [])
    assert (synced.project["WP1.1a"].exists(), problems(synced)) == (False, [])


def test_highlights_from_after_a_swap_are_merged(pair):
    prepare(pair)
    swap(pair)
    pair.meet()
    pair.part()
    for user in ("ada", "bob"):
        with pair.at(user) as project:
            project["WP1.1d"].add_highlight(user, [{"data": {"text/plain": user}}])
    pair.meet()
    mend(pair)
    assert set(pair.project["WP1.1d"].get_highlights()) == {"ada", "bob"}
