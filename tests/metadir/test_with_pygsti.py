"""The real pyGSTi, from the `dev` extra, reads what we write and the reverse."""

import numpy as np
import pytest

from tierlab import metadir
from tierlab.metadir.outline import describe

pygsti = pytest.importorskip("pygsti", reason="pyGSTi is not installed: pip install -e '.[dev]'")
pytestmark = pytest.mark.filterwarnings("ignore")
Circuit = pygsti.circuits.Circuit


def test_pygsti_loads_every_type(folder, exactly):
    space = pygsti.baseobjs.QubitSpace(2)
    same = {
        "settings": ("json", {"unit": "°C", "gain": float("inf")}),
        "trace": ("numpy-array", np.eye(2, dtype="f4")),
        "tags": ("pickle", {1, 2}),
        "absent": ("numpy-array", None),
        "owner": ("none", None),
        "grid": ("list:list:json", [[1, 2], [], [3]]),
        "suites": ("dict:list:numpy-array", {"short": [np.ones(2)]}),
        "by_point": ("fancykeydict:json", {(0, "x"): 1, 5: 2}),
        "no_list": ("list:json", None),
        "no_circuits": ("text-circuit-list", []),
    }
    converted = {
        "circuits": ("text-circuit-list", [Circuit("Gx:0^2@(0)"), "{}@(0)"]),
        "by_circuit": ("circuit-str-json", {Circuit("Gx:0@(0)"): [1, "Gy:0@(0)"]}),
        "space": ("serialized-object", space),
        "step": ("dir-serialized-object", pygsti.protocols.Protocol("first")),
    }
    members = same | converted
    values = {name: value for name, (_, value) in members.items()}
    metadir.write_meta_based_dir(folder, values | {"n": 3}, {name: kind for name, (kind, _) in members.items()})
    for _ in range(2):
        theirs = pygsti.io.load_meta_based_dir(folder)
        assert {name: exactly(theirs[name]) for name in same} == {name: exactly(values[name]) for name in same}
        assert theirs["circuits"] == [Circuit("Gx:0Gx:0@(0)"), Circuit("{}@(0)")]
        assert theirs["by_circuit"] == {Circuit("Gx:0@(0)"): (1, Circuit("Gy:0@(0)"))}
        assert (theirs["space"], theirs["step"].name, theirs["n"]) == (space, "first", 3)
        ours, folder = metadir.load_meta_based_dir(folder, ignore_meta=()), folder / "again"
        metadir.write_meta_based_dir(folder, ours)


@pytest.fixture
def results():
    circuits = [Circuit("Gx:0@(0)"), Circuit("Gy:0@(0)")]
    dataset = pygsti.data.DataSet(outcome_labels=["0", "1"])
    for circuit in circuits:
        dataset.add_count_dict(circuit, {"0": 3, "1": 7})
    dataset.done_adding_data()
    data = pygsti.protocols.ProtocolData(pygsti.protocols.CircuitListsDesign([circuits[:1], circuits]), dataset)
    results = pygsti.protocols.ProtocolResults(data, pygsti.protocols.Protocol("fit"))
    results.p0, results.auxfile_types["p0"] = np.array([0.3, 0.3]), "numpy-array"
    return results


def test_pygsti_loads_its_experiment_after_we_change_it(folder, results):
    results.write(folder)
    assert describe(folder).dataset == "data/dataset.txt"
    for meta in sorted(folder.rglob("meta.json")):
        members = metadir.load_meta_based_dir(meta.parent, ignore_meta=())
        if "p0" in members:
            members["p0"] *= 2
        metadir.write_meta_based_dir(meta.parent, members)
    again = pygsti.io.read_results_from_dir(folder, "fit")
    assert again.p0.tolist() == [0.6, 0.6]
    assert [list(each) for each in again.data.edesign.circuit_lists] == [
        [Circuit("Gx:0@(0)")],
        [Circuit("Gx:0@(0)"), Circuit("Gy:0@(0)")],
    ]
    assert again.data.dataset[Circuit("Gy:0@(0)")]["1"] == 7


def test_results_are_written_without_their_data_and_protocol(folder, results):
    metadir.write_meta_based_dir(folder, {"r": results}, {"r": "partialdir-serialized-object"})
    ours = metadir.load_meta_based_dir(folder)["r"]
    assert (ours["name"], ours["data"], ours["protocol"]) == ("fit", None, None)
    assert pygsti.io.load_meta_based_dir(folder)["r"].p0.tolist() == [0.3, 0.3]


def test_pygsti_loads_the_old_directory_while_a_new_one_is_being_written(folder):
    """What it finds then is what it would find if the writer were killed."""
    found = []

    class Slow:
        def __reduce__(self):
            found.append(pygsti.io.load_meta_based_dir(folder))
            return int, ()

    table = {"a": "json", "b": "pickle"}
    metadir.write_meta_based_dir(folder, {"a": 1, "b": 1}, table)
    metadir.write_meta_based_dir(folder, {"a": 2, "b": Slow()}, table)
    assert found == [{"a": 1, "b": 1, "auxfile_types": table}]
