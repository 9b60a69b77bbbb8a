"""Cachers for pandas tables."""

import importlib
import logging
import warnings
from importlib.util import find_spec
from typing import Any, NamedTuple

from tierlab.cache.cacheable import Cacheable
from tierlab.cache.cachers import PathOverride
from tierlab.cache.errors import LossyFormatWarning
from tierlab.tracing.files import replacing

log = logging.getLogger("tierlab.cache")
Arguments = dict[str, Any]
Layout = dict[str, Any]


class _Format(NamedTuple):
    extension: str
    # What follows `to_` and `read_` in pandas.
    method: str
    # Any one of these packages will do.
    engines: tuple[str, ...]
    to_args: Arguments
    read_args: Arguments


_FORMATS = {
    "pickle": _Format(".pkl", "pickle", (), {}, {}),
    "parquet": _Format(".parquet", "parquet", ("pyarrow", "fastparquet"), {}, {}),
    "orc": _Format(".orc", "orc", ("pyarrow",), {}, {}),
    "csv": _Format(".csv", "csv", (), {}, {"index_col": 0}),
    "excel": _Format(".xlsx", "excel", ("openpyxl",), {}, {"index_col": 0}),
    "json": _Format(".json", "json", (), {"double_precision": 15}, {}),
    "hdf5": _Format(".h5", "hdf", ("tables",), {"key": "df"}, {}),
    "xml": _Format(".xml", "xml", ("lxml",), {"index": False}, {}),
}
# Arguments of a writer without which its file cannot be read.
_NEEDED_TO_READ = ("sep", "decimal", "encoding", "orient", "lines")
# Whoever gives one of these has chosen the types to load.
_CHOSEN_TYPES = frozenset({"dtype", "converters", "parse_dates", "na_values", "dtype_backend"})


class PandasCacher(Cacheable):
    """A table in one of pandas' formats. `to_args` and `read_args` replace the format's defaults.

    Types and labels that the format drops are kept in the sidecar. `save` warns of whatever is still lost.
    """

    def __init__(
        self,
        path_override: PathOverride = None,
        format: str = "pickle",
        to_args: Arguments | None = None,
        read_args: Arguments | None = None,
        **kwargs: Any,
    ) -> None:
        if format not in _FORMATS:
            raise ValueError(f"There is no table format {format!r}. Choose one of {', '.join(_FORMATS)}.")
        super().__init__(path_override, **{"extension": _FORMATS[format].extension, **kwargs})
        self.format = format
        self.to_args = dict(_FORMATS[format].to_args if to_args is None else to_args)
        self.read_args = dict(_FORMATS[format].read_args if read_args is None else read_args)
        self._reads_as_told = read_args is not None

    def save(self, obj: Any) -> str:
        """Write the table `obj`, and give the path. It warns with `LossyFormatWarning` of what the format loses."""
        pandas = self._pandas()
        if not isinstance(obj, pandas.DataFrame | pandas.Series):
            raise TypeError(
                f"PandasCacher saves a DataFrame or a Series, not a {type(obj).__name__}. Try PickleCacher."
            )
        path = self.get_path()
        with replacing(path) as part:
            try:
                table = obj if hasattr(obj, f"to_{_FORMATS[self.format].method}") else obj.to_frame(str(obj.name))
                getattr(table, f"to_{_FORMATS[self.format].method}")(part, **self.to_args)
            except (ValueError, NotImplementedError) as error:
                raise ValueError(
                    f"{self._label()} cannot be saved as {self.format}: {str(error).rstrip('.')}. "
                    "format='pickle' holds any table."
                ) from error
            layout, losses = (None, []) if self.format == "pickle" else self._read_back(obj, part)
        self.extra_metadata.pop("layout", None)
        self.extra_metadata.update(
            pandas_version=pandas.__version__, format=self.format, to_args=self.to_args, read_args=self.read_args
        )
        if layout:
            self.extra_metadata["layout"] = layout
        self.save_metadata()
        if losses:
            more = f"; and {len(losses) - 5} more" if len(losses) > 5 else ""
            message = f"Saving {self._label()} as {self.format} loses something: {'; '.join(losses[:5])}{more}."
            warnings.warn(f"{message} format='pickle' is exact.", LossyFormatWarning, stacklevel=3)
        return path

    def load(self) -> Any:
        """Give the saved table. Raises `FileNotFoundError` if none was saved."""
        pandas = self._pandas()
        self.load_metadata()
        # `x.csv` and `x.json` share a sidecar.
        saved = self.extra_metadata if self.extra_metadata.get("format", self.format) == self.format else {}
        if (version := saved.get("pandas_version", pandas.__version__)) != pandas.__version__:
            log.warning(
                "%s was saved with pandas version %s, and this is %s.", self.get_path(), version, pandas.__version__
            )
        told = self._reads_as_told or self.read_args != _FORMATS[self.format].read_args
        read_args = self.read_args if told else saved.get("read_args", self.read_args)
        to_args = {} if told and read_args != saved.get("read_args") else saved.get("to_args", self.to_args)
        if saved.get("layout") and read_args == saved.get("read_args"):
            try:
                return self._read(self.get_path(), to_args, read_args, saved["layout"])
            except (ValueError, TypeError, KeyError, IndexError):
                log.warning("%s no longer fits its sidecar, so pandas chooses its types.", self.get_path())
        return self._read(self.get_path(), to_args, read_args, None)

    def _as_loaded(self, saved: Any) -> Any:
        return saved if self.format == "pickle" else self.load()

    def _label(self) -> str:
        return f"the table {self.name!r}" if self.name else self.get_path()

    def _pandas(self) -> Any:
        engines = _FORMATS[self.format].engines
        missing = [] if find_spec("pandas") else ["pandas"]
        if engines and "parser" not in self.to_args | self.read_args and not any(map(find_spec, engines)):
            missing.append(engines[0])
        if missing:
            raise ImportError(
                f"Tables in the format {self.format} need {' and '.join(missing)}. Run: pip install {' '.join(missing)}"
            )
        return importlib.import_module("pandas")

    def _read(self, path: str, to_args: Arguments, read_args: Arguments, layout: Layout | None) -> Any:
        from tierlab.cache import frames  # It imports pandas.

        read = getattr(self._pandas(), f"read_{_FORMATS[self.format].method}")
        read_args = {name: to_args[name] for name in _NEEDED_TO_READ if name in to_args} | read_args
        return read(path, **read_args) if layout is None else frames.restore(read, path, self.format, read_args, layout)

    def _read_back(self, table: Any, path: str) -> tuple[Layout | None, list[str]]:
        """The layout that loads `table` most faithfully, if pandas needs one, and what is lost even so."""
        from tierlab.cache import frames

        attempts: list[tuple[Layout | None, list[str]]] = []
        failure: Exception | None = None
        for with_layout in (False, True) if _CHOSEN_TYPES.isdisjoint(self.read_args) else (False,):
            try:
                with warnings.catch_warnings(action="ignore"):
                    layout = frames.layout_of(table, self.format, self.to_args) if with_layout else None
                    attempts.append(
                        (layout, frames.losses(table, self._read(path, self.to_args, self.read_args, layout)))
                    )
            except Exception as error:  # Each format's engine has errors of its own.
                failure = failure or error
                continue
            if not attempts[-1][1]:
                break
        if not attempts:
            raise ValueError(
                f"{self._label()} cannot be read back from {self.format}: {str(failure).rstrip('.')}. "
                "Check that read_args fits to_args, or use format='pickle'."
            ) from failure
        return min(reversed(attempts), key=lambda attempt: len(attempt[1]))


class PandasCsvCacher(PandasCacher):
    """A table as CSV. `to_csv_args` and `read_csv_args` go to pandas' `to_csv` and `read_csv`."""

    def __init__(
        self,
        path_override: PathOverride = None,
        to_csv_args: Arguments | None = None,
        read_csv_args: Arguments | None = None,
        **kwargs: Any,
    ) -> None:
        super().__init__(path_override, "csv", to_csv_args, read_csv_args, **kwargs)


class PandasJsonCacher(PandasCacher):
    """A table as JSON. `to_json_args` and `read_json_args` go to pandas' `to_json` and `read_json`."""

    def __init__(
        self,
        path_override: PathOverride = None,
        to_json_args: Arguments | None = None,
        read_json_args: Arguments | None = None,
        **kwargs: Any,
    ) -> None:
        super().__init__(path_override, "json", to_json_args, read_json_args, **kwargs)
