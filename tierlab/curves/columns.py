"""Finds the columns of numbers in a text file, among whatever titles, comments and totals stand around them."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path

from tierlab.curves import numbers
from tierlab.meta.typed.delimited import SPACES, split, trimmed
from tierlab.storage.text import head

SUFFIXES = frozenset({".csv", ".tsv", ".txt", ".dat", ".xy", ".xye", ".asc", ".prn", ".dpt", ".chi"})
MOST_BYTES = 16 << 20
MOST_COLUMNS = 200
MOST_LINES = 1_000_000
# Room for more columns than are offered.
LONGEST_LINE = 10_000

_COMMENT_MARKS = "#%!"
_SAMPLED_LINES = 200
_UNIT = re.compile(r"[\[(].*[\])]|a\.u\.|%|deg|°[CF]?|cps|min|cm-1|[pnµumkMG]?(m|s|g|V|A|W|K|Hz|eV|Pa|Ω)")
_SUMMARY = re.compile(r"\W*(totals?|sum|mean|average)\W*", re.IGNORECASE)
_SPREADSHEET_ERROR = re.compile(r"#(N/A|[A-Z/0]+[!?])")

Row = list[str]


@dataclass
class Column:
    name: str
    values: list[float | None]
    """None where a cell is empty or is no number."""
    notes: list[str] = field(default_factory=list)
    """What a reader of its plot should know: cells left out, and guesses made."""


class NumberTable:
    """Columns are converted only when asked for, as a plot needs two of what may be hundreds."""

    def __init__(self, file: Path) -> None:
        text, is_cut = _head_of(file)
        text, hinted = trimmed(text)
        self.notes = [f"Only the first {MOST_BYTES >> 20} MB of the file are shown."] if is_cut else []
        lines = self._lines_of(text)
        content = [line for line in lines if not _is_comment(line)]
        self._delimiter = hinted or _delimiter_of(_sample(content))
        self._sample = [split(line, self._delimiter) for line in _sample(content)]
        self._indices = _numeric_indices(self._sample)[:MOST_COLUMNS]
        start = next((index for index in range(len(lines)) if self._starts_data(lines, index)), None)
        if start is None:
            raise ValueError(f"{file.name} has no column of numbers to plot. Click its name to open it.")
        if start >= 2 and self._is_spoilt_first_row(*lines[start - 2 : start]):
            start -= 1
        self._lines = [line for line in lines[start:] if not _is_comment(line)]
        self.names = self._names(lines[:start])
        if self._delimiter == "," and self._may_be_one_column(lines[:start]):
            self.notes.append("Commas were taken to separate columns. If they are decimal commas, this plot is wrong.")

    def _lines_of(self, text: str) -> list[str]:
        lines = re.split(r"[\r\n]+", text, maxsplit=MOST_LINES)
        if len(lines) > MOST_LINES and lines.pop().strip():
            self.notes = [f"Only the first {MOST_LINES:,} lines of the file are shown."]
        if max(map(len, lines)) > LONGEST_LINE:
            self.notes.append(f"Only the first {LONGEST_LINE:,} characters of each line were read.")
            lines = [_start_of(line) for line in lines]
        return [line for line in lines if line.strip()]

    def columns(self, *positions: int) -> list[Column]:
        """These of `names`, from the same rows."""
        indices = [self._indices[position] for position in positions]
        first, cells, skipped = self._indices[0], [list[str]() for _ in indices], 0
        for line in self._lines:
            row = split(line, self._delimiter)
            if self._is_data(row):
                for found, index in zip(cells, indices, strict=True):
                    found.append(row[index] if index < len(row) else "")
            else:
                skipped += any(row[first:])
        columns = [self._column(self.names[position], found) for position, found in zip(positions, cells, strict=True)]
        if skipped:
            columns[0].notes.append(f"Rows that are not numbers were left out: {skipped}.")
        return columns

    def _column(self, name: str, cells: list[str]) -> Column:
        notes = []
        mark = numbers.decimal_mark(_sample(cells)) or numbers.decimal_mark(c for row in self._sample for c in row)
        if mark is None:
            doubtful = next((cell for cell in cells if "," in cell and numbers.is_number(cell)), None)
            mark = "," if doubtful and self._delimiter != "," else "."
            if doubtful:
                notes.append(
                    f"In {name}, {doubtful} could mean two things. It was read as {numbers.parse(doubtful, mark):g}."
                )
        unit = "%" if "%" in name else None
        values = [numbers.parse(cell, mark, unit) for cell in cells]
        if not unit and any(cell.endswith("%") for cell in _sample(cells)):
            notes.append(f"In {name}, percentages are shown as fractions: 45% is 0.45.")
        if odd := [c for c, value in zip(cells, values, strict=True) if value is None and not numbers.is_missing(c)]:
            notes.append(f"In {name}, cells that are no number, such as {odd[0][:20]!r}, were left out: {len(odd)}.")
        return Column(name, values, notes)

    def _is_data(self, row: Row) -> bool:
        first = self._indices[0]
        if first >= len(row) or (first and _SUMMARY.fullmatch(row[0])):
            return False
        return numbers.is_number(row[first]) or (
            numbers.is_missing(row[first]) and any(map(numbers.is_number, row[first:]))
        )

    def _starts_data(self, lines: list[str], index: int) -> bool:
        """A number in a preamble, such as a count of points, is alone or has text below it."""
        if not self._indices or _is_comment(lines[index]):
            return False
        row, *below = (split(line, self._delimiter) for line in lines[index : index + 2])
        if len(row) <= self._indices[:2][-1] or not self._is_data(row):
            return False
        if index == 0 and not row[0]:  # pandas heads unnamed columns with numbers, and its index with nothing.
            return False
        is_full = all(at < len(row) and numbers.is_number(row[at]) for at in self._indices)
        return all(map(self._is_data, below)) or (is_full and (len(self._indices) > 1 or not any(below[0])))

    def _is_spoilt_first_row(self, above: str, line: str) -> bool:
        """Whether a line with numbers in it, which might pass for the names, has the real names above it."""
        row = split(line, self._delimiter)
        names = self._heading(above, len(row))
        has_names = set(self._indices) <= set(names) and not any(map(numbers.is_number, names.values()))
        return has_names and not _is_comment(line) and any(map(numbers.is_number, row))

    def _names(self, above: list[str]) -> list[str]:
        width = len(split(self._lines[0], self._delimiter))
        heads = [head for line in above[-4:] if (head := self._heading(line, width))]
        names = heads[-1] if heads else {}
        if len(heads) > 1 and all(_UNIT.fullmatch(cell) for cell in names.values()):
            names = {
                at: f"{name} ({names[at].strip('[]()')})" if at in names else name for at, name in heads[-2].items()
            }
        return [names.get(index, f"column {index + 1}") for index in self._indices]

    def _heading(self, line: str, width: int) -> dict[int, str]:
        """The line's cells by column, if it can be a row of names."""
        line = line.lstrip().lstrip(_COMMENT_MARKS) if _is_comment(line) else line
        row = split(line, self._delimiter)
        if self._delimiter == SPACES and len(row) != width:  # Names with spaces in them stand further apart.
            row = re.split(r"\s{2,}|\t|,", line.strip())
        named = {at: " ".join(cell.split()) for at, cell in enumerate(row) if cell.strip(" -=_")}
        fits = len(row) == width if self._delimiter == SPACES else len(row) > self._indices[-1]
        is_title = width > 1 and set(named) == {0} and self._indices != [0]
        return named if fits and not is_title else {}

    def _may_be_one_column(self, above: list[str]) -> bool:
        lines = _sample(self._lines)
        has_commas = bool(above) and "," not in above[-1] and any("," in line for line in lines)
        return has_commas and all(re.fullmatch(r"-?\d+(,\d+)?", line.strip()) for line in lines)


def _head_of(file: Path) -> tuple[str, bool]:
    text, is_cut = head(file, MOST_BYTES)
    if "\0" in text.rstrip("\0\x1a"):
        raise ValueError(f"{file.name} is not text, so it cannot be plotted here. Read it in a notebook.")
    text = text.replace("\ufeff", "")
    return text[: max(text.rfind("\n"), text.rfind("\r"), 0)] if is_cut else text, is_cut


def _start_of(line: str) -> str:
    """It ends between cells, since part of a number would be another number."""
    if len(line) <= LONGEST_LINE:
        return line
    # The comma comes last, as it may be a decimal mark.
    ends = (line.rfind(mark, 0, LONGEST_LINE) for mark in "\t;| ,")
    return line[: next((end for end in ends if end > LONGEST_LINE // 2), 0)]


def _is_comment(line: str) -> bool:
    return line.lstrip()[0] in _COMMENT_MARKS and not _SPREADSHEET_ERROR.match(line)


def _sample(items: Sequence[str]) -> Sequence[str]:
    """From all through the file, so that a long preamble does not outvote the data."""
    return items[:: max(1, len(items) // _SAMPLED_LINES)]


def _delimiter_of(lines: Sequence[str]) -> str:
    """The one that leaves the most digits in cells that are numbers."""

    def merit(delimiter: str) -> tuple[int, int, bool]:
        rows = [split(line, delimiter)[:MOST_COLUMNS] for line in lines]
        wide = [row for row in rows if sum(map(bool, map(str.strip, row))) > 1 and any(map(numbers.is_number, row))]
        digits = sum(sum(map(str.isdigit, cell)) for row in rows for cell in row if numbers.is_number(cell))
        return digits, len(wide), delimiter != SPACES and any(delimiter in line for line in lines)

    if _tabs_only_align(lines):
        return SPACES
    merits = {delimiter: merit(delimiter) for delimiter in (",", "|", SPACES, ";", "\t")}
    most_rows = max(rows for _, rows, _ in merits.values())
    # Text in such a file may hold numbers, as `run 5` does, which splitting at spaces would count.
    for delimiter in "\t;":
        if merits[delimiter][1] * 2 > most_rows:
            return delimiter
    return max(merits, key=merits.__getitem__)


def _tabs_only_align(lines: Sequence[str]) -> bool:
    """Whether tabs line columns up for the eye, so that their number varies from row to row."""
    rows = [line for line in lines if all(map(numbers.is_number, line.split()[:MOST_COLUMNS]))]
    if len(rows) * 2 <= len(lines):
        return False
    widths = {len(line.split()) for line in rows}
    return len(widths) == 1 and len({line.rstrip().count("\t") for line in rows}) > 1


def _numeric_indices(rows: list[Row]) -> list[int]:
    """The columns that hold more numbers than text, in rows that hold any."""
    votes: Counter[int] = Counter()
    for row in rows:
        flags = [numbers.is_number(cell) for cell in row[: 2 * MOST_COLUMNS]]
        if any(flags):
            votes.update({at: 2 if flag else 0 if numbers.is_missing(row[at]) else -1 for at, flag in enumerate(flags)})
    return sorted(index for index, vote in votes.items() if vote > 0)


def thinned(values: Sequence[float | None], most: int) -> Sequence[int]:
    """The rows to draw: each stretch's lowest and highest, so that no peak is lost."""
    if len(values) <= most:
        return range(len(values))
    step, rows = -(-2 * len(values) // most), {0, len(values) - 1}
    for start in range(0, len(values), step):
        known = [(value, row) for row, value in enumerate(values[start : start + step], start) if value is not None]
        rows.update((min(known)[1], max(known)[1]) if known else (start,))
    return sorted(rows)
