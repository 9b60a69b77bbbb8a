"""The one handler behind every route: it authenticates, authorises, reads the request, and runs the route."""

import asyncio
import contextvars
from concurrent.futures import Executor
from contextlib import nullcontext
from pathlib import Path
from typing import Any
from urllib.parse import quote

from jupyter_core.utils import ensure_async
from jupyter_server.base.handlers import APIHandler
from tornado import web

from tierlab.server import failures
from tierlab.server.host import ProjectHost
from tierlab.server.routing import Context, Download, Route
from tierlab.server.watcher import Watcher
from tierlab.storage import authors, jsonfile

MAX_REQUEST_SIZE = 64 << 20
WATCH_HEADER = "Tierlab-Watch"
# Our routes read and write the project's files, so a rule about Jupyter's own files applies to them too.
AUTH_RESOURCES = ("tierlab", "contents")


@web.stream_request_body
class RouteHandler(APIHandler):
    def initialize(self, route: Route, host: ProjectHost, watcher: Watcher, executor: Executor, root: Path) -> None:
        self._route, self._host, self._watcher, self._executor, self._root = route, host, watcher, executor, root
        self._body = bytearray()

    async def prepare(self) -> None:  # type: ignore[override]
        """Runs before the body is read, so a refusal costs nothing."""
        await super().prepare()
        if self.request.method == "OPTIONS":
            return
        if not self.current_user:
            raise web.HTTPError(403, "You are not logged in. Reload the page.")
        if self.request.method != self._route.method:
            raise web.HTTPError(405, f"Use {self._route.method} for this route.")
        for resource in AUTH_RESOURCES:
            if not await ensure_async(
                self.authorizer.is_authorized(self, self.current_user, self._route.action, resource)
            ):
                raise web.HTTPError(
                    403, f"You may not {self._route.action} here. Ask whoever runs this server for access."
                )
        if int(self.request.headers.get("Content-Length", 0)) > MAX_REQUEST_SIZE:
            raise self._too_large()

    def data_received(self, chunk: bytes) -> None:
        if len(self._body) <= MAX_REQUEST_SIZE:
            self._body += chunk

    @staticmethod
    def _too_large() -> web.HTTPError:
        return web.HTTPError(413, f"The request is over the limit of {MAX_REQUEST_SIZE >> 20} MB. Send less at a time.")

    @web.authenticated
    async def get(self) -> None:
        if len(self._body) > MAX_REQUEST_SIZE:
            raise self._too_large()
        status, headers, content = await asyncio.get_running_loop().run_in_executor(
            self._executor, contextvars.copy_context().run, self._answer
        )
        self.set_status(status)
        content_type = headers.pop("Content-Type", "application/json")
        for name, value in {**headers, "Cache-Control": "no-store"}.items():
            self.set_header(name, value)
        self.finish(content, set_content_type=content_type)

    post = get

    def update_api_activity(self) -> None:
        """An open tab asks all the time what is new. That must not keep JupyterHub from culling an idle server."""
        if self._route.action != "read":
            super().update_api_activity()

    def compute_etag(self) -> None:
        return None

    def _request(self) -> Any:
        if self._route.method == "POST":
            return self._route.request.model_validate_json(bytes(self._body) or b"{}")
        known = {field.alias for field in self._route.request.model_fields.values()}
        arguments = {
            name: values[-1].decode() for name, values in self.request.query_arguments.items() if name in known
        }
        return self._route.request.model_validate(arguments)

    def _answer(self) -> tuple[int, dict[str, str], bytes]:
        user = self.current_user
        # With a bare token Jupyter makes a name up, and the login says more.
        is_anonymous = str(getattr(user, "display_name", "")).startswith("Anonymous ")
        authors.acting_user.set(None if is_anonymous else getattr(user, "username", None))
        headers: dict[str, str] = {}
        try:
            self._host.reload_if_edited()
            context = Context(
                self._host, self._watcher, self._watcher.subscribe(self._route.method == "GET"), self._root
            )
            headers[WATCH_HEADER] = context.watch.token
            with nullcontext() if self._route.reloads else self._host.gate.shared():
                answer = self._route.function(context, self._request())
            if isinstance(answer, Download):
                disposition = f"attachment; filename*=utf-8''{quote(answer.filename, safe='')}"
                return 200, {"Content-Type": answer.content_type, "Content-Disposition": disposition}, answer.content
            return 200, headers, jsonfile.dumps(answer.model_dump(by_alias=True)).encode()
        except Exception as error:
            project = self._host.project
            status, failure = failures.describe(error, project.project_folder if project else self._root)
            if status == 500:
                self.log.exception("tierlab failed to answer %s", self._route.path)
            return status, headers, jsonfile.dumps(failure.model_dump(by_alias=True)).encode()
        finally:
            self._host.writes += self._route.action == "write"
