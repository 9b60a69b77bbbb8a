"""What can go wrong with a stage or a cacher."""

from tierlab.errors import TierlabError


class InputSignatureError(TierlabError, TypeError):
    """A stage's inputs do not fit its function's arguments."""


class OutputSignatureError(TierlabError, ValueError):
    """A stage's outputs do not fit what its function returned."""


class CachersMismatchError(TierlabError, ValueError):
    """A stage does not have one cacher for each output."""


class EmptyCachersError(TierlabError, ValueError):
    """A stage has `cachers=[]` and no outputs."""


class WorkerError(TierlabError, RuntimeError):
    """A worker died, or could not send back what it made."""


class ResultBusyError(TierlabError):
    """A cached result cannot be deleted, because it is being computed."""


class UnknownResultError(TierlabError, LookupError):
    """The cache holds no result with that id."""


class LossyFormatWarning(UserWarning):
    """A file format could not hold a table exactly."""
