"""`run_over` with real worker processes, a real Dask cluster and a real kernel."""

import json
import os
import signal
import sys
from contextlib import contextmanager

import pytest
from jupyter_client import KernelManager

from tests.systems import UNDER_WINE
from tierlab.cache import JsonCacher, run_over, stage

HELPERS = "SCALE = 1\ndef scaled(x): return SCALE * x\n"
STAGES = """
import dataclasses
import helpers
from cas_project import project

@dataclasses.dataclass
class Fit:
    value: int

@stage(outputs=[Lazy("raw")], cachers=[PickleCacher])
def read(record):
    ran("read")
    return int((record.tier / f"{record.tier.id}.txt").read_text()) + int(Path("offset.txt").read_text())

@stage(inputs=["raw"], outputs=["fit"], cachers=[PickleCacher])
def fit(record, raw):
    ran(f"fit-{record.tier.id}")
    if record.tier.meta.get("trouble") == "crash":
        os._exit(1)
    if record.tier.meta.get("trouble") == "wait":
        wait_for("go")
    return Fit(helpers.scaled(raw) * record.params["gain"])

def values(**options):
    tiers = sorted(project["WP1.1"], key=lambda tier: tier.name)
    records = run_over(iter(tiers), read, fit, params={"gain": 10}, **options)
    assert [record.tier for record in records] == tiers
    assert all(record.error or (type(record.output) is Fit and record.state["raw"]) for record in records)
    return [type(record.error).__name__ if record.error else record.output.value for record in records]
"""


@pytest.fixture
def project(lab):
    lab.write("helpers.py", HELPERS)
    lab.write("offset.txt", "0")
    return lab.make_project("abcd")


def test_failures_lose_no_other_tier_and_hits_start_no_process(lab, project):
    project["WP1.1a"].meta["trouble"] = "crash"
    (project["WP1.1"] / "b.txt").write_text("no number")
    lab.script(STAGES + "show([values(workers=2), 'loky' in sys.modules, os.getpid()])")
    values, _, main_pid = lab.run()
    assert values == ["WorkerError", "ValueError", 30, 40]
    assert "WP1.1b failed in read: ValueError: invalid literal" in lab.stderr and "4/4" in lab.stderr
    pids = {pid for _, pid in lab.runs_with_pids()}
    assert len(pids) >= 2 and main_pid not in pids

    del project["WP1.1a"].meta["trouble"]
    (project["WP1.1"] / "b.txt").write_text("2")
    (project["WP1.1"] / "c.txt").write_text("7")
    done = len(lab.runs())
    assert lab.run()[0] == [10, 20, 70, 40]
    assert sorted(lab.runs()[done:]) == ["fit-a", "fit-b", "fit-c", "read", "read"]
    assert "Recomputing fit for WP1.1c: the input raw changed." in lab.stderr
    assert lab.run()[:2] == [[10, 20, 70, 40], False]


def test_a_module_changed_in_memory_is_not_swapped_for_its_file(lab, project):
    lab.script(STAGES + "helpers.SCALE = 2\nshow(values(workers=2))")
    assert lab.run() == [20, 40, 60, 80]
    assert "workers import another version of SCALE" in lab.stderr


def test_workers_fill_one_full_store_and_never_run_the_script_that_made_the_project(lab, project):
    own_project = "from tierlab import *\nran('script')\nproject = Project(DEFAULT_TIERS, __file__)"
    stages = STAGES.replace("from cas_project import project", own_project)
    lab.script(stages + "Record().manager.store_full = True\nshow(values(workers=2))")
    assert (lab.run(), lab.runs().count("script")) == ([10, 20, 30, 40], 1)
    [run] = (lab.folder / "runs").iterdir()
    assert len(list(run.glob("artifacts/*.pkl"))) == 8


def test_stages_from_a_module_that_cannot_be_imported_and_a_project_with_no_file(project):
    @stage(outputs=["x"], cachers=[JsonCacher])
    def heat(record):
        return record.tier.meta["temperature"], os.getpid()

    [record] = run_over([project["WP1.1b"]], heat, workers=2)
    assert record.error is None and record.output[0] == 200 and record.output[1] != os.getpid()
    assert run_over([project["WP1.1c"]], heat, workers=1)[0].output == [300, os.getpid()]
    assert run_over([], heat) == []


def test_a_stage_with_no_module_and_no_source(project):
    names = {}
    exec("class Oven:\n    offset = 1\ndef heat(record): return record.tier.meta['temperature'] + Oven.offset", names)
    heat = stage(outputs=["x"], cachers=[JsonCacher])(names["heat"])
    assert run_over([project["WP1.1a"]], heat, workers=2)[0].output == 101
    names["Oven"].offset = 2
    assert run_over([project["WP1.1a"]], heat, workers=1)[0].output == 102


@contextmanager
def kernel(lab):
    """Gives `send`, which starts a cell, and `result`, which waits for it and gives what it showed last."""
    manager = KernelManager(ip="127.0.0.1")
    manager.kernel_spec.argv[0] = sys.executable
    manager.start_kernel(cwd=str(lab.folder), env=lab.environment | {"IPYTHONDIR": str(lab.base / "ipython")})
    client = manager.blocking_client()
    client.start_channels()

    def result():
        printed = ""
        while (message := client.get_iopub_msg(timeout=120))["content"].get("execution_state") != "idle" or message[
            "parent_header"
        ].get("msg_type") != "execute_request":
            assert message["msg_type"] != "error", "\n".join(message["content"]["traceback"])
            if message["content"].get("name") == "stdout":
                printed += message["content"]["text"]
        return json.loads(printed.splitlines()[-1]) if printed else None

    try:
        client.wait_for_ready(timeout=120)
        yield client.execute, result
    finally:
        client.stop_channels()
        manager.shutdown_kernel(now=True)


@pytest.fixture
def cluster(lab):
    """A scheduler and two workers, which start outside the project's folder. Gives the scheduler's file."""
    file, folder = lab.base / "scheduler.json", lab.folder
    lab.folder = lab.base
    lab.environment["DASK_LOGGING__DISTRIBUTED"] = "error"
    common = ["--scheduler-file", str(file), "--host", "127.0.0.1", "--no-dashboard"]
    common += ["--dashboard-address", "127.0.0.1:0"]
    lab.start("-m", "distributed.cli.dask_scheduler", *common, "--port", "0")
    for _ in range(2):
        options = ["--no-nanny", "--nthreads", "1", "--local-directory", str(lab.base / "dask")]
        lab.start("-m", "distributed.cli.dask_worker", *common, *options)
    lab.folder = folder
    return file


@pytest.mark.skipif(UNDER_WINE, reason="Dask waits for Windows' coarse clock to stand still, and Wine's never does")
def test_a_notebooks_stages_run_on_a_cluster_that_loses_a_worker(lab, project, cluster):
    project["WP1.1b"].meta["trouble"] = "wait"
    workers = {process.pid for process in lab.processes[1:]}
    with kernel(lab) as (send, result):

        def run(cell):
            send(cell)
            return result()

        run(lab.preamble + STAGES)
        run(f"from distributed import Client\nclient = Client(scheduler_file={str(cluster)!r})")
        run("client.wait_for_workers(2)")
        send("show(values(client=client))")
        lab.wait_until(lambda: "fit-b" in lab.runs())
        victim = dict(lab.runs_with_pids())["fit-b"]
        os.kill(victim, getattr(signal, "SIGKILL", signal.SIGTERM))
        lab.signal("go")
        assert result() == [10, 20, 30, 40]
        assert (lab.runs().count("read"), lab.runs().count("fit-b")) == (4, 2)

        # The worker that is left has imported the module as it was.
        lab.write("helpers.py", HELPERS.replace("1", "3"))
        assert run("import importlib\nimportlib.reload(helpers)\nshow(values(client=client))") == [30, 60, 90, 120]
    pids = {pid for _, pid in lab.runs_with_pids()}
    assert pids == workers or (os.name == "nt" and len(pids) == 2)  # There, a venv's python is a launcher.

    done = lab.runs()
    with kernel(lab) as (send, result):
        for cell in ("x = 1", lab.preamble, "# Moved down, in a new kernel.\n" + STAGES):
            run(cell)
        assert (run("show(values(workers=1))"), lab.runs()) == ([30, 60, 90, 120], done)
        run("@dataclasses.dataclass\nclass Fit:\n    value: int\n    def __post_init__(self): self.value += 1")
        assert run("show(values(workers=1))") == [31, 61, 91, 121]
        assert run("project.env('WP1.1c')\nshow(fit(read(Record(params={'gain': 10}))).output.value)") == 91
        assert lab.runs()[len(done) :] == ["fit-a", "fit-b", "fit-c", "fit-d"]
