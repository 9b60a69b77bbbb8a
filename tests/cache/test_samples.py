"""The files that curifactory wrote, and a cacher written for it."""

import re
import shutil
from pathlib import Path

import pandas as pd
import pytest

from tierlab.cache import (
    FileReferenceCacher,
    JsonCacher,
    PandasCacher,
    PandasCsvCacher,
    PandasJsonCacher,
    PathRef,
    PickleCacher,
    RawJupyterNotebookCacher,
    Record,
    inventory,
    stage,
)

SAMPLES = Path(__file__).resolve().parents[3] / "shared" / "samples" / "curifactory"
pytestmark = pytest.mark.skipif(not SAMPLES.is_dir(), reason="curifactory's sample files are not in ../shared")
HASH = "4a1c1cc10ff46409bf581d56b6692106"
STEM = f"cache/WP1.1a_{HASH}"
TABLE = pd.DataFrame({"sample": ["a", "b", "c"], "count": [3, 1, 4], "ratio": [0.5, 1.25, -2.75]})
EXTENSIONS = {"pickle": "pkl", "excel": "xlsx"}


@pytest.mark.parametrize(
    ("cacher", "value"),
    [
        (JsonCacher(f"{STEM}_basics_summary.json"), {"peak": 34.4, "unit": "°", "fits": [1, 2, None], "ok": True}),
        (PickleCacher(f"{STEM}_basics_shape.pkl"), {"size": (2, 3), "ids": {1, 2}}),
        (PickleCacher(f"{STEM}_basics_big.pkl"), list(range(10))),
        *(
            (PandasCacher(f"{STEM}_frames_{format}.{EXTENSIONS.get(format, format)}", format), TABLE)
            for format in ("csv", "json", "parquet", "pickle", "orc", "excel", "xml")
        ),
        (PandasCacher(f"{STEM}_frames_hdf5.h5", "hdf5"), TABLE[["count", "ratio"]]),
        (PandasCsvCacher(f"{STEM}_frames_old_csv.csv"), TABLE),
        (PandasJsonCacher(f"{STEM}_frames_old_json.json"), TABLE),
        (FileReferenceCacher(f"{STEM}_refs_files.json"), [f"{STEM}_refs_parts/part{n}.txt" for n in (0, 1)]),
        (PathRef(f"{STEM}_refs_model"), f"{STEM}_refs_model"),
        (RawJupyterNotebookCacher(f"{STEM}_refs_view.ipynb"), [["# load", "x = 1"], ["print(x)"]]),
        (JsonCacher(f"cache/fits/raw/common_{HASH}_paths_moved.json"), 1),
        (JsonCacher("cache/WP1.1a_ZnO_paths_templated.json"), 2),
        (JsonCacher(f"{STEM}_paths_untracked.json"), 3),
        (JsonCacher("cache/inline.json"), [1, 2, 3]),
        (PandasCacher("cache/inline.csv", "csv"), TABLE),
    ],
    ids=lambda item: item.path_override.rpartition(HASH)[2] if hasattr(item, "path_override") else "",
)
def test_each_file_loads_to_its_value(cacher, value, monkeypatch):
    monkeypatch.chdir(SAMPLES)
    assert cacher.check()
    if isinstance(value, pd.DataFrame):
        pd.testing.assert_frame_equal(cacher.load(), value)
    else:
        assert cacher.load() == value


def test_the_custom_cacher_needs_only_its_import_changed():
    source = re.search(r"```python\n(.*?)```", (SAMPLES / "README.md").read_text(encoding="utf-8"), re.DOTALL)[1]
    names = {}
    exec(source.replace("curifactory.caching", "tierlab.cache"), names)
    note = {"text": "one\ntwo\n", "tags": ["x", "y"]}
    theirs = names["TwoFileCacher"](SAMPLES / f"{STEM}_refs_note.txt")
    assert (theirs.load(), theirs.load_metadata()["extra"]) == (note, {"lines": 2})
    runs = []

    @stage(outputs=["note"], cachers=[names["TwoFileCacher"]])
    def write(record):
        runs.append(1)
        return note

    assert (write(Record()).output, write(Record()).output, runs) == (note, note, [1])


def test_their_results_are_listed_and_pruned(tmp_path):
    shutil.copytree(SAMPLES / "cache", tmp_path / "cache", copy_function=shutil.copyfile)
    for folder in (tmp_path / "cache", *filter(Path.is_dir, (tmp_path / "cache").rglob("*"))):
        folder.chmod(0o755)
    results = inventory.list_results(tmp_path, "WP1.1a")
    assert {result.stage: len(result.outputs) for result in results} == {
        "basics": 3,
        "frames": 10,
        "refs": 4,
        "paths": 3,
    }
    assert all(output.file for result in results for output in result.outputs)
    inventory.prune(tmp_path, max_size=0)
    assert not list(tmp_path.glob("cache/*_frames_*"))
