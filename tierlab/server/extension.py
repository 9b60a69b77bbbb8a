"""Joins the parts of the server: options, the open project, the watcher, events and routes."""

import os
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Any

from jupyter_server.extension.application import ExtensionApp
from tornado.ioloop import IOLoop
from traitlets import Unicode

from tierlab import loader
from tierlab.server import host as hosting
from tierlab.server import indexing, routes
from tierlab.server.handler import RouteHandler
from tierlab.server.launch import launching
from tierlab.server.watcher import Watcher

# Events go to every user of the server, so this one says only that something changed. It must match src/store/sync.ts.
CHANGED_EVENT = {
    "$id": "https://tierlab.invalid/events/changed",
    "version": "1",
    "title": "Something that a browser shows has changed",
    "description": "Ask tierlab/api/watch what it was.",
    "type": "object",
    "properties": {"changed": {"type": "boolean", "description": "False in answer to a ping."}},
}


class TierlabApp(ExtensionApp):
    name = "tierlab"

    project = Unicode(
        help="The project to open: a folder, a Python file, or file:variable. Its file is run as code."
    ).tag(config=True)

    def _link_jupyter_server_extension(self, serverapp: Any) -> None:
        if (launch := launching.get()) and launch.config:
            serverapp.update_config(launch.config)
            serverapp.update_config(serverapp.cli_config)
        super()._link_jupyter_server_extension(serverapp)

    def initialize_settings(self) -> None:
        server: Any = self.serverapp
        server.event_logger.register_event_schema(CHANGED_EVENT)
        self._loop: IOLoop | None = None
        self._root = Path(server.root_dir).absolute()
        self._executor = ThreadPoolExecutor(16, "tierlab")
        self.host = hosting.ProjectHost(on_change=lambda: self.watcher.forget_all())
        self.watcher = Watcher(self._announce, self.host.gate.shared)
        if launch := launching.get():
            self.host.shares_with_kernels = launch.patch_pythonpath
            self.host.adopt(launch.project)
        elif where := self._asked_for():
            self.host.open(where)
            if self.host.error:
                self.log.error("The project did not load. %s", self.host.error)

    def _asked_for(self) -> str | None:
        """A project's file is code, so lying in the folder is not enough to have it run."""
        named = (self.project, *map(os.environ.get, loader.ENVIRONMENT_VARIABLES))
        return next(filter(None, named), None) or hosting.remembered(self._root)

    def initialize_handlers(self) -> None:
        shared = {"host": self.host, "watcher": self.watcher, "executor": self._executor, "root": self._root}
        self.handlers = [
            (f"/tierlab/api/{route.path}", RouteHandler, {"route": route, **shared}) for route in routes.ALL
        ]
        self._loop = IOLoop.current()

    def _announce(self, changed: bool) -> None:
        server: Any = self.serverapp
        if self._loop:
            self._loop.add_callback(server.event_logger.emit, schema_id=CHANGED_EVENT["$id"], data={"changed": changed})

    async def stop_extension(self) -> None:
        self.watcher.stop()
        indexing.stop(self.host)
        self._executor.shutdown(wait=False, cancel_futures=True)
