"""Moving and trashing in hierarchies of the user's own."""

import pytest

from tests.record.support import names, outputs, snapshot, sources
from tierlab.loader import load_project

INSIDE_OWN_FOLDER = """
class Run(NotebookTierBase):
    pretty_type = "Run"
    file = property(lambda self: self.folder / "notebook.ipynb")
    meta_file = property(lambda self: self.folder / "meta.json")
    highlights_file = property(lambda self: self.folder / "highlights.json")

    @classmethod
    def iter_siblings(cls, parent):
        ids = sorted(path.parent.name.rpartition(cls.pretty_type)[2] for path in parent.folder.glob("*/meta.json"))
        return (parent[one] for one in ids)

class Step(Run):
    pretty_type = "Step"

levels = [Run, Step]
"""
SIBLINGS_SHARE_A_FOLDER = """
class Run(NotebookTierBase):
    pretty_type = "Run"

class Step(NotebookTierBase):
    pretty_type = "Step"
    folder = property(lambda self: self.parent.folder / "data")

levels = [Run, Step]
"""
FOLDERS_OUTSIDE = """
class Run(NotebookTierBase):
    pretty_type = "Run"

class Step(NotebookTierBase):
    pretty_type = "Step"
    folder = property(lambda self: self.project.project_folder.parent / "raw" / self.name)

levels = [Run, Step]
"""
OWN_NAMES = """
class Run(NotebookTierBase):
    pretty_type = "Run"

class Step(NotebookTierBase):
    pretty_type = "Step"
    name = property(lambda self: f"step {self.id} of {self.parent.name}")

levels = [Run, Step]
"""
PLACES = ("1",), ("2",), ("1", "1"), ("1", "2")


@pytest.mark.parametrize("source", [INSIDE_OWN_FOLDER, SIBLINGS_SHARE_A_FOLDER, FOLDERS_OUTSIDE, OWN_NAMES])
def test_overridden_paths_are_followed(custom_project, tmp_path, source):
    project = custom_project(source, *PLACES)
    step = project.get_tier(("1", "1"))
    step.add_highlight("Fit", outputs("kept"))
    (step / "raw.txt").write_text("raw")
    before = snapshot(project.project_folder), snapshot(tmp_path / "raw")

    moved = project["Run1"].move("Run3")["1"]
    assert moved.get_highlights() == {"Fit": outputs("kept")} and (moved / "raw.txt").exists()
    assert f"env('{moved.name}')" in sources(moved.file)[0]
    moved.trash()
    assert len(names(project)) == 3
    project["Run3"].move("Run1")
    assert project.restore(moved.name) == step
    project["Run1"].trash()
    project.restore("Run1")
    assert (snapshot(project.project_folder), snapshot(tmp_path / "raw")) == before


def test_a_folder_that_siblings_share_stays(custom_project):
    project = custom_project(SIBLINGS_SHARE_A_FOLDER, *PLACES, ("1", "3"))
    (project["Run1Step2"] / "raw.txt").write_text("raw")
    project["Run1Step1"].trash()
    project["Run1Step3"].move("Run2Step1")
    assert (project["Run1Step2"] / "raw.txt").exists()


def test_the_book(cassini_sample):
    project = load_project(cassini_sample("book"))
    project["Part I, ch. 1 p2"].meta["draft"] = True
    project["Part I, ch. 1 p10"].trash()
    chapter = project["Part I, ch. 1"].move("Part IV, ch. 3")
    project["Part IV"].move("Part V")
    page = project.restore("Part I, ch. 1 p10")
    pages = ["Part V, ch. 3 p2", "Part V, ch. 3 p10"]
    assert names(project) == ["Part I", "Part I, ch. 12", "Part V", "Part V, ch. 3", *pages]
    assert (page.parent / "notes.txt").exists() and not chapter.exists()
    assert "env('Part V, ch. 3 p10')" in sources(page.file)[0]
    assert [change.key for change in project[pages[0]].history()] == ["draft"]
    assert (project["Part I"].next_id(), project.home.next_id()) == ("13", "VI")
