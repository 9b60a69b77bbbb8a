"""Reading some of a tier's highlights without the rest. They share one file, which may have hundreds of megabytes."""

import json
import os
import re
import threading
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import BinaryIO

from tierlab.storage import jsonfile, stamps
from tierlab.storage.recent import Recent

# Each title's first byte and size.
Spans = dict[str, tuple[int, int]]

# A file under this size is simply read.
SMALL = 1 << 20
_PIECE = 8 << 20
_TITLE = re.compile(r'[ \t\r\n]*([{,])[ \t\r\n]*("[^"\\]*(?:\\.[^"\\]*)*")[ \t\r\n]*:[ \t\r\n]*')
_decoder = json.JSONDecoder()
_known = Recent[tuple[stamps.Stamp, Spans]](64)
_scanning = threading.Lock()


class _Texts(Mapping[str, str]):
    def __init__(self, stream: BinaryIO, spans: Spans) -> None:
        self._stream, self._spans = stream, spans

    def __getitem__(self, title: str) -> str:
        start, size = self._spans[title]
        self._stream.seek(start)
        return self._stream.read(size).decode()

    def __iter__(self) -> Iterator[str]:
        return iter(self._spans)

    def __len__(self) -> int:
        return len(self._spans)


@contextmanager
def opened(file: Path) -> Iterator[Mapping[str, str]]:
    """Each highlight's JSON text by its title, read when it is asked for."""
    if (stamp := stamps.stamp_of(file)) and stamp[0] >= SMALL:
        with file.open("rb") as stream:
            if (spans := _spans(file, stream)) is not None:
                yield _Texts(stream, spans)
                return
    # This also reads other encodings, and says what is wrong with a damaged file.
    yield jsonfile.read_entries(file) or {}


def _spans(file: Path, stream: BinaryIO) -> Spans | None:
    with _scanning:
        info = os.fstat(stream.fileno())
        if (known := _known.get(file)) and known[0] == stamps.stamp(info):
            return known[1]
        is_settled = not stamps.seconds_unsettled(info)
        with suppress(ValueError, RecursionError):
            spans = _scan(stream)
            if is_settled:
                _known.put(file, (stamps.stamp(info), spans))
            return spans
    return None


def _scan(stream: BinaryIO) -> Spans:
    """Raises `ValueError` unless it is a sound JSON object in UTF-8."""
    spans: Spans = {}
    # As Latin-1, each character is one byte, so a place in the text is a place in the file.
    held, base, position = "", 0, 0
    while True:
        end = None
        if title := _TITLE.match(held, position):
            with suppress(json.JSONDecodeError):
                end = _decoder.raw_decode(held, title.end())[1]
        if title and end and end < len(held):
            key = json.loads(title[2].encode("latin-1").decode())
            if key in spans or (title[1] == "{") == bool(spans):
                raise ValueError
            jsonfile.check_depth(held[title.end() : end].encode("latin-1").decode(), key)
            spans[key], position = (base + title.end(), end - title.end()), end
        elif more := stream.read(max(_PIECE, len(held) - position)):
            held, base, position = held[position:] + more.decode("latin-1"), base + position, 0
        elif spans and held[position:].strip(" \t\r\n") == "}":
            return spans
        else:
            raise ValueError
