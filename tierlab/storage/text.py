"""Text as editors and spreadsheets save it."""

import codecs
import re
from pathlib import Path

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)

# What a Western text has in a row beyond ASCII: a few letters within their punctuation, or signs alone.
_SMALL, _CAPITAL = "[ß-öø-ÿœšž]", "[À-ÖØ-ÞŒŠŽŸ]"
_OPENING, _CLOSING = "[\xa0«»“„‘‚‹–—…¡¿•]*", "[\xa0«»“”‘’›–—…®™\xad]*"
_SIGNS = "(?:[\xa0«»“”„‘’–—…•°±µ×÷·²³¹¼½¾€£§©®™‰ºª]|Å)+"
_IN_A_WORD = f"{_OPENING}(?:{_CAPITAL}?{_SMALL}{{1,3}}|{_CAPITAL}{{1,3}}){_CLOSING}|{_SIGNS}"
_BY_ITSELF = f"{_OPENING}[àÀåÅéÉèÈóÓøØíÍáÁß]{_CLOSING}|{_SIGNS}"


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


def doubt_in(data: bytes, source: str) -> int | None:
    """Where `source`, if `decode` took it for Windows-1252, reads more like Cyrillic or Chinese in another encoding.

    Those come out as whole words of accents and signs, where a Western word has an accent among plain letters.
    """
    if len(source) != len(data) or source.isascii():  # In the other encodings, an accent takes several bytes.
        return None
    western, foreign = 0, []
    # An escape such as \n ends in a letter that is part of no word.
    for run in re.finditer(r"\\.|([A-Za-z]?)([^\x00-\x7f]+)(?=([A-Za-z]?))", source):
        if not run[2]:
            continue
        is_in_word = bool(run[1] or run[3])
        if len(run[2]) > 1 and not re.fullmatch(_IN_A_WORD if is_in_word else _BY_ITSELF, run[2]):
            foreign.append(run)
        else:
            western += is_in_word
    return foreign[0].start() if sum(len(run[2]) for run in foreign) > western else None


def head(file: Path, size: int) -> tuple[str, bool]:
    """The text of at most this many bytes, with a mark for what is no character, and whether there are more."""
    with file.open("rb") as stream:
        data, is_cut = stream.read(size), bool(stream.read(1))
    # A cut in the middle of a character must not make UTF-8 look like another encoding.
    return data.decode(encoding_of(data.rstrip(bytes(range(0x80, 0x100))) if is_cut else data), "replace"), is_cut
