"""What a write refuses, removes and leaves alone."""

import copy
import os
import pickle
import stat
from types import SimpleNamespace

import numpy as np
import pytest

from tierlab.metadir import QUICK_LOAD_MAX_SIZE, load_meta_based_dir, names, write_meta_based_dir

NESTED = "dir-serialized-object"
CYCLE = []
CYCLE.append(CYCLE)
posix = pytest.mark.skipif(os.name == "nt", reason="needs POSIX modes and links")


@pytest.mark.parametrize(
    ("values", "table", "message"),
    [
        ({"n": {"runs": [0, np.int64(3)]}}, {}, r"n\['runs'\]\[1\] is of type numpy.int64.*tolist"),
        ({"n": {1: 2}}, {"n": "json"}, "n has the key 1"),
        ({3: 1}, {}, "3 cannot name a member"),
        ({"n": CYCLE}, {}, "contains itself"),
        ({"n": CYCLE}, {"n": "circuit-str-json"}, "contains itself"),
        ({"n": {"x": {"y": {1}}}}, {"n": f"dict:{NESTED}"}, r"n\['x'\]\.y is of type set"),
        ({"n": np.array([{}], dtype=object)}, {"n": "numpy-array"}, "Python objects"),
        ({"n": [[1], [1, 2]]}, {"n": "numpy-array"}, "not an array"),
        ({"n": np.ma.array([1], mask=[True])}, {"n": "numpy-array"}, "mask"),
        ({"n": lambda: 0}, {"n": "pickle"}, "cannot be pickled"),
        ({"n": {"k": ["dict_items", 1]}}, {"n": "circuit-str-json"}, r"n\['k'\] starts with 'dict_items'"),
        ({"n": "GxGy"}, {"n": "text-circuit-list"}, "list of circuits"),
        *(({"n": ["Gx", bad]}, {"n": "text-circuit-list"}, r"n\[1\]") for bad in ("", "# x", "Gx\nGy", None)),
        ({"n": 1}, {"n": "serialized-object"}, "to_nice_serialization"),
        ({"n": 1}, {"n": "qpy"}, "Unread"),
        ({"n": 1}, {"n": NESTED}, r"write\(folder\)"),
        ({"n": SimpleNamespace(write=lambda folder: None)}, {"n": NESTED}, r"made no meta\.json"),
        ({"n": {"a": 1}}, {"n": "list:json"}, "must be a list"),
        ({"n": [1]}, {"n": "dict:json"}, "must be a dict"),
        ({"n": {1: 1}}, {"n": "dict:json"}, "fancykeydict"),
        ({"n": {frozenset(): 1}}, {"n": "fancykeydict:json"}, "The key frozenset"),
        ({"n": 1}, {"n": "yaml"}, "unknown type"),
        ({"n": []}, {"n": "text-circuit-lists"}, "only read. Use 'list:text-circuit-list'"),
        ({"_dbcoordinates": "ab"}, {}, "pair"),
        ({}, {"auxfile_types": "json"}, "types of the other members"),
        ({"a": [0, 1], "a1": 2}, {"a": "list:json", "a1": "json"}, r"a1 and a\[1\] would share"),
        ({"a": [0, None], "a1": 2}, {"a": "list:json", "a1": "json"}, "would share"),
        ({"a": [[0] * 11] * 12}, {"a": "list:list:json"}, r"a\[11\]\[0\] and a\[1\]\[10\]"),
        ({"meta": 1}, {"meta": "json"}, "own index"),
        ({"T": 1, "t": 2}, {"T": "json", "t": "json"}, "ignore case"),
        ({"a": {"\u00e9": 1, "e\u0301": 2}}, {"a": "dict:json"}, "would share"),
        ({"../x": 1}, {"../x": "json"}, "inside the folder"),
        ({"..": {}}, {"..": NESTED}, "inside the folder"),
        ({"a": {"/../../x": 1}}, {"a": "dict:json"}, "inside the folder"),
        ({"a": {"x" * 300: 1}}, {"a": "dict:json"}, "too long"),
        ({".tierlab-write": {}}, {".tierlab-write": NESTED}, "writes in progress"),
    ],
)
def test_a_refused_write_changes_nothing(tmp_path, folder, contents, values, table, message):
    write_meta_based_dir(folder, {"first": 1}, {"first": "json"})
    before = contents(tmp_path)
    for target in (folder, tmp_path / "not" / "yet"):
        with pytest.raises(ValueError, match=message):
            write_meta_based_dir(target, {"first": 2, **values}, {"first": "json", **table})
    assert contents(tmp_path) == before


def test_a_typed_name_needs_a_value(folder):
    with pytest.raises(KeyError, match="trace has the type 'json' but no value"):
        write_meta_based_dir(folder, {}, {"trace": "json"})


@pytest.mark.parametrize("name", ["a:b.json", "C:x.json", "NUL.json", "com1", "a.", "a?.npy"])
def test_names_that_windows_refuses(monkeypatch, name):
    monkeypatch.setattr(names, "_ON_WINDOWS", True)
    assert names.file_name("console.json", "m") == "console.json"
    with pytest.raises(ValueError, match="Windows"):
        names.file_name(name, "m")


def test_old_files_of_members_go_and_all_others_stay(folder, contents):
    table = {"a": "json", "b": "list:json", "c": "pickle", "d": NESTED, "e": "json", "dropped": "json"}
    inner = {"auxfile_types": {"x": "json"}, "x": 1}
    write_meta_based_dir(folder, {"a": 1, "b": [1, 2], "c": 1, "d": inner, "e": 1, "dropped": 1}, table)
    for name in ("notes.txt", "b7.json", "a.npy", "d/photo.png"):
        (folder / name).write_text("mine")
    values = {"a": None, "b": [3], "c": 2, "d": None, "e": 5}
    write_meta_based_dir(folder, values, {"a": "json", "b": "list:json", "c": "json", "d": NESTED})
    assert load_meta_based_dir(folder, separate_auxfiletypes=True)[0] == values
    members, others = {"meta.json", "b0.json", "c.json"}, {"notes.txt", "b7.json", "a.npy", "d", "d/photo.png"}
    assert set(contents(folder)) == members | others | {"dropped.json"}


def test_a_damaged_directory_can_be_written_over(folder):
    folder.mkdir()
    (folder / "meta.json").write_text("")
    (folder / "a.json").write_text("1")
    write_meta_based_dir(folder, {"a": None}, {"a": "json"})
    assert load_meta_based_dir(folder)["a"] is None


def test_a_folder_in_the_way_is_not_destroyed(folder, contents):
    (folder / "a.json").mkdir(parents=True)
    with pytest.raises(IsADirectoryError, match="Move or rename"):
        write_meta_based_dir(folder, {"a": 1}, {"a": "json"})
    assert contents(folder) == {"a.json": None}


def test_unchanged_files_are_not_touched_and_a_change_in_the_middle_is_seen(folder):
    values = {"same": np.zeros(9), "big": np.zeros(100_000)}
    write_meta_based_dir(folder, values, dict.fromkeys(values, "numpy-array"))
    os.utime(folder / "same.npy", (1e9, 1e9))
    values["big"][50_000] = 1
    write_meta_based_dir(folder, values, dict.fromkeys(values, "numpy-array"))
    assert (folder / "same.npy").stat().st_mtime == 1e9
    assert load_meta_based_dir(folder)["big"].sum() == 1


@posix
def test_a_rewritten_file_keeps_its_mode(folder):
    write_meta_based_dir(folder, {"a": 1}, {"a": "json"})
    for path in folder.iterdir():
        path.chmod(0o660)
    write_meta_based_dir(folder, {"a": 2}, {"a": "json"})
    assert [stat.S_IMODE(path.stat().st_mode) for path in folder.iterdir()] == [0o660, 0o660]


@posix
def test_links_are_read_but_their_targets_are_not_removed(tmp_path, folder):
    write_meta_based_dir(tmp_path / "drive", {"x": 1}, {"x": "json"})
    table = {"a": "json", "b": NESTED}
    write_meta_based_dir(folder, {"a": None, "b": None}, table)
    (folder / "a.json").symlink_to("../drive/x.json")
    (folder / "b").symlink_to("../drive")
    loaded = load_meta_based_dir(folder)
    assert loaded["a"] == loaded["b"]["x"] == 1
    with pytest.raises(ValueError, match="b is a link"):
        write_meta_based_dir(folder, {"a": 2, "b": None}, table)
    write_meta_based_dir(folder, {**loaded, "a": 2})
    assert load_meta_based_dir(tmp_path / "drive")["x"] == 1


class TestQuickLoad:
    BIG = "x" * (QUICK_LOAD_MAX_SIZE - 2)  # The quotes make it exactly the limit.

    @pytest.fixture
    def full(self, folder):
        table = {"big": "json", "small": "json", "items": "list:json", "keyed": "fancykeydict:json", "sub": NESTED}
        values = {
            "auxfile_types": table,
            "big": self.BIG,
            "small": self.BIG[1:],
            "items": [self.BIG, [1], self.BIG + "y"],
            "keyed": {1: 0, 2: self.BIG},
            "sub": {"auxfile_types": {"big": "json"}, "big": self.BIG, "inline": self.BIG * 2},
        }
        write_meta_based_dir(folder, values)
        return values

    def test_skips_file_by_file(self, folder, full):
        skipped = {"big": None, "items": [None, [1], None], "keyed": {1: 0, 2: None}}
        assert load_meta_based_dir(folder, quick_load=True) == full | skipped | {"sub": full["sub"] | {"big": None}}

    @pytest.mark.parametrize(("limit", "item"), [(0, None), (1, None), (9, None), (10, [1])])
    def test_an_integer_is_the_limit(self, folder, full, limit, item):
        assert load_meta_based_dir(folder, quick_load=limit)["items"][1] == item

    @pytest.mark.parametrize("passed_on", [lambda d: d, dict, copy.deepcopy, lambda d: pickle.loads(pickle.dumps(d))])
    def test_writing_back_keeps_what_was_skipped(self, folder, full, passed_on):
        quick = passed_on(load_meta_based_dir(folder, quick_load=True))
        quick["small"] = None
        write_meta_based_dir(folder, quick)
        assert load_meta_based_dir(folder) == full | {"small": None}

    def test_either_the_members_or_the_table_is_enough(self, folder, full):
        members, table = load_meta_based_dir(folder, separate_auxfiletypes=True, quick_load=True)
        write_meta_based_dir(folder, dict(members), dict(table))
        write_meta_based_dir(folder, members, full["auxfile_types"])
        assert load_meta_based_dir(folder) == full

    def test_a_real_none_still_removes_the_file(self, folder, full):
        load_meta_based_dir(folder, quick_load=True)
        write_meta_based_dir(folder, load_meta_based_dir(folder) | {"big": None})
        assert not (folder / "big.json").exists()

    def test_skipped_files_go_with_a_copy_and_stay_in_a_moved_folder(self, tmp_path, folder, full):
        quick = load_meta_based_dir(folder, quick_load=True)
        write_meta_based_dir(tmp_path / "copy", quick)
        write_meta_based_dir(folder.rename(tmp_path / "moved"), quick)
        assert load_meta_based_dir(tmp_path / "copy") == load_meta_based_dir(tmp_path / "moved") == full

    def test_items_around_skipped_ones_may_change(self, folder, full):
        quick = load_meta_based_dir(folder, quick_load=True)
        quick["keyed"][1] = None
        quick["items"][0] = "new"
        quick["items"].append(4)
        write_meta_based_dir(folder, quick)
        changed = {"keyed": {1: None, 2: self.BIG}, "items": ["new", *full["items"][1:], 4]}
        assert load_meta_based_dir(folder) == full | changed

    def test_a_renamed_member_takes_its_file_along(self, folder, full):
        members, table = load_meta_based_dir(folder, separate_auxfiletypes=True, quick_load=True)
        members["large"], table["large"] = members.pop("big"), table.pop("big")
        write_meta_based_dir(folder, members, table)
        assert load_meta_based_dir(folder)["large"] == self.BIG

    @pytest.mark.parametrize(
        "change",
        [{"items": [0, None, [1], None]}, {"items": [[1], None]}, {"items": [None]}, {"keyed": {2: None, 3: 5}}],
    )
    def test_shifted_items_are_refused(self, folder, full, change):
        with pytest.raises(ValueError, match="without quick_load"):
            write_meta_based_dir(folder, load_meta_based_dir(folder, quick_load=True) | change)
        assert load_meta_based_dir(folder) == full

    def test_the_type_of_a_skipped_member_cannot_change(self, folder, full):
        quick = load_meta_based_dir(folder, quick_load=True)
        with pytest.raises(ValueError, match="type cannot change"):
            write_meta_based_dir(folder, quick, full["auxfile_types"] | {"big": "pickle"})
