"""Starting JupyterLab on a project."""

import os
import sys
from collections.abc import Sequence
from contextvars import ContextVar
from typing import Any, NamedTuple

from tierlab.tree import importpath


class Launch(NamedTuple):
    project: Any
    patch_pythonpath: bool
    # What the caller and the hooks configured on the application, which Jupyter makes anew.
    config: Any


# How the server extension, which Jupyter makes, learns of the project.
launching: ContextVar[Launch | None] = ContextVar("tierlab_launching", default=None)


def launch(project: Any, app: Any = None, patch_pythonpath: bool = True, arguments: Sequence[str] | None = None) -> Any:
    """`app` is a Jupyter application, such as a `LabApp`. `arguments` default to the command line's."""
    importpath.put_last(project.source_file.parent if project.source_file else project.project_folder)
    from jupyterlab.labapp import LabApp

    app = app or LabApp()
    for hook in project.__before_launch__:
        hook(project, app)
    project.setup_files()
    if patch_pythonpath:
        # Here too, for an application that starts its kernels without our server extension.
        os.environ["PYTHONPATH"] = os.pathsep.join(
            filter(None, [str(project.project_folder), os.environ.get("PYTHONPATH")])
        )
    options = list(sys.argv[1:] if arguments is None else arguments)
    has_root = "root_dir" in getattr(app, "config", {}).get("ServerApp", {})
    if not has_root and not any(option.startswith(("--ServerApp.root_dir", "--notebook-dir")) for option in options):
        options.append(f"--ServerApp.root_dir={project.project_folder}")
    token = launching.set(Launch(project, patch_pythonpath, getattr(app, "config", None)))
    command_line, sys.argv = sys.argv, [sys.argv[0], *options]
    try:
        app.launch_instance()
    finally:
        sys.argv = command_line
        launching.reset(token)
    for hook in project.__after_launch__:
        hook(project, app)
    return app
