"""Two tiers of one name, and copies whose names would do for a tier."""

import shutil
from datetime import UTC, datetime

import pytest

from tests.two_machines import Synced
from tierlab.admin.checkup import check
from tierlab.tree.belongings import ConflictCopies


@pytest.mark.parametrize("leaving", [0, 1])
def test_two_samples_that_were_given_one_name(pair, leaving):
    users = ["ada", "bob"]
    for day, user in enumerate(users, 1):
        with pair.at(user) as project:
            tier = project["WP1.1d"]
            tier.setup_files(meta={"description": user, "started": datetime(2025, 4, day, tzinfo=UTC)})
            tier.file.write_text(tier.file.read_text().replace("header()", f"header() # {user}"))
            if user == "bob":
                tier.add_highlight("Fit", [{"data": {"text/plain": "fit"}}])
                tier["XRD"].setup_files()
                (tier["XRD"] / "scan.csv").write_text("1,2")
    pair.meet()
    assert ["There are two of WP1.1d" in one.message for one in check(pair.project)[1] if one.is_problem] == [True]
    offer, merge = pair.offers()
    assert (offer.verb, merge.verb) == ("Give one the name WP1.1e", "They are one: merge")
    assert "It also keeps WP1.1d-XRD" in offer.steps[1]
    pair.accept(offer, *[leaving] * (2 if type(pair) is Synced else 1), 1 - leaving)
    for name, user in (("WP1.1e", users[leaving]), ("WP1.1d", users[1 - leaving])):
        tier = pair.project[name]
        assert (tier.description, bool(tier.get_highlights())) == (user, user == "bob")
        assert f"# {user}" in tier.file.read_text()
        assert f"env('{name}')" in tier.file.read_text()
    assert [one for one in check(pair.project)[1] if one.is_problem] == []


@pytest.mark.parametrize("mark", [" (1)", " 2", " copy"])
@pytest.mark.parametrize("roles", [["meta_file"], ["meta_file", "file"]])
def test_a_copy_with_a_name_that_would_do_for_a_sample(synced, mark, roles):
    tier = synced.project["WP1.1a"]
    for file in (getattr(tier, role) for role in roles):
        shutil.copy(file, file.with_stem(file.stem + mark))
    (offer,) = synced.offers()
    assert ("likely a sync client's copy of WP1.1a" in offer.cause, offer.is_sure) == (True, False)
    synced.accept(offer)
    assert [child.id for child in tier.parent] == ["a", "b", "c"]


def test_a_real_sample_of_such_a_name(synced):
    project = synced.project
    project["WP1.1a 2"].setup_files(meta={"coats": 2})
    project["WP1.1a 2"].add_highlight("Fit", [{"data": {"text/plain": "fit"}}])
    assert check(project)[1] == []
    project["WP1.1a"].trash()
    assert (project["WP1.1a 2"].coats, list(project["WP1.1a 2"].get_highlights())) == (2, ["Fit"])


def test_a_notebook_with_a_computers_name_is_a_copy_and_one_with_a_purpose_is_not(project):
    tier = project["WP1.1a"]
    copies = ["WP1.1a-DESKTOP-4F7K2Q1.ipynb", "WP1.1a-Ada's MacBook Pro.ipynb"]
    for name in (*copies, "WP1.1a-XRD.ipynb", "WP1.1a-analysis.ipynb"):
        shutil.copy(tier.file, tier.file.with_name(name))
    assert {path.name for path in ConflictCopies().of(tier)} == set(copies)
    assert {one.path.name for one in check(project)[1] if one.is_problem} == set(copies)
