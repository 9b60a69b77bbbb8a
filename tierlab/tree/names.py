"""Making names from identifiers, and reading them back."""

import re
from collections import Counter
from collections.abc import Callable, Collection, Iterator, Sequence
from functools import lru_cache
from itertools import count, pairwise

from tierlab.errors import HierarchyError
from tierlab.tree.protocols import Level

_DIGITS = re.compile(r"(\d+)")
_ROMAN = (("M", 1000), ("CM", 900), ("D", 500), ("CD", 400), ("C", 100), ("XC", 90), ("L", 50), ("XL", 40),
          ("X", 10), ("IX", 9), ("V", 5), ("IV", 4), ("I", 1))  # fmt: skip


@lru_cache(maxsize=256)
def part_regex(template: str, id_regex: str) -> str:
    """The template's own text is literal."""
    before, _, after = template.format("\0").partition("\0")
    return re.escape(before) + id_regex + re.escape(after)


@lru_cache(maxsize=256)
def without_vowels(word: str) -> str:
    return "".join(letter for letter in word.lower() if letter not in "aeiou")


_compiled = lru_cache(maxsize=256)(re.compile)  # Quicker to ask than the cache of `re`.


def joined(levels: Sequence[Level], identifiers: Sequence[str]) -> str:
    """The name that these identifiers give by the levels' templates, whatever `name` the user's code makes."""
    return "".join(level.name_part_template.format(one) for level, one in zip(levels, identifiers, strict=False))


def parse(levels: Sequence[Level], name: str) -> tuple[str, ...]:
    """Each level takes its part from the start of what is left. `()` unless that uses up the whole name."""
    identifiers = []
    for level in levels:
        match = _compiled(level.name_part_regex).match(name)
        if not match or not match[1]:
            break
        identifiers.append(match[1])
        name = name[match.end() :]
    return () if name else tuple(identifiers)


def check_hierarchy(hierarchy: Sequence[Level]) -> None:
    """Refuse classes whose names could not be read back."""
    if not hierarchy:
        raise HierarchyError("The hierarchy is empty. Give a list of tier classes, such as DEFAULT_TIERS.")
    for depth, level in enumerate(hierarchy):
        if not (isinstance(level, type) and hasattr(level, "_has_notebook")):
            raise HierarchyError(f"{level!r} is no tier class. Derive it from NotebookTierBase or FolderTierBase.")
        _check_level(level, is_root=depth == 0)
    _check_levels_apart(hierarchy[1:])


def _check_level(level: Level, is_root: bool) -> None:
    def refuse(fault: str) -> HierarchyError:
        return HierarchyError(f"The tier class {level.__name__} {fault}")

    if not isinstance(getattr(level, "pretty_type", None), str) or not level.pretty_type:
        raise refuse(f"has no pretty_type. Give it one, such as pretty_type = {level.__name__!r}.")
    if is_root:
        return
    try:
        slots = level.name_part_template.format("\0").count("\0")
    except (IndexError, KeyError, ValueError, AttributeError):
        slots = 0
    if slots != 1:
        raise refuse(
            f"has the name_part_template {level.name_part_template!r}, which needs one {{}} for the identifier."
        )
    try:
        pattern, whole = re.compile(level.id_regex), re.compile(level.name_part_regex)
    except (re.error, TypeError) as error:
        raise refuse(f"has the id_regex {level.id_regex!r}, which is not a regular expression: {error}.") from None
    if not pattern.groups or not whole.groups:
        raise refuse(f"has the id_regex {level.id_regex!r}. Put the whole of it in round brackets.")
    if pattern.fullmatch(""):
        raise refuse(f"has the id_regex {level.id_regex!r}, which allows an empty identifier. Use + in place of *.")


def _check_levels_apart(levels: Sequence[Level]) -> None:
    """Refuse a level whose `id_regex` takes its child's part too, as far as ordinary identifiers show."""
    samples = ("1", "a", "A", "I", "12", "XRD")
    for parent, child in pairwise(levels):
        pairs = [
            (first, second)
            for first in samples
            for second in samples
            if parse([parent], parent.name_part_template.format(first)) == (first,)
            and parse([child], child.name_part_template.format(second)) == (second,)
        ]
        names = {
            pair: parent.name_part_template.format(pair[0]) + child.name_part_template.format(pair[1]) for pair in pairs
        }
        if names and not any(parse([parent, child], name) == pair for pair, name in names.items()):
            raise HierarchyError(
                f"In a name such as {names[pairs[0]]!r}, the id_regex of {parent.__name__} also takes the part that "
                f"belongs to {child.__name__}. Narrow it, or start {child.__name__}'s name_part_template differently."
            )


def _to_roman(number: int) -> str:
    text = ""
    for letters, worth in _ROMAN:
        times, number = divmod(number, worth)
        text += letters * times
    return text


@lru_cache(maxsize=1)
def _roman_values() -> dict[str, int]:
    return {_to_roman(number): number for number in range(1, 1000)}


def _counts_in_roman(level: Level) -> bool:
    return bool(re.fullmatch(level.id_regex, "IV")) and not re.fullmatch(level.id_regex, "A")


def natural_key(identifier: str) -> str:
    """Sorts `2` before `10` and `z` before `aa`. It is text, so that a database can sort by it too."""
    if identifier.isascii() and identifier.isalpha() and identifier.islower():
        return f"\2{chr(32 + len(identifier))}{identifier}"
    key = ""
    for index, part in enumerate(_DIGITS.split(identifier)):
        if index % 2:
            number = str(int(part))
            key += f"\1{chr(32 + len(number))}{number}"
        elif part:
            is_counter = part.isascii() and part.isalpha() and part.islower()
            key += f"\2{chr(32 + len(part))}{part}" if is_counter else f"\3{part.casefold()}"
    return key


def sort_key(level: Level) -> Callable[[str], str]:
    """The order of this level's identifiers."""
    if _counts_in_roman(level):
        return lambda identifier: natural_key(str(_roman_values().get(identifier, identifier)))
    return natural_key


def _next_letters(letters: str) -> str:
    """As spreadsheet columns count: `az`, then `ba`."""
    if not letters:
        return "a"
    return letters[:-1] + chr(ord(letters[-1]) + 1) if letters[-1] != "z" else _next_letters(letters[:-1]) + "a"


def successors(level: Level, used: Collection[str]) -> Iterator[str]:
    """Identifiers that continue the series which these belong to, without end."""
    if _counts_in_roman(level):
        yield from map(_to_roman, count(max((_roman_values().get(one, 0) for one in used), default=0) + 1))
    numbered = [match for one in used if (match := re.fullmatch(r"(\D*)([0-9]+)", one))]
    lettered = _lettered_series(used)
    width = next((width for width in range(1, 10) if re.fullmatch(level.id_regex, "1".zfill(width))), 0)
    if len(numbered) > len(lettered) or (not lettered and width):
        prefixes = Counter(match[1] for match in numbered)
        prefix = prefixes.most_common(1)[0][0] if prefixes else ""
        last = max((match[2] for match in numbered if match[1] == prefix), key=int, default="0" * width)
        yield from (f"{prefix}{number:0{len(last)}d}" for number in count(int(last) + 1))
    letters = max(lettered, key=lambda one: natural_key(one.lower()), default="")
    is_upper = letters.isupper() or not re.fullmatch(level.id_regex, "a")
    while True:
        letters = _next_letters(letters.lower())
        yield letters.upper() if is_upper else letters


def _lettered_series(used: Collection[str]) -> list[str]:
    """Those that count in letters. `aa` does only beside `z`: else it is a word, as `ref` is."""
    lowered = {one.lower() for one in used}
    longest = 1
    while "z" * longest in lowered:
        longest += 1
    return [one for one in used if one.isascii() and one.isalpha() and len(one) <= longest]
