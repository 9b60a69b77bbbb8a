"""What release 0.1.0 stored and offered. It made the files beside this one: never make them again.

In its project, WP1.1c was trashed, WP1.1b became WP1.1e, and a sheet then changed WP1.1e and created WP1.1f.
The pickles were made in a project at /lab, before that move.
"""

import base64
import json
import math
import subprocess
import sys
from datetime import date
from pathlib import Path

import pytest

from tierlab.cache import JsonCacher, PickleCacher, Record
from tierlab.loader import load_project

HERE = Path(__file__).parent
SCHEMAS = HERE.parent.parent / "schema"


@pytest.fixture
def folder(tmp_path):
    for name, content in json.loads((HERE / "project-0.1.0.json").read_bytes()).items():
        file = tmp_path / "lab" / name
        file.parent.mkdir(parents=True, exist_ok=True)
        file.write_bytes(content.encode() if isinstance(content, str) else base64.b64decode(content["base64"]))
    return tmp_path / "lab"


def run(code, folder):
    done = subprocess.run([sys.executable, "-B", "-"], input=code.encode(), cwd=folder, capture_output=True)
    assert done.returncode == 0, done.stderr.decode()
    return done.stdout.decode().strip()


def test_its_project_opens_whole(folder):
    project = load_project(folder)
    a, e, f = project["WP1.1"]
    assert (a.name, a.solvent, a.temperature, a.lot) == ("WP1.1a", "water", 150, "K7")
    assert (a.meta["serial"], a.meta["values"]) == (1741000000123456789, [1.0, math.inf])
    assert (e.name, e.made_on, e.meta["yield"], f.temperature) == ("WP1.1e", date(2025, 3, 14), 0.45, 300)
    assert a.get_highlights() == {"Fit": [{"data": {"text/plain": "R = 0.99"}, "metadata": {}}]}
    assert [(change.key, change.old) for change in a.history()] == [("Fit", None), ("temperature", 100)]
    assert list(project.find("WP1.1b")) == [e]
    assert project.restore("WP1.1c").description == "Cracked"


def test_its_import_can_be_undone(folder):
    project = load_project(folder)
    undone = project["WP1.1"].undo_import()
    assert (undone.trashed, undone.restored, undone.kept) == (["WP1.1f"], ["WP1.1e"], {})
    assert (project["WP1.1e"].temperature, "yield" in project["WP1.1e"].meta) == (200.5, False)


@pytest.mark.parametrize(
    ("which", "use", "prints"),
    [
        ("kept", "print(type(it).__name__, it.name, it.temperature)", "Film WP1.1a 150.0"),
        ("meta", "it.mass = 2; print(it.solvent, it.mass)", "water 2"),
        ("of a project with no file", "print(it.description)", "Coatings"),
        ("moved", "try: it.temperature = 1\nexcept FileNotFoundError as error: print('WP1.1e' in str(error))", "True"),
    ],
)
def test_its_pickles_load_in_a_new_process(folder, which, use, prints):
    text = json.loads((HERE / "pickles-0.1.0.json").read_bytes())[which].replace("PosixPath", "Path")
    text = text.replace("V/lab", f"V{folder.as_posix()}").replace("Vlab\n", f"V{folder.as_posix()}\n")
    assert run(f"import pickle\nit = pickle.loads({text.encode('raw_unicode_escape')!r})\n{use}", folder) == prints


def test_its_cached_result_is_listed_and_loads_and_the_stage_gives_that_value(folder, run_cli):
    peak, rows = {"angle": 20.0, "counts": 180.0, "fired": 150.0}, [(10.0, 4.0), (20.0, 90.0), (30.0, 12.0)]
    assert "WP1.1a  find_peak  gain=2" in run_cli("cache", "list", cwd=folder).stdout
    assert JsonCacher(next(folder.glob("cache/*_peak.json"))).load() == peak
    assert PickleCacher(next(folder.glob("cache/*_rows.pkl"))).load() == rows

    stages = {}
    exec((folder / "analysis.py").read_text(), stages)
    record = stages["find_peak"](Record(load_project(folder)["WP1.1a"], {"gain": 2}))
    assert (record.state["peak"], record.state["rows"]) == (peak, rows)


def test_a_program_written_against_it_runs(folder):
    assert run((HERE / "program.py").read_text(encoding="utf-8"), folder) == "All as in the release"


def test_none_of_its_names_or_arguments_is_gone():
    """A line may gain arguments or options at its end."""
    released, now = (
        [line.partition(" < ")[0].removesuffix(")") for line in file.read_text(encoding="utf-8").splitlines()]
        for file in (HERE / "public-api-0.1.0.txt", SCHEMAS / "public-api.txt")
    )
    kept = {line[:end] for line in now for end in range(len(line) + 1) if line[end : end + 1] in ("", ",", " ")}
    assert [line for line in released if line not in kept] == []


def fields_of_messages(schema_file):
    """The keys of each request and answer, with a star on those that must be there."""
    messages = json.loads(schema_file.read_bytes())["$defs"]
    return {
        name: " ".join(key + "*" * (key in one.get("required", ())) for key in one.get("properties", ()))
        for name, one in messages.items()
    }


def test_none_of_its_routes_lost_a_field():
    now = fields_of_messages(SCHEMAS / "api.json")
    now["Scope"] = now["ColumnsWanted"]  # The request of `table/columns`. A message's name is never sent.
    released = json.loads((HERE / "messages-0.1.0.json").read_bytes())
    lost = {name: set(keys.split()) - set(now[name].split()) for name, keys in released.items()}
    assert {name: keys for name, keys in lost.items() if keys} == {}
