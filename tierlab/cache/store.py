"""The full store: a folder for one run, with a copy of all its results."""

import atexit
import json
import os
import platform
import re
import shutil
import sys
from collections.abc import Iterable
from importlib import metadata
from typing import Any

from tierlab.tracing.files import files_in, make_folder, replacing, write_text
from tierlab.tracing.places import below


class FullStore:
    def __init__(self, project_folder: str, info: dict[str, Any]) -> None:
        runs = os.path.join(project_folder, "runs")
        make_folder(runs)
        name = info["experiment_name"]
        earlier = (re.fullmatch(rf"{re.escape(name)}_(\d+)_[-\dT]+", entry) for entry in os.listdir(runs))
        number = max((int(match[1]) for match in earlier if match), default=0)
        while True:
            number += 1
            reference = f"{name}_{number}_{info['timestamp']}"
            self.folder = os.path.join(runs, reference)
            try:
                os.mkdir(self.folder)
                break
            except FileExistsError:  # Another process took this number.
                continue
        self.info: dict[str, Any] = info | {
            "reference": reference,
            "run_number": number,
            "hostname": platform.node(),
            "cli": " ".join([*map(os.path.basename, sys.argv[:1]), *sys.argv[1:]]),
            "params": {},
        }
        self._promised: set[tuple[str, str]] = set()
        make_folder(os.path.join(self.folder, "artifacts"))
        packages = {f"{package.name}=={package.version}\n" for package in metadata.distributions()}
        write_text(os.path.join(self.folder, "requirements.txt"), "".join(sorted(packages, key=str.lower)))
        self._write_info()

    def note_params(self, key: str, params: dict[str, str]) -> None:
        if key not in self.info["params"]:
            self.info["params"][key] = params
            self._write_info()

    def copy(self, paths: Iterable[str], cache: str) -> None:
        """Copy these files and folders to the places that they have in the cache."""
        for path in paths:
            inside = below(path, cache)
            if inside is None:
                continue
            copy = os.path.join(self.folder, "artifacts") + inside
            if os.path.isdir(path):
                make_folder(copy)
            for file in files_in(path):
                _copy_if_changed(file, copy + file[len(path) :])

    def copy_later(self, path: str, cache: str) -> None:
        """Copy a path given out between stages, which is yet to be written: after each stage, and at exit."""
        if not self._promised:
            atexit.register(self.catch_up)
        self._promised.add((path, cache))

    def catch_up(self) -> None:
        if os.path.isdir(self.folder):
            for path, cache in list(self._promised):
                self.copy([path], cache)

    def _write_info(self) -> None:
        for name, content in (("run_info.json", self.info), ("params.json", self.info["params"])):
            write_text(os.path.join(self.folder, name), json.dumps(content, indent=2))


def _copy_if_changed(source: str, target: str) -> None:
    if os.path.exists(target):
        old, new = os.stat(target), os.stat(source)
        if new.st_size > 1 << 20 and (old.st_size, old.st_mtime_ns) == (new.st_size, new.st_mtime_ns):
            return
    with replacing(target) as part:
        shutil.copy2(source, part)
