"""The system's news of changed files, where it has any."""

import atexit
import os
import sys
import threading
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path

import watchfiles

# Linux needs a watch for each folder, so data folders are left out. Elsewhere one watch covers the whole tree.
_IS_BY_FOLDER = sys.platform == "linux"
# The user's other programs share the system's limit, which can be as low as 8,192.
_MOST_FOLDERS = 4000


class FolderEvents:
    """Says which folders have had a change. It may miss any or all, and says nothing then."""

    def __init__(self, root: Path, on_news: Callable[[], None]) -> None:
        self._root, self._on_news = os.fspath(root), on_news
        self._turn = threading.Lock()
        self._changed: set[str] = set()
        self._folders: set[str] = set()
        self._watching: tuple[threading.Thread, threading.Event] | None = None
        self._is_stopped = False
        # A thread that is still inside watchfiles when Python exits can abort the process.
        atexit.register(self.stop)

    def watch(self, folders: set[str]) -> None:
        with self._turn:
            old, is_same = self._watching, folders == self._folders or not _IS_BY_FOLDER
            self._folders = folders
            if self._is_stopped or not folders or (old and is_same):
                return
            paths = sorted(folders, key=lambda path: (not os.path.basename(path).startswith("."), path))[:_MOST_FOLDERS]
            stop = threading.Event()
            arguments = (paths if _IS_BY_FOLDER else [self._root], stop)
            self._watching = threading.Thread(target=self._run, args=arguments, daemon=True), stop
            self._watching[0].start()
        _end(old)

    def take(self) -> set[str]:
        with self._turn:
            changed, self._changed = self._changed, set()
        return changed

    def stop(self) -> None:
        with self._turn:
            old, self._watching, self._is_stopped = self._watching, None, True
        _end(old)
        atexit.unregister(self.stop)

    def _run(self, paths: list[str], stop: threading.Event) -> None:
        # The limit on watches may be reached, or a folder be gone. Then the slower ways of looking have to do.
        with suppress(OSError, RuntimeError):
            for changes in watchfiles.watch(
                *paths,
                watch_filter=None,
                debounce=300,
                step=100,
                stop_event=stop,
                force_polling=False,
                recursive=not _IS_BY_FOLDER,
                ignore_permission_denied=True,
            ):
                # Folders that come and go show in their parent's stamp. Only these can change without that.
                if folders := {os.path.dirname(path) for _, path in changes if path.endswith((".json", ".hlts"))}:
                    with self._turn:
                        self._changed |= folders
                    self._on_news()


def _end(watching: tuple[threading.Thread, threading.Event] | None) -> None:
    if watching:
        watching[1].set()
        watching[0].join(2)
