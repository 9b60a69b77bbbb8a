"""Runs routes for one server, off its event loop."""

import contextvars
from asyncio import wrap_future
from collections.abc import Awaitable, Callable, Mapping
from concurrent.futures import ThreadPoolExecutor
from contextlib import nullcontext
from logging import Logger
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple
from urllib.parse import quote

from tierlab.errors import TierNotFoundError, UnreachableError
from tierlab.server.host import ProjectHost
from tierlab.server.watcher import Watcher
from tierlab.storage import authors, jsonfile

if TYPE_CHECKING:
    from tierlab.server.routing import Route

WATCH_HEADER = "Tierlab-Watch"
_TRIES_WITHOUT_LOCK = 3


class Reply(NamedTuple):
    status: int
    headers: dict[str, str]
    content: bytes


def _load_routes() -> "dict[str, Route]":
    from tierlab.server import routes

    return {route.path: route for route in routes.ALL}


class Service:
    """The routes, and the libraries that they need, are loaded after the server has started, so as not to delay it."""

    def __init__(self, root: Path, announce: Callable[[bool], None], log: Logger) -> None:
        self.host = ProjectHost(on_change=lambda: self._watcher.forget_all())
        self._watcher: Watcher = Watcher(announce, self.host.gate.shared, self._is_slow)
        self._root, self._log = root, log
        self._executor = ThreadPoolExecutor(16, "tierlab")
        self._routes: dict[str, Route] = {}

    async def routes(self) -> "dict[str, Route]":
        self._routes = self._routes or await wrap_future(self._executor.submit(_load_routes))
        return self._routes

    def answer(self, route: "Route", request: bytes | Mapping[str, bytes], user: str | None) -> Awaitable[Reply]:
        """`request` is a POST's body, or a GET's arguments."""
        return wrap_future(self._executor.submit(contextvars.copy_context().run, self._answer, route, request, user))

    def stop(self) -> None:
        self._watcher.stop()
        if self.host.index:
            self.host.index.stop()
        self._executor.shutdown(wait=False, cancel_futures=True)

    def _answer(self, route: "Route", request: bytes | Mapping[str, bytes], user: str | None) -> Reply:
        from tierlab.server import failures
        from tierlab.server.routing import Download

        authors.acting_user.set(user)
        headers: dict[str, str] = {}
        try:
            self._prepare(route)
            # A route that opens a project cannot run while the project is held steady.
            with nullcontext() if route.action == "execute" else self.host.gate.shared():
                answer = self._run(route, request, headers)
            if isinstance(answer, Download):
                disposition = f"attachment; filename*=utf-8''{quote(answer.filename, safe='')}"
                headers |= {"Content-Type": answer.content_type, "Content-Disposition": disposition}
                return Reply(200, headers, answer.content)
            status = 200
        except Exception as error:
            project = self.host.project
            status, answer = failures.describe(error, project.project_folder if project else self._root)
            if status == 500:
                self._log.exception("tierlab failed to answer %s", route.path)
        finally:
            self.host.writes += route.action == "write"
        return Reply(status, headers, jsonfile.dumps(answer.model_dump(by_alias=True)).encode())

    def _is_slow(self) -> bool:
        return (project := self.host.project) is not None and project.extras.ground.is_slow

    def _prepare(self, route: "Route") -> None:
        """While the drive is away, the project's file seems to have been deleted, and must not be loaded again."""
        try:
            if project := self.host.project:
                project.extras.ground.require_reachable()
        except UnreachableError:
            if route.action != "execute" and route.path != "watch":
                raise
        else:
            self.host.reload_if_edited()

    def _run(self, route: "Route", request: bytes | Mapping[str, bytes], headers: dict[str, str]) -> Any:
        """A reader takes no lock. If a move overtakes it, it may pair one tier's values with another's reference."""
        from tierlab.server.routing import Context

        def new_context() -> Context:
            context = Context(self.host, self._watcher, self._watcher.subscribe(route.method == "GET"), self._root)
            headers[WATCH_HEADER] = context.watch.token
            return context

        if route.method != "GET":
            return route.function(new_context(), _parsed(route, request))
        for _ in range(_TRIES_WITHOUT_LOCK):
            context = new_context()
            try:
                answer = route.function(context, _parsed(route, request))
            except TierNotFoundError:
                context.has_missed_a_file = True
                if not context.is_overtaken():
                    raise
            else:
                if not context.is_overtaken():
                    return answer
        extras = context.project.extras
        with nullcontext() if extras.read_only_reason() else extras.lock():
            return route.function(new_context(), _parsed(route, request))


def _parsed(route: "Route", request: bytes | Mapping[str, bytes]) -> Any:
    if isinstance(request, bytes):
        return route.request.model_validate_json(request or b"{}")
    # Jupyter adds arguments of its own, such as the token.
    route.request.model_rebuild()  # Before pydantic 2.12, a model that was never used knows no aliases.
    known = {field.alias for field in route.request.model_fields.values()}
    return route.request.model_validate({name: value.decode() for name, value in request.items() if name in known})
