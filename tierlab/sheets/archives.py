"""Opening a workbook with limits on its XML. A few kilobytes can unpack to millions of elements."""

import io
import re
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from typing import IO, Any

from tierlab.errors import LimitError
from tierlab.sheets import grid

# openpyxl holds at once all of a row, of a shared text, or of a part that has neither, such as the styles.
_MOST_AT_ONCE = 200_000
_MOST_EMPTY = grid.MAX_CELLS
_ROW_OR_TEXT = re.compile(rb"[<:](?:row|si)[ />]")


def bloated() -> LimitError:
    return LimitError(
        "The workbook has too many styles, or empty cells that are formatted. "
        "Save the sheet as CSV, or copy its filled cells into a new workbook."
    )


class _Part(io.BufferedIOBase):
    """Counts the elements as they are read, before they are parsed."""

    def __init__(self, stream: IO[bytes]) -> None:
        self._stream = stream
        self._held = self._empty = 0

    def read(self, size: int | None = -1) -> bytes:
        is_whole = size is None or size < 0
        data = self._stream.read(grid.MAX_UNPACKED_SIZE if size is None or is_whole else size)
        if not is_whole and _ROW_OR_TEXT.search(data):
            self._held = 0
        self._held += data.count(b"<") - data.count(b"</")
        self._empty += data.count(b"/>") + data.count(b'"></') + data.count(b"<c></")
        if self._held > _MOST_AT_ONCE or self._empty > _MOST_EMPTY:
            raise bloated()
        return data

    def close(self) -> None:
        self._stream.close()
        super().close()


class _Archive(zipfile.ZipFile):
    def open(self, *arguments: Any, **options: Any) -> Any:
        return _Part(super().open(*arguments, **options))


@contextmanager
def open_book(stream: IO[bytes], with_results: bool) -> Iterator[Any]:
    """Only what is read counts, so a huge pivot table or another sheet does no harm."""
    from openpyxl.reader.excel import ExcelReader

    reader = ExcelReader(stream, read_only=True, data_only=with_results, keep_links=False)
    reader.archive.close()
    with _Archive(stream) as reader.archive:
        try:
            reader.read()
        except ValueError as error:  # openpyxl puts an error of its own in the place of ours.
            raise error.__cause__ if isinstance(error.__cause__, LimitError) else error from None
        yield reader.wb
