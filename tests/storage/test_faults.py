"""Each file operation of each kind of write is failed in turn, as SQLite tests itself."""

import builtins
import errno
import io
import os
import re
import shutil
from contextlib import contextmanager
from itertools import count

import pytest

from tierlab import DEFAULT_TIERS, Project
from tierlab.cache import JsonCacher, Record, stage
from tierlab.errors import TierlabError
from tierlab.storage import files, locks

CALLS = "stat lstat listdir scandir mkdir rmdir unlink replace rename open chmod truncate utime".split()  # noqa: SIM905
PLOT = [{"data": {"text/plain": "plot"}}]
WRITES = {
    "set": lambda project: project["WP1.1a"].meta.update(mass=2),
    "highlight": lambda project: project["WP1.1a"].add_highlight("Old", [{"data": {"text/plain": "new"}}]),
    "create": lambda project: project["WP1.2"].setup_files(meta={"description": "As WP1.1"}),
    "import": lambda project: project["WP1.1"].import_sheet(io.StringIO("id,mass\na,3\nq,4")),
    "move": lambda project: project["WP1.1a"].move("WP1.1z"),
    "trash": lambda project: project["WP1.1a"].trash(),
    "restore": lambda project: project.restore("WP1.1b"),
    "undo": lambda project: project["WP1.1"].undo_import(),
}


@stage(outputs=["one"], cachers=[JsonCacher])
def one(record):
    return 1


class Drive:
    """Fails the operation with a given number under the folder: once, or from then on."""

    def __init__(self, folder, monkeypatch):
        self.folder, self.failing, self.done = str(folder), range(0), 0
        for name in CALLS:
            monkeypatch.setattr(os, name, self.guarded(getattr(os, name)))
        for module in (io, builtins):
            monkeypatch.setattr(module, "open", self.guarded(self.opener(io.open if module is io else open)))
        monkeypatch.setattr(os, "fsync", lambda _: self.operate(self.folder))
        monkeypatch.setattr(files, "_RETRY_DELAYS", (0,))
        monkeypatch.setattr(locks, "_SIGNED_WITHIN", 0.01)
        self.code = 0

    def operate(self, path):
        if self.code and isinstance(path, str | os.PathLike) and os.fspath(path).startswith(self.folder):
            self.done += 1
            if self.done - 1 in self.failing:
                raise OSError(self.code, os.strerror(self.code), os.fspath(path))

    def guarded(self, function):
        def call(path=".", *arguments, **options):
            self.operate(path)
            return function(path, *arguments, **options)

        return call

    def opener(self, real_open):
        drive = self

        class Stream(io.FileIO):
            def readall(self):
                drive.operate(self.name)
                return super().readall()

            def write(self, data):
                drive.operate(self.name)
                return super().write(data)

        def open_(path, mode="r", *arguments, **options):
            is_ours = self.code and "b" in mode and str(path).startswith(self.folder)
            return Stream(path, mode.replace("b", "")) if is_ours else real_open(path, mode, *arguments, **options)

        return open_

    @contextmanager
    def failing_at(self, number, code, for_good):
        self.done, self.code, self.failing = 0, code, range(number, 10**9 if for_good else number + 1)
        try:
            yield
        finally:
            self.code = 0


def state(folder):
    """All that a user could miss, with times and random names evened out."""
    found = {}
    for place, folders, names in os.walk(folder):
        name = os.path.relpath(place, folder).replace(os.sep, "/")
        if name == ".tierlab":
            folders[:], names = {*folders} - {"undone", "highlights"}, []
        if not name.startswith((".tierlab", "cache")):
            found[name] = None
        for file in names:
            # What is left of a plan or an entry that is over is only clutter.
            if name.startswith(".tierlab/journal") and file != "plan.json":
                continue
            if file != "restored.json" and not file.endswith((".undone", files.TEMPORARY_SUFFIX)):
                with open(os.path.join(place, file), "rb") as stream:  # noqa: PTH118, PTH123
                    content = stream.read().decode()
                content = re.sub(r'\d{4}-[-\dT:.+]{20,}|"[0-9a-f-]{8,}"|\d{19}', "", content)
                found[re.sub(r"\d{19}(-[0-9a-f]{6})?", "", f"{name}/{file}"), content] = None
    return found.keys()


@pytest.fixture
def original(tmp_path):
    folder = tmp_path / "original"
    folder.mkdir()
    (folder / "cas_project.py").touch()
    project = Project(DEFAULT_TIERS, folder)
    project.setup_files()
    for name in ("WP1", "WP1.1", "WP1.1a", "WP1.1a-XRD", "WP1.1b"):
        project[name].setup_files()
    (project["WP1.1a-XRD"] / "scan.csv").write_text("1,2")
    for name in ("WP1.1a", "WP1.1b"):
        project[name].meta.update(mass=1, oven="B")
        one(Record(project[name]))
    for title in ("Old", "Other"):
        project["WP1.1a"].add_highlight(title, PLOT)
    project["WP1.1b"].trash()
    project["WP1.1"].import_sheet(io.StringIO("id,oven\na,C\nc,D"))
    return folder


@pytest.mark.parametrize("for_good", [False, True], ids=["once", "from then on"])
@pytest.mark.parametrize("kind", WRITES)
def test_the_project_is_as_before_or_as_after_and_the_caller_is_told_which(
    original, tmp_path, monkeypatch, kind, for_good
):
    folder = tmp_path / "project"

    def fresh():
        shutil.rmtree(folder, ignore_errors=True)
        return Project(DEFAULT_TIERS, shutil.copytree(original, folder))

    drive, old = Drive(folder, monkeypatch), state(original)
    WRITES[kind](fresh())
    new, project, wrong = state(folder), fresh(), []
    assert new != old
    for number in count():
        for code in (errno.ENOENT, errno.EIO, errno.EACCES, errno.ENOSPC):
            error = None
            with drive.failing_at(number, code, for_good):
                try:
                    WRITES[kind](project)
                except (OSError, TierlabError) as caught:
                    error = caught
            has_failed = drive.done > number
            project["WP1"]  # The first look at any tier finishes the clearing up.
            now = state(folder)
            if now != (old if error else new):
                wrong.append((number, errno.errorcode[code], error, [key[0] for key in now ^ (old if error else new)]))
            if now != old:
                project = fresh()
            with project.extras.lock():  # So that no run starts with what another has left, and counts otherwise.
                pass
        if not has_failed:
            break
    assert number > 10
    assert wrong == []
