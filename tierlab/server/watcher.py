"""Tells which answers that browsers are showing have gone stale.

Each answer leaves a *subscription*: what it was read from, and how that stood. A browser renews the subscriptions of
what is on its screen, and only those are looked at. So the cost does not grow with the project, and it works alike on
network drives, which raise no events.
"""

import os
import stat
import sys
import threading
import time
from collections.abc import Callable, Hashable, Iterable
from contextlib import AbstractContextManager
from pathlib import Path
from weakref import WeakValueDictionary

from tierlab.storage import stamps
from tierlab.storage.files import TEMPORARY_SUFFIX

LEASE = 20.0
_TICK = 0.15
# A round, and a costly probe within it, rests for a multiple of the processor time that it took.
_ROUND_REST = 150
_LONGEST_ROUND_REST = 0.4
# On a slow drive, a round rests for a multiple of all the time that it took.
_SLOW_REST, _LONGEST_SLOW_REST = 40, 5.0
_PROBE_REST = 500
_LONGEST_PROBE_REST = 3.0
# Until a stamp can be trusted, the content of a file under this size is compared too.
_COMPARED_SIZE = 1 << 20


class _FileState:
    """Gives a value that differs whenever a file's content or a folder's list of names does."""

    def __init__(self, path: Path) -> None:
        self._path = os.fspath(path)
        self._stamp: object = ()
        self._content: object = None
        self._clock = stamps.Clock()
        self._is_local = False

    def __call__(self) -> object:
        try:
            info = self._stat()
            if (stamp := stamps.stamp(info)) != self._stamp:
                self._stamp = stamp if self._clock.has_passed(self._path, info) else None
                self._is_local = sys.platform == "linux" and os.major(info.st_dev) != 0  # Network drives have 0.
                is_folder, is_small = stat.S_ISDIR(info.st_mode), info.st_size < _COMPARED_SIZE
                self._content = self._names() if is_folder else self._bytes() if is_small else stamp
        except (OSError, ValueError):
            self._stamp = self._content = None
        return self._content

    def _stat(self) -> os.stat_result:
        if os.name == "nt" or self._is_local:  # On Windows an open file could not be replaced.
            return os.stat(self._path)  # noqa: PTH116
        # NFS answers a bare stat from its cache for up to a minute, but an open asks the server.
        descriptor = os.open(self._path, os.O_RDONLY | os.O_NONBLOCK)
        try:
            return os.fstat(descriptor)
        finally:
            os.close(descriptor)

    def _names(self) -> int:
        return hash(frozenset(name for name in os.listdir(self._path) if not name.endswith(TEMPORARY_SUFFIX)))  # noqa: PTH208

    def _bytes(self) -> int:
        return hash(Path(self._path).read_bytes()) if stat.S_ISREG(os.stat(self._path).st_mode) else 0  # noqa: PTH116


class _Probe:
    def __init__(self, look: Callable[[], object]) -> None:
        self._look = look
        self._turn = threading.Lock()
        self._seen: object = object()
        self.version = 0
        self.due = 0.0

    def check(self) -> None:
        with self._turn:
            # A file is costly only just after it changed, which is no reason to look less often.
            start = None if isinstance(self._look, _FileState) else time.thread_time()
            try:
                seen = self._look()
            except Exception as error:  # It may run the user's code, and a failure is one more state.
                seen = repr(error)
            self.version += seen != self._seen
            self._seen = seen
            if start is not None:
                rest = min((time.thread_time() - start) * _PROBE_REST, _LONGEST_PROBE_REST)
                self.due = time.monotonic() + rest - _TICK


class Subscription:
    def __init__(self, watcher: "Watcher | None") -> None:
        self._watcher = watcher
        self.token = os.urandom(8).hex()
        self.expires = time.monotonic() + LEASE
        self.versions: dict[_Probe, int] = {}

    def files(self, *paths: Path) -> None:
        """The answer depends on these files' contents, or these folders' names. Say so before reading them."""
        for path in paths:
            self.value(path, _FileState(path))

    def value(self, key: Hashable, look: Callable[[], object]) -> None:
        """The answer depends on what `look` gives. Subscriptions with an equal key share one `look`."""
        if self._watcher is None:
            return
        probe = self._watcher.probe(key, look)
        probe.check()
        self.versions = {**self.versions, probe: self.versions.get(probe, probe.version)}

    @property
    def is_stale(self) -> bool:
        return any(probe.version != version for probe, version in self.versions.items())


class Watcher:
    """`announce(True)` is called, from any thread, when some subscription has gone stale."""

    def __init__(
        self,
        announce: Callable[[bool], None],
        guard: Callable[[], AbstractContextManager[object]],
        is_slow: Callable[[], bool],
    ) -> None:
        self.announce, self._guard, self._is_slow = announce, guard, is_slow
        self._turn = threading.Lock()
        self._probes: WeakValueDictionary[Hashable, _Probe] = WeakValueDictionary()
        self._subscriptions: dict[str, Subscription] = {}
        self._stopped = threading.Event()
        threading.Thread(target=self._run, name="tierlab-watcher", daemon=True).start()

    def subscribe(self, is_kept: bool = True) -> Subscription:
        """One that is not kept ignores what it is told, as suits a request that changes something."""
        subscription = Subscription(self if is_kept else None)
        if is_kept:
            with self._turn:
                self._subscriptions[subscription.token] = subscription
        return subscription

    def probe(self, key: Hashable, look: Callable[[], object]) -> _Probe:
        with self._turn:
            return self._probes.setdefault(key, _Probe(look))

    def renew(self, tokens: Iterable[str], look_now: bool = False) -> list[str]:
        """Keep these subscriptions, and give those that are stale or were not kept."""
        with self._turn:
            known = {token: self._subscriptions.get(token) for token in tokens}
        kept = [subscription for subscription in known.values() if subscription]
        for subscription in kept:
            subscription.expires = time.monotonic() + LEASE
        if look_now:
            for probe in {probe for subscription in kept for probe in subscription.versions}:
                probe.check()
        return [token for token, subscription in known.items() if subscription is None or subscription.is_stale]

    def forget_all(self) -> None:
        with self._turn:
            self._subscriptions, self._probes = {}, WeakValueDictionary()
        self.announce(True)

    def stop(self) -> None:
        self._stopped.set()

    def _look_round(self) -> None:
        now = time.monotonic()
        with self._turn:
            subscriptions = list(self._subscriptions.values())
        if not subscriptions:
            return
        with self._guard():
            for probe in {probe for one in subscriptions for probe in one.versions if probe.due <= now}:
                probe.check()
        stale = [one for one in subscriptions if one.is_stale]
        with self._turn:
            for one in (*stale, *(one for one in subscriptions if one.expires < now)):
                self._subscriptions.pop(one.token, None)
        if stale:
            self.announce(True)

    def _run(self) -> None:
        rest = _TICK
        while not self._stopped.wait(rest):
            start, wall_start = time.thread_time(), time.monotonic()
            self._look_round()
            rest = min(max(_TICK, (time.thread_time() - start) * _ROUND_REST), _LONGEST_ROUND_REST)
            if self._is_slow():
                rest = min(max(rest, (time.monotonic() - wall_start) * _SLOW_REST), _LONGEST_SLOW_REST)
