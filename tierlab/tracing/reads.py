"""Collects the files, folders and meta fields that a running stage reads."""

import fnmatch
import glob
import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from functools import cache
from importlib.util import source_from_cache
from pathlib import Path, PurePath
from typing import Any, TypedDict

from tierlab.meta.reads import LOOKED_FOR, on_read, stored_text
from tierlab.storage import locks
from tierlab.storage.files import is_own_access, scan_for_folders
from tierlab.tracing import watching
from tierlab.tracing.digests import FileState, digest_of, file_change, file_state, listing_digest, names_in
from tierlab.tracing.files import is_clutter
from tierlab.tracing.native import NATIVE_READ, wrap_loaded_readers
from tierlab.tracing.origins import is_library_file
from tierlab.tracing.places import PROJECT, Places, below, shown

# These read source files and search folders for Python's own ends, such as printing a warning.
_MACHINERY = frozenset({"zipimport", "pkgutil", "importlib.metadata", "importlib_metadata"})
_IMPORTER = frozenset({"importlib._bootstrap_external", "_frozen_importlib_external"})
_LOCKING = ("filelock", locks.__name__)
_SUBFOLDERS = "/."
_ALL_FIELDS = "*"


class Listing(TypedDict):
    digest: str
    # What the stage itself put in the folder.
    ignoring: list[str]


class Sources(TypedDict):
    """What a result was made from, by portable path."""

    files: dict[str, FileState | None]
    # A path that ends in "/." stands for the folders in it alone.
    folders: dict[str, Listing]
    # Whether each path that was only looked for was there.
    present: dict[str, bool]
    # Keys are stored behind a dot, which leaves "*" free to mean all of them.
    fields: dict[str, dict[str, str]]
    # Set if the stage used a relative path.
    working_folder: str | None


@cache
def _system_folders() -> tuple[str, ...]:
    folders = ["/proc", "/sys", "/dev", "/etc", "/usr/lib", "/usr/share", "/System", os.environ.get("WINDIR", "/etc")]
    folders += [os.path.join(prefix, name) for prefix in (sys.prefix, sys.base_prefix) for name in ("share", "etc")]
    settings = (".cache/matplotlib", ".config/matplotlib", ".matplotlib", ".ipython", ".config/dask")
    return (*folders, *(os.path.normpath(os.path.expanduser(f"~/{name}")) for name in settings))


def _is_system(path: str) -> bool:
    if path.startswith("/dev/shm/"):
        return False
    if f"{os.sep}.tierlab{os.sep}" in path + os.sep:
        return True
    return is_library_file(path) or any(below(path, folder) is not None for folder in _system_folders())


def _modules_from(frame: Any) -> list[str]:
    """Those of this frame and the nearest above it."""
    names: list[str] = []
    while frame and len(names) < 4:
        names.append(frame.f_globals.get("__name__", ""))
        frame = frame.f_back
    return names or [""]


def _is_followed_otherwise(path: str) -> bool:
    """Meta files are followed field by field, except in a thread that the stage started, where no fields are told."""
    return is_own_access() and not path.endswith(".hlts") and on_read.get() is not None


def _field_digest(meta_file: str, key: str) -> str:
    try:
        text = stored_text(Path(meta_file), None if key == _ALL_FIELDS else key[1:])
    except (OSError, ValueError):
        return "unreadable"
    return "unset" if text is None else digest_of(text)


class Reads:
    """Each thing is looked at just before the stage first reads it, so a change during the run makes it stale."""

    def __init__(self, places: Places) -> None:
        self.places = places
        self.written: set[str] = set()
        self._made_folders: list[str] = []
        self._files: dict[str, FileState | None] = {}
        self._folders: dict[str, list[str] | None] = {}
        self._own_folders_listed: set[str] = set()
        self._present: dict[str, bool] = {}
        self._inherited_folders: dict[str, Listing] = {}
        self._fields: dict[str, dict[str, str]] = {}
        self._working_folder: str | None = None

    @contextmanager
    def collecting(self, outer: tuple[watching.Watcher, ...]) -> Iterator[None]:
        wrap_loaded_readers()
        token = on_read.set(_on_field_read)
        try:
            with watching.watched_by(self, outer):
                yield
        finally:
            on_read.reset(token)

    def notice(self, event: str, args: tuple[Any, ...]) -> None:
        # An error raised here would come out of the user's own call to `open`.
        with suppress(OSError, TypeError, ValueError):
            callers = _modules_from(caller := sys._getframe(3))
            path = os.fsdecode("." if args[0] is None else args[0])
            if not _MACHINERY.isdisjoint(callers) or callers[0].startswith(_LOCKING):
                return
            if "linecache" in callers and path.endswith(".py"):  # For a warning or a traceback.
                return
            if event == NATIVE_READ:
                self.depend_on(path)
            elif event == LOOKED_FOR:
                self._looked_for(path)
            elif event == "glob.glob/2":
                self._globbed(os.fsdecode(args[2] or "."), path)
            elif event in watching.GLOBS:
                self._globbed(path, "**" if event.endswith("rglob") else args[1])
            elif event == watching.WINDOWS_COPY:
                self._file(path)
                self.written.add(os.path.abspath(args[1]))
            elif callers[0] in _IMPORTER:
                wrap_loaded_readers()  # The stage may be importing one of them.
                if event == "open" and path.endswith((".py", ".pyc")):
                    self._file(source_from_cache(path) if path.endswith(".pyc") else path)
            elif event == "open":
                if not _is_followed_otherwise(path):
                    self._opened(path, mode=args[1], flags=args[2])
            elif event == "os.rename":
                if self._is_own(os.path.abspath(path)):
                    self.written.add(os.path.abspath(os.fsdecode(args[1])))
            elif event == "os.mkdir":
                if not os.path.exists(path):
                    self._made_folders.append(os.path.abspath(path))
            else:
                # A sample looks for techniques in the folder that also holds the notebooks of all other samples.
                self._folder(path, ending=_SUBFOLDERS if caller.f_code is scan_for_folders.__code__ else "")

    def depend_on(self, path: str) -> None:
        """Follow a file, or a folder with all that is in it, whether or not it exists yet."""
        if not os.path.isfile(path):
            self._folder(path, declared=True)
        if not os.path.isdir(path):
            self._file(path, declared=True)
        elif not _is_loop(path):
            for name in names_in(path) or ():
                if not is_clutter(name) and os.path.abspath(os.path.join(path, name)) != self.places.cache:
                    self.depend_on(os.path.join(path, name))

    def field(self, meta_file: str, key: str | None) -> None:
        fields = self._fields.setdefault(self.places.portable(meta_file), {})
        stored = _ALL_FIELDS if key is None else f".{key}"
        if stored not in fields:
            fields[stored] = _field_digest(meta_file, stored)

    def inherit(self, sources: Sources, places: Places) -> None:
        """Take on the sources of a cached result that the stage used."""

        def moved(path: str) -> str:
            return path if places == self.places else self.places.portable(places.locate(path))

        for path, state in sources["files"].items():
            self._files.setdefault(moved(path), state)
        for path, listing in sources["folders"].items():
            self._inherited_folders.setdefault(moved(path), listing)
        for path, present in sources.get("present", {}).items():
            self._present.setdefault(moved(path), present)
        for path, fields in sources["fields"].items():
            self._fields[moved(path)] = fields | self._fields.get(moved(path), {})
        if sources["working_folder"]:
            self._working_folder = self._working_folder or moved(sources["working_folder"])

    def sources(self, products: list[str]) -> Sources:
        """All that was read so far, but for the stage's own `products`, which are files and folders."""

        def is_source(path: str) -> bool:
            located = self.places.locate(path)
            return all(below(located, product) is None for product in products)

        made: dict[str, set[str]] = {}
        for path in (*self.written, *self._made_folders, *products):
            folder, name = os.path.split(path)
            made.setdefault(folder, set()).add(name)
        folders = dict(self._inherited_folders)
        # A folder that the stage made and left in the project is one that the user may put files in.
        own = {path: names_in(self.places.locate(path)) for path in list(self._own_folders_listed)}
        left = {path: names for path, names in own.items() if names is not None}
        for path, names in (left | self._folders).items():
            ignoring = made.get(self.places.locate(path), set()).difference(names or ())
            if is_source(path):
                folders[path] = Listing(digest=listing_digest(names, ()), ignoring=sorted(ignoring))
        files = {path: state for path, state in list(self._files.items()) if is_source(path)}
        present = {
            path: found
            for path, found in list(self._present.items())
            if is_source(path) and not self._is_own(self.places.locate(path))
        }
        fields = dict(self._fields)
        return Sources(
            files=files, folders=folders, present=present, fields=fields, working_folder=self._working_folder
        )

    def _globbed(self, root: str, pattern: str) -> None:
        """Where a pattern spells a name out, as in `*/scan.csv`, Python looks for it and lists nothing."""
        paths, parts = [root], PurePath(pattern).parts
        for depth, part in enumerate(parts, 1):
            if not glob.has_magic(part):
                paths = [os.path.join(path, part) for path in paths]
                continue
            for path in paths:
                self._folder(path)
            if part == "**" or depth == len(parts):
                return
            paths = [os.path.join(path, name) for path in paths for name in fnmatch.filter(names_in(path) or (), part)]
        for path in paths:
            self._looked_for(path)

    def _looked_for(self, path: str) -> None:
        key = self._key(path, declared=False)
        if key is not None and key not in self._present:
            self._present[key] = os.path.exists(path)

    def _opened(self, path: str, mode: str | None, flags: int) -> None:
        exists = os.path.exists(path)
        if flags & (os.O_WRONLY | os.O_TRUNC | os.O_EXCL) or (flags & os.O_CREAT and not exists):
            if not (flags & os.O_APPEND and exists):  # What was there before an append may yet be read.
                self.written.add(os.path.abspath(path))
        elif os.path.isfile(path) or (not exists and mode is not None):  # `os.open` may be relative to another folder.
            self._file(path)

    def _is_own(self, absolute: str) -> bool:
        return absolute in self.written or any(below(absolute, made) is not None for made in self._made_folders)

    def _key(self, path: str, declared: bool) -> str | None:
        absolute = os.path.abspath(path)
        if self._is_own(absolute) or (not declared and _is_system(absolute)):
            return None
        if not os.path.isabs(path) and self._working_folder is None:
            self._working_folder = self.places.shorten(os.getcwd())
        return self.places.portable(path)

    def _file(self, path: str, declared: bool = False) -> None:
        key = self._key(path, declared)
        if key is not None and key not in self._files:
            self._files[key] = file_state(os.path.abspath(path), self.places)

    def _folder(self, path: str, declared: bool = False, ending: str = "") -> None:
        key = self._key(path, declared)
        if key is not None and key + ending not in self._folders:
            self._folders[key + ending] = _listed(key + ending, self.places)
        elif self._is_own(os.path.abspath(path)) and (own := self.places.portable(path)).startswith(PROJECT):
            self._own_folders_listed.add(own)


def _listed(portable: str, places: Places) -> list[str] | None:
    folder = places.locate(portable)
    names = names_in(folder)
    if names and portable.endswith(_SUBFOLDERS):
        return [name for name in names if name[0] != "." and os.path.isdir(os.path.join(folder, name))]
    return names


def _is_loop(folder: str) -> bool:
    """Whether this is a link to a folder that the path has already passed through."""
    return os.path.islink(folder) and any(parent.samefile(folder) for parent in Path(folder).absolute().parents)


def _on_field_read(meta_file: Path, key: str | None) -> None:
    watchers = watching.current()
    with watching.Unwatched():
        for watcher in watchers:
            if isinstance(watcher, Reads):
                watcher.field(os.fspath(meta_file), key)


def changes(sources: Sources, places: Places) -> Iterator[str]:
    """A phrase for each file, folder and field that is no longer as the stage found it."""
    for path, fields in sources["fields"].items():
        for key, digest in fields.items():
            if _field_digest(places.locate(path), key) != digest:
                which = "a field" if key == _ALL_FIELDS else f"the field {key[1:]!r}"
                yield f"{which} of {Path(path).stem} changed"
    for path, listing in sources["folders"].items():
        if listing_digest(_listed(path, places), listing["ignoring"]) != listing["digest"]:
            yield f"the folder {shown(path.removesuffix(_SUBFOLDERS))} gained or lost a file"
    for path, present in sources.get("present", {}).items():
        if os.path.exists(places.locate(path)) != present:
            yield f"{shown(path)} {'is gone' if present else 'has appeared'}"
    for path, state in sources["files"].items():
        if change := file_change(places.locate(path), state, places):
            yield f"the file {shown(path)} {change}"
