"""Directories that pyGSTi wrote, where the samples are at hand."""

import json
import shutil
from pathlib import Path

import numpy as np
import pytest

from tierlab.metadir import (
    load_meta_based_dir,
    read_json_or_pkl_files_to_dict,
    write_dict_to_json_or_pkl_files,
    write_meta_based_dir,
)
from tierlab.metadir.outline import describe

SAMPLES = Path(__file__).resolve().parents[3] / "shared" / "samples" / "meta-directories"
pytestmark = pytest.mark.skipif(not SAMPLES.is_dir(), reason="../shared/samples/meta-directories is absent")


def shown(value):
    if isinstance(value, np.ndarray):
        return value.tolist()
    if isinstance(value, list | tuple):
        return [shown(item) for item in value]
    if isinstance(value, set):
        return {"$set": sorted(value)}
    if isinstance(value, dict) and all(isinstance(key, str) for key in value):
        return {key: shown(item) for key, item in value.items()}
    return {"$pairs": shown(list(value.items()))} if isinstance(value, dict) else value


def expected(name):
    return json.loads((SAMPLES / f"{name}.expected.json").read_bytes())


@pytest.mark.parametrize("name", ["leaves", "containers"])
def test_directory(name):
    assert shown(load_meta_based_dir(SAMPLES / name)) == expected(name)


def test_protocol_tree():
    tree = SAMPLES / "protocol-tree"
    found = {path.parent.relative_to(tree).as_posix(): path.parent for path in tree.rglob("meta.json")}
    assert {name: shown(load_meta_based_dir(path)) for name, path in found.items()} == expected("protocol-tree")


def test_loose_files(folder):
    loaded = read_json_or_pkl_files_to_dict(SAMPLES / "loose-files")
    assert shown(loaded) == expected("loose-files")
    with pytest.warns(UserWarning, match="by_index"):
        write_dict_to_json_or_pkl_files(loaded, folder)
    assert read_json_or_pkl_files_to_dict(folder) == loaded


def test_each_directory_is_written_again_with_the_same_files_and_values(tmp_path, exactly, contents):
    for index, meta in enumerate(sorted(SAMPLES.rglob("meta.json"))):
        loaded, copy = load_meta_based_dir(meta.parent, ignore_meta=()), tmp_path / str(index)
        write_meta_based_dir(copy, loaded)
        assert exactly(load_meta_based_dir(copy, ignore_meta=())) == exactly(loaded)
        shutil.rmtree(copy)
        shutil.copytree(meta.parent, copy, copy_function=shutil.copyfile)
        write_meta_based_dir(copy, loaded)
        assert contents(copy).keys() == contents(meta.parent).keys()


@pytest.mark.parametrize("name", ["leaves", "containers", "protocol-tree"])
def test_the_outline_reaches_every_file(name):
    def entries(entry):
        return [entry, *(each for member in entry.members for each in entries(member))]

    found = entries(describe(SAMPLES / name))
    files = [path for path in (SAMPLES / name).rglob("*.*") if path.name not in ("meta.json", "subdirs.json")]
    assert {entry.path for entry in found if entry.size} == {f.relative_to(SAMPLES / name).as_posix() for f in files}
    assert [entry for entry in found if entry.problem or entry.truncated] == []
