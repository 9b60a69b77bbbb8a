"""Cached analysis: stages whose results are kept until something that they depend on changes."""

from tierlab.cache.cacheable import Cacheable
from tierlab.cache.cachers import FileReferenceCacher, JsonCacher, PathRef, PickleCacher, RawJupyterNotebookCacher
from tierlab.cache.errors import (
    CachersMismatchError,
    EmptyCachersError,
    InputSignatureError,
    LossyFormatWarning,
    OutputSignatureError,
)
from tierlab.cache.metadir_cacher import MetaDirCacher
from tierlab.cache.pandas_cachers import PandasCacher, PandasCsvCacher, PandasJsonCacher
from tierlab.cache.parallel import run_over
from tierlab.cache.record import Record
from tierlab.cache.stages import stage
from tierlab.cache.state import Lazy

__all__ = [
    "Cacheable",
    "CachersMismatchError",
    "EmptyCachersError",
    "FileReferenceCacher",
    "InputSignatureError",
    "JsonCacher",
    "Lazy",
    "LossyFormatWarning",
    "MetaDirCacher",
    "OutputSignatureError",
    "PandasCacher",
    "PandasCsvCacher",
    "PandasJsonCacher",
    "PathRef",
    "PickleCacher",
    "RawJupyterNotebookCacher",
    "Record",
    "run_over",
    "stage",
]
