"""Puts back the types and labels that a file format drops from a table, and finds what is lost all the same."""

import json
from collections.abc import Callable
from typing import Any

import pandas as pd

Layout = dict[str, Any]
# Formats whose writers put the index in the file as leading columns.
_INDEX_AS_COLUMNS = ("csv", "excel", "xml")


def _levels(index: Any) -> list[Any]:
    return [index.get_level_values(level) for level in range(index.nlevels)]


def _type_of(values: Any) -> Layout:
    dtype = values.dtype
    if dtype.name == "category":
        return {"dtype": "category", "categories": _labels(dtype.categories), "ordered": dtype.ordered}
    if dtype.kind == "M":
        zone = getattr(dtype, "tz", None)
        unit = getattr(dtype, "unit", None) or str(dtype)[len("datetime64[") : -1]
        return {"dtype": "datetime", "unit": unit, "zone": zone and str(zone)}
    return {"dtype": str(dtype)}


def _labels(index: Any) -> Layout:
    """An index with its values, for one that the file does not hold."""
    levels = _levels(index)
    return {
        "names": list(index.names),
        "types": [_type_of(level) for level in levels],
        "values": [[value if _is_plain(value) else str(value) for value in level.tolist()] for level in levels],
    }


def _is_plain(value: object) -> bool:
    return value is None or isinstance(value, str | int | float)


def layout_of(table: Any, format: str, to_args: dict[str, Any]) -> Layout:
    frame = table.to_frame() if isinstance(table, pd.Series) else table
    index = frame.index
    layout: Layout = {"columns": _labels(frame.columns), "types": [_type_of(column) for _, column in frame.items()]}
    if frame is not table:
        layout["series"] = {"name": table.name}
    layout["index_columns"] = index.nlevels if format in _INDEX_AS_COLUMNS and to_args.get("index", True) else 0
    if isinstance(index, pd.RangeIndex):
        layout["index"] = {"names": list(index.names), "range": [index.start, index.stop, index.step]}
    elif layout["index_columns"]:
        layout["index"] = {"names": list(index.names), "types": [_type_of(level) for level in _levels(index)]}
    else:
        layout["index"] = _labels(index)
    layout["index"]["freq"] = getattr(index, "freqstr", None) if isinstance(index, pd.DatetimeIndex) else None
    if format in ("csv", "excel"):
        # Column labels of several levels take a row each, and then the index's names take one.
        levels_named = frame.columns.nlevels > 1 and (
            format == "excel" or any(name is not None for name in index.names)
        )
        layout["header_rows"] = frame.columns.nlevels + levels_named if to_args.get("header", True) else 0
    layout["merged_index"] = format == "excel" and index.nlevels > 1
    return dict(json.loads(json.dumps(layout)))  # As the sidecar will give it back.


def _convert(values: Any, kind: Layout) -> Any:
    """A Series of the given type, from one of text or of whatever a reader made of it."""
    name = kind["dtype"]
    if name == "category":
        categories = kind["categories"]
        categorical = pd.CategoricalDtype(_index_of(categories), kind["ordered"])
        return _convert(values, categories["types"][0]).astype(categorical)
    if name == "datetime":
        numbers = pd.api.types.infer_dtype(values) in ("integer", "floating", "mixed-integer-float")
        # pandas writes dates to JSON as milliseconds.
        options: Any = {"unit": "ms"} if numbers else {"format": "ISO8601"}
        times = pd.to_datetime(pd.to_numeric(values) if numbers else values, utc=True, **options)
        return times.dt.tz_convert(kind["zone"]).dt.as_unit(kind["unit"])
    dtype = pd.api.types.pandas_dtype(name)
    if dtype.kind == "m":
        numbers = pd.api.types.infer_dtype(values) in ("integer", "floating")
        return (pd.to_timedelta(values, unit="ms") if numbers else pd.to_timedelta(values)).astype(dtype)
    parsers: dict[str, Any] = {"b": {"True": True, "False": False}.__getitem__, "i": int, "u": int, "f": float}
    if parse := (parsers | {"c": complex}).get(dtype.kind):
        parsed = [parse(value) if isinstance(value, str) else value for value in values.tolist()]
        return pd.Series(parsed, dtype=object).astype(dtype)
    return values.astype(dtype)


def _index_of(labels: Layout, levels: list[Any] | None = None) -> Any:
    if "range" in labels:
        return pd.RangeIndex(*labels["range"]).rename(labels["names"][0])
    levels = [pd.Series(values, dtype=object) for values in labels["values"]] if "values" in labels else levels
    typed = [_convert(level, kind) for level, kind in zip(levels or [], labels["types"], strict=True)]
    if len(typed) > 1:
        return pd.MultiIndex.from_arrays(typed, names=labels["names"])
    index = pd.Index(typed[0]).rename(labels["names"][0])
    return pd.DatetimeIndex(index, freq=labels["freq"]) if labels.get("freq") else index


def _read_as_written(read: Callable[..., Any], path: str, format: str, read_args: Layout, layout: Layout) -> Any:
    """The file's cells, with the reader's guesses turned off."""
    text = {"dtype": object, "keep_default_na": False, "na_values": [""]}
    if format in ("csv", "excel"):
        width = layout["index_columns"] + len(layout["types"])
        rows = {"header": None, "skiprows": layout["header_rows"], "index_col": None, "names": list(range(width))}
        return read(path, **read_args | text | rows)
    if format == "json":
        exact = {"dtype": False, "convert_axes": False, "precise_float": True}
        return read(path, **read_args | exact | ({"typ": "series"} if "series" in layout else {}))
    if format == "xml":
        from xml.etree import ElementTree

        # pandas' own reader cannot be told to leave the text 'NA' alone.
        tree = ElementTree.parse(path)
        return pd.DataFrame([[cell.text for cell in row] for row in tree.getroot()], dtype=object)
    return read(path, **read_args)


def restore(read: Callable[..., Any], path: str, format: str, read_args: Layout, layout: Layout) -> Any:
    cells = pd.DataFrame(_read_as_written(read, path, format, read_args, layout)).reset_index(drop=True)
    columns = [column for _, column in cells.items()]
    levels, data = columns[: layout["index_columns"]], columns[layout["index_columns"] :]
    if format == "excel":  # It holds a duration as a number of days.
        for position, kind in enumerate(layout["types"]):
            if kind["dtype"].startswith("timedelta"):
                data[position] = pd.to_timedelta(data[position].astype(float), unit="D").dt.round("us")
    if layout["merged_index"]:
        levels = [level.ffill() for level in levels]
    frame = pd.DataFrame(dict(enumerate(_convert(*pair) for pair in zip(data, layout["types"], strict=True))))
    frame.index, frame.columns = _index_of(layout["index"], levels), _index_of(layout["columns"])
    return frame.iloc[:, 0].rename(layout["series"]["name"]) if "series" in layout else frame


def _same_labels(first: Any, second: Any) -> bool:
    def traits(index: Any) -> object:
        return index.names, [str(level.dtype) for level in _levels(index)], getattr(index, "freq", None)

    return bool(first.equals(second)) and traits(first) == traits(second)


def losses(saved: Any, loaded: Any) -> list[str]:
    """A phrase for each way in which `loaded` differs."""
    found = []
    if isinstance(saved, pd.Series) != isinstance(loaded, pd.Series):
        found.append(f"a {type(saved).__name__} comes back as a {type(loaded).__name__}")
    saved, loaded = pd.DataFrame(saved), pd.DataFrame(loaded)
    if not _same_labels(saved.index, loaded.index):
        found.append("the index changes")
    if not _same_labels(saved.columns, loaded.columns):
        found.append("the column labels change")
    if saved.shape != loaded.shape:
        return [f"the shape {saved.shape} becomes {loaded.shape}", *found, *(f"column {c!r} may change" for c in saved)]
    for (name, before), (_, after) in zip(saved.items(), loaded.items(), strict=True):
        before, after = before.reset_index(drop=True), after.reset_index(drop=True)
        if before.dtype != after.dtype:
            found.append(f"column {name!r} changes from {before.dtype} to {after.dtype}")
        elif not before.equals(after):
            pairs = [(a, b) for a, b in zip(before.tolist(), after.tolist(), strict=True) if repr(a) != repr(b)]
            if pairs:
                found.append(f"{len(pairs)} values change in column {name!r}, as {pairs[0][0]!r} to {pairs[0][1]!r}")
    return found
