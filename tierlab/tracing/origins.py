"""Tells the user's code from Python's, tierlab's and that of installed packages."""

import builtins
import os
import sys
import sysconfig
from functools import cache, lru_cache
from importlib import import_module
from importlib.util import find_spec, resolve_name
from types import FunctionType, ModuleType

from tierlab.tracing.places import below

_PACKAGE_FOLDERS = (f"{os.sep}site-packages{os.sep}", f"{os.sep}dist-packages{os.sep}")


@cache
def _library_folders() -> tuple[str, ...]:
    folders = {os.path.dirname(os.__file__), os.path.dirname(os.path.dirname(__file__))}
    folders.update(sysconfig.get_path(name) for name in ("stdlib", "platstdlib", "purelib", "platlib"))
    return tuple(folders)


@lru_cache(maxsize=8192)
def is_library_file(path: str) -> bool:
    if any(part in path + os.sep for part in _PACKAGE_FOLDERS):
        return True
    return any(below(path, folder) is not None for folder in _library_folders())


def is_user_module(module: ModuleType) -> bool:
    contents = vars(module)
    name = contents.get("__name__", "")
    if name == "__main__":
        return True
    place = contents.get("__file__") or next(iter(contents.get("__path__", ())), None)
    if place:
        return not is_library_file(place)
    package = name.partition(".")[0]
    if package in sys.stdlib_module_names or package in sys.builtin_module_names:
        return False
    return package == name or _is_user_module_name(package)


def _is_user_module_name(name: object) -> bool:
    module = sys.modules.get(str(name))
    return not isinstance(module, ModuleType) or is_user_module(module)


def is_user_class(cls: type) -> bool:
    if cls.__module__ == "builtins":  # As is that of a class made by `exec` in a bare namespace.
        return vars(cls).get("__module__") == "builtins" and not hasattr(builtins, cls.__name__)
    return _is_user_module_name(cls.__module__)


def is_user_function(function: FunctionType) -> bool:
    file = function.__code__.co_filename
    if file.startswith("<"):
        return not file.startswith("<frozen") and _is_user_module_name(function.__globals__.get("__name__"))
    return not is_library_file(file)


def user_module(name: str, package: str | None) -> ModuleType | None:
    """Import what an `import` inside a function names, if it is the user's. A library is left unloaded."""
    try:
        name = resolve_name(name, package)
        top = name.partition(".")[0]
        if top in sys.modules:
            mine = _is_user_module_name(top)
        else:
            spec = None if top in sys.stdlib_module_names else find_spec(top)
            place = spec and (spec.origin or next(iter(spec.submodule_search_locations or ()), None))
            mine = bool(place) and not is_library_file(str(place))
        return import_module(name) if mine else None
    except Exception:  # The function meets the same error if it ever gets to that line.
        return None
