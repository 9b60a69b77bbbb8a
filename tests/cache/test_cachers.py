import json
import shutil
from pathlib import Path

import numpy as np
import pytest

from tierlab.cache import (
    Cacheable,
    FileReferenceCacher,
    JsonCacher,
    Lazy,
    PathRef,
    RawJupyterNotebookCacher,
    Record,
    stage,
)


class TwoFiles(Cacheable):
    def save(self, obj):
        Path(self.get_path()).write_text(obj[0])
        Path(self.get_path("_second")).write_text(obj[1])

    def load(self):
        return [Path(self.get_path(suffix)).read_text() for suffix in (None, "_second")]


def test_paths_by_override_and_by_scheme():
    assert [JsonCacher(path).get_path("_m") for path in ("p.json", Path("p.dat"), "{x}")] == ["p_m", "p.dat_m", "{x}_m"]
    assert JsonCacher("p").get_path() == "p"
    record = Record(params={"material": "ZnO", "items": {"n": 2}})
    cacher = JsonCacher(name="fit", prefix="pre", record=record)
    cacher.stage = "anneal"
    stem = str(Path.cwd() / "cache" / f"pre_{record.get_hash()}_anneal_fit")
    paths = [cacher.get_path(), cacher.get_path("_m"), cacher.get_dir("_d")]
    assert paths == [stem + ".json", stem + "_m", stem + "_d"]
    cacher.get_path()
    assert cacher.cache_paths == paths
    cacher.path_override = "out/{params.material}{params.items.n}_{stage}_{name}"
    assert cacher.get_dir() == "out/ZnO2_anneal_fit" and Path("out/ZnO2_anneal_fit").is_dir()
    cacher.path_override = "{cache}/{artifact_filename}"
    assert Path(cacher.get_path()) == Path(stem + ".json")
    cacher.path_override = "{params.colour}"
    with pytest.raises(ValueError, match="colour"):
        cacher.get_path()


def test_a_cacher_says_what_it_lacks():
    for call in (JsonCacher(name="x").get_path, JsonCacher(record=Record()).get_path, JsonCacher().collect_metadata):
        with pytest.raises(RuntimeError):
            call()
    with pytest.raises(NotImplementedError):
        Cacheable("x").load()


def test_with_no_record_the_sidecar_holds_only_extra():
    cacher = TwoFiles("new/x")
    assert (cacher.check(), cacher.load_metadata()) == (False, None)
    cacher.save(["a", "b"])
    cacher.extra_metadata["n"] = np.int64(2)
    cacher.save_metadata()
    other = TwoFiles("new/x")
    assert (other.check(), other.load_metadata(), other.extra_metadata) == (True, {"extra": {"n": 2}}, {"n": 2})


def test_a_save_by_hand_is_checked_for_wholeness_and_parameters():
    record = Record(params={"n": 1})
    cacher = TwoFiles("x", record=record)
    cacher.save(["a", "b"])
    assert cacher.check()
    record.params["n"] = 2
    assert not cacher.check()
    with pytest.raises(IndexError):
        cacher.save(["c"])
    assert not cacher.check()


def test_a_file_that_a_writer_renames_is_part_of_the_result():
    class Arrays(Cacheable):
        def save(self, obj):
            np.save(self.get_path(), obj)

        def load(self):
            return np.load(self.get_path() + ".npy")

        def check(self):
            return Path(self.get_path() + ".npy").exists()

    ones = stage(None, ["x"], [Arrays])(lambda record: np.ones(2))
    ones(Record())
    np.save(next(Path("cache").glob("*.npy")), np.zeros(2))
    assert ones(Record()).output.tolist() == [1, 1]


def test_json_gives_the_same_value_on_both_runs():
    make = stage(None, ["x"], [JsonCacher])(lambda record: {"n": np.int64(3), "t": (1, 2), "a": np.arange(2000)})
    first, second = make(Record()).output, make(Record()).output
    assert first == second == {"n": 3, "t": [1, 2], "a": list(range(2000))}
    assert type(first["n"]) is int


@pytest.mark.parametrize(
    ("value", "place"), [({"a": [0, {1: 2}]}, "value['a'][1] has the key 1"), ([{2}], "value[0] is a set")]
)
def test_json_names_the_place_of_what_it_cannot_hold_and_keeps_the_old_file(value, place):
    cacher = JsonCacher("x.json")
    assert cacher.save([1]) == "x.json"
    with pytest.raises(TypeError) as error:
        cacher.save(value)
    assert place in str(error.value)
    assert Path("x.json").read_text() == "[\n    1\n]"


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_json_saved_by_an_editor_loads(encoding):
    Path("x.json").write_text('["°"]\r\n', encoding=encoding)
    assert JsonCacher("x.json").load() == ["°"]


def test_a_reference_to_a_file_that_is_gone_is_a_miss():
    Path("a").touch()
    cacher = FileReferenceCacher("refs.json")
    cacher.save(Path("a"))
    assert (cacher.check(), cacher.load()) == (True, "a")
    Path("a").unlink()
    assert not cacher.check()


def test_a_path_ref_must_be_written_and_returned():
    @stage(outputs=["x"], cachers=[PathRef])
    def train(record, write=True, give=None, fail=False):
        path = record.stage_cachers[0].get_path()
        if write:
            Path(path).write_text("part" if Path("fail").exists() else "whole")
        if Path("fail").exists():
            raise MemoryError
        return give or path

    Path("fail").touch()
    with pytest.raises(MemoryError):
        train(Record())
    Path("fail").unlink()
    assert Path(train(Record()).output).read_text() == "whole"
    with pytest.raises(FileNotFoundError, match="Nothing was written"):
        train(Record(), write=False)
    with pytest.raises(AssertionError):
        train(Record(), give="elsewhere")


def test_a_file_at_a_path_refs_override_is_a_hit_under_any_key():
    Path("raw.dat").touch()
    fetch = stage(None, ["x"], [PathRef("raw.dat")])(lambda record: pytest.fail("It ran."))
    assert [fetch(Record(params={"n": n})).output for n in (1, 2)] == ["raw.dat"] * 2


def test_a_notebook_is_saved_without_touching_the_script_of_its_name():
    Path("x.py").write_text("mine")
    cells = [["# load", "x = 1"], []]
    RawJupyterNotebookCacher("x.ipynb").save(cells)
    notebook = json.loads(Path("x.ipynb").read_text())
    assert [cell["source"] for cell in notebook["cells"]] == [["# load\n", "x = 1"], []]
    assert (notebook["nbformat"], RawJupyterNotebookCacher("x.ipynb").load()) == (4, cells)
    assert Path("x.py").read_text() == "mine"


@pytest.mark.parametrize("after_a_hit", [False, True])
def test_the_full_store_is_complete_and_movable(after_a_hit, tmp_path):
    runs = []

    @stage(outputs=["parts", Lazy("pair")], cachers=[FileReferenceCacher, TwoFiles(subdir="sub")])
    def make(record):
        runs.append(1)
        part = Path(record.get_dir("folder"), "0.txt")
        part.write_text("zero")
        Path(record.get_path("scratch", track=False)).touch()
        return [part], ["a", "b"]

    private = stage(None, ["u", "o"], [JsonCacher(track=False), JsonCacher("{cache}/o.json")])(lambda record: (1, 2))
    if after_a_hit:
        private(make(Record(params={"n": 1})))
    manager = Record().manager
    manager.store_full = True
    record = private(make(Record(params={"n": 1})))
    manager.store_full = False
    [run] = Path("runs").iterdir()
    assert run.name.startswith(f"{manager.experiment_name}_1_20")
    assert json.loads((run / "run_info.json").read_text())["params"] == {record.get_hash(): {"n": "1"}}
    assert "numpy==" in (run / "requirements.txt").read_text()
    kept = {file.name.rpartition(record.get_hash())[2] for file in (run / "artifacts").rglob("*") if file.is_file()}
    made = ("parts.json", "parts_metadata.json", "pair", "pair_second", "pair_metadata.json")
    assert kept == {"0.txt", *(f"_make_{name}" for name in made)}
    shutil.rmtree("cache")
    manager.cache_path = shutil.move(run / "artifacts", tmp_path / "moved")
    state = make(Record(params={"n": 1})).state
    assert (state["pair"], Path(state["parts"][0]).read_text(), runs) == (["a", "b"], "zero", [1])
