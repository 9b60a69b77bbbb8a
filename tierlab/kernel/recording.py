"""Copies what a cell shows and prints, while it still goes to the notebook as usual."""

import io
import json
import re
import sys
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager
from typing import Any

from jupyter_client.jsonutil import json_default

# What a progress line wrote over.
_OVERWRITTEN = re.compile(r"^.*\r(?=[^\r\n])", re.MULTILINE)


def _also_calling(owner: object, method: str, listener: Callable[..., None]) -> AbstractContextManager[object]:
    from unittest.mock import patch  # Here, so that a notebook starts without it.

    original = getattr(owner, method)

    def both(*args: Any, **options: Any) -> Any:
        result = original(*args, **options)
        listener(*args, **options)
        return result

    return patch.object(owner, method, both)


class Recording:
    """Warnings and progress bars, which go to `stderr`, are left out."""

    def __init__(self) -> None:
        self._items: list[dict[str, Any] | io.StringIO] = []
        self._clears_at_next = False

    @contextmanager
    def running(self, shell: Any) -> Iterator[None]:
        with (
            _also_calling(shell.display_pub, "publish", self._shown),
            _also_calling(shell.display_pub, "clear_output", self._cleared),
            _also_calling(sys.stdout, "write", self._printed),
        ):
            yield

    def outputs(self) -> list[dict[str, Any]]:
        kept: list[dict[str, Any]] = []
        for item in self._items:
            if isinstance(item, io.StringIO):
                if (text := _OVERWRITTEN.sub("", item.getvalue())).strip():
                    kept.append({"data": {"text/plain": text}, "metadata": {}})
            # A figure that ends a cell is shown twice: as the value, and as a figure that is still open.
            elif not (item in kept and any(mime_type.startswith("image/") for mime_type in item["data"])):
                kept.append(item)
        return kept

    def _before_output(self) -> None:
        if self._clears_at_next:
            self._cleared()

    def _cleared(self, wait: bool = False) -> None:
        self._clears_at_next = wait
        if not wait:
            self._items.clear()

    def _printed(self, text: str) -> None:
        if not text:
            return
        self._before_output()
        last = self._items[-1] if self._items else None
        if not isinstance(last, io.StringIO):
            self._items.append(last := io.StringIO())
        last.write(text)

    def _shown(self, data: Any, metadata: Any = None, *_: Any, **options: Any) -> None:
        output = {"data": data, "metadata": metadata or {}, "transient": options.get("transient") or {}}
        output = json.loads(json.dumps(output, default=json_default))  # As the notebook gets it.
        if options.get("update"):
            self._items = [
                output if isinstance(old, dict) and old["transient"] == output["transient"] else old
                for old in self._items
            ]
        else:
            self._before_output()
            self._items.append(output)
