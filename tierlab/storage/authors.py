"""Who is making a change, and on which machine."""

import os
import re
from contextvars import ContextVar
from functools import cache

# The server sets this to the user who sent the request.
acting_user: ContextVar[str | None] = ContextVar("tierlab_acting_user", default=None)


def _file_safe(text: str) -> str:
    return re.sub(r"[^a-z0-9]+", "-", text.lower())[:24]


@cache
def login() -> str:
    import getpass

    try:
        return os.environ.get("JUPYTERHUB_USER") or getpass.getuser()
    except (KeyError, OSError):  # A container's user may have no name.
        return "unknown"


def user() -> str:
    return acting_user.get() or login()


@cache
def machine() -> str:
    """A name for this machine, fit for a file. The hardware tells apart two laptops that are named alike."""
    import hashlib
    import socket

    host = socket.gethostname()
    identity = host + _machine_id()
    return f"{_file_safe(host)}-{hashlib.sha256(identity.encode()).hexdigest()[:6]}"


def _machine_id() -> str:
    import uuid

    node = uuid.getnode()
    is_random = node >> 40 & 1
    return "" if is_random else str(node)


def writer() -> str:
    """Names the files that only this user on this machine writes, so that a sync never has two versions of one."""
    return f"{_file_safe(login())}@{machine()}"
