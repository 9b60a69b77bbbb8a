"""Real processes, writing at once and being killed."""

import errno
import json
import multiprocessing
import os
import random
import stat
import subprocess
import sys
import threading

import pytest

from tierlab.errors import LockTimeoutError, ReadOnlyError
from tierlab.storage import files, ground, locks

posix_only = pytest.mark.skipif(os.name != "posix", reason="needs fork, modes or resource limits")


def together(project, code, count):
    """Start the processes, let them all go at one moment, and give what each printed."""
    script = f"import sys\nfrom cas_project import project\nme = int(sys.argv[1])\nprint(flush=True)\ninput()\n{code}"
    options = {"cwd": project.project_folder, "stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True}
    processes = [subprocess.Popen([sys.executable, "-c", script, str(me)], **options) for me in range(count)]
    for process in processes:
        process.stdout.readline()
    for process in processes:
        print(file=process.stdin, flush=True)
    printed = [process.communicate()[0].strip() for process in processes]
    assert [process.returncode for process in processes] == [0] * count
    return printed


def test_eight_writers_keep_every_key_and_highlight(project):
    code = """
from tierlab.meta import Meta
tier = project['WP1.1a']
meta = tier.meta if me % 2 else Meta(tier.meta_file)
for i in range(100):
    meta[f'k{me}-{i}'] = i
    if i < 10:
        tier.add_highlight(f'h{me}-{i}', [{'data': {'text/plain': str(i)}}])
"""
    together(project, code, 8)
    tier = project["WP1.1a"]
    assert {key for key in tier.meta if key[0] == "k"} == {f"k{me}-{i}" for me in range(8) for i in range(100)}
    assert len(tier.get_highlights()) == 80


def test_a_reader_in_a_tight_loop_costs_four_writers_no_set(project):
    """Windows does not replace a file while somebody reads it."""
    code = """
from pathlib import Path
tier = project['WP1.1a']
if me < 4:
    try:
        for i in range(25):
            tier.meta[f'k{me}-{i}'] = i
    finally:
        Path(f'done{me}').touch()
while me == 4 and len(list(Path().glob('done?'))) < 4:
    for _ in range(200):
        assert tier.meta['oven'] == 'B'
"""
    together(project, code, 5)
    assert sum(key[0] == "k" for key in project["WP1.1a"].meta) == 100


def test_of_those_who_create_one_name_one_succeeds(project):
    code = """
try:
    project['WP1.1d'].setup_files(meta={'by': me})
    print('made', me)
except FileExistsError as error:
    print(error)
"""
    printed = together(project, code, 4)
    assert sorted(printed) == ["WP1.1d exists already. Choose another identifier."] * 3 + [
        f"made {project['WP1.1d'].meta['by']}"
    ]


def test_a_write_goes_on_if_another_program_sets_the_project_up_at_that_moment(project, monkeypatch):
    confirm_absent = ground.confirm_absent

    def overtaken(path):
        if path == project.extras.folder:
            path.mkdir()
        confirm_absent(path)

    assert not project.extras.folder.exists()
    monkeypatch.setattr(ground, "confirm_absent", overtaken)
    project["WP1.1a"].coats = 2
    assert project["WP1.1a"].coats == 2


def write_for_ever(tier, started):
    for turn in range(10**9):
        tier.meta.update(turn=turn, bulk=str(turn % 10) * 20_000)
        tier.add_highlight("Plot", [{"data": {"text/plain": str(turn % 10) * 20_000}}])
        if not turn:
            started.send(True)


@posix_only
def test_kills_at_random_moments_leave_whole_files_and_no_lock(project):
    tier, dice, fork = project["WP1.1a"], random.Random(1), multiprocessing.get_context("fork")
    tier.meta["turn"] = -1  # Loads all that a write needs, so that each child starts at once.
    for _ in range(200):
        started, sender = fork.Pipe(duplex=False)
        writer = fork.Process(target=write_for_ever, args=(tier, sender))
        writer.start()
        assert started.poll(30)
        writer.join(dice.uniform(0, 0.02))  # The random moment.
        writer.kill()
        writer.join()
        stored = json.loads(tier.meta_file.read_bytes())
        assert (stored["bulk"], stored["oven"]) == (str(stored["turn"] % 10) * 20_000, "B")
        assert len(tier.get_highlights()["Plot"][0]["data"]["text/plain"]) == 20_000
        with project.extras.lock(timeout=0):
            pass
    assert [sample.id for sample in tier.parent] == ["a", "b", "c"]


@posix_only
def test_a_full_disk_leaves_the_old_file(project):
    code = """
import resource, signal
signal.signal(signal.SIGXFSZ, signal.SIG_IGN)
project['WP1.1a'].meta['warm'] = 'x' * 3000
project['WP1.1a'].history()[0].revert()
project['WP1.1b'].meta_file.write_text('{"old": "%s"}' % ('x' * 9000))
resource.setrlimit(resource.RLIMIT_FSIZE, (4096, 4096))
try:
    project['WP1.1b'].meta['new'] = 1
except OSError as error:
    print(error.errno)
"""
    assert together(project, code, 1) == [str(errno.EFBIG)]
    tier = project["WP1.1b"]
    assert (list(tier.meta), tier.history()) == (["old"], [])
    assert not list(tier.meta_file.parent.glob(f"*{files.TEMPORARY_SUFFIX}"))


@posix_only
def test_a_rewritten_file_keeps_mode_and_group_and_a_new_one_follows_the_umask(project):
    tier = project["WP1.1a"]
    group = 4242 if os.geteuid() == 0 else os.getgroups()[-1]
    os.chown(tier.meta_file, -1, group)
    tier.meta_file.chmod(0o660)
    before = os.umask(0o027)
    try:
        tier.coats = 2
        project["WP1.1d"].setup_files()
    finally:
        os.umask(before)
    assert (stat.S_IMODE(tier.meta_file.stat().st_mode), tier.meta_file.stat().st_gid) == (0o660, group)
    assert stat.S_IMODE(project["WP1.1d"].meta_file.stat().st_mode) == 0o640


@posix_only
def test_a_read_only_project_can_be_read_and_says_why_not_written(project):
    for path in (project.project_folder, *project.project_folder.rglob("*")):
        path.chmod(0o555 if path.is_dir() else 0o444)
    # Root may write anywhere, so the process keeps its identity but gives up that power.
    code = """
import ctypes, os
if os.geteuid() == 0:
    libc, header, data = ctypes.CDLL(None), (ctypes.c_uint32 * 2)(0x20080522, 0), (ctypes.c_uint32 * 6)()
    assert libc.capset(header, data) == 0
tier = project['WP1.1a']
try:
    tier.coats = 2
except PermissionError as error:
    print(tier.temperature, 'read-only' in str(error), 'read-only' in project.extras.read_only_reason())
"""
    try:
        assert together(project, code, 1) == ["100.0 True True"]
    finally:
        for path in (project.project_folder, *project.project_folder.rglob("*")):
            path.chmod(0o755)


def held_open(monkeypatch, times):
    """As Windows refuses to replace a file that another program has open."""
    real, refusals = type(files.Path()).replace, iter(range(times))

    def replace(source, target):
        if next(refusals, None) is not None:
            error = PermissionError(errno.EACCES, "in use")
            error.winerror = 32
            raise error
        return real(source, target)

    monkeypatch.setattr(type(files.Path()), "replace", replace)


def test_a_file_that_is_held_open_is_retried_briefly(project, monkeypatch):
    tier = project["WP1.1a"]
    tier.coats = 2
    held_open(monkeypatch, 3)
    tier.coats = 3
    held_open(monkeypatch, 1000)
    with pytest.raises(ReadOnlyError, match="holds it open"):
        tier.coats = 4
    assert (tier.coats, tier.history()[0].new) == (3, 3)


NO_LOCKS = """
import errno, fcntl
def flock(*_):
    raise OSError(errno.{}, 'no locks here')
fcntl.flock = flock
"""


@posix_only
@pytest.mark.parametrize("reason", ["ENOLCK", "ENOSYS"])
def test_a_mount_with_no_locks_still_keeps_every_key(project, reason):
    together(project, NO_LOCKS.format(reason) + "for i in range(25): project['WP2'].meta[f'k{me}-{i}'] = i", 3)
    assert len([key for key in project["WP2"].meta if key[0] == "k"]) == 75


@posix_only
def test_there_a_dead_writers_lock_is_taken_over(project):
    (project.extras.folder / "lock.held").mkdir(parents=True)
    code = "from tierlab.storage import locks\nlocks.ABANDONED_AFTER = 0.2\nproject['WP2'].description = 'through'"
    together(project, NO_LOCKS.format("ENOLCK") + code, 1)
    assert project["WP2"].description == "through"


def test_nobody_waits_for_ever(tmp_path):
    held, done = threading.Event(), threading.Event()

    def hold():
        with locks.locked(tmp_path / "file"):
            held.set()
            done.wait()

    threading.Thread(target=hold).start()
    held.wait()
    try:
        with pytest.raises(LockTimeoutError, match="try again"), locks.locked(tmp_path / "file", timeout=0.05):
            pass
    finally:
        done.set()
