"""Text as editors and spreadsheets save it."""

import codecs
from pathlib import Path

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def encoding_of(data: bytes) -> str:
    """The encoding that a byte-order mark or the first character shows, else UTF-8 if it fits, else Windows-1252."""
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    if len(data) >= 2 and (data[0] == 0) != (data[1] == 0):
        return "utf-16-be" if data[0] == 0 else "utf-16-le"
    try:
        data.decode("utf-8")
    except UnicodeDecodeError:
        # UTF-8 with a stray byte must be refused: read as Windows-1252, each of its accents would be garbled.
        readable = data.decode("utf-8", "ignore")
        strays, accents = len(data) - len(readable.encode()), len(readable) - len(readable.encode("ascii", "ignore"))
        return "utf-8" if accents > strays else "cp1252"
    return "utf-8"


def decode(data: bytes) -> str:
    """Raises `UnicodeDecodeError` for what is text in none of those encodings."""
    return data.decode(encoding_of(data))


def head(file: Path, size: int) -> tuple[str, bool]:
    """The text of at most this many bytes, with a mark for what is no character, and whether there are more."""
    with file.open("rb") as stream:
        data, is_cut = stream.read(size), bool(stream.read(1))
    # A cut in the middle of a character must not make UTF-8 look like another encoding.
    return data.decode(encoding_of(data.rstrip(bytes(range(0x80, 0x100))) if is_cut else data), "replace"), is_cut
