"""What can be wrong with a sheet, and where."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

from tierlab.errors import TierlabError


def column_letters(number: int) -> str:
    """As spreadsheets count: 1 is A, and 27 is AA."""
    return "" if number < 1 else column_letters((number - 1) // 26) + chr(ord("A") + (number - 1) % 26)


@dataclass(frozen=True)
class Problem:
    """Rows and columns count from 1, as the spreadsheet shows them.

    `option` is the import's option that would settle it. With `choices`, the sheet is only ambiguous: they map each
    value of the option to what the cell would then mean.
    """

    message: str
    row: int | None = None
    column: int | None = None
    heading: str = ""
    option: str | None = None
    choices: dict[str, str] | None = None

    def __str__(self) -> str:
        column = self.column and f"column {column_letters(self.column)}{self.heading and f' ({self.heading})'}"
        place = ", ".join(part for part in (self.row and f"row {self.row}", column) if part)
        return f"{place[0].upper()}{place[1:]}: {self.message}" if place else self.message


def _as_argument(problem: Problem) -> str:
    return " or ".join(f"{problem.option}={choice!r}" for choice in problem.choices or ()) or f"{problem.option}=..."


class SheetError(TierlabError, ValueError):
    """The sheet was not imported, and nothing was written. `problems` has every reason."""

    def __init__(self, problems: Sequence[Problem]) -> None:
        super().__init__(problems)
        self.problems = list(problems)

    def describe(self, spell_option: Callable[[Problem], str]) -> str:
        """The whole message. `spell_option` gives the words for the option that would settle a problem."""
        lines = [
            f"{problem} Use {spell_option(problem)}." if problem.option else str(problem) for problem in self.problems
        ]
        return "\n".join(["Nothing was imported.", *lines])

    def __str__(self) -> str:
        return self.describe(_as_argument)


def refusal(message: str, option: str | None = None, row: int | None = None) -> SheetError:
    return SheetError([Problem(message, row, option=option)])
