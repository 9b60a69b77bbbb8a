"""The orders in which tables were lately shown, so that rows can keep their places while they are edited."""

import os
import threading
from collections.abc import Hashable

from tierlab.search.entry import Entry

_KEPT = 16


class ShownOrders:
    def __init__(self) -> None:
        self._turn = threading.Lock()
        self._orders: dict[tuple[Hashable, str], list[Entry]] = {}

    def remember(self, table: Hashable, entries: list[Entry]) -> str:
        """Gives the order's id."""
        with self._turn:
            known = (key for key, kept in self._orders.items() if kept is entries and key[0] == table)
            key = next(known, (table, os.urandom(8).hex()))
            self._orders.pop(key, None)
            self._orders[key] = entries
            if len(self._orders) > _KEPT:
                del self._orders[next(iter(self._orders))]
            return key[1]

    def recall(self, table: Hashable, order_id: str) -> list[Entry] | None:
        """The entries as they were then. One that is in use is the last to be forgotten."""
        with self._turn:
            if (entries := self._orders.pop((table, order_id), None)) is not None:
                self._orders[table, order_id] = entries
            return entries
