"""Carrying an edit over in hierarchies of the user's own."""

import pytest

from tests.record.test_hierarchies import INSIDE_OWN_FOLDER, OWN_NAMES, PLACES, SIBLINGS_SHARE_A_FOLDER
from tests.two_machines import Synced


@pytest.mark.parametrize(
    "source", [INSIDE_OWN_FOLDER, SIBLINGS_SHARE_A_FOLDER, OWN_NAMES], ids=["in", "share", "names"]
)
def test_overridden_paths_are_followed(custom_project, source):
    pair = Synced(custom_project(source, *PLACES).project_folder)
    pair.project.get_tier(["1"]).move(pair.project.get_tier(["7"]).name)
    assert pair.offers() == []
    with pair.at("bob") as project:
        project.get_tier(["1", "2"]).meta["mass"] = 2
        project.get_tier(["1", "3"]).setup_files()
    pair.meet()
    moved = pair.accept(*pair.offers())
    assert ([child.id for child in moved], moved["2"].meta["mass"], pair.offers()) == (["1", "2", "3"], 2, [])
