"""The error for a value or a meta file that is not valid."""

from pathlib import Path
from typing import TYPE_CHECKING, Any

from tierlab.errors import TierlabError

if TYPE_CHECKING:
    from pydantic import ValidationError


class MetaValidationError(TierlabError, ValueError):
    """`reasons` says what is wrong with each key. The key `''` stands for the file as a whole."""

    def __init__(
        self,
        validation_error: "ValidationError | None" = None,
        file: Path | None = None,
        reasons: dict[str, str] | None = None,
        line: int | None = None,
    ) -> None:
        super().__init__()
        self.file, self.line = file, line
        self._validation_error = validation_error
        self.reasons = reasons or (reasons_of(validation_error) if validation_error else {})

    @property
    def validation_error(self) -> "ValidationError":
        """The same faults, as pydantic reports them."""
        from pydantic import ValidationError

        return self._validation_error or ValidationError.from_exception_data(
            "Meta",
            [
                {"type": "value_error", "loc": (key,) if key else (), "input": None, "ctx": {"error": reason}}
                for key, reason in self.reasons.items()
            ],
        )

    @property
    def summary(self) -> str:
        """All of the reasons as one text, without the file's name."""
        return " ".join(f"{key}: {reason}" if key else reason for key, reason in self.reasons.items())

    def __str__(self) -> str:
        return f"{self.file}{f', line {self.line}' if self.line else ''}: {self.summary}"

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (None, self.file, self.reasons, self.line)


def reasons_of(error: "ValidationError") -> dict[str, str]:
    reasons: dict[str, str] = {}
    for fault in error.errors(include_url=False):
        key, *inner = fault["loc"] or ("",)
        message = fault["msg"].removeprefix("Value error, ").replace("Input should", "It should", 1).rstrip(".")
        place = ", ".join(f"item {part + 1}" if isinstance(part, int) else part for part in inner)
        reasons.setdefault(str(key), f"{message} (at {place})." if place else f"{message}.")
    return reasons
