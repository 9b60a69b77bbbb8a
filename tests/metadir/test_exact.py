"""The folder that MetaDirCacher keeps."""

import datetime
import tempfile
from collections import OrderedDict
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tierlab.metadir import load_meta_based_dir
from tierlab.metadir.exact import load_exact, write_exact

A = np.arange(3.0)


def test_the_folder_is_readable_and_needs_no_pickle(folder, contents):
    value = {
        "trace": A,
        "slope": np.float64(2.5),
        "window": (1, 2),
        "frames": [A, A],
        "by_name": {"dark": A},
        "fit": {"residuals": A, "n": np.int32(3)},
        "by_depth": {1: 0.5},
        "log": ["line"] * 500,
    }
    write_exact(folder, value)
    assert {name for name, data in contents(folder).items() if data} == {
        *("meta.json", "trace.npy", "frames0.npy", "frames1.npy", "by_name_dark.npy", "log.json"),
        *("fit/meta.json", "fit/residuals.npy", "by_depth/meta.json"),
    }
    plain = load_meta_based_dir(folder, allow_pickle=False)
    assert (plain["slope"], plain["window"], plain["fit"]["n"]) == (2.5, [1, 2], 3)


@pytest.mark.parametrize(
    "value",
    [
        {},
        {"T": A, "t": A + 1, "I/V": A, "I_V": A + 2, "": A, "..": {"x": A, "y": 1}, "nul": A, "µ" * 300: A},
        {"type": 1, "auxfile_types": 2, "meta": ["x" * 2000], "_python": 3, "dbcoordinates": 4, "_dbcoordinates": None},
        {"a": [A, A + 1], "a1": A + 2, "b": {"c": A}, "b_c": A + 3, "d": {"K": A, "k": A + 4}},
        {1: "a", "1": "b", (2, (3,)): A, np.int64(4): None, None: 2.0},
        {"x": (A, [None, A], {"y": (np.float32(0.1), (np.bool_(True), np.uint64(2**64 - 1)))})},
        {"when": datetime.date(2025, 3, 1), "set": {1}, "z": 1j, "text": np.str_("a"), "o": OrderedDict(a=1)},
        {"keyed": {frozenset(): A}, "many": list(np.arange(500.0)), "nan": float("nan"), "zero": np.array(0)},
    ],
)
def test_a_value_loads_the_same_and_in_order(folder, exactly, value):
    write_exact(folder, value)
    loaded = load_exact(folder)
    assert exactly(loaded) == exactly(value)
    assert list(loaded) == list(value)


def test_a_new_value_replaces_every_member(folder, contents):
    write_exact(folder, {"a": A, "b": {"c": A, "d": 1}})
    write_exact(folder, {"n": 1})
    assert list(contents(folder)) == ["meta.json"]


@pytest.mark.parametrize("lost", ["a.npy", "b1.npy"])
def test_a_lost_file_is_not_read_as_none(folder, lost):
    write_exact(folder, {"a": A, "b": [A, A]})
    (folder / lost).unlink()
    with pytest.raises(FileNotFoundError, match="has lost a file"):
        load_exact(folder)


@pytest.mark.parametrize(("value", "message"), [(A, "A dict is needed"), ({frozenset(): 1}, "not frozenset")])
def test_what_is_refused(folder, value, message):
    with pytest.raises(TypeError, match=message):
        write_exact(folder, value)


KEYS = st.sampled_from(["a", "A", "a0", "a_a", "a-2", "type", "/", 0, (1, "a")])
VALUES = st.recursive(
    st.sampled_from([None, 1, 1.0, True, "x", np.float64(2), np.int8(3), A, A[:1], 1j]),
    lambda inner: st.lists(inner, max_size=3) | st.tuples(inner, inner) | st.dictionaries(KEYS, inner, max_size=3),
    max_leaves=6,
)


@settings(derandomize=True, deadline=None, max_examples=50, database=None)
@given(value=st.dictionaries(KEYS, VALUES, max_size=4))
def test_any_mix_loads_the_same(exactly, value):
    with tempfile.TemporaryDirectory() as scratch:
        write_exact(Path(scratch), value)
        loaded = load_exact(Path(scratch))
    assert exactly(loaded) == exactly(value)
    assert list(loaded) == list(value)
