"""Names in another case, or with their accents in another form."""

import os
import unicodedata

import pytest

from tierlab.tree import spelling

COMPOSED, DECOMPOSED = (unicodedata.normalize(form, "é") for form in ("NFC", "NFD"))


@pytest.fixture
def caseless(project):
    if not (project.project_folder / "CAS_PROJECT.PY").exists():
        pytest.skip("this drive tells the cases apart")
    return project


def test_another_case_gives_the_tier_as_it_is_spelt_on_disk(caseless):
    caseless["WP1.1e"].setup_files()
    caseless["WP1.1e-Raman"].setup_files()
    assert caseless["WP1.1E"] == caseless["WP1.1"]["E"] == caseless["WP1.1e"]
    assert caseless["WP1.1E-RAMAN"].name == "WP1.1e-Raman"
    assert (caseless["WP1.1E-NMR"].name, caseless["WP1.1F"].name) == ("WP1.1e-NMR", "WP1.1F")

    held = caseless["WP1.1e"]
    caseless["WP1.1E"].move("WP1.1f")
    with pytest.raises(FileNotFoundError, match=r"has moved to WP1\.1f"):
        held.description = "Too late"
    caseless["WP1.1F"].trash()
    assert [data.name for data in caseless.restore("WP1.1f")] == ["WP1.1f-Raman"]


def test_a_move_can_change_only_the_case(caseless):
    assert caseless["WP1.1a"].move("WP1.1A").name == caseless["WP1.1a"].name == "WP1.1A"


@pytest.mark.parametrize(("stored", "typed"), [(COMPOSED, DECOMPOSED), (DECOMPOSED, COMPOSED)], ids=["NFC", "NFD"])
def test_an_accent_in_another_form_gives_the_tier_as_it_is_spelt_on_disk(project, monkeypatch, stored, typed):
    monkeypatch.setattr(spelling, "IS_LOOSE", True)
    project[f"WP1.1{stored}"].setup_files()
    project[f"WP1.1{stored}-d{stored}p"].setup_files()
    assert project[f"WP1.1{typed}-d{typed}p"].name == f"WP1.1{stored}-d{stored}p"
    assert project[f"WP1.1{typed}"].move(f"WP1.1{typed}").name == f"WP1.1{typed}"
    assert project[f"WP1.1{stored}"].name == f"WP1.1{typed}"


@pytest.mark.parametrize("is_loose", [False, True])
def test_a_loop_of_look_ups_lists_the_samples_at_most_once(project, monkeypatch, is_loose):
    folder, listed, listdir = project["WP1.1a"].meta_file.parent, [], os.listdir
    project["WP1.1c"].move("WP1.1d")
    monkeypatch.setattr(spelling, "IS_LOOSE", is_loose)
    monkeypatch.setattr(os, "listdir", lambda path: listed.append(path) or listdir(path))
    assert [project[f"WP1.1{one}"].id for one in "abdxy"] == list("abdxy")
    assert listed.count(folder) == is_loose
