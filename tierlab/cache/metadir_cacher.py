"""A cacher for a dict, kept as a folder that people and other programs can read."""

from pathlib import Path
from typing import Any

from tierlab.cache.cacheable import Cacheable


class MetaDirCacher(Cacheable):
    """A dict of arrays and values as a meta-based directory. It loads back the same, with its types and order.

    Arrays become .npy files and plain values JSON. Only a member that is neither is pickled.
    """

    def save(self, obj: dict[Any, Any]) -> str:
        """Write the dict `obj`, whole or not at all, and give the folder's path."""
        from tierlab.metadir.exact import write_exact

        path = self.get_path()
        write_exact(Path(path), obj)
        return path

    def load(self) -> dict[Any, Any]:
        """Give the saved dict. Raises `FileNotFoundError` if none was saved."""
        from tierlab.metadir.exact import load_exact

        return load_exact(Path(self.get_path()))

    def check(self) -> bool:
        """Whether the folder holds a whole and current value."""
        # The folder is there from the start of a first save, but its meta.json only at the end.
        return Path(self.get_path(), "meta.json").is_file() and super().check()
