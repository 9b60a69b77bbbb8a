"""`run_over` gives records, and people pickle them. Release 0.1.0 made this one, after its stage had run."""

import json
import pickle

from tests.released.test_release_0_1_0 import HERE, folder, run  # noqa: F401
from tierlab.cache import Record


def test_its_pickled_record_loads_in_a_new_process(folder):  # noqa: F811
    text = json.loads((HERE / "pickles-0.1.0.json").read_bytes())["record"].replace("PosixPath", "Path")
    text = text.replace("V/lab", f"V{folder.as_posix()}").replace("Vlab\n", f"V{folder.as_posix()}\n")
    code = (
        f"import pickle\nit = pickle.loads({text.encode('latin-1')!r})\nprint(it.tier.name, it.state['peak']['counts'])"
    )
    assert run(code, folder) == "WP1.1a 180.0"


def test_a_record_that_is_pickled_now_names_only_what_that_one_does(project):
    def names(text):
        return {line.partition("ctierlab")[2] for line in text.splitlines() if "ctierlab" in line}

    released = json.loads((HERE / "pickles-0.1.0.json").read_bytes())["record"]
    assert {".cache.places", ".loader"} <= names(pickle.dumps(Record(project["WP1"]), 0).decode()) <= names(released)
