import copy
import dataclasses
import json
import threading
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from tierlab.cache import (
    Cacheable,
    CachersMismatchError,
    EmptyCachersError,
    InputSignatureError,
    JsonCacher,
    Lazy,
    OutputSignatureError,
    PathRef,
    PickleCacher,
    RawJupyterNotebookCacher,
    Record,
    stage,
)


@dataclasses.dataclass
class Params:
    name: str = "hot"
    temp: object = 450
    overwrite: bool = False


def counted(outputs=("x",), cacher=PickleCacher, inputs=None):
    """A stage that gives back its keyword `value`, and the list of its runs."""
    runs = []

    @stage(inputs, outputs, [cacher] * len(outputs))
    def give(record, value=1):
        runs.append(1)
        return value

    return give, runs


def test_with_no_parameters_a_second_call_is_a_hit():
    give, runs = counted()
    record = give(give(Record()))
    assert (record.output, record.state, record.stages, runs) == (1, {"x": 1}, ["give", "give"], [1])
    assert record.stage_cachers is None


def test_files_follow_the_scheme_and_the_sidecar_describes_them(lab):
    project = lab.make_project("a")
    project.env("WP1.1a")
    give, _ = counted(["fit.json"], JsonCacher(subdir="fits/raw"))
    record = give(Record(params=Params()), value=list(range(20)))
    stem = f"WP1.1a_{record.get_hash()}_give_fit"
    folder = lab.folder / "cache/fits/raw"
    assert sorted(file.name for file in folder.iterdir()) == [f"{stem}.json", f"{stem}_metadata.json"]
    expected = {
        "params_hash": record.get_hash(),
        "params_name": "hot",
        "params": {"name": "hot", "temp": "450"},
        "stage": "give",
        "artifact_name": "fit.json",
        "cacher_type": str(JsonCacher),
        "record_prior_stages": [],
        "preview": "(list) [0, 1, 2, 3, 4, 5, ...] len: 20",
        "extra": {},
    }
    assert json.loads((folder / f"{stem}_metadata.json").read_text()).items() >= expected.items()
    assert record.get_dir("plots") == str(lab.folder / "cache" / f"WP1.1a_{record.get_hash()}_give_plots")


def test_parameters_are_keyed_by_content_at_each_call():
    def key(value):
        return Record(params=Params(temp=value)).get_hash()

    long, other = np.zeros(5000), np.zeros(5000)
    other[2500] = 1
    values = [long, other, long.reshape(50, 100), lambda x: x + 1, lambda x: x + 2, 1, 1.0, True, "1", [1], (1,), None]
    values += [pd.DataFrame({"a": [1]}), pd.DataFrame({"b": [1]}), pd.DataFrame({"a": [1]}, index=[5])]
    values += [np.ma.array([1, 2], mask=[0, 1]), np.ma.array([1, 2], mask=[1, 0]), np.array(1), np.array([])]
    assert len(set(map(key, values))) == len(values)
    assert key(np.eye(3)[::-1]) == key(np.asfortranarray(np.eye(3)[::-1]))
    record = Record(params=Params(name="label", overwrite=True))
    assert record.get_hash() == key(450) == Record(params={"temp": 450}).get_hash()
    record.params.temp = 500
    assert record.get_hash() == key(500)


def test_what_cannot_be_a_parameter_or_a_tier_is_refused():
    with pytest.raises(TypeError, match="'temp' holds a generator"):
        Record(params={"temp": (n for n in "ab")}).get_hash()
    with pytest.raises(TypeError, match="dict or an instance of a dataclass"):
        Record(params=Params)
    with pytest.raises(TypeError, match=r"Record\(params="):
        Record({"temp": 1})


def test_a_keyword_wins_over_the_state_and_counts_as_an_input(reasons):
    give, runs = counted(inputs=["value"])
    record = Record()
    record.state["value"] = [1]
    assert [give(record).output, give(record, value=[1]).output, give(record, value=2).output] == [[1], [1], 2]
    assert (len(runs), reasons()) == (2, ["the input value changed."])
    record.state["value"].append(5)
    assert give(record).output == [1, 5]


def test_an_input_that_cannot_be_compared_always_recomputes(reasons):
    @stage(outputs=["x"], cachers=[JsonCacher])
    def total(record, items):
        return sum(items)

    assert [total(Record(), items=(n for n in range(k))).output for k in (3, 4)] == [3, 6]
    assert "holds a generator" in reasons()[0]


def test_a_table_is_the_same_input_whether_it_was_computed_or_loaded():
    table = pd.DataFrame({"a": [1.5, None], "b": ["x", None], "c": pd.Categorical(["u", "v"])})
    table["t"] = pd.date_range("2025-01-01", periods=2, tz="Europe/Oslo")
    first, _ = counted(["value"])
    runs = []

    @stage(["value"], ["n"], [JsonCacher])
    def second(record, value):
        runs.append(1)
        return len(value)

    second(first(Record(), value=table))
    assert (second(first(Record(), value=table)).output, runs) == (2, [1])


def test_state_read_without_being_declared_is_followed():
    @stage(outputs=["y"], cachers=[JsonCacher])
    def peek(record):
        return record.state.get("x", "none")

    give, _ = counted()
    assert [peek(Record()).output, *(peek(give(Record(), value=n)).output for n in (1, 2))] == ["none", 1, 2]


def test_stages_may_count_their_calls_in_one_dict():
    calls = {"a": 0, "b": 0}

    @stage(outputs=["x"], cachers=[JsonCacher])
    def a(record):
        calls["a"] += 1

    @stage(outputs=["y"], cachers=[JsonCacher])
    def b(record):
        calls["b"] += 1

    for n in (1, 2, 1, 2):
        b(a(Record(params={"n": n})))
    assert calls == {"a": 2, "b": 2}


def test_overwrite_forces_a_run(reasons):
    give, runs = counted()
    manager = give(Record(params=Params())).manager
    give(Record(params=Params(overwrite=True)))
    manager.overwrite_stages = ["other"]
    give(Record(params=Params()))
    assert (len(runs), reasons()) == (2, ["overwrite is set."])
    manager.overwrite_stages.append("give")
    give(Record(params=Params()))
    manager.overwrite_stages, manager.overwrite = [], True
    give(Record(params=Params()))
    assert len(runs) == 4


def test_a_sole_output_may_be_a_tuple_and_several_must_be_one():
    sole, _ = counted()
    assert sole(Record(), value=(1, 2)).state["x"] == sole(Record(), value=(1, 2)).output == (1, 2)
    pair, _ = counted(["a", "b"])
    assert pair(Record(), value=(1, 2)).state == {"a": 1, "b": 2}
    for wrong in ((1, 2, 3), 1):
        with pytest.raises(OutputSignatureError, match="2 outputs"):
            pair(Record(), value=wrong)


@pytest.mark.parametrize(
    ("options", "error"),
    [
        ({"inputs": ["needed", "absent"]}, KeyError),
        ({"inputs": ["needed", "unwanted"]}, InputSignatureError),
        ({"inputs": ["absent"], "suppress_missing_inputs": True}, InputSignatureError),
        ({"outputs": ["a", "b"], "cachers": [JsonCacher]}, CachersMismatchError),
        ({"outputs": ["a"], "cachers": []}, CachersMismatchError),
        ({"cachers": []}, EmptyCachersError),
        ({"outputs": [Lazy("a")]}, OutputSignatureError),
        ({"outputs": "a"}, TypeError),
    ],
)
def test_a_badly_declared_stage_does_not_run(options, error):
    record = Record()
    record.state.update(needed=1, unwanted=2)
    with pytest.raises(error):
        stage(**options)(lambda record, needed, absent=0: pytest.fail("It ran."))(record)


def test_a_missing_input_may_take_its_default_and_no_cachers_means_always_run():
    runs = []
    plain = stage(["n"], ["x"], suppress_missing_inputs=True)(lambda record, n=7: runs.append(n))
    plain(plain(Record()))
    assert runs == [7, 7]


def test_a_lazy_output_is_loaded_only_when_it_is_read():
    class Counting(PickleCacher):
        def load(self):
            with Path("loads").open("a") as log:
                log.write("x")
            return super().load()

    give, _ = counted([Lazy("big")], Counting)
    use = stage(["big"], ["n"], [JsonCacher])(lambda record, big: len(big))
    use(give(Record(), value="abc"))
    record = use(give(Record(), value="abc"))
    assert (record.output, Path("loads").read_text()) == (3, "x")
    assert [record.state["big"], dict(record.state)["big"], Path("loads").read_text()] == ["abc", "abc", "xxx"]
    assert use(give(Record(), value="abcd")).output == 4


def test_each_record_has_its_own_lazy_and_never_reads_anothers_value():
    give, _ = counted([Lazy("x", resolve=False)])
    first, second = (give(Record(params={"n": n}), value=n) for n in (1, 2))
    assert (first.state["x"].load(), second.state["x"].load()) == (1, 2)
    assert stage(["x"], ["y"])(lambda record, x: x)(first).output is first.state["x"]
    give(Record(params={"n": 1}), value=3)
    with pytest.raises(RuntimeError, match="replaced or deleted"):
        first.state["x"].load()


def test_a_fixed_override_recomputes_for_other_parameters(reasons):
    echo = stage(None, ["x"], [JsonCacher(Path("new/folder/x.json"))])(lambda record: record.params["n"])
    assert [echo(Record(params={"n": n})).output for n in (1, 2, 2)] == [1, 2, 2]
    assert reasons() == ["the parameter n changed."]


def test_a_common_prefix_is_shared_only_by_a_stage_that_ignores_its_tier(lab):
    project = lab.make_project("ab")
    a, b = project["WP1.1a"], project["WP1.1b"]
    give, runs = counted(cacher=JsonCacher(prefix="common"))
    give(Record(a)), give(Record(b))
    assert runs == [1]
    name = stage(None, ["y"], [JsonCacher(prefix="common")])(lambda record: record.tier.name)
    assert [name(Record(tier)).output for tier in (a, b)] == ["WP1.1a", "WP1.1b"]


def test_a_failed_run_leaves_the_earlier_result_good():
    @stage(outputs=["x"], cachers=[RawJupyterNotebookCacher])
    def invert(record, n):
        runs.append(n)
        return [[str(1 / n)]]

    runs = []
    invert(Record(), n=1)
    with pytest.raises(ZeroDivisionError):
        invert(Record(), n=0)
    assert (invert(Record(), n=1).output, runs) == ([["1.0"]], [1, 0])


def test_outputs_of_two_runs_are_never_mixed():
    pair, _ = counted(["a", "b"])
    pair(Record(), value=(1, 2))
    with pytest.raises(TypeError, match="pickle"):
        pair(Record(), value=(3, threading.Lock()))
    assert pair(Record(), value=(1, 2)).output == (1, 2)


@pytest.mark.parametrize("pattern", ["*_x.pkl", "*_metadata.json"])
@pytest.mark.parametrize("content", [None, b"", b"[]", b'{"provenance": {"version": 1, "finished": true}}'])
def test_a_damaged_or_missing_file_is_a_miss(pattern, content):
    give, runs = counted()
    give(Record())
    [file] = Path("cache").glob(pattern)
    file.unlink() if content is None else file.write_bytes(content)
    assert (give(Record()).output, give(Record()).output, runs) == (1, 1, [1, 1])


def cached(function):
    return stage(outputs=["y"], cachers=[JsonCacher])(function)


@pytest.mark.parametrize(
    "read",
    [
        lambda record: record.output,
        lambda record: cached(lambda inner: inner.output)(record).output,
        lambda record: stage()(lambda inner: inner.output)(record).output,
        lambda record: record.state.pop("x"),
        lambda record: record.state.setdefault("x", 0),
        lambda record: record.state.copy()["x"],
        lambda record: copy.deepcopy(record.state)["x"],
        lambda record: 1 if record.state == {"x": 1} else 2,
        lambda record: record.gain,
        lambda record: record.error.args[0],
    ],
)
def test_what_a_stage_takes_from_the_record_is_an_input(read, reasons):
    give, _ = counted()
    use = stage(outputs=["z"], cachers=[JsonCacher])(read)
    for value in (1, 2, 2):
        reasons()
        record = give(Record(), value=value)
        record.gain, record.error = value, ValueError(value)
        assert use(record).output == value
    assert reasons() == []


@pytest.mark.parametrize(
    "count",
    [
        lambda record: len(record.stages) - 1,
        lambda record: len(record.state),
        lambda record: len(record.state.keys()),
        lambda record: sum(record.state.values()),
        lambda record: sum(1 for _ in record.state),
    ],
)
def test_a_stage_that_looks_at_all_upstream_sees_one_more(count, reasons):
    for names in ("", "a", "ab", "ab"):
        reasons()
        record = Record()
        for name in names:
            counted([name])[0](record)
        assert cached(count)(record).output == len(names)
    assert reasons() == []


def test_the_output_may_be_lazy_or_another_records():
    lazy, _ = counted([Lazy("x")])
    assert [cached(lambda r: r.output.load())(lazy(Record(), value=n)).output for n in (1, 2)] == [1, 2]
    nameless, use = stage()(lambda record, n: n), cached(lambda record, other: other.output)
    assert [use(Record(), other=nameless(Record(), n)).output for n in (1, 2)] == [1, 2]


def test_what_a_stage_does_not_take_from_the_record_is_no_input():
    give, runs = counted()
    for value in (1, 2):
        record = Record()
        record.output = record.gain = record.state["other"] = value
        give(record)
    assert runs == [1]


@pytest.mark.parametrize(
    ("outputs", "cachers"),
    [
        (["image", "image_metadata"], [PickleCacher, JsonCacher]),
        (["image_Metadata", "image"], [JsonCacher, PickleCacher]),
        (["t", "T"], [PickleCacher, JsonCacher]),
        (["a", "a"], [JsonCacher, JsonCacher]),
        (["a", "a.json"], [PickleCacher, JsonCacher]),
        (["a", "b"], [JsonCacher("p.json"), PickleCacher("./p.pkl")]),
        (["book", "book_cells"], [RawJupyterNotebookCacher, JsonCacher]),
    ],
)
def test_outputs_that_would_share_a_file_are_refused_before_computing(outputs, cachers):
    with pytest.raises(OutputSignatureError, match="would be the same file"):
        stage(outputs=outputs, cachers=cachers)(lambda record: 1 / 0)(Record())
    assert not list(Path().rglob("*.json"))


def test_outputs_with_like_names_and_files_of_their_own_work():
    for cacher in (PickleCacher, JsonCacher(subdir="notes")):
        make = stage(outputs=["image", "image_metadata"], cachers=[PickleCacher, cacher])(lambda record: (1, {"a": 2}))
        assert make(Record()).output == make(Record()).output == (1, {"a": 2})


def test_a_path_that_is_asked_for_later_cannot_be_an_outputs():
    class WithNotes(Cacheable):
        def save(self, obj):
            Path(self.get_path("_notes.json")).write_text("0")

    with pytest.raises(OutputSignatureError, match="'a_notes' and the output 'a'"):
        stage(outputs=["a_notes", "a"], cachers=[JsonCacher, WithNotes])(lambda record: (1, 2))(Record())
    for name in ("y.json", "y_metadata.json"):
        with pytest.raises(OutputSignatureError, match="asked the record for"):
            cached(lambda record, name: record.get_path(name))(Record(), name)
    folder = stage(outputs=["frames"], cachers=[PathRef])(lambda record: record.get_dir("frames"))(Record()).output
    assert Path(folder).is_dir()
