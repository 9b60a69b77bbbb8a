"""Writers that are killed, that fail, and that meet."""

import errno
import itertools
import os
import runpy
import shutil
import subprocess
import sys
from pathlib import Path
from types import SimpleNamespace

import pytest

from tierlab.metadir import load_meta_based_dir, transaction, write_meta_based_dir
from tierlab.metadir.outline import describe

WRITER = Path(__file__).with_name("writer_process.py")
version = runpy.run_path(str(WRITER))["version"]


def start(folder, number, stop):
    command = [sys.executable, WRITER, folder, str(number), str(stop)]
    environment = os.environ | {"PYTHONPATH": str(WRITER.parents[2])}
    return subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, env=environment)


def killed(folder, number, stop):
    with start(folder, number, stop) as process:
        if process.stdout.readline():
            process.kill()
            return True
    assert process.returncode == 0
    return False


@pytest.fixture(scope="module")
def wrecks(tmp_path_factory):
    """Version 1, as a writer of version 2 leaves it when killed before each of its changes to the disk."""
    base, folders = tmp_path_factory.mktemp("wrecks"), []
    for stop in itertools.count():
        folders.append(base / str(stop))
        write_meta_based_dir(folders[-1], version(1))
        (folders[-1] / "notes.txt").write_text("mine")
        if not killed(folders[-1], 2, stop):
            return folders


@pytest.fixture
def wreck(wrecks, folder):
    """A copy of the one in which all but the last file was swapped."""
    return shutil.copytree([each for each in wrecks if load_meta_based_dir(each)["number"] == 1][-1], folder)


def test_a_killed_write_leaves_the_old_directory_or_the_finished_one(wrecks, contents):
    numbers = []
    for wreck in wrecks:
        before, loaded = contents(wreck), load_meta_based_dir(wreck)
        numbers.append(loaded["number"])
        assert loaded == version(numbers[-1])
        assert load_meta_based_dir(wreck / "subs_both")["x"] == numbers[-1]
        (subs,) = (entry for entry in describe(wreck).members if entry.name == "subs")
        assert [sub.members[-1].preview for sub in subs.members] == [str(numbers[-1])] * 2
        assert contents(wreck) == before
    assert numbers == sorted(numbers)
    assert numbers.count(1) > 10
    assert numbers[-1] == 2


def test_pygsti_loads_what_any_kill_leaves(wrecks):
    """It knows nothing of the journal, so once the swapping has begun it may find values of both writes."""
    pygsti = pytest.importorskip("pygsti", reason="pyGSTi is not installed: pip install -e '.[dev]'")
    for wreck in wrecks:
        loaded = pygsti.io.load_meta_based_dir(wreck)
        numbers = {loaded["number"], loaded["a"][1], *loaded["items"], *(sub.x for sub in loaded["subs"].values())}
        if (wreck / ".tierlab-write" / "journal.json").exists():
            assert numbers <= {1, 2}
        else:
            assert numbers == {load_meta_based_dir(wreck)["number"]}


def test_the_next_write_leaves_no_trace_of_the_killed_one(wrecks, tmp_path, contents):
    write_meta_based_dir(tmp_path / "fresh", version(3))
    for wreck in wrecks:
        copy = shutil.copytree(wreck, tmp_path / wreck.name)
        write_meta_based_dir(copy, version(3))
        assert contents(copy) == contents(tmp_path / "fresh") | {"notes.txt": b"mine"}


def test_the_mending_may_be_killed_too(wreck):
    for stop in (1, 2, 2, 3):
        assert killed(wreck, 3, stop)
        assert load_meta_based_dir(wreck) == version(1)


def test_writing_a_nested_directory_mends_the_enclosing_one(wreck):
    expected = version(1)
    expected["subs"]["both"] = {"auxfile_types": {"x": "json"}, "x": "new"}
    write_meta_based_dir(wreck / "subs_both", expected["subs"]["both"])
    assert load_meta_based_dir(wreck) == expected


def test_what_another_program_writes_after_the_kill_is_not_undone(wreck, tmp_path):
    write_meta_based_dir(tmp_path / "theirs", version(7))
    shutil.copytree(tmp_path / "theirs", wreck, dirs_exist_ok=True)
    assert load_meta_based_dir(wreck) == version(7)


@pytest.mark.parametrize("journal", ["[{", '[{"name": "../x", "old": null, "new": null}]'])
def test_a_damaged_journal_is_explained(wreck, journal):
    (wreck / ".tierlab-write" / "journal.json").write_text(journal)
    with pytest.raises(ValueError, match="files from before that write are in"):
        load_meta_based_dir(wreck)


@pytest.mark.parametrize("error", [OSError(errno.ENOSPC, "No space left"), KeyboardInterrupt()], ids=repr)
@pytest.mark.parametrize("hard_links", [True, False])
def test_a_failure_at_any_swap_changes_nothing(folder, contents, monkeypatch, error, hard_links):
    def refuse(*_):
        raise OSError(errno.EPERM, "no hard links here")

    def replace(source, target):
        if next(swaps) == failing:
            raise error
        source.replace(target)

    write_meta_based_dir(folder, version(1))
    before = contents(folder)
    monkeypatch.setattr(transaction, "replace", replace)
    if not hard_links:
        monkeypatch.setattr(os, "link", refuse)
    for failing in range(6):
        swaps = itertools.count()
        with pytest.raises(type(error)):
            write_meta_based_dir(folder, version(2))
        assert contents(folder) == before, failing


def test_a_file_that_is_held_open_stops_the_write(folder, contents, monkeypatch):
    def replace(source, target):
        if target == folder / "subs_both" / "x.json":
            raise PermissionError(errno.EACCES, "in use")
        source.replace(target)

    write_meta_based_dir(folder, version(1))
    before = contents(folder)
    monkeypatch.setattr(transaction, "replace", replace)
    with pytest.raises(PermissionError, match="holds it open"):
        write_meta_based_dir(folder, version(2))
    assert contents(folder) == before


def test_a_member_that_writes_to_the_enclosing_folder_is_refused(folder):
    stray = SimpleNamespace(write=lambda _: write_meta_based_dir(folder, {}))
    with pytest.raises(RuntimeError, match="must use the given folder"):
        write_meta_based_dir(folder, {"a": stray}, {"a": "dir-serialized-object"})


def test_a_reader_among_writers_sees_one_write_at_a_time(folder):
    write_meta_based_dir(folder, version(0))
    with (
        start(folder, 100, "repeat") as one,
        start(folder, 200, "repeat") as two,
        start(folder, 300, "repeat") as three,
    ):
        seen = set()
        while None in (one.poll(), two.poll(), three.poll()):
            loaded = load_meta_based_dir(folder)
            assert loaded == version(loaded["number"])
            seen.add(loaded["number"])
    assert (one.returncode, two.returncode, three.returncode) == (0, 0, 0)
    assert len(seen) > 1
    assert not list(folder.glob(".*"))
