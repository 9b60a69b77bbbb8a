"""The one handler behind every route: it authenticates, authorises and reads the request."""

from jupyter_core.utils import ensure_async
from jupyter_server.base.handlers import APIHandler
from tornado import web

from tierlab.server.service import Service

MAX_REQUEST_SIZE = 64 << 20
# Our routes read and write the project's files, so a rule about Jupyter's own files applies to them too.
AUTH_RESOURCES = ("tierlab", "contents")


@web.stream_request_body
class RouteHandler(APIHandler):
    def initialize(self, service: Service) -> None:
        self._service = service
        self._body = bytearray()
        self._is_activity = False

    async def prepare(self) -> None:  # type: ignore[override]
        """Runs before the body is read, so a refusal costs nothing."""
        await super().prepare()
        if self.request.method == "OPTIONS":
            return
        if not self.current_user:
            raise web.HTTPError(403, "You are not logged in. Reload the page.")
        route = (await self._service.routes()).get(self.path_args[0])
        if route is None:
            raise web.HTTPError(404, "There is no such route. If tierlab was upgraded, restart the server.")
        self._route, self._is_activity = route, route.action != "read"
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
    async def get(self, _path: str) -> None:
        if len(self._body) > MAX_REQUEST_SIZE:
            raise self._too_large()
        arguments = {name: values[-1] for name, values in self.request.query_arguments.items()}
        request = bytes(self._body) if self._route.method == "POST" else arguments
        # With a bare token Jupyter makes a name up, and the login says more.
        is_anonymous = str(getattr(self.current_user, "display_name", "")).startswith("Anonymous ")
        user = None if is_anonymous else getattr(self.current_user, "username", None)
        status, headers, content = await self._service.answer(self._route, request, user)
        self.set_status(status)
        content_type = headers.pop("Content-Type", "application/json")
        for name, value in {**headers, "Cache-Control": "no-store"}.items():
            self.set_header(name, value)
        self.finish(content, set_content_type=content_type)

    post = get

    def update_api_activity(self) -> None:
        """An open tab asks all the time what is new. That must not keep JupyterHub from culling an idle server."""
        if self._is_activity:
            super().update_api_activity()

    def compute_etag(self) -> None:
        return None
