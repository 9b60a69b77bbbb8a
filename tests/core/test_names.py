import pytest
from hypothesis import given
from hypothesis import strategies as st

from tierlab import DEFAULT_TIERS, FolderTierBase, Home, NotebookTierBase, Project, Sample, WorkPackage, env
from tierlab.tree import names


@pytest.fixture
def plain(tmp_path):
    project = Project(DEFAULT_TIERS, tmp_path)
    project.setup_files()
    return project


@pytest.mark.parametrize(
    ("name", "identifiers"),
    [
        ("WP5", ("5",)),
        ("WP5.2", ("5", "2")),
        ("WP5.2c-ABC", ("5", "2", "c", "ABC")),
        ("WP5.2ref 2-UV-vis", ("5", "2", "ref 2", "UV-vis")),
        ("WP1x2", ()),
        ("WP", ()),
        ("xWP1", ()),
        ("WP1.1-XRD", ()),
        ("WP1.1a-", ()),
        ("", ()),
    ],
)
def test_parse_name(plain, name, identifiers):
    assert plain.parse_name(name) == identifiers


def test_names_parse_back_to_their_identifiers(plain):
    numbers = st.from_regex(r"[0-9]{1,4}", fullmatch=True)
    letters = st.characters(exclude_characters="-/\\:\0\n", codec="utf-8")
    sample = st.builds(str.__add__, st.characters(categories=["L"]), st.text(letters, max_size=6))
    dataset = st.text(letters, min_size=1, max_size=6).filter(lambda text: text not in (".", ".."))

    @given(st.tuples(numbers, numbers, sample, dataset), st.integers(1, 4))
    def check(identifiers, depth):
        tier = plain.get_tier(identifiers[:depth])
        assert plain.parse_name(tier.name) == identifiers[:depth]
        assert plain[tier.name] == tier

    check()


@pytest.mark.parametrize(
    "get",
    [
        lambda p: p["WP1x2"],
        lambda p: p["WP1"]["x"],
        lambda p: p["WP1"][1],
        lambda p: p["WP1.1"]["2b"],
        lambda p: p["WP1.1a-X"]["y"],
    ],
)
def test_a_non_name_is_a_value_error(plain, get):
    with pytest.raises(ValueError, match=r"\w"):
        get(plain)


def test_tiers_are_equal_by_project_and_identifiers(plain, tmp_path):
    other = Project(DEFAULT_TIERS, tmp_path / "other")
    assert {plain["WP1.1"], plain["WP1"]["1"], plain["WP1.1a"].parent} == {plain.get_tier(("1", "1"))}
    assert plain["WP1"] != other["WP1"]
    assert repr(plain["WP1.1a"]) == '<Sample "WP1.1a">'
    assert plain["Home"] == plain.home == plain["WP1"].parent
    assert plain.home.identifiers == ()


def test_env_binds(plain):
    assert plain.env("WP1") is env.o
    assert env.project is plain


def test_class_defaults():
    class Chapter(NotebookTierBase):
        pretty_type = "Chapter"

    assert (Chapter.short_type, Chapter.name_part_template, Chapter.name_part_regex) == (
        "chptr",
        "Chapter{}",
        r"Chapter(\d+)",
    )


def test_a_renamed_sample_class_keeps_its_meta_where_cassini_does():
    folders = [type("Film", (base,), {"pretty_type": "Film"}).meta_folder_name for base in (Sample, WorkPackage)]
    assert (Sample.meta_folder_name, folders) == (".smpls", [".flms", ".wps"])


def test_a_project_file_that_is_not_there_yet_means_its_folder(tmp_path):
    assert Project(DEFAULT_TIERS, tmp_path / "cas_project.py").project_folder == tmp_path


def test_a_template_assigned_after_the_project_was_made(plain):
    WorkPackage.name_part_template = "HR{}"
    assert plain.get_tier(("1", "5", "a")).name == "HR1.5a"
    assert plain.parse_name("WP1") == ()


@pytest.mark.parametrize(
    ("members", "says"),
    [
        ({}, "no pretty_type"),
        ({"pretty_type": "Run", "id_regex": r"\d+"}, "round brackets"),
        ({"pretty_type": "Run", "id_regex": r"(\d+"}, "not a regular expression"),
        ({"pretty_type": "Run", "id_regex": r"(\d*)"}, "empty identifier"),
        ({"pretty_type": "Run", "name_part_template": "Run"}, "needs one"),
        ({"pretty_type": "Run", "id_regex": r"(.+)"}, "also takes the part"),
    ],
)
def test_a_hierarchy_that_cannot_be_parsed_names_the_class(tmp_path, members, says):
    class Step(FolderTierBase):
        pretty_type = "Step"

    with pytest.raises(ValueError, match=f"Broken.*{says}"):
        Project([Home, type("Broken", (NotebookTierBase,), members), Step], tmp_path)


def test_natural_order():
    ordered = ["2", "10", "a", "a2", "a10", "b", "z", "aa", "ab", "ba", "aaa", "A", "ref 2", "ref 10", "XRD"]
    assert sorted(ordered[7:] + ordered[:7], key=names.natural_key) == ordered


@pytest.mark.parametrize(
    ("existing", "expected"),
    [("", "a"), ("a b d", "e"), ("a z", "aa"), ("z az", "ba"), ("a ref", "b"), ("A B", "C"), ("s01 s09", "s10")],
)
def test_next_sample_id(plain, existing, expected):
    for name in ("WP1", "WP1.1", *(f"WP1.1{one}" for one in existing.split())):
        plain[name].setup_files()
    assert plain["WP1.1"].next_id() == expected


def test_next_id_of_numbers_and_data_sets(project):
    assert project.home.next_id() == "11"
    assert project["WP2"].next_id() == "1"
    assert project["WP1.1c"].next_id() == "XRD"


def test_next_id_passes_over_a_stray_notebook(project):
    (project["WP1.1"] / "WP1.1d.ipynb").write_text("mine")
    assert project["WP1.1"].next_id() == "e"


def test_the_first_id_has_as_many_digits_as_it_must(plain):
    WorkPackage.id_regex = r"(\d{3})"
    assert plain.home.next_id() == "001"


def test_a_tier_that_has_been_named_follows_a_later_change_to_its_class(project):
    sample = project["WP1.1a"]
    assert (sample.name, sample.file.name) == ("WP1.1a", "WP1.1a.ipynb")
    WorkPackage.name_part_template = "HR{}"
    assert (sample.name, sample.file.parts[-3:]) == ("HR1.1a", ("HR1", "HR1.1", "HR1.1a.ipynb"))
