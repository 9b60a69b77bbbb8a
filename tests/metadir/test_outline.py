import json
import os
import sys
import tracemalloc
from dataclasses import asdict

import numpy as np
import pytest

from tierlab.metadir import Unread, outline, write_dict_to_json_or_pkl_files, write_meta_based_dir
from tierlab.metadir.outline import describe, recognise


def member(entry, *names):
    for name in names:
        (entry,) = (each for each in entry.members if each.name == name)
    return entry


def described(folder, value, kind):
    write_meta_based_dir(folder, {"m": value}, {"m": kind} if kind else {})
    top = describe(folder)
    json.dumps(asdict(top), allow_nan=False, ensure_ascii=False).encode()
    return member(top, "m")


@pytest.mark.parametrize(
    ("kind", "value", "detail", "shape", "preview"),
    [
        (None, [float("nan"), "°C\ud800"], "list", (2,), '[NaN, "°C?"]'),
        (None, None, None, None, "None"),
        ("json", {"a": 1}, "dict", (1,), '{"a": 1}'),
        ("json", "x" * 500, "str", None, '"' + "x" * 118 + "…"),
        ("json", None, None, None, "None"),
        ("text-circuit-list", ["{}", "Gx"], None, (2,), "{}, Gx"),
        ("circuit-str-json", {"Gx": [1]}, None, (1,), "{'Gx': (1,)}"),
        ("serialized-object", {"module": "this", "class": "A", "version": 0, "n": 2}, "this.A", None, '{"n": 2}'),
        ("pickle", Unread(b"cthis\ns\n."), None, None, ""),
        ("numpy-array", np.arange(12, dtype=">i4").reshape(3, 4), "int32", (3, 4), "0, 1, 2, 3, 4, 5, 6, 7, …"),
        ("numpy-array", np.asfortranarray(np.arange(6.0).reshape(2, 3)), "float64", (2, 3), "0, 1, 2, 3, 4, 5"),
        ("numpy-array", np.array(1 + 2j), "complex128", (), "1+2j"),
        ("numpy-array", np.array([True, False]), "bool", (2,), "True, False"),
        ("numpy-array", np.zeros((0, 2), "f2"), "float16", (0, 2), ""),
        ("numpy-array", np.array(["ab"], "<U2"), "<U2", (1,), ""),
    ],
)
def test_a_member(folder, kind, value, detail, shape, preview):
    entry = described(folder, value, kind)
    assert (entry.type, entry.detail, entry.shape, entry.preview) == (kind or "value", detail, shape, preview)
    assert entry.problem is None
    assert "this" not in sys.modules


def test_nested_members_lead_to_their_files(folder):
    step = {"type": "lab.Step", "auxfile_types": {"y": "json"}, "y": 5}
    entry = described(folder, {(0, "x"): [None, step]}, "fancykeydict:list:dir-serialized-object")
    assert member(entry, "(0, 'x')").shape == (2,)
    assert member(entry, "(0, 'x')", "1").detail == "lab.Step"
    leaf = member(entry, "(0, 'x')", "1", "y")
    assert (leaf.path, leaf.size, leaf.preview) == ("m_kvpair01/y.json", 1, "5")


@pytest.mark.parametrize(
    ("meta", "kind"),
    [
        ('{"auxfile_types": {}}', "meta-directory"),
        ('{"type": "lab.Run"}', "meta-directory"),
        ('{"auxfile_types": {"cut', "meta-directory"),
        ('{"type": "module", "name": "x"}', None),
        ("", None),
    ],
)
def test_recognising(tmp_path, meta, kind):
    assert recognise(tmp_path) is recognise(tmp_path / "absent") is describe(tmp_path) is None
    (tmp_path / "meta.json").write_text(meta, encoding="utf-16")
    assert recognise(tmp_path) == kind
    assert recognise(tmp_path / "meta.json") is None


def test_a_protocol_tree(folder):
    for part in ("edesign", "data", "results/fit", "x/edesign", "y/edesign", "y/data"):
        write_meta_based_dir(folder / part, {"at": part})
    children = {"x": "X sweep", "y": ["y", 1], "gone": "gone", "..": "up"}
    (folder / "edesign" / "subdirs.json").write_text(json.dumps({"directories": children}))
    for data in ("data", "y/data"):
        (folder / data / "dataset.txt").write_text("## Columns = 0 count\nGx 5\n")
    write_dict_to_json_or_pkl_files({"shots": 5}, folder / "data" / "cache")
    tree = describe(folder)
    assert (tree.type, tree.name, tree.path, tree.dataset) == ("protocol-tree", "run", ".", "data/dataset.txt")
    dataset = member(tree, "data", "dataset.txt")
    assert (dataset.type, dataset.path, dataset.preview) == ("dataset", "data/dataset.txt", "Gx 5")
    assert member(tree, "data", "cache", "shots").preview == "5"
    assert member(tree, "results", "fit", "at").preview == '"results/fit"'
    assert member(tree, "X sweep").dataset == "data/dataset.txt"
    assert member(tree, "['y', 1]").dataset == "y/data/dataset.txt"
    assert "missing" in member(tree, "gone").problem
    assert "inside the folder" in member(tree, "up").problem
    assert describe(folder / "data").dataset == "dataset.txt"
    assert describe(folder / "x").dataset == "../data/dataset.txt"


def test_damage_stays_with_its_member_and_hides_the_servers_folders(folder):
    table = {"cut": "numpy-array", "junk": "numpy-array", "bad": "json", "good": "json"}
    write_meta_based_dir(folder, dict.fromkeys(table, (1, 2)), table)
    (folder / "meta.json").write_text(json.dumps({"auxfile_types": table | {"../x": "json", "odd": 3}}))
    (folder / "cut.npy").write_bytes((folder / "cut.npy").read_bytes()[:-1])
    (folder / "junk.npy").write_bytes(b"\x93NUMPY\x01\x00\x03\x00{[(")
    (folder / "bad.json").write_text("{")
    problems = {entry.name: entry.problem for entry in describe(folder).members}
    assert problems.pop("good") is None
    assert problems["cut"].startswith("cut.npy is cut short")
    assert problems["bad"].startswith("bad.json, line 1")
    assert len(problems) == 5
    assert all(problem and str(folder) not in problem for problem in problems.values())


def test_huge_members_are_not_read(folder):
    table = {"a": "numpy-array", "b": "json", "c": "text-circuit-list", "d": "pickle", "e": "dir-serialized-object"}
    write_meta_based_dir(folder, {"a": None, "b": ["é" * 9], "c": ["Gx"], "d": 1, "e": {}}, table)
    np.lib.format.open_memmap(folder / "a.npy", "w+", "f8", (2000, 2000)).flush()
    for name in ("b.json", "c.txt", "d.pkl", "e/meta.json"):
        os.truncate(folder / name, 32 << 20)
    tracemalloc.start()
    try:
        top = describe(folder)
        peak = tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()
    assert peak < 2 << 20
    assert member(top, "a").shape == (2000, 2000)
    assert member(top, "c").preview.startswith("Gx")
    assert member(top, "c").shape is None
    assert "too large" in member(top, "e").problem


def count(entry):
    return sum(1 + count(each) for each in entry.members)


def test_long_containers_are_cut_but_keep_their_length(folder):
    write_meta_based_dir(folder, {"m": [[None] * 50] * 300, "z": 1}, {"m": "list:list:none", "z": "json"})
    top = describe(folder)
    long = member(top, "m")
    assert (long.shape, len(long.members), long.truncated) == ((300,), outline.MAX_MEMBERS, True)
    assert count(top) == outline.MAX_ENTRIES
    assert member(top, "z").preview == "1"


@pytest.mark.skipif(os.name == "nt", reason="needs links and pipes")
def test_loops_and_pipes_end(folder):
    table = {"a": "dir-serialized-object", "pipe": "json"}
    write_meta_based_dir(folder, dict.fromkeys(table), table)
    (folder / "a").symlink_to(folder)
    os.mkfifo(folder / "pipe.json")
    assert member(describe(folder), *["a"] * outline.MAX_DEPTH).truncated
