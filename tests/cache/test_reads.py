"""The ways in which a stage can read and write files."""

import functools
import glob
import json
import linecache
import os
import sqlite3
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from pathlib import Path

import h5py
import numpy as np
import pandas as pd
import pytest

from tierlab import metadir
from tierlab.cache import JsonCacher, PathRef, Record, inventory, stage
from tierlab.tracing.watching import Unwatched


def cached(function):
    return stage(outputs=["x"], cachers=[JsonCacher])(function)


def in_a_thread(action):
    with ThreadPoolExecutor() as pool:
        return pool.submit(action).result()


def try_to_read(name):
    try:
        return Path(name).read_text()
    except FileNotFoundError:
        return None


def read_and_append(name):
    with Path(name).open("a+") as file:
        file.seek(0)
        return file.read()


def make_and_list(name):
    Path(name).mkdir(exist_ok=True)
    return [file.name for file in Path(name).iterdir()]


def copy_as_windows_does(name):
    sys.audit("_winapi.CopyFile2", name, "copy.txt", 0)
    with Unwatched():
        return Path(name).read_text()


READERS = {
    "pathlib": lambda record: Path("data/a.txt").read_text(),
    "numpy": lambda record: np.loadtxt("data/a.txt"),
    "fromfile": lambda record: np.fromfile("data/a.txt", "u1"),
    "memmap": lambda record: np.memmap("data/a.txt", "u1"),
    "pandas": lambda record: list(pd.read_csv("data/a.txt")),
    "append": lambda record: read_and_append("data/a.txt"),
    "thread": lambda record: in_a_thread(Path("data/a.txt").read_text),
    "missing": lambda record: try_to_read("data/b.txt"),
    "listdir": lambda record: sorted(os.listdir("data")),  # noqa: PTH208
    "glob": lambda record: sorted(glob.glob("data/*.txt")),  # noqa: PTH207
    "rglob": lambda record: sorted(file.name for file in Path("data").rglob("*.csv")),
    "name spelled out": lambda record: glob.glob("data/*/new/c.csv"),  # noqa: PTH207
    "name spelled out to pathlib": lambda record: [file.name for file in Path("data").glob("*/new")],
    "folder spelled out": lambda record: [file.name for file in Path("data").glob("deep/new/*.csv")],
    "rglob in a missing folder": lambda record: [file.name for file in Path("data/deep/new").rglob("*")],
    "folder that it made": lambda record: make_and_list("data/deep/new"),
    "linecache": lambda record: linecache.getline("data/a.txt", 1),
    "copy on Windows": lambda record: copy_as_windows_does("data/a.txt"),
    "missing folder": lambda record: [file.name for file in Path("data/deep/new").glob("*")],
}


@pytest.mark.parametrize("way", READERS)
def test_a_read_is_noticed(way, reasons):
    Path("data/deep").mkdir(parents=True)
    Path("data/a.txt").write_text("1")
    read = cached(READERS[way])
    before = read(Record()).output
    assert (read(Record()).output, reasons()) == (before, [])
    Path("data/deep/new").mkdir(exist_ok=True)
    for name in ("a.txt", "b.txt", "deep/new/c.csv"):
        Path("data", name).write_text("2")
    assert read(Record()).output != before


def test_parquet_and_hdf5_are_noticed_even_if_the_stage_imports_their_readers(lab):
    lab.script("""
        @stage(outputs=["x"], cachers=[JsonCacher])
        def read(record):
            import h5py, pandas as pd
            with h5py.File("c.h5") as file:
                return [pd.read_parquet("a.parquet").n[0], pd.read_hdf("b.h5").n[0], file["n"][0]]
        show(read(Record()).output)
    """)
    table = pd.DataFrame({"n": [1]})
    table.to_parquet(lab.folder / "a.parquet")
    table.to_hdf(lab.folder / "b.h5", key="df")
    with h5py.File(lab.folder / "c.h5", "w") as file:
        file["n"] = [1]
    assert lab.run() == [1, 1, 1]
    assert inventory.list_results(lab.folder)[0].changes == []
    names = ["c.h5", "a.parquet", "b.h5"]
    for name in names:
        lab.write(name, "other")
    assert inventory.list_results(lab.folder)[0].changes == [f"the file {name} changed" for name in names]


def test_a_memoised_helper_hides_no_file():
    @functools.cache
    def calibration():
        return Path("a.txt").read_text()

    read = cached(lambda record: calibration())
    for text in "12":
        Path("a.txt").write_text(text)
        assert [read(Record(params={"n": n})).output for n in (1, 2)] == [text, text]


def test_a_field_read_in_a_thread_or_a_new_child_is_noticed(lab):
    project = lab.make_project("a")
    sample = project["WP1.1a"]
    heat = cached(lambda record: in_a_thread(lambda: record.tier.meta["temperature"]))
    count = cached(lambda record: len(list(record.tier)))
    assert (heat(Record(sample)).output, count(Record(sample.parent)).output) == (100, 1)
    sample.meta["temperature"] = 120
    project["WP1.1b"].setup_files()
    assert (heat(Record(sample)).output, count(Record(sample.parent)).output) == (120, 2)


def test_a_samples_new_data_set_is_noticed_but_not_another_samples(lab, reasons):
    project = lab.make_project("ab")
    names = cached(lambda record: [dataset.name for dataset in record.tier])
    for new, count in [("b-XRD", 0), ("c", 0), ("c-XRD", 0), ("a-XRD", 1), ("a-SEM", 2)]:
        project[f"WP1.1{new}"].setup_files()
        assert len(names(Record(project["WP1.1a"])).output) == count
    assert reasons() == [
        "WorkPackages/WP1/WP1.1/XRD/a has appeared.",
        "the folder WorkPackages/WP1/WP1.1 gained or lost a file.",
    ]


def test_a_stage_that_writes_a_field_is_still_a_hit(lab, reasons):
    sample = lab.make_project("a")["WP1.1a"]
    note = cached(lambda record: record.tier.meta.update(doubled=2 * record.tier.meta["temperature"]))
    note(Record(sample))
    sample.conclusion = "Good."
    note(Record(sample))
    assert (sample.meta["doubled"], reasons()) == (200, [])


@pytest.mark.parametrize("declared", ["data", "data/runs.db"])
@pytest.mark.parametrize("inside", [True, False])
def test_depends_on_covers_a_reader_that_bypasses_python(declared, inside, reasons):
    def store(n):
        with closing(sqlite3.connect("data/runs.db")) as database:
            database.execute(f"pragma user_version = {n}")

    @cached
    def read(record):
        if inside:
            record.depends_on(declared)
        with closing(sqlite3.connect("data/runs.db")) as database:
            return database.execute("pragma user_version").fetchone()[0]

    def run():
        record = Record()
        if not inside:
            record.depends_on(declared)
        return read(record).output

    Path("data").mkdir()
    store(1)
    assert (run(), run(), reasons()) == (1, 1, [])
    store(2)
    assert (run(), reasons()) == (2, ["the file data/runs.db changed."])


def test_what_a_stage_writes_itself_is_no_input(reasons):
    @cached
    def busy(record):
        names = [file.name for file in Path("data").iterdir()]
        Path("data/plot.txt").write_text("plot")
        with tempfile.TemporaryDirectory() as folder:
            Path(folder, "a").write_text("1")
            Path(folder, "a").rename(Path(folder, "b"))
            return [Path(folder, "b").read_text(), Path("data/plot.txt").read_text(), names]

    Path("data").mkdir()
    busy(busy(Record()))
    assert reasons() == []


def test_a_file_that_changes_during_the_run_makes_it_stale():
    @cached
    def read(record):
        text = Path("a.txt").read_text()
        Path("a.txt").write_text("2")
        return text

    Path("a.txt").write_text("1")
    assert [read(Record()).output, read(Record()).output] == ["1", "2"]


def test_writes_of_one_size_in_quick_succession_are_all_seen():
    read = cached(lambda record: Path("a.txt").read_text())
    for digit in "0123456789":
        Path("a.txt").write_text(digit)
        assert read(Record()).output == digit


def test_a_relative_path_means_another_file_in_another_working_folder(lab, monkeypatch):
    sample = lab.make_project("a")["WP1.1a"]
    read = cached(lambda record: Path("n.txt").read_text())
    for name in ("one", "two"):
        monkeypatch.chdir(lab.write(f"{name}/n.txt", name).parent)
        assert read(Record(sample)).output == name


def test_a_stage_depends_on_the_reads_of_one_that_it_calls_even_on_a_hit():
    @cached
    def inner(record):
        return Path("a.txt").read_text()

    @cached
    def outer(record):
        return inner(Record()).output

    for text in "12":
        Path("a.txt").write_text(text)
        inner(Record())
        assert outer(Record()).output == text


def test_an_upstream_path_stands_for_its_content():
    @stage(outputs=["model"], cachers=[PathRef])
    def train(record, n):
        path = record.stage_cachers[0].get_path()
        Path(path).write_text("x" * n)
        return path

    size = stage(["model"], ["size"], [JsonCacher])(lambda record, model: Path(model).stat().st_size)
    assert [size(train(Record(), n=n)).output for n in (1, 2)] == [1, 2]


def test_old_side_files_do_not_pass_for_new_ones():
    @cached
    def split(record, n):
        folder = Path(record.get_dir("parts"))
        for index in range(n):
            (folder / str(index)).touch()
        return len(list(folder.iterdir()))

    assert [split(Record(), n=n).output for n in (3, 1)] == [3, 1]


def test_a_checkpoint_survives_a_failure_but_not_a_change():
    @cached
    def long(record):
        checkpoint = JsonCacher(name="halfway", record=record)
        resumed = checkpoint.check()
        if not resumed:
            checkpoint.save(Path("a.txt").read_text())
        if Path("fail").exists():
            raise MemoryError
        return json.dumps([resumed, checkpoint.load()])

    Path("a.txt").write_text("1")
    Path("fail").touch()
    with pytest.raises(MemoryError):
        long(Record())
    Path("fail").unlink()
    assert long(Record()).output == '[true, "1"]'
    Path("a.txt").write_text("2")
    assert long(Record()).output == '[false, "2"]'


@pytest.mark.parametrize(("first", "quick_load"), [(None, False), (np.arange(5000), True)])
def test_a_member_of_a_meta_directory_that_was_not_read_is_noticed(first, quick_load, reasons):
    read = cached(lambda record: metadir.load_meta_based_dir("md", quick_load=quick_load)["b"])
    for value, expected in [(first, None), (np.arange(3), [0, 1, 2])]:
        metadir.write_meta_based_dir("md", {"a": 1, "b": value}, {"b": "numpy-array"})
        assert read(Record()).output == read(Record()).output == expected
    assert len(reasons()) == 1


def test_a_meta_directory_that_appears_is_noticed():
    @cached
    def read(record):
        try:
            return metadir.load_meta_based_dir("md")["a"]
        except FileNotFoundError:
            return None

    Path("md").mkdir()
    assert read(Record()).output is None
    metadir.write_meta_based_dir("md", {"a": 1}, {})
    assert read(Record()).output == 1


def test_loose_files_that_appear_or_become_the_newer_are_noticed():
    read = cached(lambda record: metadir.read_json_or_pkl_files_to_dict("loose"))
    assert read(Record()).output == {}
    metadir.write_dict_to_json_or_pkl_files({"a": 1}, "loose")
    assert read(Record()).output == {"a": 1}
    os.utime("loose/a.json", (0, 0))
    pd.to_pickle(2, "loose/a.pkl")
    os.utime("loose/a.pkl", (10, 10))
    assert read(Record()).output == {"a": 2}
    Path("loose/a.json").write_text("3")
    assert read(Record()).output == {"a": 3}


def test_a_stage_that_writes_a_meta_directory_and_reads_it_is_a_hit(reasons):
    @cached
    def both(record):
        metadir.write_meta_based_dir("md", {"b": np.arange(2), "c": None}, {"b": "numpy-array", "c": "json"})
        return metadir.load_meta_based_dir("md")["b"]

    assert (both(Record()).output, both(Record()).output, reasons()) == ([0, 1], [0, 1], [])
