"""Windows allows 259 characters in a path, unless long paths are switched on."""

import pytest

from tests.record.support import snapshot
from tierlab.editing import trash
from tierlab.errors import LimitError
from tierlab.storage import longpaths


@pytest.fixture
def limited(project, monkeypatch):
    """Gives a sample whose meta file only just fits."""
    sample = project["WP1.1" + "x" * 40]
    sample.setup_files()
    monkeypatch.setattr(longpaths, "limit", lambda: len(str(sample.meta_file)))
    return sample


def test_what_could_not_be_found_again_is_refused_first(project, project_folder, limited):
    before = snapshot(project_folder, extras=True)
    for act in (project["WP1"].trash, lambda: limited.move(limited.name + "x")):
        with pytest.raises(LimitError, match=r"xx\.json would get a path of \d+ characters.*long paths"):
            act()
    assert snapshot(project_folder, extras=True) == before


def test_deep_data_is_trashed_restored_and_deleted(project, limited):
    deep = project["WP1.1a-XRD"] / ("d" * 70)
    deep.write_text("counts")
    project["WP1.1a"].trash()
    project.restore("WP1.1a")
    assert deep.read_text() == "counts"
    trash.empty(project, trash.trash([project["WP1.1a"]]))
    assert not list(project.extras.trash.iterdir())
