"""Measuring in a real JupyterLab. The scripts that drive Chromium are in `bench/pages/`."""

import json
import os
import re
import shutil
import socket
import subprocess
import sys
import tempfile
import threading
import time
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any
from urllib.parse import urlsplit

from bench.harness import ROOT, output_of


@dataclass
class Server:
    url: str
    token: str
    pid: int


def _wait_until_listening(url: str, process: "subprocess.Popen[str]") -> None:
    """Jupyter prints its address before it binds the port."""
    address = urlsplit(url)
    while process.poll() is None:
        with suppress(ConnectionRefusedError), socket.create_connection((address.hostname, address.port or 0)):
            return
        time.sleep(0.02)


@contextmanager
def serving(project: Path, python: Path | None = None, enabled: bool = True) -> Iterator[Server]:
    """JupyterLab on the project: with this checkout's tierlab, or from a peer's environment."""
    with tempfile.TemporaryDirectory() as temporary:
        home, token = Path(temporary), os.urandom(12).hex()
        env = os.environ | {
            "CASSINI_PROJECT": str(project),
            "JUPYTER_CONFIG_DIR": temporary,
            "JUPYTER_DATA_DIR": temporary,
            "JUPYTER_PATH": temporary,
            "XDG_CACHE_HOME": temporary,
        }
        options = ["--no-browser", "--allow-root", "--ip=127.0.0.1", "--port=0", f"--IdentityProvider.token={token}"]
        options += ["--LabApp.expose_app_in_browser=True", "--LabApp.extension_manager=readonly"]
        quiet = home / "lab/user-settings/@jupyterlab/apputils-extension/notification.jupyterlab-settings"
        quiet.parent.mkdir(parents=True)
        quiet.write_text('{"fetchNews": "false", "checkForUpdates": false}')
        if python is None:
            env["PYTHONPATH"] = str(ROOT)
            options.append(f"--LabApp.labextensions_path={home / 'labextensions'}")
            if enabled:  # JupyterLab fetches the code of an extension that is merely disabled.
                shutil.copytree(ROOT / "tierlab" / "labextension", home / "labextensions" / "tierlab")
            config = {"ServerApp": {"jpserver_extensions": {"tierlab": enabled}}}
            (home / "jupyter_server_config.json").write_text(json.dumps(config))
        command: list[str | Path] = [python or sys.executable, "-m", "jupyterlab", *options]
        with subprocess.Popen(command, cwd=project, env=env, stderr=subprocess.PIPE, encoding="utf-8") as process:
            assert process.stderr
            try:
                found = (re.search(r"(http://127\.0\.0\.1:[1-9]\d*/)lab\?token", line) for line in process.stderr)
                url = next(filter(None, found))[1]
                threading.Thread(target=process.stderr.read, daemon=True).start()
                _wait_until_listening(url, process)
                yield Server(url, token, process.pid)
            finally:
                process.terminate()
                with suppress(subprocess.TimeoutExpired):  # Jupyter can hang at exit.
                    process.wait(5)
                process.kill()


def drive(server: Server, script: str, *arguments: object) -> Any:
    """Run `bench/pages/<script>.mjs`, and give the JSON that it prints."""
    command: Sequence[str | Path] = ["node", ROOT / "bench" / "pages" / f"{script}.mjs", server.url, server.token]
    return json.loads(output_of([*command, *map(str, arguments)]))


def measure(script: str, project: Path, *arguments: object, python: Path | None = None) -> Any:
    with serving(project, python) as server:
        return drive(server, script, *arguments)
