"""Starting a new project in a folder."""

import os
from pathlib import Path

from tierlab.admin.migration import old_project_file
from tierlab.editing import templates
from tierlab.errors import TierExistsError, TierlabError
from tierlab.storage import files
from tierlab.storage.extras import PROJECT_FILE, Extras

_PROJECT = '''\
"""This file defines the project. Notebooks import it, and JupyterLab follows each change that you save here."""

from tierlab import DataSet, Experiment, Home, Project, Sample, WorkPackage

# A declared field gets a checked input in the forms. Try these, by removing the "# " before each line:
#
# from typing import Literal
#
# from tierlab.meta import MetaAttr
#
# Sample.temperature = MetaAttr(float, float, unit="°C")
# Sample.solvent = MetaAttr(Literal["water", "ethanol"], str)

# Names look like WP1.2c. For HR1.2c, set this before you create the first tier:
#
# WorkPackage.name_part_template = "HR{}"

# The levels, from the top down. Your own classes can replace any of them.
project = Project([Home, WorkPackage, Experiment, Sample, DataSet], __file__)

if __name__ == "__main__":
    project.launch()
'''

GITIGNORE = """\
# All of these can be made again. Keep the hidden folders such as .wps and .tierlab: they hold fields and history.
/cache/
__pycache__/
.ipynb_checkpoints/
"""


def create_project(folder: Path) -> list[Path]:
    """Gives the files and folders that were made. What is there already is left as it is, and no code is run."""
    _require_vacant(folder)
    wanted = {
        folder / "templates" / level / f"{level}.tmplt.ipynb": templates.built_in(short_type)
        for level, short_type in (("WorkPackage", "wp"), ("Experiment", "exp"), ("Sample", "smpl"))
    }
    wanted |= {folder / ".gitignore": GITIGNORE, folder / PROJECT_FILE: _PROJECT}
    tiers = folder / "WorkPackages"
    for needed in sorted({tiers, *(parent for file in wanted for parent in file.parents)}):
        if os.path.lexists(needed) and not needed.is_dir():
            raise TierExistsError(f"{needed} is no folder, and the project needs one of that name. Rename it first.")
    with files.explaining_read_only(folder):
        folder.mkdir(parents=True, exist_ok=True)
    extras = Extras(folder)
    with extras.lock():
        _require_vacant(folder)
        made = [path for path in (*wanted, tiers) if not os.path.lexists(path)]
        transaction = extras.transaction()
        transaction.make_folder(tiers)
        for file, content in wanted.items():
            if file in made:
                transaction.write(file, content.encode())
        transaction.commit()
    return made


def _require_vacant(folder: Path) -> None:
    if os.path.lexists(folder / PROJECT_FILE):
        raise TierExistsError("There is a project in this folder already. Open it, or choose another folder.")
    if old_project_file(folder):
        raise TierlabError("This folder holds a project of Cassini 0.2. Run `tierlab migrate` in it, and then open it.")
