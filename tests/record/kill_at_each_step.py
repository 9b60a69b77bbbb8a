"""`python -m tests.record.kill_at_each_step FOLDER CODE`: runs the code in copy after copy of a project.

In copy N, a forked process is killed just before its Nth change to the disk. It ends at the first that survives.
"""

import os
import shutil
import signal
import sys
from itertools import count
from pathlib import Path

from tierlab.loader import load_project

CHANGES = {"os.rename", "os.mkdir", "os.remove", "os.rmdir"}


def run(folder, code, fatal_step):
    steps = count()

    def watch(event, _):
        if event in CHANGES and next(steps) == fatal_step:
            os.kill(os.getpid(), signal.SIGKILL)

    sys.addaudithook(watch)
    exec(code, {"project": load_project(folder)})


def main(original, code):
    # A rehearsal, so that no child spends its time on imports.
    run(shutil.copytree(original, original.with_name("rehearsal")), code, None)
    for step in count():
        folder = shutil.copytree(original, original.with_name(f"copy-{step}"))
        if os.fork() == 0:
            run(folder, code, step)
            os._exit(0)
        status = os.waitstatus_to_exitcode(os.wait()[1])
        if status != -signal.SIGKILL:
            sys.exit(status)


if __name__ == "__main__":
    main(Path(sys.argv[1]), sys.argv[2])
