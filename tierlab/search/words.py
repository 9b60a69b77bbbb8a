"""Text as a search sees it: words, without case or accents."""

import re
import unicodedata
from collections.abc import Iterable

Span = tuple[int, int]

# The patterns for other alphabets are slow to compile, and are left to `re` until they are needed.
# Only marks that people leave out when they type. Those of Indic scripts and kana make another letter.
_ACCENTS = "[\u0300-\u036f\u1ab0-\u1aff\u1dc0-\u1dff\u0591-\u05bd\u05c1\u05c2\u064b-\u065f\u0670\ufe0f\xad]"
_PLAIN_LETTERS = str.maketrans({"ø": "o", "ł": "l", "đ": "d", "ħ": "h", "ı": "i", "æ": "ae", "œ": "oe"})
# Scripts with no spaces, and emoji. Each character counts as a word, so that a run of them is found as a phrase.
_UNSPACED = (
    "\u0e00-\u0eff\u1000-\u109f\u1780-\u17ff\u2600-\u27bf\u3040-\u30ff\u3400-\u9fff"
    "\U0001f000-\U0001faff\U00020000-\U0003ffff"
)
_WORD = f"[{_UNSPACED}]|(?:[^\\W_{_UNSPACED}]|[\u0900-\u0963\u0966-\u0dff])+"
_ASCII_WORD = re.compile("[a-z0-9]+")
_CLUSTER = "(?s).[\u0300-\u036f\u1160-\u11ff\u3099\u309a\uff9e\uff9f]*"


def fold(text: str) -> str:
    if text.isascii():
        return text.lower()
    bare = re.sub(_ACCENTS, "", unicodedata.normalize("NFKD", text)).casefold()
    return unicodedata.normalize("NFC", bare.translate(_PLAIN_LETTERS))


def split(text: str) -> list[str]:
    folded = fold(text)
    return _ASCII_WORD.findall(folded) if folded.isascii() else re.findall(_WORD, folded)


def needle(words: Iterable[str]) -> str:
    """It is in a `haystack` if one of the texts has these words in a row, the last perhaps with more letters."""
    return " " + " ".join(words)


def haystack(texts: Iterable[str]) -> str:
    return " \n".join([needle(split(text)) for text in texts])


def spans(text: str, phrases: Iterable[tuple[str, ...]]) -> list[Span]:
    """Where in the text, as it was written, the phrases match. In order, and none overlaps another."""
    origins: list[Span] | None = None
    folded = text.lower()
    if not text.isascii():
        pieces = [(fold(cluster[0]), cluster.span()) for cluster in re.finditer(_CLUSTER, text)]
        folded = "".join(piece for piece, _ in pieces)
        origins = [span for piece, span in pieces for _ in piece]
    found = list(re.finditer(_WORD, folded))
    words = [word[0] for word in found]
    hits = sorted(
        (found[first].start(), found[last].start() + len(phrase[-1]))
        for phrase in phrases
        for first, last in enumerate(range(len(phrase) - 1, len(words)))
        if phrase and words[last].startswith(phrase[-1]) and tuple(words[first:last]) == phrase[:-1]
    )
    merged: list[Span] = []
    for start, end in hits:
        if origins:
            start, end = origins[start][0], origins[end - 1][1]
        if merged and start <= merged[-1][1]:
            start, end = merged[-1][0], max(end, merged.pop()[1])
        merged.append((start, end))
    return merged
