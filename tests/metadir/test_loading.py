import json
import os
import subprocess
import sys

import numpy as np
import pytest

from tierlab.metadir import (
    Unread,
    load_meta_based_dir,
    read_json_or_pkl_files_to_dict,
    write_dict_to_json_or_pkl_files,
    write_meta_based_dir,
)


def by_hand(folder, meta, **files):
    folder.mkdir(parents=True, exist_ok=True)
    (folder / "meta.json").write_text(json.dumps(meta))
    for name, data in files.items():
        (folder / ".".join(name.rsplit("_", 1))).write_bytes(data)
    return folder


def test_a_table_by_another_name_or_none(folder):
    by_hand(folder, {"kinds": {"a": "list:json"}, "a": [None]}, a0_json=b"7")
    assert load_meta_based_dir(folder, "kinds", (), True) == ({"a": [7]}, {"a": "list:json"})
    assert load_meta_based_dir(folder, None) == {"kinds": {"a": "list:json"}, "a": [None]}


def test_a_meta_with_only_a_type_has_an_empty_table(folder):
    assert load_meta_based_dir(by_hand(folder, {"type": "lab.Run"})) == {"auxfile_types": {}}


def test_ignored_members_are_not_read_and_only_at_the_top(folder):
    table = {"a": "json", "b": "dir-serialized-object"}
    by_hand(folder, {"auxfile_types": table}, a_json=b"damaged")
    by_hand(folder / "b", {"type": "this.Zen", "a": 1})
    assert load_meta_based_dir(folder, ignore_meta=("a", "type", "auxfile_types")) == {
        "b": {"type": "this.Zen", "a": 1, "auxfile_types": {}}
    }
    assert "this" not in sys.modules


def test_old_types(folder):
    table = {"lists": "text-circuit-lists", "steps": "list-of-protocolobjs", "one": "protocolobj"}
    table |= {"named": "dict-of-protocolobjs", "results": "dict-of-resultsobjs"}
    meta = {"auxfile_types": table, "named": ["x"], "results": ["y", "gone"]}
    by_hand(folder, meta, lists0_txt=b"Ga", lists1_txt=b"Gb", lists3_txt=b"Gd")
    for name in ("steps0", "steps2", "one", "named_x", "results_y"):
        by_hand(folder / name, {"at": name})
    loaded, _ = load_meta_based_dir(folder, separate_auxfiletypes=True)
    step = {name: {"at": name, "auxfile_types": {}} for name in ("steps0", "one", "named_x", "results_y")}
    assert loaded == {
        "lists": [["Ga"], ["Gb"]],
        "steps": [step["steps0"]],
        "one": step["one"],
        "named": {"x": step["named_x"]},
        "results": {"y": step["results_y"], "gone": None},
    }


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
def test_files_as_editors_save_them(folder, encoding):
    texts = {
        "meta.json": '{"auxfile_types":\r\n{"a": "json", "b": "text-circuit-list"}, "unit": "°C", "x": -Infinity}\r\n',
        "a.json": '["µm"]',
        "b.txt": "# 20 °C\r\n  Gx \r\n\r\n\t# off\rGy",
    }
    folder.mkdir()
    for name, text in texts.items():
        (folder / name).write_bytes(text.encode(encoding))
    loaded, _ = load_meta_based_dir(folder, separate_auxfiletypes=True)
    assert loaded == {"unit": "°C", "x": -np.inf, "a": ["µm"], "b": ["Gx", "Gy"]}


def test_pickles_that_are_not_or_cannot_be_loaded_keep_their_bytes(folder, tmp_path):
    data = b"cno_such_lab\nThing\n."
    by_hand(folder, {"auxfile_types": {"a": "pickle"}}, a_pkl=data)
    assert load_meta_based_dir(folder, allow_pickle=False)["a"] == Unread(data)
    with pytest.warns(UserWarning, match=r"a\.pkl could not be unpickled.*no_such_lab"):
        loaded = load_meta_based_dir(folder)
    write_meta_based_dir(tmp_path / "copy", loaded)
    assert (tmp_path / "copy" / "a.pkl").read_bytes() == data


def test_allow_pickle_reaches_nested_directories(folder):
    inner = {"auxfile_types": {"p": "list:pickle"}, "p": [{1}]}
    write_meta_based_dir(folder, {"a": inner}, {"a": "dir-serialized-object"})
    assert isinstance(load_meta_based_dir(folder, allow_pickle=False)["a"]["p"][0], Unread)


@pytest.mark.parametrize(
    ("meta", "files", "message"),
    [
        ([], {}, "one JSON object"),
        ({"auxfile_types": ["a"]}, {}, "each member's type"),
        ({"auxfile_types": {"a": "hdf5"}}, {}, "a has the unknown type 'hdf5'"),
        ({"auxfile_types": {"a": "set:json"}}, {}, "unknown type"),
        ({"auxfile_types": {"a": ["json"]}}, {}, "unknown type"),
        ({"auxfile_types": {"a": "list:json"}, "a": 3}, {}, "a: its outline"),
        ({"auxfile_types": {"a": "fancykeydict:json"}, "a": [[{}, None]]}, {}, "a: its outline"),
        ({"auxfile_types": {"../a": "json"}}, {}, "inside the folder"),
        ({"auxfile_types": {"..": "dir-serialized-object"}}, {}, "inside the folder"),
        ({"auxfile_types": {"a": "dict:json"}, "a": {"\\..\\b": None}}, {}, "inside the folder"),
        ({"auxfile_types": {"a": "json"}}, {"a_json": b"[1,\n<<<<<<<"}, r"a\.json, line 2, column 1"),
        ({"auxfile_types": {"a": "json"}}, {"a_json": b"\x81\x8d"}, r"a\.json is not text"),
        ({"auxfile_types": {"a": "json"}}, {"a_json": b"[" * 200_000}, "nested too deeply"),
        ({"auxfile_types": {"a": "circuit-str-json"}}, {"a_json": b'["dict_items", "ab"]'}, "pairs"),
        ({"auxfile_types": {"a": "numpy-array"}}, {"a_npy": b"\x93NUMPY\x01"}, r"a\.npy is not a whole array"),
    ],
)
def test_damage_is_named(folder, meta, files, message):
    with pytest.raises(ValueError, match=message):
        load_meta_based_dir(by_hand(folder, meta, **files))


def test_an_array_of_objects_is_not_unpickled(folder):
    np.save(by_hand(folder, {"auxfile_types": {"a": "numpy-array"}}) / "a.npy", np.array([{}], dtype=object))
    with pytest.raises(ValueError, match="plain values"):
        load_meta_based_dir(folder)


def test_a_folder_with_no_meta(folder):
    with pytest.raises(FileNotFoundError, match=r"no meta\.json"):
        load_meta_based_dir(folder)
    (folder / "edesign").mkdir(parents=True)
    with pytest.raises(FileNotFoundError, match="protocol tree"):
        load_meta_based_dir(folder)


@pytest.mark.skipif(os.name == "nt", reason="links need special rights")
def test_a_link_back_to_the_directory(folder):
    (by_hand(folder, {"auxfile_types": {"a": "dir-serialized-object"}}) / "a").symlink_to(folder)
    with pytest.raises(ValueError, match="link to a directory that contains it"):
        load_meta_based_dir(folder)


def test_numpy_is_needed_only_for_arrays(folder):
    write_meta_based_dir(folder, {"a": np.ones(2), "b": 1}, {"a": "numpy-array", "b": "json"})
    script = """
import sys
sys.modules["numpy"] = None
from tierlab.metadir import load_meta_based_dir, outline, write_meta_based_dir
write_meta_based_dir(sys.argv[1] + "2", {"b": load_meta_based_dir(sys.argv[1], ignore_meta=["a"])["b"]}, {"b": "json"})
print(outline.describe(sys.argv[1]).members[0].preview)
load_meta_based_dir(sys.argv[1])
"""
    result = subprocess.run([sys.executable, "-c", script, folder], capture_output=True, text=True)
    assert result.stdout == "1, 1\n"
    assert "a.npy is an array, which needs NumPy. Install it: pip install numpy" in result.stderr


def test_loose_files(folder, contents):
    assert read_json_or_pkl_files_to_dict(folder) == {}
    with pytest.warns(UserWarning, match=r"k\.pkl"):
        write_dict_to_json_or_pkl_files({"k": {1: "a"}, "v1.2": (1, 2), "none": None}, folder)
    (folder / "notes.txt").write_text("no member")
    (folder / "._k.json").write_bytes(b"\x00\x05\x16\x07")
    assert read_json_or_pkl_files_to_dict(folder) == {"k": {1: "a"}, "v1.2": [1, 2], "none": None}
    assert isinstance(read_json_or_pkl_files_to_dict(folder, allow_pickle=False)["k"], Unread)
    write_dict_to_json_or_pkl_files({"k": 2}, str(folder))
    assert sorted(contents(folder)) == ["._k.json", "k.json", "none.json", "notes.txt", "v1.2.json"]


@pytest.mark.parametrize(("older", "value"), [("k.pkl", "json"), ("k.json", 1)])
def test_of_two_loose_files_for_a_key_the_newer_wins(tmp_path, older, value):
    (tmp_path / "k.json").write_text('"json"')
    (tmp_path / "k.pkl").write_bytes(b"I1\n.")
    os.utime(tmp_path / older, (1e9, 1e9))
    assert read_json_or_pkl_files_to_dict(tmp_path) == {"k": value}


@pytest.mark.filterwarnings("ignore:JSON cannot hold")
@pytest.mark.parametrize("bad", [{"../x": 1}, {3: 1}, {"K": 1}, {"f": lambda: 0}])
def test_a_refused_loose_file_changes_nothing(folder, tmp_path, contents, bad):
    write_dict_to_json_or_pkl_files({"k": 1}, folder)
    before = contents(tmp_path)
    with pytest.raises(ValueError):
        write_dict_to_json_or_pkl_files({"k": 2, **bad}, folder)
    assert contents(tmp_path) == before
