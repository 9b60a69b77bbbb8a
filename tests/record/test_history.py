import shutil
from datetime import UTC, date, datetime, timedelta

import pytest

from tests.record.support import outputs
from tierlab.errors import TierlabError, TierNotFoundError
from tierlab.meta import MetaValidationError
from tierlab.storage import authors, changelog, files


def summary(tier):
    return [(change.key, change.old, change.new) for change in tier.history()]


def log_of(tier):
    (log,) = changelog.logs_in(changelog.folder_of(tier.project.extras, tier.identifiers))
    return log


def test_each_change_has_when_who_key_and_both_values(project):
    tier = project["WP1.1a"]
    tier.temperature = 120
    tier.meta.update(made_on=date(2025, 3, 4), oven="B")
    del tier.meta["oven"]
    assert summary(tier) == [("oven", "B", None), ("made_on", None, date(2025, 3, 4)), ("temperature", 100, 120)]
    newest = tier.history()[0]
    assert newest.user == authors.login()
    assert timedelta(0) <= datetime.now(UTC) - newest.time < timedelta(minutes=5)
    assert project["WP1.1b"].history() == project["WP1.1a-XRD"].history() == []


def test_a_refused_or_failed_write_leaves_no_record(project, monkeypatch):
    tier = project["WP1.1a"]
    tier.coats = 2
    with pytest.raises(MetaValidationError):
        tier.temperature = 9000

    def full_disk(*_):
        raise OSError(28, "No space left on device")

    monkeypatch.setattr(files, "replace", full_disk)
    with pytest.raises(OSError, match="No space"):
        tier.coats = 3
    assert summary(tier) == [("coats", None, 2)]


@pytest.mark.parametrize("text", ["1.0", "1741000000123456789", "NaN", '"a\\nb\u2028é"', '{"k": [1,\r\n 2]}', "null"])
def test_revert_puts_back_the_very_value(project, text):
    tier = project["WP2"]
    tier.meta_file.write_bytes(f'{{"x": {text}}}'.encode())
    tier.meta["x"] = "other"
    tier.history()[0].revert()
    assert f'"x": {text}'.replace("\r\n", "") in tier.meta_file.read_text(encoding="utf-8")
    tier.history()[0].revert()
    assert tier.meta["x"] == "other"


def test_reverting_the_first_set_removes_the_key(project):
    tier = project["WP2"]
    tier.meta["new"] = 1
    tier.history()[0].revert()
    assert "new" not in tier.meta


def test_an_old_value_that_is_not_valid_can_be_read_and_not_restored(project):
    tier = project["WP1.1a"]
    tier.meta_file.write_text('{"temperature": 5}')
    tier.temperature = 50
    assert tier.history()[0].old == 5
    with pytest.raises(MetaValidationError, match="temperature"):
        tier.history()[0].revert()


def test_a_set_never_reads_or_rewrites_the_log(project, monkeypatch):
    tier = project["WP2"]
    tier.meta["n"] = 0
    log, touched = log_of(tier), []
    first_line, inode = log.read_bytes(), log.stat().st_ino
    for name in ("read_bytes", "write_atomic"):
        real = getattr(files, name)
        monkeypatch.setattr(files, name, lambda path, *more, real=real: touched.append(path) or real(path, *more))
    for number in range(1, 50):
        tier.meta["n"] = number
    assert tier.meta_file in touched and log not in touched
    assert log.stat().st_ino == inode and log.read_bytes().startswith(first_line)
    assert len(tier.history()) == 50


def test_old_highlights_are_kept_once_and_can_be_restored(project):
    for name in ("WP1.1a", "WP1.1b"):
        for text in ("first", "second", "first", "third"):
            project[name].add_highlight("Fit", outputs(text))
    assert len(list(project.extras.old_highlights.iterdir())) == 2
    tier = project["WP1.1a"]
    assert summary(tier)[0] == ("Fit", outputs("first"), outputs("third"))
    tier.remove_highlight("Fit")
    tier.history()[2].revert()
    assert tier.get_highlights() == {"Fit": outputs("second")}


def test_past_the_cap_the_oldest_highlights_go(project, monkeypatch):
    monkeypatch.setattr(changelog, "OLD_HIGHLIGHTS_CAP", 2500)
    tier = project["WP2"]
    for letter in "abcde":
        tier.add_highlight("Fit", outputs(letter * 1000))
    assert sum(file.stat().st_size for file in project.extras.old_highlights.iterdir()) <= 2500
    lost = [change for change in tier.history()[:-1] if change.old is None]
    assert len(lost) == 2 and tier.history()[0].old == outputs("d" * 1000)
    with pytest.raises(TierlabError, match="no longer kept"):
        lost[0].revert()
    assert tier.get_highlights() == {"Fit": outputs("e" * 1000)}


def test_two_machines_write_different_files_and_read_as_one(project, monkeypatch):
    tier = project["WP2"]
    for number, machine in enumerate(["desk", "laptop", "desk"]):
        monkeypatch.setattr(authors, "machine", lambda machine=machine: machine)
        tier.meta["n"] = number
    desk, laptop = changelog.logs_in(changelog.folder_of(project.extras, tier.identifiers))
    assert [len(log.read_bytes().splitlines()) for log in (desk, laptop)] == [2, 1]
    shutil.copy(desk, desk.with_stem("desk (conflicted copy)"))
    assert [change.new for change in tier.history()] == [2, 1, 0]


def test_equal_changes_within_one_tick_of_the_clock_all_count(project):
    tier = project["WP2"]
    tier.meta["n"] = 1
    log_of(tier).write_bytes(log_of(tier).read_bytes() * 2)
    assert len(tier.history()) == 2


@pytest.mark.parametrize(
    "damage", [b'{"time": "20', b"<<<<<<< HEAD\n", b"\xff\0\0\n", b"[]\n", b'{"time": "2025-01-01", "kind": 1}\n']
)
def test_a_damaged_line_costs_only_itself(project, damage):
    tier = project["WP2"]
    tier.meta["n"] = 1
    log_of(tier).write_bytes(log_of(tier).read_bytes() + damage)
    tier.meta["n"] = 2
    assert summary(tier) == [("n", 1, 2), ("n", None, 1)]


def test_history_goes_with_the_tier_and_not_with_its_name(project):
    old = project["WP1.1a"]
    old.coats = 2
    change = old.history()[0]
    project["WP1.1"].move("WP2.1")
    project["WP1.1"].setup_files()
    project["WP1.1a"].setup_files()
    assert summary(project["WP2.1a"]) == [("coats", None, 2)]
    assert project["WP1.1a"].history() == []
    for use in (old.history, change.revert):
        with pytest.raises(TierNotFoundError, match=r"moved to WP2\.1a"):
            use()


def test_a_tier_does_not_take_on_the_past_of_one_deleted_by_hand(project):
    gone = project["WP1.1c"]
    gone.coats = 7
    gone.meta_file.unlink()
    gone.file.unlink()
    assert project["WP1.1b"].move("WP1.1c").history() == []
    assert any(b'"new": 7' in log.read_bytes() for log in project.extras.history.rglob("*.jsonl"))
