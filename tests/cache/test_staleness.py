"""Data, upstream results, moves, kills and races, each with real processes."""

import os
import shutil

import pytest

PIPELINE = """
    from cas_project import project
    DATA = Path(__file__).resolve().parent / "data"

    @stage(outputs=["raw"], cachers=[PickleCacher])
    def read(record):
        ran("read")
        extra = sum(int(file.read_text()) for file in DATA.glob("*.txt"))
        return int((record.tier / "a.txt").read_text()) + extra

    @stage(inputs=["raw"], outputs=["fit"], cachers=[JsonCacher])
    def fit(record, raw):
        ran("fit")
        return raw * record.tier.meta["temperature"] * record.params["gain"]

    project.env("WP1.1a")
    show(fit(read(Record(params={"gain": int(sys.argv[1])}))).state["fit"])
"""


@pytest.fixture
def sample(lab):
    project = lab.make_project("a")
    lab.write("data/one.txt", "1")
    lab.script(PIPELINE)
    assert lab.run("1") == 200
    assert lab.stderr == ""
    (lab.base / "runs.log").unlink()
    return project["WP1.1a"]


def test_a_parameter_recomputes_and_going_back_is_a_hit(lab, sample):
    assert lab.run("2") == 400
    assert "Recomputing fit for WP1.1a: the parameter gain changed.\n" in lab.stderr
    assert (lab.run("1"), lab.runs()) == (200, ["read", "fit"])


def test_only_a_field_that_was_read_recomputes(lab, sample):
    sample.description = "Annealed."
    assert (lab.run("1"), lab.runs()) == (200, [])
    sample.meta["temperature"] = 150
    assert (lab.run("1"), lab.runs()) == (300, ["fit"])
    assert lab.stderr == "Recomputing fit for WP1.1a: the field 'temperature' of WP1.1a changed.\n"


def test_a_file_counts_by_its_content_and_the_change_flows_downstream(lab, sample):
    file = sample / "a.txt"
    file.write_text("1")
    assert (lab.run("1"), lab.runs()) == (200, [])
    before = file.stat()
    file.write_text("2")
    if os.name != "nt":  # Windows keeps no time of change apart from the one that is put back here.
        os.utime(file, ns=(before.st_atime_ns, before.st_mtime_ns))
    assert (lab.run("1"), lab.runs()) == (300, ["read", "fit"])
    assert lab.stderr.splitlines() == [
        "Recomputing read for WP1.1a: the file WorkPackages/WP1/WP1.1/a.txt changed.",
        "Recomputing fit for WP1.1a: the input raw changed.",
    ]


def test_a_new_file_in_a_listed_folder_recomputes_but_an_equal_result_stops_there(lab, sample):
    lab.write("data/.DS_Store", "")
    assert (lab.run("1"), lab.runs()) == (200, [])
    lab.write("data/zero.txt", "0")
    assert (lab.run("1"), lab.runs()) == (200, ["read"])
    assert "the folder data gained or lost a file" in lab.stderr


def test_a_copied_project_hits_and_follows_its_own_files(lab, sample):
    original, lab.folder = lab.folder, lab.base / "else where" / "copy"
    shutil.copytree(original, lab.folder)
    (original / "data/one.txt").write_text("50")
    assert (lab.run("1"), lab.runs()) == (200, [])
    lab.write("data/one.txt", "4")
    assert lab.run("1") == 500
    for sidecar in (lab.folder / "cache").glob("*.json"):
        assert lab.base.name not in sidecar.read_text()


def test_a_path_written_out_in_the_code_still_means_the_original(lab):
    data = lab.write("data.txt", "1")
    lab.script(f"""
        @stage(outputs=["x"], cachers=[JsonCacher])
        def read(record):
            return Path({str(data)!r}).read_text()
        show(read(Record()).output)
    """)
    lab.run()
    lab.folder = shutil.copytree(lab.folder, lab.base / "copy")
    data.write_text("2")
    assert lab.run() == "2"


def test_a_declared_fields_default_and_a_tiers_method_are_code(lab):
    lab.make_project("a")
    lab.script("""
        from cas_project import project
        @stage(outputs=["x"], cachers=[JsonCacher])
        def weigh(record):
            ran()
            return record.tier.doubled()
        show(weigh(Record(project["WP1.1a"])).output)
    """)
    for default, factor, unrelated, expected, runs in [
        (1, 2, 0, 2, 1),
        (1, 2, 9, 2, 1),
        (5, 2, 9, 10, 2),
        (5, 3, 9, 15, 3),
    ]:
        lab.write(
            "cas_project.py",
            f"""
            from tierlab import *
            from tierlab.meta import MetaAttr
            class Weighed(Sample):
                mass = MetaAttr(int, int, default={default})
                colour = MetaAttr(int, int, default={unrelated})
                def doubled(self): return {factor} * self.mass
            project = Project([Home, WorkPackage, Experiment, Weighed, DataSet], __file__)
            """,
        )
        assert (lab.run(), len(lab.runs())) == (expected, runs)


KILLED = {
    "custom cacher": """
        class Slow(Cacheable):
            def save(self, obj):
                with open(self.get_path(), "w") as file:
                    file.write(obj[:2]); file.flush()
                    self.save_metadata()
                    ran("halfway"); wait_for("go")
                    file.write(obj[2:])
            def load(self): return Path(self.get_path()).read_text()
            def check(self): return os.path.exists(self.get_path())
        @stage(outputs=["x"], cachers=[Slow])
        def make(record): return "whole"
        show(make(Record()).output)
    """,
    "pickle": """
        class Slow:
            def __reduce__(self):
                ran("halfway"); wait_for("go")
                return str, ("whole",)
        @stage(outputs=[Lazy("x")], cachers=[PickleCacher])
        def make(record): return [bytes(200_000), Slow()]
        show(make(Record()).state["x"][1])
    """,
    "path with an override": """
        @stage(outputs=["x"], cachers=[PathRef("model.txt")])
        def make(record):
            Path("model.txt").write_text("wh")
            ran("halfway"); wait_for("go")
            Path("model.txt").write_text("whole")
            return "model.txt"
        show(Path(make(Record()).output).read_text())
    """,
}


@pytest.mark.parametrize("kind", KILLED)
def test_a_save_that_is_killed_is_made_again_by_the_process_that_waited(lab, kind):
    lab.script(KILLED[kind])
    first = lab.start("analyse.py")
    lab.wait_until(lab.runs)
    second = lab.start("analyse.py")
    assert second.stderr.readline().startswith("Waiting for make")
    first.kill()
    first.wait()
    lab.signal("go")
    assert second.stderr.readline() == "Recomputing make for analyse: its last run did not finish.\n"
    assert lab.finish(second) == "whole"
    assert (lab.run(), len(lab.runs())) == ("whole", 2)


def test_of_two_processes_one_computes_and_the_other_waits(lab):
    lab.script("""
        @stage(outputs=["x"], cachers=[JsonCacher])
        def slow(record):
            ran(); wait_for("go")
            return os.getpid()
        show(slow(Record()).output)
    """)
    first = lab.start("analyse.py")
    lab.wait_until(lab.runs)
    second = lab.start("analyse.py")
    assert second.stderr.readline() == "Waiting for slow for analyse: another process is computing it.\n"
    lab.signal("go")
    assert lab.finish(first) == lab.finish(second)
    assert len(lab.runs()) == 1


def test_a_large_input_is_read_once_for_its_digest_even_after_a_move(lab):
    (lab.folder / "big.bin").write_bytes(bytes(3 << 20))
    lab.script("""
        opened = []
        sys.addaudithook(lambda event, args: event == "open" and "big.bin" in str(args[0]) and opened.append(1))
        @stage(outputs=["x"], cachers=[JsonCacher])
        def head(record):
            with open("big.bin", "rb") as file:
                return file.read(1)[0]
        head(Record(params={"n": sys.argv[1]}))
        show(len(opened))
    """)
    assert [lab.run("1"), lab.run("1"), lab.run("2")] == [2, 0, 1]
    lab.folder = shutil.copytree(lab.folder, lab.base / "copy")
    assert [lab.run("1"), lab.run("1")] == [1, 0]


def test_importing_the_cache_loads_nothing_heavy(lab):
    lab.script("show(sorted({'numpy', 'pandas', 'pydantic', 'filelock', 'loky', 'tqdm'} & sys.modules.keys()))")
    assert lab.run() == []
