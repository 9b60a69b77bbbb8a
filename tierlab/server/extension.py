"""Joins the parts of the server: options, the open project, the watcher, events and routes."""

import os
from pathlib import Path
from typing import Any

from jupyter_server.extension.application import ExtensionApp
from tornado.ioloop import IOLoop
from traitlets import Unicode

from tierlab.server import host as hosting
from tierlab.server import jupyter
from tierlab.server.handler import RouteHandler
from tierlab.server.launch import launching
from tierlab.server.service import Service
from tierlab.tree import projectfile

# Events go to every user of the server, so this one says only that something changed. It must match src/data/sync.ts.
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
        self._service = Service(self._root, self._announce, self.log)
        self.host = self._service.host
        if launch := launching.get():
            self.host.shares_with_kernels = launch.patch_pythonpath
            self.host.adopt(launch.project)
        elif where := self._asked_for():
            self.host.open(where)
            if self.host.error:
                self.log.error("The project did not load. %s", self.host.error)

    def _asked_for(self) -> str | None:
        """A project's file is code, so lying in the folder is not enough to have it run."""
        named = (self.project, *map(os.environ.get, projectfile.ENVIRONMENT_VARIABLES))
        return next(filter(None, named), None) or hosting.remembered(self._root)

    def initialize_handlers(self) -> None:
        self.handlers = [("/tierlab/api/(.*)", RouteHandler, {"service": self._service})]
        self._loop = IOLoop.current()
        # By then the other extensions have made their managers.
        self._loop.add_callback(jupyter.follow_moves, self.serverapp, self.host, self._root, self.log)
        if self.host.project:  # While the browser is still opening.
            self._loop.add_callback(self._service.routes)

    def _announce(self, changed: bool) -> None:
        server: Any = self.serverapp
        if self._loop:
            self._loop.add_callback(server.event_logger.emit, schema_id=CHANGED_EVENT["$id"], data={"changed": changed})

    async def stop_extension(self) -> None:
        self._service.stop()
