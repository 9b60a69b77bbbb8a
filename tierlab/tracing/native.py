"""Makes known what no audit hook sees: common readers of Parquet and HDF5 open their files in C."""

import functools
import os
import sys
from collections.abc import Callable
from typing import Any

from tierlab.tracing import watching

NATIVE_READ = "native read"
# The module, class and method; the name of its first argument, a path; and the default of its second, if a mode.
_unwrapped = {
    ("pandas.io.parquet", "PyArrowImpl", "read"): ("path", None),
    ("pandas.io.pytables", "HDFStore", "__init__"): ("path", "a"),
    ("h5py._hl.files", "File", "__init__"): ("name", "r"),
}


def wrap_loaded_readers() -> None:
    """The wrappers stay, and do nothing while no stage runs."""
    for place in list(_unwrapped):
        module, name, method = place
        owner = getattr(sys.modules.get(module), name, None)
        if owner is not None and hasattr(owner, method) and (arguments := _unwrapped.pop(place, None)):
            setattr(owner, method, _telling(getattr(owner, method), *arguments))


def _telling(reader: Callable[..., Any], path_name: str, default_mode: str | None) -> Callable[..., Any]:
    @functools.wraps(reader)
    def telling_reader(self: object, *args: Any, **kwargs: Any) -> Any:
        path = args[0] if args else kwargs.get(path_name)
        mode = default_mode and (args[1] if len(args) > 1 else kwargs.get("mode", default_mode))
        if isinstance(path, str | os.PathLike) and mode in (None, "r", "r+"):
            watching.tell(NATIVE_READ, (os.path.expanduser(path),))
        return reader(self, *args, **kwargs)

    return telling_reader
