"""Whole-or-nothing writes, and walks, for the files of a cache."""

import json
import os
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

from tierlab.storage import files, ground
from tierlab.storage.files import TEMPORARY_SUFFIX, retrying
from tierlab.storage.text import decode

SIDECAR = "_metadata.json"
PART = ".part-"
_CLUTTER = frozenset({".DS_Store", "Thumbs.db", "desktop.ini", ".ipynb_checkpoints", "__pycache__", ".tierlab"})


def is_clutter(name: str) -> bool:
    """Whether a file manager, an editor or an unfinished save made this entry."""
    return name in _CLUTTER or name.startswith(("._", "~$", ".~", PART)) or name.endswith(TEMPORARY_SUFFIX)


def make_folder(folder: str) -> None:
    if folder and not os.path.isdir(folder):
        files.make_folder(Path(folder))


def files_in(path: str) -> Iterator[str]:
    """The file itself, or each file at any depth in the folder."""
    if os.path.isfile(path):
        yield path
    for folder, subfolders, names in os.walk(path):
        subfolders[:] = sorted(name for name in subfolders if not is_clutter(name))
        yield from (os.path.join(folder, name) for name in sorted(names) if not is_clutter(name))


@contextmanager
def replacing(path: str) -> Iterator[str]:
    """Give a sibling to write, which takes the place of `path` once it is whole.

    Its name ends as the real one does, because writers choose their engine and compression by that.
    """
    if os.path.islink(path):
        path = os.path.realpath(path)
    folder, name = os.path.split(path)
    make_folder(folder)
    part = os.path.join(folder, f"{PART}{os.urandom(4).hex()}-{name}")
    try:
        yield part
        ground.share(os.path.abspath(part))
        retrying(lambda: os.replace(part, path))
    finally:
        with suppress(FileNotFoundError):
            os.remove(part)


def write_text(path: str, text: str) -> None:
    with replacing(path) as part, open(part, "w", encoding="utf-8", newline="\n") as file:
        file.write(text)


def read_json(path: str) -> Any:
    with retrying(lambda: open(path, "rb", buffering=0)) as file:
        return json.loads(decode(file.read()))


def read_sidecar(path: str) -> dict[str, Any] | None:
    """The sidecar; None if there is none, and empty if it is damaged."""
    try:
        content = read_json(path)
    except (FileNotFoundError, NotADirectoryError):
        return None
    except ValueError:
        return {}
    return content if isinstance(content, dict) else {}
