"""A dict as loose files, one for each key, with no meta.json."""

import os
import warnings
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

from tierlab.metadir.formats import FORMATS, check_json, read_bytes, write_value
from tierlab.metadir.journal import View, folder_to_read, passed_over, read_consistently
from tierlab.metadir.names import Claims
from tierlab.metadir.transaction import transaction

_KINDS = {".json": "json", ".pkl": "pickle"}
_MACOS_SIDE_FILE = "._"


def write_dict_to_json_or_pkl_files(d: Mapping[str, Any], dirname: str | os.PathLike[str]) -> None:
    """Write each value to `<key>.json`, or with a warning to `<key>.pkl` if JSON cannot hold it.

    Raises `ValueError` if a key cannot name a file in the folder `dirname`.
    """
    claims = Claims()
    with transaction(Path(dirname).resolve()) as changes:
        for key, value in d.items():
            if not isinstance(key, str) or not key or key.startswith(_MACOS_SIDE_FILE):
                raise ValueError(f"The key {key!r} cannot name a file. Use text that does not start with '._'.")
            claims.take(f"{key}.json", key)
            try:
                plain = value.to_nice_serialization() if hasattr(value, "to_nice_serialization") else value
                check_json(plain, key)
                chosen, value = ".json", plain
            except ValueError:
                warnings.warn(f"JSON cannot hold {key!r}, so it is pickled, as {key}.pkl.", stacklevel=2)
                chosen = ".pkl"
            with changes.create(changes.root / (key + chosen)) as file:
                write_value(_KINDS[chosen], value, file, key)
            for extension in _KINDS:
                changes.remove(changes.root / (key + extension))


def read_json_or_pkl_files_to_dict(dirname: str | os.PathLike[str], allow_pickle: bool = True) -> dict[str, Any]:
    """Read a folder's .json and .pkl files, by stem; `{}` if there is no folder. Of two for one key, the newer wins."""
    folder = folder_to_read(dirname)

    def read(view: View) -> dict[str, Any]:
        return {
            key: read_bytes(path) if kind == "pickle" and not allow_pickle else FORMATS[kind].read(path)
            for key, (kind, path) in loose_files(view, folder, view.names(folder)).items()
        }

    return read_consistently(folder, read)


def loose_files(view: View, folder: Path, names: Iterable[str]) -> dict[str, tuple[str, Path]]:
    """The type and file of each key."""
    files: dict[str, tuple[str, Path]] = {}
    for name in map(Path, names):
        if name.suffix in _KINDS and not name.name.startswith(_MACOS_SIDE_FILE) and (path := view.find(folder / name)):
            other = files.get(name.stem)
            if other:
                passed_over(path)
                passed_over(other[1])
            if other is None or path.stat().st_mtime_ns > other[1].stat().st_mtime_ns:
                files[name.stem] = (_KINDS[name.suffix], path)
    return files
