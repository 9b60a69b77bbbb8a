"""Running a notebook in a real kernel."""

import json
import os
import sys

from jupyter_client.kernelspec import KernelSpecManager
from jupyter_client.manager import KernelManager


def code_cells(notebook):
    cells = json.loads(notebook.read_text(encoding="utf-8"))["cells"]
    return ["".join(cell["source"]) for cell in cells if cell["cell_type"] == "code"]


def run_cells(cells, folder, import_from=None):
    """Gives the MIME bundle of each output, and of printed text. The first error fails the test."""
    paths = [os.environ["PYTHONPATH"], *([str(import_from)] if import_from else [])]
    env = os.environ | {"PYTHONPATH": os.pathsep.join(paths), "IPYTHONDIR": os.environ["XDG_CONFIG_HOME"]}
    # With no folders to look in, the kernel is this Python's own.
    manager = KernelManager(kernel_spec_manager=KernelSpecManager(kernel_dirs=[]))
    manager.kernel_spec.argv[0] = sys.executable
    manager.start_kernel(cwd=str(folder), env=env)
    client = manager.blocking_client()
    outputs = []

    def keep(message):
        content = message["content"]
        if "data" in content and message["msg_type"] in ("display_data", "execute_result"):
            outputs.append(content["data"])
        elif content.get("name") == "stdout":
            outputs.append({"stdout": content["text"]})

    try:
        client.start_channels()
        client.wait_for_ready(timeout=120)
        for cell in cells:
            reply = client.execute_interactive(cell, output_hook=keep, timeout=120)["content"]
            assert reply["status"] == "ok", "\n".join(reply.get("traceback", [cell]))
        return outputs
    finally:
        client.stop_channels()
        manager.shutdown_kernel(now=True)


def printed(outputs):
    return "".join(output.get("stdout", "") for output in outputs)
