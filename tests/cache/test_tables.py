import json
import sys
import warnings
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from tierlab.cache import Cacheable, LossyFormatWarning, PandasCacher, PandasCsvCacher, PandasJsonCacher, Record, stage

FORMATS = ["csv", "json", "excel", "xml", "parquet", "orc", "hdf5", "pickle"]
PLAIN = pd.DataFrame({"n": [1, 2, 3]})
TIMES = pd.date_range("2025-03-29 12:30", periods=3)
TABLES = {
    "text like numbers": pd.DataFrame({"id": ["007", "1E5", "3"]}),
    "text like missing": pd.DataFrame({"id": ["NA", "null", None], "n": [1, 2, 3]}),
    "categories": pd.DataFrame({"c": pd.Categorical(["01", "b", "01"], ["b", "01", "z"], ordered=True)}),
    "two-level index": PLAIN.set_index(pd.MultiIndex.from_tuples([("a", 1), ("a", 2), ("b", 1)], names=["k", "m"])),
    "named index": PLAIN.set_index(pd.Index(["01", "02", "x"], name="sample")),
    "time index": PLAIN.set_index(TIMES),
    "dates": pd.DataFrame({"t": TIMES, "d": pd.to_timedelta([1, 2, 3], unit="h")}),
    "zones": pd.DataFrame({"t": TIMES.tz_localize("Europe/Oslo")}),
    "named like dates": pd.DataFrame({"timestamp": [1741000000, 1741000001], "date": ["2025-03-01", "2025-03-02"]}),
    "whole floats": pd.DataFrame({"x": [1.0, 2.0, 3.0]}),
    "narrow and nullable": pd.DataFrame(
        {"f": np.float32([0.5, 1, np.nan]), "i": pd.array([1, None, 3], "Int64"), "b": [True, False, True]}
    ),
    "number labels": pd.DataFrame([[1, 2]], columns=[400.5, 500.0]),
    "two-level columns": pd.DataFrame([[1, 2], [3, 4]], columns=pd.MultiIndex.from_product([["x"], ["mean", "std"]])),
    "series": pd.Series([1.5, 2.5], ["a", "b"], name="mass"),
    "floats": pd.DataFrame({"x": np.random.default_rng(0).normal(size=1000)}),
    "empty text": pd.DataFrame({"s": ["", None, "a"], "n": [1, 2, 3]}),
    "lists": pd.DataFrame({"o": [(1, 2), (3,), ()]}),
    "no rows": PLAIN.iloc[:0],
}
# All other pairs of table and format must come back exactly.
WARNED = {
    "floats": ["json", "excel"],
    "empty text": ["csv", "excel", "xml"],
    "lists": ["csv", "json", "excel", "xml", "parquet", "orc"],
}
REFUSED = {
    "orc": ["categories", "two-level index", "named index", "time index", "dates", "series"],
    "hdf5": ["categories", "narrow and nullable"],
    "xml": ["number labels", "no rows"],
    "excel": ["zones"],
}


def assert_same(first, second):
    check = pd.testing.assert_series_equal if isinstance(first, pd.Series) else pd.testing.assert_frame_equal
    check(first, second, check_exact=True)


@pytest.mark.parametrize("format", FORMATS)
@pytest.mark.parametrize("case", TABLES)
def test_a_table_comes_back_equal_or_save_says_what_is_lost(case, format):
    path = "table.xlsx" if format == "excel" else "table"
    if case in REFUSED.get(format, ()):
        with pytest.raises(ValueError, match="format='pickle'"):
            PandasCacher(path, format).save(TABLES[case])
        assert not list(Path().iterdir())
    elif format in WARNED.get(case, ()):
        with pytest.warns(LossyFormatWarning, match=f"column {TABLES[case].columns[0]!r}"):
            PandasCacher(path, format).save(TABLES[case])
    else:
        with warnings.catch_warnings(action="error", category=LossyFormatWarning):
            PandasCacher(path, format).save(TABLES[case])
        assert_same(PandasCacher(path, format).load(), TABLES[case])


def test_a_lossy_format_gives_the_same_table_on_both_runs():
    make = stage(None, ["x"], [PandasJsonCacher])(lambda record: TABLES["floats"])
    with pytest.warns(LossyFormatWarning):
        first = make(Record()).output
    assert_same(first, make(Record()).output)


def test_load_uses_the_sidecars_arguments_unless_given_its_own(caplog):
    PandasCsvCacher("x.csv", {"sep": ";"}, {"sep": ";", "index_col": 0}).save(PLAIN)
    assert_same(PandasCsvCacher("x.csv").load(), PLAIN)
    assert PandasCsvCacher("x.csv", read_csv_args={"sep": ";"}).load().shape == (3, 2)
    sidecar = json.loads(Path("x_metadata.json").read_text())
    extra = {"format": "csv", "to_args": {"sep": ";"}, "read_args": {"sep": ";", "index_col": 0}}
    assert sidecar == {"extra": extra | {"pandas_version": pd.__version__}}
    assert not caplog.messages
    Path("x_metadata.json").write_text(json.dumps({"extra": extra | {"pandas_version": "0.1"}}))
    PandasCsvCacher("x.csv").load()
    assert "0.1" in caplog.text


@pytest.mark.parametrize(
    "cacher",
    [
        PandasCsvCacher("x.csv", {"index": False}),
        PandasCsvCacher("x.csv", {"sep": ";", "decimal": ","}),
        PandasCsvCacher("x.csv.gz"),
        PandasJsonCacher("x.json", {"orient": "split"}),
    ],
)
def test_writer_arguments_alone_are_enough(cacher):
    table = pd.DataFrame({"id": ["007", "b"], "x": [1.5, 2.0]})
    cacher.save(table)
    assert_same(PandasCacher(cacher.path_override, cacher.format).load(), table)


def test_a_custom_cacher_may_hand_the_work_to_a_built_in_one():
    class Wrapping(Cacheable):
        def save(self, obj):
            PandasCsvCacher(self.get_path()).save(obj)

        def load(self):
            return PandasCsvCacher(self.get_path()).load()

    make = stage(None, ["x"], [Wrapping(extension=".csv")])(lambda record: TABLES["text like numbers"])
    assert_same(make(Record()).output, make(Record()).output)


def test_a_change_of_writer_arguments_recomputes(reasons):
    for sep in ",;":
        stage(None, ["x"], [PandasCsvCacher(to_csv_args={"sep": sep})])(lambda record: PLAIN)(Record())
    assert len(reasons()) == 1


@pytest.mark.parametrize(("format", "package"), [("csv", "pandas"), ("orc", "pyarrow"), ("hdf5", "tables")])
def test_a_missing_package_is_named(format, package, monkeypatch):
    monkeypatch.setitem(sys.modules, package, None)
    with pytest.raises(ImportError, match=f"pip install {package}"):
        PandasCacher("x", format).save(PLAIN)
