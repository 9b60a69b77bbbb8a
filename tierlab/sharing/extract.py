"""The shared copy: a small project of its own, with only the tiers, fields and files that a notebook needs."""

import json
import os
import shutil
import sys
from contextlib import suppress
from pathlib import Path
from typing import Any

from tierlab import loader
from tierlab.core import Project
from tierlab.core.gui import DefaultGui, twins
from tierlab.errors import DamagedFileError, FormatVersionError, TierExistsError
from tierlab.sharing.contents import Contents
from tierlab.storage import files, jsonfile
from tierlab.storage.extras import Extras

MANIFEST = "tierlab-shared.json"
_VERSION = 1


class _PlainGui(DefaultGui):
    """The live forms edit the server's project, which the copy is not."""

    def _display(self, mime: str, payload: dict[str, Any], keys: list[str] | None) -> None:
        from IPython.display import display

        display(twins(self.tier.name, self._visible_fields(keys)), raw=True)  # type: ignore[no-untyped-call]


class Extract:
    def __init__(self, location: Path) -> None:
        self._folder = location.resolve() / "project"

    def exists(self) -> bool:
        return (self._folder / MANIFEST).is_file()

    def _manifest(self) -> dict[str, Any]:
        file = self._folder / MANIFEST
        manifest = jsonfile.parse(file.read_bytes(), file)[1]
        if manifest.get("version") != _VERSION:
            raise FormatVersionError(f"{self._folder} was shared by a newer tierlab. Upgrade tierlab to open it.")
        return manifest

    def came_from(self, root: Path) -> bool:
        """Whether this is the sender's project, and not the receiver's own. The tiers' times of starting tell."""
        if root == self._folder:
            return False
        started = self._manifest()["started"]
        for place, text in started.items():
            with suppress(DamagedFileError):
                if (jsonfile.read_entries(root / place) or {}).get("started") == text:
                    return True
        return not started

    def open(self) -> Project:
        manifest = self._manifest()
        if missing := [place for place in manifest["started"] if not (self._folder / place).is_file()]:
            raise DamagedFileError(
                self._folder / missing[0], "it is missing. Ask for the folder again, with its hidden files, as a zip."
            )
        if (place := manifest["working_folder"]) and str(self._folder / place) not in sys.path:
            sys.path.insert(0, str(self._folder / place))  # For the modules that lay beside the notebook.
        project = loader.load_project(f"{self._folder}{os.sep}{manifest['source']}")
        if project.project_folder != self._folder:  # Its file names a folder on the sender's machine.
            project._project_folder, project.extras = self._folder, Extras(self._folder)
        for level in project.hierarchy:
            if level.gui_cls is DefaultGui:
                level.gui_cls = _PlainGui
        return project

    def write(self, contents: Contents) -> list[str]:
        """Make the copy aside, and then put it in the place of the last one. Gives the files in it."""
        if os.path.lexists(self._folder) and not self.exists():
            raise TierExistsError(f"{self._folder} is in the way. Rename it, or give ShareableProject a location.")
        new, old = (self._folder.with_name(f".{os.urandom(6).hex()}{files.TEMPORARY_SUFFIX}") for _ in range(2))
        try:
            _fill(new, contents)
            if self.exists():
                files.replace(self._folder, old)
            try:
                files.replace(new, self._folder)
            except OSError:
                if old.exists():
                    files.replace(old, self._folder)
                raise
            shutil.rmtree(old, ignore_errors=True)
        finally:
            shutil.rmtree(new, ignore_errors=True)
        return sorted(place.as_posix() for place in {*contents.copies, *contents.metas})


def _fill(folder: Path, contents: Contents) -> None:
    for place in {*contents.folders, *(file.parent for file in (*contents.copies, *contents.metas))}:
        (folder / place).mkdir(parents=True, exist_ok=True)
    for place, file in contents.copies.items():
        shutil.copyfile(file, folder / place)
    # After the copies, so that a private field never comes along in a file that was only named or listed.
    for place, entries in contents.metas.items():
        (folder / place).write_bytes(jsonfile.join(entries).encode())
    manifest = {
        "version": _VERSION,
        "source": contents.source,
        "working_folder": contents.working_folder and contents.working_folder.as_posix(),
        "started": {
            place.as_posix(): one["started"] for place, one in sorted(contents.metas.items()) if "started" in one
        },
    }
    (folder / MANIFEST).write_text(json.dumps(manifest, indent=1), encoding="utf-8")
