"""Which names are safe on every system, and which files are a sync client's leavings."""

import re
import unicodedata

MAX_ID_LENGTH = 80
# Leaves room, within the usual 255 bytes, for an extension and a sync client's mark.
MAX_NAME_BYTES = 180

# These are left to `re` until they are needed, since compiling them would slow every start.
_FORBIDDEN = r'[<>:"/\\|?*\x00-\x1f\x7f\ud800-\udfff]'
_DEVICE = r"(?i)(CON|PRN|AUX|NUL|COM[0-9¹²³]|LPT[0-9¹²³]) *(\..*)?"
_CONFLICT_MARK = r"(?i) ?\([^()]*(conflict|konflikt|conflit)[^()]*\)|\.sync-conflict-.*|_conflict-\d.*"
# OneDrive adds the computer's name, and others a number. Such a name counts only beside its original.
_COPY_MARK = r"-.+| \(\d+\)| \d+| copy( \d+)?"
# The names that Windows and macOS give to a computer.
_COMPUTER_MARK = r"-(.*[- ])?((DESKTOP|LAPTOP|WIN)-[A-Z0-9]{7,}|MacBook.*|iMac.*|Mac[- ]mini.*)(-\d+)?"


def portability_fault(text: str) -> str | None:
    """Why this cannot be a file's or folder's name everywhere, to follow the text in a sentence."""
    if found := re.search(_FORBIDDEN, text):
        return f"has {found[0]!r} in it, which a file name cannot have on every system"
    if text != text.strip() or text.endswith("."):
        return "starts or ends with a space, or ends with a dot, which Windows drops"
    if re.fullmatch(_DEVICE, text):
        return "is a name that Windows keeps for a device"
    return None


def id_fault(identifier: str) -> str | None:
    """Why a new tier cannot have this identifier."""
    if fault := portability_fault(identifier):
        return fault
    if len(identifier) > MAX_ID_LENGTH:
        return f"is longer than {MAX_ID_LENGTH} characters"
    if has_conflict_mark(identifier):
        return "would be taken for a sync client's conflict copy"
    return None


def technique_fault(identifier: str) -> str | None:
    """Why a new data set, or the folder of its technique, cannot have this name."""
    if not identifier:
        return "is empty"
    is_hidden = identifier[0] in "._"
    return id_fault(identifier) or (
        "starts with a dot or an underscore, and such folders are not listed" if is_hidden else None
    )


def folded(text: str) -> str:
    """Equal for names that Windows or macOS treats as one."""
    return (
        text.lower() if text.isascii() else unicodedata.normalize("NFC", unicodedata.normalize("NFD", text).casefold())
    )


def has_conflict_mark(stem: str) -> bool:
    return "onfl" in stem.lower() and re.search(_CONFLICT_MARK, stem) is not None


def is_copy_of(stem: str, original: str) -> bool:
    """Whether a file that is no tier's own is a second version of the original."""
    rest = stem[len(original) :]
    return stem.startswith(original) and bool(re.fullmatch(_CONFLICT_MARK, rest) or re.fullmatch(_COPY_MARK, rest))


def is_computers_copy_of(stem: str, original: str) -> bool:
    return stem.startswith(original) and re.fullmatch(_COMPUTER_MARK, stem[len(original) :]) is not None


def originals_of(stem: str) -> list[str]:
    """The names that this one could be a copy of, longest first."""
    starts = (stem[: found.start()] for found in re.finditer("[- ]", stem))
    return [start for start in starts if start and re.fullmatch(_COPY_MARK, stem[len(start) :])][::-1]
