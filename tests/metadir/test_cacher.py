from pathlib import Path

import numpy as np
import pytest

from tierlab.cache import Lazy, MetaDirCacher, Record, stage
from tierlab.metadir import load_meta_based_dir
from tierlab.metadir.outline import recognise


@pytest.fixture(autouse=True)
def in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def fit_of(size):
    return {"curve": np.arange(size, dtype="f4"), "slope": np.float64(0.5), "window": (0, size), "T": {1: "low"}}


@stage(outputs=["fit"], cachers=[MetaDirCacher])
def fit(record):
    print("computed")
    return fit_of(record.params["size"])


def saved_folder():
    (folder,) = (path for path in Path("cache").glob("*_fit_fit") if path.is_dir())
    return folder


def test_a_hit_gives_the_same_value_from_a_readable_folder(capsys, exactly):
    first, second = (fit(Record(params={"size": 3})).state["fit"] for _ in range(2))
    assert capsys.readouterr().out.count("computed") == 1
    assert exactly(first) == exactly(second) == exactly(fit_of(3))
    assert recognise(saved_folder()) == "meta-directory"
    assert load_meta_based_dir(saved_folder(), allow_pickle=False)["curve"].tolist() == [0, 1, 2]


@pytest.mark.parametrize("lost", ["curve.npy", "meta.json", "T/meta.json"])
def test_a_folder_that_lost_a_file_is_a_miss(capsys, exactly, lost):
    fit(Record(params={"size": 3}))
    (saved_folder() / lost).unlink()
    for _ in range(2):
        assert exactly(fit(Record(params={"size": 3})).state["fit"]) == exactly(fit_of(3))
    assert capsys.readouterr().out.count("computed") == 2


def test_a_lazy_output_under_a_fixed_path_follows_the_parameters(exactly):
    @stage(outputs=[Lazy("fit")], cachers=[MetaDirCacher("results/fit")])
    def fixed(record):
        return fit_of(record.params["size"])

    for size in (2, 4, 4):
        assert exactly(fixed(Record(params={"size": size})).state["fit"]) == exactly(fit_of(size))
    assert recognise("results/fit")


def test_a_stage_that_loads_a_directory_runs_again_when_it_changes(capsys):
    @stage(outputs=["sum"], cachers=[MetaDirCacher])
    def total(record):
        print("computed")
        return {"total": load_meta_based_dir("scan")["curve"].sum()}

    for size, expected in ((3, 3), (3, 3), (4, 6)):
        MetaDirCacher("scan").save(fit_of(size))
        assert total(Record()).state["sum"] == {"total": expected}
    assert capsys.readouterr().out.count("computed") == 2


def test_with_no_record(exactly):
    cacher = MetaDirCacher("by/hand")
    Path("by/hand").mkdir(parents=True)
    assert not cacher.check()
    assert cacher.save(fit_of(2)) == "by/hand"
    with pytest.raises(TypeError, match="A dict is needed"):
        cacher.save([1])
    assert cacher.check()
    assert exactly(cacher.load()) == exactly(fit_of(2))
