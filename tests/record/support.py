import json
import os

from tierlab.tree.walk import walk


def snapshot(folder, extras=False):
    """Each file's content, each link's target and each folder. Of `.tierlab/`, at most the files that hold data."""
    found = {}
    for path in sorted(folder.rglob("*")):
        name = path.relative_to(folder).as_posix()
        if "__pycache__" in name or (name.startswith(".tierlab") and not (extras and path.is_file())):
            continue
        if name.count("/") != 1 or not name.startswith(".tierlab"):
            found[name] = os.fspath(path.readlink()) if path.is_symlink() else path.is_dir() or path.read_bytes()
    return found


def names(project):
    return [tier.name for tier in walk(project.home)][1:]


def sources(file):
    return ["".join(cell["source"]) for cell in json.loads(file.read_text(encoding="utf-8"))["cells"]]


def write_notebook(file, *cells):
    file.parent.mkdir(parents=True, exist_ok=True)
    content = {"cells": [{"cell_type": "code", "source": cell} for cell in cells]}
    file.write_text(json.dumps(content), encoding="utf-8")


def outputs(text):
    return [{"data": {"text/plain": text}, "metadata": {}}]
