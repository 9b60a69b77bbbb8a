"""A kernel's session goes where its notebook goes, so that the next tier of that name gets a kernel of its own."""

import asyncio
from collections.abc import Callable
from contextlib import suppress
from contextvars import ContextVar
from pathlib import Path, PurePosixPath
from typing import Any

from jupyter_core.utils import ensure_async

from tierlab.server.host import ProjectHost
from tierlab.server.jupyter.paths import IN_TRASH, Paths
from tierlab.tree import addressing, ownership

_is_catching_up = ContextVar("tierlab_is_catching_up", default=False)


def follow_moves(manager: Any, paths: Paths) -> None:
    turn = asyncio.Lock()

    async def catch_up() -> None:
        if not (steps := await asyncio.to_thread(paths.new_steps)):
            return
        old = {one["id"]: one["path"] for one in await manager.list_sessions() if one["type"] != "console"}
        new = dict(old)
        for step in steps:
            for session_id, path in new.items():
                new[session_id] = paths.after(step, session_id, path, new.values())
        for session_id, path in new.items() - old.items():
            await manager.update_session(session_id, path=path, name=PurePosixPath(path).name)

    def caught_up(method: Callable[..., Any]) -> Callable[..., Any]:
        async def call(*args: Any, **keywords: Any) -> Any:
            if not _is_catching_up.get():
                token = _is_catching_up.set(True)
                try:
                    async with turn:
                        await catch_up()
                except Exception:  # It runs the user's classes, and Jupyter must work whatever they do.
                    paths.log.exception("tierlab could not move the kernels' sessions")
                finally:
                    _is_catching_up.reset(token)
            return await ensure_async(method(*args, **keywords))

        return call

    for name in ("session_exists", "list_sessions", "get_session", "update_session"):
        setattr(manager, name, caught_up(getattr(manager, name)))


def tell_kernels_their_tier(manager: Any, host: ProjectHost, root: Path) -> None:
    get_kernel_env = manager.get_kernel_env

    def with_tier(*args: Any, **keywords: Any) -> dict[str, str]:
        variables: dict[str, str] = get_kernel_env(*args, **keywords)
        notebook = root / variables.get("JPY_SESSION_NAME", "")
        # Jupyter asks again at each rename, for the next restart. A notebook in the trash is still its tier's.
        if host.project and IN_TRASH not in notebook.name:
            variables[ownership.VARIABLE] = ""
            with suppress(Exception):  # It runs the user's classes, and the kernel must start whatever they do.
                tier = addressing.by_notebook(host.project, notebook.parent.resolve() / notebook.name)
                if tier is not None and tier.exists():
                    variables[ownership.VARIABLE] = ownership.described(tier)
        return variables

    manager.get_kernel_env = with_tier
