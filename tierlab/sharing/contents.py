"""From what a notebook used to what must be sent with it."""

import os
import sys
from collections.abc import Iterable, Iterator
from contextlib import suppress
from importlib.util import source_from_cache
from pathlib import Path
from typing import Any

import tierlab
from tierlab.core import FolderTierBase, NotebookTierBase, Project
from tierlab.errors import TierlabError
from tierlab.sharing.usage import Usage
from tierlab.storage import files, jsonfile
from tierlab.tracing.files import SIDECAR, read_sidecar
from tierlab.tracing.places import Places
from tierlab.tracing.provenance import provenance_in
from tierlab.tree import projectfile, schema_of


class Contents:
    """Each path here is from the project's folder, and is the same in the copy."""

    def __init__(self, project: Project, usage: Usage, location: Path, also: list[Path]) -> None:
        variable = projectfile.variable_of(project)
        if project.source_file is None or variable is None:
            raise TierlabError("Only a project that is defined in a file can be shared. Define it in cas_project.py.")
        self._root, self._code_root = project.project_folder, project.source_file.parent
        self.source = f"{project.source_file.name}:{variable}"
        self.working_folder = self._place(Path.cwd())
        self.copies: dict[Path, Path] = {}
        self.metas: dict[Path, jsonfile.Entries] = {}
        self.folders: set[Path] = set()
        self.warnings: list[str] = []
        installed = (Path(sys.prefix), Path(tierlab.__file__).parent)
        self._excluded = [location.resolve(), self._root / "cache", project.extras.folder]
        self._excluded += [folder for folder in installed if not self._root.is_relative_to(folder)]

        read, listed = set(map(Path, usage.read.copy())), set(map(Path, usage.listed.copy()))
        fields = {file: set(keys) for file, keys in usage.fields.items()}
        self._add_inputs_of_cached_results(read, listed, fields)
        self._add_listings(listed, [tier.folder for tier in list(usage.tiers) if _holds_data(tier)])
        for path in (project.source_file, *_module_files(), *map(_source_of, read), *self._expanded(also)):
            self._add(path)
        self._add_tiers(project, [tier for tier in list(usage.tiers) if tier.exists()], fields)
        for path in map(Path, usage.written.copy()):
            self._add_folder(path.parent)
        if loose := sorted(Path(path).name for path in usage.relative if self._place(Path(path)) in self.copies):
            self.warnings.append(
                f"Opened by a relative path, which will not lead to the copy: {', '.join(loose)}. "
                "Reach such files through a tier, as in smpl / 'name', or send them beside the notebook."
            )

    def _place(self, path: Path) -> Path | None:
        return next((path.relative_to(top) for top in (self._root, self._code_root) if path.is_relative_to(top)), None)

    def _shared_place(self, path: Path) -> Path | None:
        place = self._place(path)
        if place is None or {"site-packages", "__pycache__", ".ipynb_checkpoints"} & set(place.parts):
            return None
        return None if any(map(path.is_relative_to, self._excluded)) else place

    def _add(self, path: Path) -> None:
        if (place := self._shared_place(path)) and path.is_file():
            self.copies[place] = path
        else:
            self._add_folder(path)

    def _add_folder(self, path: Path) -> None:
        if (place := self._shared_place(path)) and path.is_dir():
            self.folders.add(place)

    def _add_inputs_of_cached_results(self, read: set[Path], listed: set[Path], fields: dict[Path, set[str]]) -> None:
        """A hit reads none of its inputs, and a worker reads them out of sight. The copy will compute them again."""
        places = Places(str(self._root), str(self._root / "cache"))
        for path in [path for path in read if path.name.endswith(SIDECAR)]:
            if (made := provenance_in(read_sidecar(str(path)))) and (sources := made.get("sources")):
                read.update(Path(places.locate(one)) for one in sources["files"])
                listed.update(Path(places.locate(one)) for one in sources["folders"])
                for file, keys in sources["fields"].items():
                    fields.setdefault(Path(places.locate(file)), set()).update(key[1:] for key in keys)

    def _add_tiers(self, project: Project, tiers: list[Any], fields: dict[Path, set[str]]) -> None:
        levels = [level for level in project.hierarchy if issubclass(level, NotebookTierBase)]
        meta_folders = {level.meta_folder_name for level in levels}
        # A meta file that is copied for another reason must lose its private fields too.
        copied = [file for file in self.copies.values() if file.parent.name in meta_folders and file.suffix == ".json"]
        private = dict.fromkeys([*fields, *copied], frozenset().union(*(schema_of(level).private for level in levels)))
        for tier in tiers:
            if self._place(tier.folder) is None:
                self.warnings.append(
                    f"{tier.name} keeps its files outside the project's folder, so they are not shared."
                )
            if isinstance(tier, NotebookTierBase):
                private[tier.meta_file] = schema_of(type(tier)).private
            while tier is not None:
                self._add_folder(tier.folder)
                if isinstance(tier, NotebookTierBase):  # Those above need only exist.
                    self._add_meta(tier.meta_file, only=["started"])
                tier = tier.parent
        for file, keys in private.items():
            self._add_meta(file, without=keys - fields.get(file, set()))

    def _add_meta(self, file: Path, only: list[str] | None = None, without: Iterable[str] = ()) -> None:
        place = self._shared_place(file)
        if place is None or (only and place in self.metas) or (entries := jsonfile.read_entries(file)) is None:
            return
        self.metas[place] = {
            key: text for key, text in entries.items() if key in (only or entries) and key not in without
        }

    def _add_listings(self, listed: set[Path], data_folders: list[Path]) -> None:
        """A data set's listing must come out the same. Other folders hold other tiers' work, which stays here."""
        data = set(data_folders)
        for folder in (folder for folder in listed if self._shared_place(folder)):
            self._add_folder(folder)
            is_data = not data.isdisjoint((folder, *folder.parents))
            for name in (name for name in files.list_names(folder) if name[0] != "."):
                (self._add if is_data else self._add_folder)(folder / name)

    def _expanded(self, paths: list[Path]) -> Iterator[Path]:
        for path in (Path(os.path.normpath(path)) for path in paths):
            if not path.exists() or self._shared_place(path) is None:
                raise TierlabError(f"{path} cannot be shared. Give a file or folder of the project, outside cache/.")
            yield from (path, *path.rglob("*"))


def _holds_data(tier: Any) -> bool:
    return isinstance(tier, FolderTierBase) and tier.child_cls is None


def _module_files() -> Iterator[Path]:
    """With those that were imported before the recording began."""
    for name, module in list(sys.modules.items()):
        if name != "__main__" and isinstance(file := getattr(module, "__dict__", {}).get("__file__"), str):
            yield Path(os.path.realpath(os.path.dirname(file)), os.path.basename(file))


def _source_of(path: Path) -> Path:
    with suppress(ValueError):
        if path.suffix == ".pyc":
            return Path(source_from_cache(path))
    return path
