import json
import tempfile
from pathlib import Path
from types import SimpleNamespace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tierlab.metadir import Unread, load_meta_based_dir, write_meta_based_dir, write_obj_to_meta_based_dir

SPACE = {"module": "no_such_lab.spaces", "class": "Space", "version": 0, "size": 2}
STEP = {"type": "no_such_lab.Step", "auxfile_types": {"y": "numpy-array"}, "y": np.ones(2)}


@pytest.mark.parametrize(
    ("kind", "value", "files", "outline"),
    [
        ("json", {"gain": [1.0, float("nan"), 2**70], "unit": "°C"}, ["m.json"], None),
        ("numpy-array", np.asfortranarray(np.arange(6, dtype=">i2").reshape(2, 3)), ["m.npy"], None),
        ("numpy-array", np.array(["a", "µ"]), ["m.npy"], None),
        ("pickle", {1, 2}, ["m.pkl"], None),
        ("text-circuit-list", ["{}", "Gx^2@(0)"], ["m.txt"], None),
        ("text-circuit-list", [], ["m.txt"], None),
        ("circuit-str-json", {"Gx": ("Good", 2), (1, "a"): {}, "dict_items": None}, ["m.json"], None),
        ("serialized-object", SPACE, ["m.json"], None),
        ("qpy", Unread(b"QISKIT\x00"), ["m.qpy"], None),
        ("dir-serialized-object", STEP, ["m", "m/meta.json", "m/y.npy"], None),
        ("partialdir-serialized-object", STEP, ["m", "m/meta.json", "m/y.npy"], None),
        ("json", None, [], None),
        ("dir-serialized-object", None, [], None),
        ("list:json", None, [], None),
        ("list:json", [], [], []),
        ("dict:json", {}, [], {}),
        ("list:json", [1, None, 3], ["m0.json", "m2.json"], [None] * 3),
        ("list:none", [None], [], [None]),
        ("list:list:json", [[1], None, []], ["m00.json"], [[None], None, []]),
        ("dict:json", {"v1.2": 1, "b": None}, ["m_v1.2.json"], {"v1.2": None, "b": None}),
        ("dict:list:json", {"s": [1, 2], "t": None}, ["m_s0.json", "m_s1.json"], {"s": [None, None], "t": None}),
        ("fancykeydict:json", {((0, 1), 2): 1, 2.5: None}, ["m_kvpair0.json"], [[[[0, 1], 2], None], [2.5, None]]),
        ("fancykeydict:dict:json", {"a/b": {"k": 0}}, ["m_kvpair0_k.json"], [["a/b", {"k": None}]]),
    ],
)
def test_each_type(folder, exactly, contents, kind, value, files, outline):
    assert write_meta_based_dir(str(folder), {"m": value}, {"m": kind}) is None
    assert sorted(contents(folder)) == sorted([*files, "meta.json"])
    meta = {"auxfile_types": {"m": kind}} | ({} if outline is None else {"m": outline})
    assert (folder / "meta.json").read_text() == json.dumps(meta, indent=4)
    assert exactly(load_meta_based_dir(folder)) == exactly({"auxfile_types": {"m": kind}, "m": value})


def test_plain_members_and_init_meta(tmp_path):
    folder = tmp_path / "new" / "parents"
    write_meta_based_dir(folder, {"pair": (1, 2), "site": "B"}, None, {"type": "lab.Run", "site": "A", "day": 3})
    assert load_meta_based_dir(folder) == {"auxfile_types": {}, "pair": [1, 2], "site": "B", "day": 3}
    assert load_meta_based_dir(folder, ignore_meta=())["type"] == "lab.Run"


def test_none_and_reset_are_never_written(folder, contents):
    write_meta_based_dir(folder, {"a": object()}, {"a": "none", "b": "reset"})
    assert list(contents(folder)) == ["meta.json"]
    assert load_meta_based_dir(folder, separate_auxfiletypes=True)[0] == {"a": None, "b": None}


def test_the_table_that_was_used_is_saved(folder):
    write_meta_based_dir(folder, {"a": 1, "b": 2, "auxfile_types": {"a": "json"}}, {"b": "json"})
    assert load_meta_based_dir(folder) == {"a": 1, "b": 2, "auxfile_types": {"b": "json"}}


def test_objects_stand_in_for_circuits_and_serialized_values(folder):
    circuit = SimpleNamespace(str="Gx@(0)")
    step = SimpleNamespace(write=lambda path: write_meta_based_dir(path, {"y": [1]}, {"y": "json"}))
    space = SimpleNamespace(to_nice_serialization=lambda: SPACE)
    table = {"a": "text-circuit-list", "b": "circuit-str-json", "c": "serialized-object"}
    table["d"] = "list:dir-serialized-object"
    write_meta_based_dir(folder, {"a": (circuit,), "b": {"k": [circuit]}, "c": space, "d": [step, step]}, table)
    assert load_meta_based_dir(folder, separate_auxfiletypes=True)[0] == {
        "a": ["Gx@(0)"],
        "b": {"k": ("Gx@(0)",)},
        "c": SPACE,
        "d": [{"auxfile_types": {"y": "json"}, "y": [1]}] * 2,
    }


def test_dbcoordinates(folder):
    write_meta_based_dir(folder, {"_dbcoordinates": ("runs", "65a1")})
    assert load_meta_based_dir(folder)["_dbcoordinates"] == ["runs", "65a1"]
    assert json.loads((folder / "meta.json").read_text()) == {"auxfile_types": {}, "dbcoordinates": ["runs", "65a1"]}
    write_meta_based_dir(folder, {"_dbcoordinates": None})
    assert json.loads((folder / "meta.json").read_text()) == {"auxfile_types": {}}


class Scan:
    def __init__(self):
        self.kinds = {"trace": "json", "link": "none"}
        self.trace, self.name, self.link = [1], "scan", print


@pytest.mark.parametrize(
    ("member", "options", "table", "values"),
    [
        ("kinds", {"omit_attributes": ["kinds"]}, Scan().kinds, {"trace": [1], "name": "scan", "link": None}),
        ("kinds", {"omit_attributes": ["trace", "link"]}, {}, {"name": "scan", "kinds": Scan().kinds}),
        (
            "kinds",
            {"include_attributes": ["trace", "absent"], "omit_attributes": ["trace"], "additional_meta": {"v": 2}},
            {"trace": "json"},
            {"trace": [1], "v": 2},
        ),
        (None, {"omit_attributes": ["link", "kinds"]}, {}, {"trace": [1], "name": "scan"}),
    ],
)
def test_objects(folder, member, options, table, values):
    write_obj_to_meta_based_dir(Scan(), folder, member, **options)
    assert load_meta_based_dir(folder, ignore_meta=()) == {"type": f"{__name__}.Scan", "auxfile_types": table, **values}


def values_of(kind):
    container, _, rest = kind.partition(":")
    if container == "list":
        return st.none() | st.lists(values_of(rest), max_size=3)
    if rest:
        fancy = st.recursive(st.integers() | st.text(max_size=2), lambda inner: st.tuples(inner, inner), max_leaves=3)
        keys = st.sampled_from(["x", "y.z", "é"]) if container == "dict" else fancy
        return st.none() | st.dictionaries(keys, values_of(rest), max_size=3)
    if kind == "dir-serialized-object":
        return st.none() | st.deferred(lambda: directories(["json"]))
    return st.none() | st.integers() | st.text(max_size=3)


@st.composite
def directories(draw, item_types=("json", "pickle", "circuit-str-json", "dir-serialized-object")):
    prefixes = st.lists(st.sampled_from(["list:", "dict:", "fancykeydict:"]), max_size=2).map("".join)
    table = {name: draw(prefixes) + draw(st.sampled_from(item_types)) for name in "ab"}
    return {"auxfile_types": table, **{name: draw(values_of(kind)) for name, kind in table.items()}}


@settings(derandomize=True, deadline=None, max_examples=40, database=None)
@given(first=directories(), second=directories())
def test_writing_over_a_directory_is_like_writing_afresh(contents, first, second):
    with tempfile.TemporaryDirectory() as scratch:
        reused, fresh = Path(scratch, "reused"), Path(scratch, "fresh")
        write_meta_based_dir(reused, first)
        write_meta_based_dir(reused, second)
        write_meta_based_dir(fresh, second)
        assert load_meta_based_dir(reused) == second
        assert contents(reused) == contents(fresh)
