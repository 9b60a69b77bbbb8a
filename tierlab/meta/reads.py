"""Lets the cache learn which fields a stage reads, and check later whether they have changed."""

from collections.abc import Callable
from contextvars import ContextVar
from pathlib import Path

from tierlab.storage import jsonfile

# Called with the meta file and the key at each read. The key is None when all fields are read or listed.
on_read: ContextVar[Callable[[Path, str | None], None] | None] = ContextVar("tierlab_on_read", default=None)
# The audit event for asking whether a path exists, as a stat raises none. Its argument is the path.
LOOKED_FOR = "tierlab.look_for"


def stored_text(meta_file: Path, key: str | None) -> str | None:
    """The field's JSON text as it is stored now, or None if it is unset. With no key, that of all fields."""
    entries = jsonfile.read_entries(meta_file)
    if entries is None:
        return None
    return jsonfile.join(entries) if key is None else entries.get(key)
