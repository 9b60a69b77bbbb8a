"""The small project that the Python and browser tests share. Run as a script, it is written to the given folder."""

import json
import sys
from pathlib import Path

SOURCE = """\
from datetime import date
from typing import Annotated, Literal, Optional

from pydantic import Field

from tierlab import DataSet, Experiment, Home, Project, Sample, WorkPackage
from tierlab.meta import MetaAttr


class Batch(Sample):
    solvent = MetaAttr(Literal["water", "ethanol", "DMF"], str)
    temperature = MetaAttr(Annotated[float, Field(ge=20, le=400, description="Of the oven")], float, unit="°C")
    coats = MetaAttr(int, int, default=1)
    purity = MetaAttr(Optional[float], float)
    sealed = MetaAttr(bool, bool)
    made_on = MetaAttr(date, date)
    dopants = MetaAttr(list[str], list)
    api_key = MetaAttr(str, str, cas_field="private")


project = Project([Home, WorkPackage, Experiment, Batch, DataSet], __file__)
"""

STARTED = "2025-03-01T10:00:00+01:00"
TIERS = {
    "WP1": {"description": "Oxide coatings\n\nAim: $R < 10\\,\\Omega$."},
    "WP2": {"description": "Membranes"},
    "WP10": {"description": "Pilot line"},
    "WP1.1": {"description": "Firing series", "conclusion": "Warmer is purer."},
    "WP1.2": {"description": "Ageing"},
    "WP1.1a": {"description": "Fired cool", "solvent": "water", "temperature": 100.0, "api_key": "s3cret", "oven": "B"},
    "WP1.1b": {"description": "Fired warm", "solvent": "DMF", "temperature": 200.0, "purity": 0.97, "oven": "B"},
    "WP1.1c": {"description": "Fired hot", "solvent": "DMF", "temperature": 350.0, "dopants": ["Al"]},
}


def write_tier(root, name, meta):
    """Written without tierlab, so that the tests do not rest on what they test."""
    package, _, rest = name.partition(".")
    experiment = f"{package}.{rest.rstrip('abcdefghijklmnopqrstuvwxyz')}"
    short_type, above = (
        ("wp", ()) if not rest else ("exp", (package,)) if name == experiment else ("smpl", (package, experiment))
    )
    folder = root.joinpath("WorkPackages", *above)
    (folder / f".{short_type}s").mkdir(parents=True, exist_ok=True)
    (folder / f".{short_type}s" / f"{name}.json").write_text(json.dumps({"started": STARTED, **meta}), encoding="utf-8")
    if short_type != "smpl":
        (folder / name).mkdir(exist_ok=True)
    cell = {
        "cell_type": "code",
        "execution_count": None,
        "id": "header",
        "metadata": {},
        "outputs": [
            {"data": {"application/vnd.tierlab.header+json": {}}, "metadata": {}, "output_type": "display_data"}
        ],
        "source": f"from cas_project import project\n\n{short_type} = project.env('{name}')\n{short_type}.gui.header()",
    }
    kernel = {"display_name": "Python 3", "language": "python", "name": "python3"}
    notebook = {"cells": [cell], "metadata": {"kernelspec": kernel}, "nbformat": 4, "nbformat_minor": 5}
    (folder / f"{name}.ipynb").write_text(json.dumps(notebook, indent=1), encoding="utf-8")


def write(root):
    root.mkdir(parents=True, exist_ok=True)
    (root / "cas_project.py").write_text(SOURCE, encoding="utf-8")
    for name, meta in TIERS.items():
        write_tier(root, name, meta)
    for sample in "ab":
        data = root / "WorkPackages/WP1/WP1.1/XRD" / sample
        data.mkdir(parents=True)
        (data / "scan.csv").write_text("angle,counts\n10,4\n20,90\n30,12\n40,35\n")
    return root


if __name__ == "__main__":
    write(Path(sys.argv[1]))
