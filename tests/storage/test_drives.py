"""Drives that go away, machines with unlike locks, groups, and records that cannot be trusted."""

import errno
import json
import os
import stat
import subprocess
import sys
import time
from types import SimpleNamespace

import pytest

from tests.record.support import snapshot
from tests.storage.test_writers import NO_LOCKS, posix_only, together
from tierlab.admin.checkup import check
from tierlab.cache import JsonCacher, MetaDirCacher, Record, stage
from tierlab.errors import TierlabError, UnreachableError
from tierlab.loader import load_project
from tierlab.search.index import Index
from tierlab.storage import authors, ground, locks, stamps


@pytest.mark.parametrize("leaves_a_mount_point", [False, True])
@pytest.mark.parametrize("was_written_to", [False, True])
def test_a_drive_that_is_away_says_so_and_is_not_written_to(
    project, project_folder, leaves_a_mount_point, was_written_to
):
    sample = project["WP1.1a"]
    if was_written_to:
        project["WP10"].move("WP11")
    assert len(project.find("temperature > 0")) == 3
    away = project_folder.rename(project_folder.with_name("away"))
    if leaves_a_mount_point:
        project_folder.mkdir()
    uses = [lambda: sample.temperature, sample.exists, sample.get_highlights, sample.history, project.setup_files]
    uses += [lambda: list(project.home), lambda: project.find("oven = B"), project["WP3"].setup_files, sample.trash]
    for use in (*uses, lambda: setattr(sample, "coats", 2)):
        with pytest.raises(UnreachableError, match=r"The project's folder.*cannot be reached"):
            use()
    if leaves_a_mount_point:
        project_folder.rmdir()  # Which only an empty folder allows.
    away.rename(project_folder)
    sample.coats = 2
    assert (sample.temperature, len(project.find("temperature > 0"))) == (100, 3)


@pytest.mark.parametrize("suffix", [".json", ".hlts"])
def test_a_file_that_the_drive_keeps_calling_missing_is_not_replaced(project, monkeypatch, suffix):
    sample = project["WP1.1a"]
    sample.add_highlight("Old", [{"data": {}}])
    before = snapshot(project.project_folder)

    def hiding(function):
        def call(path, *arguments, **options):
            if str(path).endswith(f"WP1.1a{suffix}"):
                raise FileNotFoundError(errno.ENOENT, "remembered as missing")
            return function(path, *arguments, **options)

        return call

    with monkeypatch.context() as patch:
        for name in ("io.open", "os.stat", "os.lstat"):
            patch.setattr(name, hiding(getattr(sys.modules[name[:2]], name[3:])))
        with pytest.raises(TierlabError):
            sample.add_highlight("New", [{"data": {}}]) if suffix == ".hlts" else sample.meta.update(new=1)
    assert snapshot(project.project_folder) == before


@posix_only
def test_a_drive_is_not_believed_to_be_there_for_what_the_system_remembers_of_it(project, monkeypatch):
    sample = project["WP1.1a"]
    sample.add_highlight("Old", [{"data": {}}])

    def gone(*_, **__):
        raise FileNotFoundError(errno.ENOENT, "gone")

    uses = [sample.get_highlights, sample.history, lambda: list(project["WP1.1"]), lambda: sample.meta.update(new=1)]
    for use in uses:
        with pytest.raises(UnreachableError), monkeypatch.context() as patch:
            for name in ("io.open", "os.open", "os.listdir", "os.scandir", "os.statvfs"):  # But `stat` still answers.
                patch.setattr(name, gone)
            use()


@posix_only
def test_a_marker_that_the_drive_kept_us_from_removing_is_not_waited_for(tmp_path, monkeypatch):
    def cut(*_):
        raise OSError(errno.EIO, "cut")

    monkeypatch.setattr(locks, "_take_system_lock", lambda *_: None)
    with monkeypatch.context() as patch, locks.holding(tmp_path / "lock"):
        patch.setattr(os, "unlink", cut)
    assert (tmp_path / "lock.held").exists()
    clock = SimpleNamespace(monotonic=time.monotonic, sleep=lambda _: pytest.fail("It waited."))
    monkeypatch.setattr(locks._renewer, "add", lambda _: None)
    monkeypatch.setattr(locks, "time", clock)
    with locks.holding(tmp_path / "lock"):
        pass
    assert not (tmp_path / "lock.held").exists()


def test_a_damaged_format_file_is_explained(project, project_folder):
    project["WP1.1a"].coats = 2
    (file := project_folder / ".tierlab/format.json").write_bytes(bytes(50))
    with pytest.raises(TierlabError, match=r"format.json.*delete it"):
        project["WP1.1a"].coats = 3
    file.unlink()
    project["WP1.1a"].coats = 3
    assert json.loads(file.read_text()) == {"version": 1}


@posix_only
def test_machines_with_and_without_locks_exclude_each_other(project):
    code = (
        f"if me % 2: exec({NO_LOCKS.format('ENOLCK')!r})\nfor i in range(25): project['WP2'].meta[f'k{{me}}-{{i}}'] = i"
    )
    together(project, code, 4)
    assert len([key for key in project["WP2"].meta if key[0] == "k"]) == 100


@posix_only
def test_the_lock_is_free_after_the_drive_was_cut_while_it_was_held(project, monkeypatch):
    def cut(*_):
        raise OSError(errno.EIO, "cut")

    with monkeypatch.context() as patch, project.extras.lock():
        patch.setattr("fcntl.flock", cut)
        patch.setattr(os, "unlink", cut)
    assert together(project, "with project.extras.lock(timeout=0): print('taken')", 1) == ["taken"]


def test_a_living_holders_marker_is_renewed(tmp_path, monkeypatch):
    monkeypatch.setattr(locks, "ABANDONED_AFTER", 0.05)
    monkeypatch.setattr(locks, "_renewer", locks._Renewer())
    with locks.holding(tmp_path / "lock"):
        os.utime(tmp_path / "lock.held", (0, 0))
        while not (tmp_path / "lock.held").stat().st_mtime:
            pass


@posix_only
def test_no_change_is_made_without_its_line_of_history(project):
    code = """
import resource, signal
signal.signal(signal.SIGXFSZ, signal.SIG_IGN)
tier = project['WP1.1a']
for coats in range(20):
    tier.coats = coats
size = sum(log.stat().st_size for log in project.extras.history.rglob('*.jsonl'))
resource.setrlimit(resource.RLIMIT_FSIZE, (size + 10, size + 10))
try:
    tier.coats = 77
except OSError as error:
    print(error.errno)
"""
    assert together(project, code, 1) == [str(errno.EFBIG)]
    assert project["WP1.1a"].coats == project["WP1.1a"].history()[0].new == 19


@stage(outputs=["plain", "nested"], cachers=[JsonCacher, MetaDirCacher])
def analyse(record):
    return 1, {"parts": {"one": [1]}}


@posix_only
def test_in_a_groups_folder_all_that_we_make_is_the_groups(project_folder):
    group = 4242 if os.geteuid() == 0 else os.getgroups()[-1]
    for path in (project_folder, *project_folder.rglob("*")):
        os.chown(path, -1, group)
        path.chmod(0o770 if path.is_dir() else 0o660)
    project, before = load_project(project_folder), os.umask(0o077)
    try:
        project["WP1.3"].setup_files()
        project["WP1.1a"].add_highlight("Fit", [{"data": {}}])
        project["WP1.1a"].add_highlight("Fit", [{"data": {"text/plain": "again"}}])
        analyse(Record(project["WP1.1b"]))
        project["WP1.1a"].move("WP1.3a").coats = 2
        project["WP1.1b"].trash()
    finally:
        os.umask(before)
    made = {path: path.stat() for path in project_folder.rglob("*") if "__pycache__" not in path.parts}
    closed = [path for path, info in made.items() if ~info.st_mode & (0o070 if stat.S_ISDIR(info.st_mode) else 0o060)]
    assert closed == [path for path, info in made.items() if info.st_gid != group] == []


def problems(project):
    return " ".join(finding.message for finding in check(project)[1] if finding.is_problem)


def write_plan(project_folder, machine, steps):
    journal = project_folder / ".tierlab/journal" / f"{machine}_1"
    journal.mkdir(parents=True)
    (journal / "plan.json").write_text(json.dumps(steps))
    return journal


@pytest.mark.parametrize(
    "steps",
    [
        [{}],
        {"do": "mkdir"},
        [{"do": "rename", "path": 1, "to": "x"}],
        [{"do": "rename", "path": "taken.txt", "to": "../thesis.txt"}],
    ],
)
def test_a_plan_that_is_unsound_is_reported_and_never_carried_out(project_folder, steps):
    (thesis := project_folder.parent / "thesis.txt").write_text("mine")
    write_plan(project_folder, authors.machine(), steps)
    project = load_project(project_folder)
    project["WP1.1a"].coats = 2
    assert thesis.read_text() == "mine" and "plan of a change" in problems(project)


@pytest.mark.parametrize(("typed", "is_undone"), [("1", False), ("2", True)])
def test_another_machines_plan_is_dropped_or_undone_when_asked(project, project_folder, typed, is_undone):
    (project_folder / "new.txt").write_text("data")
    journal = write_plan(project_folder, "laptop-123456", [{"do": "rename", "path": "old.txt", "to": "new.txt"}])
    command = [sys.executable, "-m", "tierlab", "check", "--mend"]
    assert subprocess.run(command, cwd=project_folder, input=b"\n", capture_output=True).returncode == 1
    assert subprocess.run(command, cwd=project_folder, input=typed.encode(), capture_output=True).returncode == 0
    assert not journal.exists() and (project_folder / "old.txt").exists() == is_undone


@pytest.mark.parametrize("side", [0, 1])
def test_a_trashed_tiers_record_cannot_reach_outside(project, project_folder, side):
    (thesis := project_folder.parent / "thesis.txt").write_text("mine")
    project["WP1.1c"].trash()
    [manifest] = project.extras.trash.glob("*/trashed.json")
    record = json.loads(manifest.read_text())
    (manifest.parent / "9-extra").touch()
    inner = manifest.parent.relative_to(project_folder).as_posix() + "/9-extra"
    record["items"].append(["inside.txt", "../thesis.txt"] if side else ["../planted.txt", inner])
    manifest.write_text(json.dumps(record))
    with pytest.raises(TierlabError, match="not in the trash" if side else "outside the project"):
        project.restore("WP1.1c")
    assert thesis.exists() and not (project_folder.parent / "planted.txt").exists()
    assert bool(side) == ("names a file that is not in the trash" in problems(project))


def test_a_damaged_record_of_a_move_is_reported(project):
    project["WP10"].move("WP11")
    [record] = project.extras.moves.iterdir()
    record.with_name("1-abc.json").write_text(record.read_text().replace('["10"]', '[["10"]]'))
    assert "record of a move cannot be read" in problems(project) and len(project.find("WP10")) == 1


def test_on_a_slow_drive_a_file_is_opened_once_and_every_write_is_seen(project_folder, monkeypatch):
    monkeypatch.setattr(ground, "_SLOW", 0)
    project, opened = load_project(project_folder), []
    sample = project["WP1.1a"]
    os.utime(sample.meta_file, (0, 0))
    monkeypatch.setattr("tierlab.storage.distant._clock.has_passed", lambda *_: True)
    real = type(sample.meta_file).open
    monkeypatch.setattr(
        type(sample.meta_file), "open", lambda path, *a, **k: opened.append(path) or real(path, *a, **k)
    )
    assert (sample.temperature, sample.solvent, sample.description) == (100, "water", "Fired cool")
    assert opened == [sample.meta_file]
    together(project, "project['WP1.1a'].temperature = 101", 1)
    assert sample.temperature == 101 and list(project.find("temperature = 101")) == [sample]


def test_on_a_slow_drive_an_edit_has_one_file_looked_at_however_often_its_folder_is(project_folder, monkeypatch):
    monkeypatch.setattr(ground, "_SLOW", 0)
    monkeypatch.setattr(stamps.Clock, "has_passed", lambda *_: True)
    project, looked_at, real = load_project(project_folder), set(), stamps.hashed_in
    index = Index(project, hides_private=False, is_saved=False)
    index.refresh(())
    project["WP1.1a"].temperature = 101
    monkeypatch.setattr(stamps, "hashed_in", lambda folder, names: looked_at.update(names) or real(folder, names))
    for _ in range(2):
        index.family(("1", "1")).refresh(hasty=True)
    assert looked_at == {"WP1.1a.json"}
