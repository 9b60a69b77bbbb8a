"""Text with a delimiter between its cells, as sheets and instruments' files are."""

import csv
import io
import re
from collections.abc import Callable, Iterator
from itertools import count

# As a delimiter, this stands for any run of spaces and tabs.
SPACES = " "
_LONGEST_CELL = 32 << 20
_EXCEL_HINT = re.compile(r'"?sep=([^"\r\n])"?[,;\t]*(?:\r\n?|\n)', re.IGNORECASE)


def trimmed(source: str) -> tuple[str, str | None]:
    """The text without what is no cell, and the delimiter if a first line for Excel names it."""
    # Old DOS programs end a file with Ctrl+Z.
    source = source.lstrip("\ufeff").rstrip("\0\x1a")
    hint = _EXCEL_HINT.match(source)
    return (source[hint.end() :], hint[1]) if hint else (source, None)


def split(line: str, delimiter: str) -> list[str]:
    """The cells of a line that stands alone, so that a quotation mark which is not closed spoils no other."""
    if '"' not in line:
        return line.split(None if delimiter == SPACES else delimiter)
    return next(rows(" ".join(line.split()) if delimiter == SPACES else line, delimiter), [line])


def rows(source: str, delimiter: str, on_bad_quotes: Callable[[int], None] | None = None) -> Iterator[list[str]]:
    """A quoted cell may have several lines.

    `on_bad_quotes` is told of each row that has a quotation mark out of place. Unless it raises, that row is split at
    every delimiter. Without it, such marks are taken as they come.
    """
    csv.field_size_limit(max(csv.field_size_limit(), _LONGEST_CELL))
    stream = io.StringIO(source, newline="")
    reader = csv.reader(stream, delimiter=delimiter, skipinitialspace=True, strict=on_bad_quotes is not None)
    for number in count(1):
        start = stream.tell()
        try:
            yield next(reader)
        except StopIteration:
            return
        except csv.Error:
            if on_bad_quotes:
                on_bad_quotes(number)
            stream.seek(start)
            yield stream.readline().rstrip("\r\n").split(delimiter)
