from collections.abc import Mapping

import numpy as np
import pytest


def _exactly(value):
    """A form in which == also compares types, dtypes, shapes and NaN."""
    if isinstance(value, np.ndarray | np.generic):
        return type(value), value.dtype, value.shape, value.tobytes()
    if isinstance(value, Mapping):
        return {(type(key), key): _exactly(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return type(value), [_exactly(item) for item in value]
    return type(value), repr(value) if isinstance(value, float) else value


@pytest.fixture(scope="session")
def exactly():
    return _exactly


@pytest.fixture(scope="session")
def contents():
    """Everything below a folder, hidden files and empty folders included."""
    return lambda folder: {
        path.relative_to(folder).as_posix(): path.read_bytes() if path.is_file() else None for path in folder.rglob("*")
    }


@pytest.fixture
def folder(tmp_path):
    return tmp_path / "run"
