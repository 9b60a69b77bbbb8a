"""Projects that Cassini wrote open here, and what we write opens in Cassini."""

import json
import subprocess
import sys

import pytest

from bench.projects import cassini_python
from tests.systems import UNDER_WINE
from tierlab.errors import ProjectLoadError
from tierlab.loader import load_project


def dump(python, shared, folder):
    command = [python, "-X", "utf8", shared / "tools" / "dump_project.py", folder]
    return json.loads(subprocess.run(command, check=True, stdout=subprocess.PIPE).stdout)


@pytest.mark.parametrize("name", ["solar", "book"])
def test_the_dump_is_what_cassini_gives(cassini_sample, shared, name):
    expected = json.loads((shared / "samples" / "projects" / f"{name}.expected.json").read_bytes())
    assert dump(sys.executable, shared, cassini_sample(name)) == expected


def test_roman_identifiers_count_on(cassini_sample):
    project = load_project(cassini_sample("book"))
    project["Part IX"].setup_files()
    project["Part V"].setup_files()
    assert ([part.id for part in project.home], project.home.next_id()) == (["I", "IV", "V", "IX"], "X")


def test_a_project_that_imports_cassini_is_told_how_to_move(cassini_sample):
    with pytest.raises(ProjectLoadError, match=r"line 6.*tierlab migrate"):
        load_project(cassini_sample("solar", migrated=False))


@pytest.mark.skipif(UNDER_WINE, reason="installing Cassini needs Node, which is not set up under Wine")
@pytest.mark.timeout(600)  # The first run installs Cassini.
def test_cassini_opens_a_project_that_we_changed(cassini_sample, shared):
    folder = cassini_sample("solar")
    project = load_project(folder)
    project["WP1.1e"].setup_files(meta={"solvent": "GBL", "temperature": 120, "description": "Énième"})
    project["WP1.1e"].add_highlight("Note", [{"data": {"text/markdown": "## Note"}, "metadata": {}}])
    project["WP1.1e-PL"].setup_files()
    project["WP1.2ref 2"].efficiency = 9.5
    project["WP1.1a"].move("WP1.2a")
    project["WP1.1c"].trash()
    ours = dump(sys.executable, shared, folder)
    source = folder / "cas_project.py"
    source.write_text(source.read_text().replace("tierlab", "cassini"))
    assert dump(cassini_python(), shared, folder) == ours
    assert ours["WP1.1e"]["meta"]["temperature"] == 120
