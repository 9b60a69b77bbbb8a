"""The copy of the index in the user's cache folder, which spares a new process from reading every file.

It is only a hint: all that it gives is checked against the files' stamps. So whatever goes wrong with it, the search
goes on in memory.
"""

import hashlib
import marshal
import os
import sqlite3
import sys
import threading
import time
import zlib
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

import platformdirs

_FORMAT = f"2-{sys.implementation.cache_tag}"
_WAIT_SECONDS = 0.2
_UNUSED_SECONDS = 90 * 86400


class Saved:
    """A record for each folder of siblings. The database is open only between first use and `flush`."""

    def __init__(self, project_folder: Path) -> None:
        digest = hashlib.sha256(os.fsencode(project_folder)).hexdigest()[:24]
        self.file = platformdirs.user_cache_path("tierlab", appauthor=False) / "index" / f"{digest}-{_FORMAT}.sqlite"
        self._turn = threading.Lock()
        self._connection: sqlite3.Connection | None = None
        self._is_out_of_use = False
        self._waiting: dict[bytes, bytes] = {}

    def get(self, key: str) -> Any:
        with self._database() as database:
            row = database and database.execute("SELECT sum, data FROM folders WHERE key = ?", (_id(key),)).fetchone()
            if row and isinstance(row[1], bytes) and row[0] == zlib.crc32(row[1]):
                return marshal.loads(row[1])
        return None

    def put(self, key: str, record: Any) -> None:
        data = marshal.dumps(record)
        with self._turn:
            self._waiting[_id(key)] = data
        if len(self._waiting) >= 200:
            self.flush()

    def flush(self) -> None:
        with self._turn:
            waiting, self._waiting = self._waiting, {}
        if waiting:
            with self._database() as database:
                if database:
                    rows = [(key, zlib.crc32(data), data) for key, data in waiting.items()]
                    database.executemany("INSERT OR REPLACE INTO folders VALUES (?, ?, ?)", rows)
                    database.commit()
        with self._turn:
            self._close()
            self._is_out_of_use = False

    @contextmanager
    def _database(self) -> Iterator[sqlite3.Connection | None]:
        with self._turn:
            if self._connection is None and not self._is_out_of_use:
                with self._surviving():
                    self._open()
            with self._surviving():
                yield self._connection

    def _open(self) -> None:
        # It holds private fields too, so nobody else may look in.
        self.file.parent.mkdir(mode=0o700, parents=True, exist_ok=True)
        if not self.file.exists():
            self._remove_unused()
        self._connection = sqlite3.connect(self.file, timeout=_WAIT_SECONDS, check_same_thread=False)
        self._connection.execute("PRAGMA synchronous = OFF")
        self._connection.execute("CREATE TABLE IF NOT EXISTS folders (key BLOB PRIMARY KEY, sum INTEGER, data BLOB)")

    @contextmanager
    def _surviving(self) -> Iterator[None]:
        try:
            yield
        except (sqlite3.Error, OSError) as error:
            self._close()
            code = getattr(error, "sqlite_errorcode", 0) & 0xFF
            self._is_out_of_use = True
            if code in (sqlite3.SQLITE_CORRUPT, sqlite3.SQLITE_NOTADB, sqlite3.SQLITE_ERROR):
                with suppress(OSError):
                    self.file.unlink()
                    self._is_out_of_use = False

    def _close(self) -> None:
        if self._connection:
            self._connection.close()
            self._connection = None

    def _remove_unused(self) -> None:
        """Projects are moved and deleted, and their indexes would pile up."""
        for file in self.file.parent.glob("*.sqlite"):
            with suppress(OSError):
                if time.time() - file.stat().st_mtime > _UNUSED_SECONDS:
                    file.unlink()


def _id(key: str) -> bytes:
    return hashlib.sha256(key.encode(errors="surrogatepass")).digest()
