"""Keeping in memory only what was used last."""

import threading
from typing import Generic, TypeVar

V = TypeVar("V")


class Recent(Generic[V]):
    """At most `size` values by key. The one that has gone unused for longest makes room. Threads may share it."""

    def __init__(self, size: int) -> None:
        self._size, self._turn = size, threading.Lock()
        self._values: dict[object, V] = {}

    def get(self, key: object) -> V | None:
        with self._turn:
            if key in self._values:
                self._values[key] = self._values.pop(key)
            return self._values.get(key)

    def put(self, key: object, value: V) -> V:
        with self._turn:
            self._values.pop(key, None)
            self._values[key] = value
            if len(self._values) > self._size:
                del self._values[next(iter(self._values))]
        return value

    def drop(self, key: object) -> None:
        with self._turn:
            self._values.pop(key, None)
