"""Sending a notebook to somebody who does not have the project."""

import os
import sys
from pathlib import Path
from typing import Any

from tierlab.core import Project
from tierlab.errors import ProjectLoadError
from tierlab.sharing import extract, finding
from tierlab.sharing.contents import Contents
from tierlab.sharing.usage import Usage

__all__ = ["ShareableProject"]


class ShareableProject:
    """Stands in for `project`, and notes what the notebook uses. Where the project is absent, it opens the shared copy.

    `import_string` is the project's folder, file or `file:variable`, if it is not found by itself.
    `location` is the folder to share, `Shared` unless given.

    Raises `ProjectLoadError` if it finds neither the project nor a copy.
    """

    def __init__(self, import_string: str | None = None, location: str | os.PathLike[str] | None = None) -> None:
        self.location = Path(location or "Shared").expanduser().absolute()
        self._usage: Usage | None = None
        copy = extract.Extract(self.location)
        source = finding.project_source(import_string)
        if copy.exists() and (source is None or not copy.came_from(source.folder)):
            self.project: Project = copy.open()
            print(f"Using the shared copy in {location or 'Shared'}. Changes are made to that copy only.")
        elif source is None:
            raise ProjectLoadError(
                f"Neither the project nor a shared copy of it in {self.location} was found. "
                "If you were sent this notebook, put the folder that came with it there, hidden files and all."
            )
        else:
            self._usage = Usage()  # First, to notice what the project's own file reads.
            self.project = source.load()
            self.project._usage = self._usage

    def env(self, name: str) -> Any:
        """As `Project.env`: gives the tier of this name, and binds it to the notebook."""
        return self.project.env(name)

    def __getitem__(self, name: str) -> Any:
        return self.project[name]

    def __getattr__(self, name: str) -> Any:
        if name == "project" or name.startswith("_"):
            raise AttributeError(name)
        return getattr(self.project, name)

    def make_shared(self, *also: str | os.PathLike[str]) -> None:
        """Copy what the notebook has used so far, and `also` these files and folders, in place of an earlier copy.

        Raises `TierlabError` if one of those is outside the project, or other files are in the copy's way.
        """
        if self._usage is None:
            print("This is the shared copy already, so there is nothing to do.")
            return
        with self._usage.paused():
            contents = Contents(self.project, self._usage, self.location, [Path(path).absolute() for path in also])
            written = extract.Extract(self.location).write(contents)
        print(f"Shared in {self.location}. Send that folder with the notebook. It holds:")
        print(
            "\n".join(f"  {name}" for name in written[:50]) + f"\n  and {len(written) - 50} more" * (len(written) > 50)
        )
        for warning in contents.warnings:
            print(warning, file=sys.stderr)

    def __reduce__(self) -> tuple[Any, ...]:
        """Another process, such as a worker of `run_over`, gets the project itself."""
        return self.project.__reduce__()

    def __repr__(self) -> str:
        return f"<ShareableProject of {str(self.project.project_folder)!r}>"
