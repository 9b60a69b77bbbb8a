"""Paths written so that they still hold after the project or the cache has moved."""

import os
from typing import NamedTuple

CACHE_FOLDER = "cache"
CACHE = "{cache}"
PROJECT = "{project}"


def below(path: str, folder: str) -> str | None:
    """What follows `folder` in `path` (empty, or starting with a separator); None if it lies elsewhere."""
    folder = folder.rstrip(os.sep)
    head, rest = path[: len(folder)], path[len(folder) :]
    if rest[:1] in ("", os.sep) and os.path.normcase(head) == os.path.normcase(folder):
        return rest
    return None


class Places(NamedTuple):
    """The two absolute folders that stored paths start from. With no project, `project` is the working folder."""

    project: str
    cache: str

    def shorten(self, absolute: str) -> str:
        for anchor, folder in ((CACHE, self.cache), (PROJECT, self.project)):
            rest = below(absolute, folder)
            if rest is not None:
                return anchor + rest.replace(os.sep, "/")
        return absolute

    def portable(self, path: str) -> str:
        short = self.shorten(os.path.abspath(path))
        if short.startswith("{") or os.path.isabs(path) or below(os.getcwd(), self.project) is None:
            return short
        # Data named as `../data` travels with the project.
        return f"{PROJECT}/{os.path.relpath(short, self.project).replace(os.sep, '/')}"

    def locate(self, portable: str) -> str:
        for anchor, folder in ((CACHE, self.cache), (PROJECT, self.project)):
            if portable.startswith(anchor):
                return os.path.normpath(folder + portable[len(anchor) :])
        return portable


def shown(portable: str) -> str:
    """A stored path as a person would write it."""
    return portable.removeprefix(PROJECT + "/").replace(CACHE, "cache", 1).replace(PROJECT, ".", 1)
