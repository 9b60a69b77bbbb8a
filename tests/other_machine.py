"""Another process on the same project, whose clock is off. As a script, it runs each line that it is sent."""

import datetime
import json
import subprocess
import sys
import time


class OtherMachine:
    def __init__(self, folder, hours):
        pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "encoding": "utf-8"}
        self._process = subprocess.Popen([sys.executable, "-B", __file__, str(hours)], cwd=folder, **pipes)

    def start(self, code):
        self._process.stdin.write(json.dumps(code) + "\n")
        self._process.stdin.flush()

    def wait(self):
        assert self._process.stdout.readline() == "done\n"

    def run(self, code):
        self.start(code)
        self.wait()

    def close(self):
        self._process.kill()
        self._process.communicate()


def shift_clock(seconds):
    real, real_ns = time.time, time.time_ns

    class Shifted(datetime.datetime):
        @classmethod
        def now(cls, tz=None):
            return cls.fromtimestamp(time.time(), tz)

    time.time, time.time_ns = lambda: real() + seconds, lambda: real_ns() + int(seconds * 1e9)
    datetime.datetime = Shifted


if __name__ == "__main__":
    shift_clock(float(sys.argv[1]) * 3600)
    sys.path[0] = "."
    scope = {}
    exec("import io\nfrom cas_project import project", scope)
    for line in sys.stdin:
        exec(json.loads(line), scope)
        print("done", flush=True)
