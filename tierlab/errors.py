"""The errors that tierlab raises. Each message names the cause and what to do about it."""

from pathlib import Path


class TierlabError(Exception):
    """The base of them all. Most also derive from the matching built-in."""


class InvalidNameError(TierlabError, ValueError):
    """The text is no tier's name, or the identifier is unfit for a file name."""


class HierarchyError(TierlabError, ValueError):
    """A tier class is set up so that its names cannot be made or read back."""


class TierExistsError(TierlabError, FileExistsError):
    """The name, or a file that it needs, is taken."""


class TierNotFoundError(TierlabError, FileNotFoundError):
    """The tier was never made, or was moved or trashed."""


class TemplateError(TierlabError, ValueError):
    """A notebook template is missing or cannot be filled in."""


class EditConflictError(TierlabError):
    """The value was changed elsewhere after it was read. `current` has the JSON text stored now, by key."""

    def __init__(self, message: str, current: dict[str, str | None] | None = None) -> None:
        super().__init__(message)
        self.current = current or {}


class DamagedFileError(TierlabError, ValueError):
    """A file cannot be understood. It is never overwritten."""

    def __init__(self, file: Path, cause: str, line: int | None = None) -> None:
        super().__init__(file, cause, line)
        self.file, self.cause, self.line = file, cause, line

    def __str__(self) -> str:
        place = f", line {self.line}" if self.line else ""
        return f"{self.file}{place}: {self.cause}"


class LimitError(TierlabError, ValueError):
    """Something is larger or deeper than tierlab accepts."""


class LockTimeoutError(TierlabError, TimeoutError):
    """Another program has held the lock for too long."""


class UnreachableError(TierlabError, OSError):
    """The drive does not answer, or the project's folder is not where it was. Trying again later may work."""


class ReadOnlyError(TierlabError, PermissionError):
    """The file or folder may not be written."""


class InUseError(ReadOnlyError):
    """Windows does not rename `path`, since a program runs in it or has a file of it open."""

    def __init__(self, message: str, path: Path | None = None) -> None:
        super().__init__(message)
        self.path = path


class FormatVersionError(TierlabError):
    """The project was written by a newer tierlab."""


class ProjectLoadError(TierlabError):
    """The project's Python file is missing or failed to run."""

    def __init__(self, message: str, file: Path | None = None, line: int | None = None) -> None:
        super().__init__(message)
        self.file, self.line = file, line


class QueryError(TierlabError, ValueError):
    """A search query cannot be understood. `query[start:end]` is the part at fault."""

    def __init__(self, reason: str, query: str, start: int, end: int) -> None:
        super().__init__(reason, query, start, end)
        self.reason, self.query, self.start, self.end = reason, query, start, end

    def __str__(self) -> str:
        first = max(0, self.start - 50)
        shown = "".join(" " if c.isspace() else c for c in self.query[first : first + 100])
        carets = "^" * max(1, min(self.end - self.start, 50))
        return f"{self.reason}\n  {shown}\n  {' ' * (self.start - first)}{carets}"
