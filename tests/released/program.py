"""A user's program, written against release 0.1.0 and run in its stored project. Never edit it."""

import io
import subprocess
import sys
from datetime import date

from cas_project import Film, project

import tierlab
from tierlab.core import NotebookTierBase
from tierlab.errors import QueryError, TierExistsError, TierNotFoundError
from tierlab.meta import Meta, MetaValidationError
from tierlab.sheets import SheetError


def refused(error, action):
    try:
        action()
    except error as raised:
        return raised
    raise AssertionError(f"{error.__name__} was not raised")


experiment = project.env("WP1.1")
assert tierlab.env.o == experiment and isinstance(experiment, NotebookTierBase)
sample = experiment[experiment.next_id()]
sample.setup_files(template=None, meta={"solvent": "DMF", "temperature": 450})
assert (type(sample), sample.name, sample.parent, sample.history()) == (Film, "WP1.1g", experiment, [])
refused(TierExistsError, sample.setup_files)

sample.made_on = date(2025, 4, 1)
sample.meta.update({"ramp": [2]}, furnace="tube 2")
sample.meta["ramp"].append(5)
sample.meta.values = [1, 2]
assert (sample.meta.values, project["WP1.1e"].meta.items) == ([1, 2], 3)
assert list(refused(MetaValidationError, lambda: setattr(sample, "solvent", "milk")).reasons) == ["solvent"]
change = sample.history()[1]
assert (change.kind, change.key, change.old, change.new) == ("meta", "ramp", [2], [2, 5])
change.revert()
assert Meta(sample.meta_file)["ramp"] == [2]

sample.add_highlight("Note", [{"data": {"text/plain": "clear"}, "metadata": {}}], overwrite=False)
assert list(sample.get_highlights()) == ["Note"]
found = project.find("temperature > 200 °C solvent = dmf")
assert list(found.to_dataframe()["temperature"].items()) == [("WP1.1e", 250), ("WP1.1g", 450)]
refused(QueryError, lambda: experiment.find("temperature >"))

result = experiment.import_sheet(io.StringIO("id;Temperature (°C);yield\ng;455,5;12%\nh;20;1%\n"), decimal=",")
assert (result.created, result.changed, sample.temperature) == (["WP1.1h"], ["WP1.1g"], 455.5)
assert sample.meta["yield"] == 0.12
(problem,) = refused(SheetError, lambda: experiment.import_sheet(io.StringIO("id,temperature\ng,hot\n"))).problems
assert (problem.row, problem.column) == (2, 2)
undone = experiment.undo_import()
assert (undone.source, undone.trashed, undone.restored, undone.kept) == ("pasted cells", ["WP1.1h"], ["WP1.1g"], {})
experiment.export("samples.csv")
assert experiment.import_sheet("samples.csv", dry_run=True).changed == []

moved = sample.move("WP1.1x")
assert "WP1.1x" in str(refused(TierNotFoundError, lambda: setattr(sample, "temperature", 1)))
moved.trash()
assert project.restore("WP1.1x").meta.furnace == "tube 2"

command = [sys.executable, "-m", "tierlab", "find", "temperature >= 300", "--names"]
assert subprocess.check_output(command, text=True).split() == ["WP1.1f", "WP1.1x"]
print("All as in the release")
