"""From an exception to a status and a message, in one place."""

import errno
import os
from pathlib import Path

from pydantic import ValidationError

from tierlab import errors
from tierlab.meta.errors import MetaValidationError
from tierlab.server.routing import Message, NoProjectError
from tierlab.storage import ground
from tierlab.storage.journal import portable


class KeyFault(Message):
    key: str
    message: str


class StoredValue(Message):
    key: str
    text: str | None
    """The value as JSON text, so that no digit is lost in JavaScript. Null if there is no value."""


class Failure(Message):
    message: str
    faults: list[KeyFault] = []
    """The fields that were refused."""
    conflicts: list[StoredValue] = []
    """What is stored now, for each field that somebody else changed first."""
    in_use: str | None = None
    """The file or folder that a running program keeps Windows from moving, from the project's folder."""


_STATUSES: list[tuple[type[Exception], int]] = [
    (errors.EditConflictError, 409),
    (errors.UnreachableError, 503),
    (NoProjectError, 409),
    (FileExistsError, 409),
    (FileNotFoundError, 404),
    (NotADirectoryError, 404),
    (KeyError, 404),
    (PermissionError, 403),
    (errors.LimitError, 413),
    (errors.LockTimeoutError, 423),
    (ValueError, 422),
    (errors.TierlabError, 422),
]


def describe(error: Exception, root: Path) -> tuple[int, Failure]:
    """Paths are given from `root`. The status is 500 only for a fault that is not the request's."""
    if isinstance(error, OSError) and ground.is_no_answer(error):
        error = ground.unreachable("The project's folder", str(error.strerror))
    status = next((status for kind, status in _STATUSES if isinstance(error, kind)), 500)
    failure = Failure(message=str(error.args[0] if isinstance(error, KeyError) and error.args else error))
    if isinstance(error, ValidationError):
        faults = (f"{'.'.join(map(str, fault['loc']))}: {fault['msg']}" for fault in error.errors())
        return 400, Failure(message=f"The request is not valid. {'; '.join(faults)}.")
    if isinstance(error, MetaValidationError):
        failure.faults = [KeyFault(key=key, message=reason) for key, reason in error.reasons.items() if key]
        failure.message = str(error) if error.line else error.summary
    elif isinstance(error, errors.EditConflictError):
        failure.conflicts = [StoredValue(key=key, text=text) for key, text in error.current.items()]
    elif isinstance(error, errors.InUseError) and error.path:
        failure.in_use = portable(error.path, root)
    elif isinstance(error, OSError) and error.errno in (errno.ENOSPC, errno.EDQUOT):
        status, failure.message = 507, "The disk is full, so nothing was changed. Free some space and try again."
    elif isinstance(error, OSError) and error.errno == errno.ENAMETOOLONG:
        status, failure.message = 422, "That name is too long for a file. Choose a shorter one."
    elif status == 500:
        failure.message = f"{type(error).__name__}: {error}. The Jupyter server's log has the details."
    failure.message = failure.message.replace(f"{root}{os.sep}", "")
    return status, failure
