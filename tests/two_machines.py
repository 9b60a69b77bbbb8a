"""One project on two machines, with git or a sync client between them."""

import shutil
import subprocess
from contextlib import contextmanager
from unittest import mock

from tierlab.editing import mending
from tierlab.loader import load_project
from tierlab.storage import authors
from tierlab.tree.walk import walk

MARK = ".sync-conflict-20250302-101500-ABCDEFG"


def _files(folder):
    paths = (path for path in folder.rglob("*") if path.is_file() and "__pycache__" not in path.parts)
    return {path.relative_to(folder): path.read_bytes() for path in paths if not path.name.startswith("lock")}


class Synced:
    """As in Syncthing, a change wins over a deletion. Of two changes, Bob's becomes the copy."""

    def __init__(self, folder):
        self.project, self._other = load_project(folder), folder.with_name("bob")
        self.part()

    def part(self):
        shutil.rmtree(self._other, ignore_errors=True)
        shutil.copytree(self.project.project_folder, self._other)
        self._base = _files(self._other)

    @contextmanager
    def at(self, user):
        with mock.patch.object(authors, "login", lambda: user):
            yield self.project if user == "ada" else load_project(self._other)

    def meet(self, without=None):
        folder = self.project.project_folder
        ours, theirs = _files(folder), _files(self._other)
        for name in ours | theirs:
            base, own, other, path = self._base.get(name), ours.get(name), theirs.get(name), folder / name
            if other in (base, own) or (without and name.suffix == without):
                continue
            if other is not None:
                path.parent.mkdir(parents=True, exist_ok=True)
                (path if own in (base, None) else path.with_stem(path.stem + MARK)).write_bytes(other)
            elif own == base:
                path.unlink()

    def offers(self):
        return mending.offers_in(self.project, list(walk(self.project.home)))

    def accept(self, offer, *answers):
        return mending.accept(self.project, lambda: offer.tier, offer.is_like, answers)


class Cloned(Synced):
    def __init__(self, folder, style):
        self._style = style
        (folder / ".gitignore").write_text("__pycache__/\n")
        super().__init__(folder)

    def _git(self, folder, *arguments, check=True):
        settings = [
            "user.name=a",
            "user.email=a@example.org",
            "core.autocrlf=false",
            f"merge.conflictStyle={self._style}",
        ]
        command = ["git", *(word for one in settings for word in ("-c", one)), *map(str, arguments)]
        subprocess.run(command, cwd=folder, check=check, capture_output=True)

    def _commit(self, folder):
        self._git(folder, "add", "-A")
        self._git(folder, "commit", "--allow-empty", "-m", "Work")

    def part(self):
        self._git(self.project.project_folder, "init")
        self._commit(self.project.project_folder)
        self._other = self._other.with_name(self._other.name + "+")
        self._git(self._other.parent, "clone", self.project.project_folder, self._other)

    def meet(self):
        self._commit(self.project.project_folder)
        self._commit(self._other)
        self._git(self.project.project_folder, "pull", "--no-rebase", "--no-edit", self._other, check=False)
