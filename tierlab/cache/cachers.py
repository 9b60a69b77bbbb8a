"""The built-in cachers that need no other package."""

import json
import os
import pickle
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from tierlab.cache.cacheable import Cacheable
from tierlab.cache.values import loaded_class
from tierlab.tracing.files import read_json, replacing, write_text
from tierlab.tracing.places import Places, below

PathOverride = str | os.PathLike[str] | None


def _json_value(value: Any, place: str) -> Any:
    """The value as JSON will give it back."""
    is_numpy = isinstance(value, (loaded_class("numpy", "ndarray"), loaded_class("numpy", "generic")))
    if is_numpy and value.dtype.kind in "biufUO":
        value = value.tolist()
    if value is None or isinstance(value, str | int | float):
        return value
    if isinstance(value, list | tuple):
        return [_json_value(item, f"{place}[{index}]") for index, item in enumerate(value)]
    if isinstance(value, dict):
        for key in value:
            if not isinstance(key, str):
                raise TypeError(f"{place} has the key {key!r}, and JSON keys are text. Use str(key), or PickleCacher.")
        return {key: _json_value(item, f"{place}[{key!r}]") for key, item in value.items()}
    raise TypeError(f"{place} is a {type(value).__name__}, which JSON cannot hold. Convert it, or use PickleCacher.")


class JsonCacher(Cacheable):
    """JSON. Tuples and arrays become lists, and numpy's numbers plain ones, on the first run as on a hit."""

    def __init__(self, path_override: PathOverride = None, *args: Any, **kwargs: Any) -> None:
        super().__init__(path_override, *args, **{"extension": ".json", **kwargs})

    def save(self, obj: Any) -> str:
        """Write `obj`, and give the path. Raises `TypeError`, naming the place, for what JSON cannot hold."""
        path = self.get_path()
        write_text(path, json.dumps(_json_value(obj, self.name or "value"), indent=4))
        return path

    def load(self) -> Any:
        """Give the saved value. Raises `FileNotFoundError` if none was saved, and `ValueError` if it is no JSON."""
        path = self.get_path()
        try:
            return read_json(path)
        except ValueError as error:
            raise ValueError(f"{path} is not valid JSON: {error}") from error

    def _as_loaded(self, saved: Any) -> Any:
        return self.load()


class PickleCacher(Cacheable):
    """Any value that can be pickled. Loading a pickle can run code, so load only those that you trust."""

    def __init__(self, path_override: PathOverride = None, *args: Any, **kwargs: Any) -> None:
        super().__init__(path_override, *args, **{"extension": ".pkl", **kwargs})

    def save(self, obj: Any) -> str:
        """Write `obj`, and give the path. If it cannot be pickled, that error is raised and the old file stays."""
        path = self.get_path()
        with replacing(path) as part, open(part, "wb") as file:
            pickle.dump(obj, file, protocol=5)
        return path

    def load(self) -> Any:
        """Give the saved value. Raises `FileNotFoundError` if none was saved."""
        with open(self.get_path(), "rb") as file:
            return pickle.load(file)


class FileReferenceCacher(Cacheable):
    """A path or a list of paths, each of which must still exist for a hit.

    With a record, a path in the cache or the project is stored relative to it, and so moves with it.
    """

    _is_reference = True

    def __init__(self, path_override: PathOverride = None, *args: Any, **kwargs: Any) -> None:
        super().__init__(path_override, *args, **{"extension": ".json", **kwargs})

    def save(self, obj: str | os.PathLike[str] | Sequence[str | os.PathLike[str]]) -> str:
        """Note the paths in `obj`, and give the path of that note. Raises `TypeError` if they are no paths."""
        given = [obj] if isinstance(obj, str | os.PathLike) else obj
        if not isinstance(given, list | tuple) or not all(isinstance(item, str | os.PathLike) for item in given):
            raise TypeError(f"FileReferenceCacher saves a path or a list of paths, not {obj!r}.")
        path = self.get_path()
        paths = [os.fspath(item) for item in given]
        if self.record is not None:
            paths = self._make_relative(paths, self.record._places)
        write_text(path, json.dumps(paths if given is obj else paths[0], indent=4))
        if self.record is None and self.load_metadata() and self.extra_metadata.pop("relative_to", None):
            self.save_metadata()  # The sidecar told of the paths that were here before.
        return path

    def load(self) -> str | list[str]:
        """Give the path or the list of paths, as text. Raises `FileNotFoundError` if none was saved."""
        stored = read_json(self.get_path())
        paths: list[str] = [stored] if isinstance(stored, str) else stored
        self.load_metadata()
        if anchors := self.extra_metadata.get("relative_to"):
            here = self._folder()
            project = self.record._places.project if self.record else os.path.join(here, self.extra_metadata["project"])
            starts = {"file": here, "project": project}
            paths = [
                os.path.normpath(os.path.join(starts[anchor], path)) if anchor else path
                for path, anchor in zip(paths, anchors, strict=True)
            ]
        return paths[0] if isinstance(stored, str) else paths

    def check(self) -> bool:
        """Whether there is a current note, and every path in it still exists."""
        if not super().check():
            return False
        paths = FileReferenceCacher.load(self)
        return all(map(os.path.exists, [paths] if isinstance(paths, str) else paths))

    def _as_loaded(self, saved: Any) -> Any:
        return self.load()

    def _folder(self) -> str:
        return os.path.dirname(os.path.abspath(self.get_path()))

    def _make_relative(self, paths: list[str], places: Places) -> list[str]:
        here = self._folder()
        in_project = below(here, places.project) is not None

        def relative(path: str) -> tuple[str, str | None]:
            absolute = os.path.abspath(path)
            if below(absolute, places.cache) is not None and below(here, places.cache) is not None:
                return Path(os.path.relpath(absolute, here)).as_posix(), "file"
            if in_project and os.path.isabs(path) and below(absolute, places.project) is not None:
                return Path(os.path.relpath(absolute, places.project)).as_posix(), "project"
            return path, None

        found = [relative(path) for path in paths]
        self.extra_metadata["relative_to"] = [anchor for _, anchor in found]
        self.extra_metadata["project"] = Path(os.path.relpath(places.project, here)).as_posix() if in_project else "."
        return [path for path, _ in found]


class PathRef(Cacheable):
    """For a stage that writes a file or folder at `record.stage_cachers[i].get_path()`, and returns that path."""

    _is_reference = True
    _written_by_stage = True

    def save(self, obj: str | os.PathLike[str]) -> str:
        """Check that the stage wrote `obj`, and give it.

        Raises `AssertionError` if it is not the cacher's own path, and `FileNotFoundError` if nothing is there.
        """
        path = self.get_path()
        if not isinstance(obj, str | os.PathLike) or os.path.abspath(obj) != os.path.abspath(path):
            raise AssertionError(
                f"A PathRef stage must write to its cacher's path, {path}, and return it, not {obj!r}."
            )
        if not os.path.exists(path):
            raise FileNotFoundError(f"Nothing was written to {path}. A PathRef stage must write it before it returns.")
        return path

    def load(self) -> str:
        """Give the path that the stage wrote to."""
        return self.get_path()

    def _as_loaded(self, saved: Any) -> Any:
        return self.load()

    def _accepts_any_file(self) -> bool:
        return self.path_override is not None


class RawJupyterNotebookCacher(Cacheable):
    """A list of cells, each a list of lines with no line ends, saved as a notebook of code cells."""

    _other_suffixes = ("_cells.json",)

    def __init__(self, path_override: PathOverride = None, *args: Any, **kwargs: Any) -> None:
        super().__init__(path_override, *args, **{"extension": ".ipynb", **kwargs})

    def save(self, obj: Sequence[Sequence[str]]) -> str:
        """Write the cells in `obj`, and give the notebook's path. Raises `TypeError` if one is no list of lines."""
        cells: list[dict[str, Any]] = []
        for number, lines in enumerate(obj, 1):
            if not isinstance(lines, list | tuple) or not all(isinstance(line, str) for line in lines):
                raise TypeError(f"Cell {number} must be a list of lines, not {lines!r}.")
            source = "\n".join(lines).splitlines(keepends=True)
            cells.append(
                {"cell_type": "code", "execution_count": None, "metadata": {}, "outputs": [], "source": source}
            )
        kernel = {"display_name": "Python 3", "language": "python", "name": "python3"}
        notebook = {"cells": cells, "metadata": {"kernelspec": kernel}, "nbformat": 4, "nbformat_minor": 4}
        write_text(self.get_path("_cells.json"), json.dumps(obj, indent=4))
        path = self.get_path()
        write_text(path, json.dumps(notebook, indent=1))
        return path

    def load(self) -> Any:
        """Give the cells as they were saved. Raises `FileNotFoundError` if none was saved."""
        return read_json(self.get_path("_cells.json"))

    def _as_loaded(self, saved: Any) -> Any:
        return self.load()
