import pytest

from tierlab import DEFAULT_TIERS, FolderTierBase, Home, NotebookTierBase, Project, WorkPackage
from tierlab.tree.walk import walk


def names(project):
    return [tier.name for tier in walk(project.home)]


def test_a_deep_mixed_hierarchy_with_a_notebook_root(tmp_path):
    kinds = [
        NotebookTierBase,
        FolderTierBase,
        NotebookTierBase,
        NotebookTierBase,
        FolderTierBase,
        FolderTierBase,
        NotebookTierBase,
    ]
    levels = [
        type(word, (kind,), {"pretty_type": word}) for word, kind in zip(("Thesis", *"BCDFGH"), kinds, strict=True)
    ]
    project = Project(levels, tmp_path)
    root = tier = project.setup_files()
    while tier.child_cls:
        tier = tier[tier.next_id()]
        tier.setup_files()
    root.description = tier.description = "set"
    assert names(project)[::3] == ["Thesis", "B1C1D1", "B1C1D1F1G1H1"]
    assert (root.file, root.meta_file, root.folder) == (
        tmp_path / "Thesis.ipynb",
        tmp_path / ".thsss/Thesis.json",
        tmp_path / "Bs",
    )
    assert (project["Thesis"].description, root.history()[0].new, len(tier.history())) == ("set", "set", 1)


def test_overridden_name_and_paths(tmp_path):
    class Run(NotebookTierBase):
        pretty_type = "Run"

        @property
        def name(self):
            return f"{self.id} of 2025"

        @property
        def file(self):
            return self.folder / "notes.ipynb"

    project = Project([Home, Run], tmp_path)
    project.setup_files()
    for number in ("12", "3"):
        project.home[number].setup_files()
    assert names(project) == ["Home", "3 of 2025", "12 of 2025"]
    assert project["12 of 2025"].file == tmp_path / "Runs/12 of 2025/notes.ipynb"
    assert project["12 of 2025"].file.is_file()


def test_gui_cls_can_be_assigned_late(tmp_path):
    class Gui:
        def __init__(self, tier):
            self.tier = tier

    package = Project(DEFAULT_TIERS, tmp_path)["WP1"]
    assert hasattr(package.gui, "header")
    WorkPackage.gui_cls = Gui
    assert (type(package.gui), package.gui.tier) == (Gui, package)
    assert package.gui is package.gui


@pytest.fixture
def shown(monkeypatch):
    bundles = []
    monkeypatch.setattr("IPython.display.display", lambda bundle, **options: bundles.append(bundle))
    monkeypatch.delenv("JPY_SESSION_NAME", raising=False)
    return bundles


def test_an_output_names_its_tier_only_if_it_is_not_the_notebooks_own(project, shown, monkeypatch):
    sample = project.env("WP1.1a")
    sample.gui.header()
    project["WP1.1b"].gui.meta_editor("purity")
    monkeypatch.setenv("JPY_SESSION_NAME", str(project["WP1.1c"].file))
    sample.gui.meta_editor(["oven", "coats"])
    payloads = [next(iter(bundle.values())) for bundle in shown]
    assert payloads == [{}, {"values": ["purity"], "tier": "WP1.1b"}, {"values": ["oven", "coats"], "tier": "WP1.1a"}]


def test_the_twins_show_fields_as_text_and_no_private_one(project, shown):
    sample = project.env("WP1.1a")
    sample.description = "<script>"
    sample.gui.header()
    sample.gui.meta_editor("api_key")
    assert "&lt;script&gt;" in shown[0]["text/html"]
    assert "temperature: 100.0" in shown[0]["text/plain"]
    assert "s3cret" not in repr(shown)
