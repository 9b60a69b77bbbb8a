import shutil

import pytest

from tests.two_machines import Cloned, Synced


@pytest.fixture
def synced(project_folder):
    return Synced(project_folder)


@pytest.fixture(params=["sync", "merge", "diff3"])
def pair(request, project_folder):
    """With a sync client, and with git in both styles of conflict marks."""
    if request.param != "sync" and not shutil.which("git"):
        pytest.skip("git is not installed")
    return Synced(project_folder) if request.param == "sync" else Cloned(project_folder, request.param)
