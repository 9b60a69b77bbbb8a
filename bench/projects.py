"""Large, seeded projects in the default hierarchy, written without tierlab so that peers get the same files."""

import json
import random
import shutil
from datetime import UTC, datetime, timedelta
from itertools import count, product
from pathlib import Path
from string import ascii_lowercase
from typing import Any

from bench.harness import WORK, peer_python

_VOCABULARY = ("sintered", "dip-coated", "oxide", "pellet", "milled", "dried", "porous", "dense", "control", "rerun")
_SOLVENTS = ("DMF", "DMSO", "ethanol", "water", "acetone")
_SAMPLES_IN_OTHER_EXPERIMENTS = 100


def cassini_python() -> Path:
    return peer_python("cassini", "cassini==0.3.1", "jupyter-cassini-server==0.3.1")


def _write(folder: Path, short_type: str, name: str, dice: random.Random, fields: dict[str, Any]) -> None:
    started = datetime(2024, 1, 1, tzinfo=UTC) + timedelta(hours=dice.randrange(17_000))
    meta = {"started": started.isoformat(), "description": " ".join(dice.choices(_VOCABULARY, k=8))} | fields
    (folder / f".{short_type}s" / f"{name}.json").write_text(json.dumps(meta))
    code = f"from cas_project import project\n\n{short_type} = project.env({name!r})"
    cell: dict[str, Any] = {"cell_type": "code", "id": "a", "metadata": {}, "source": code}
    cell |= {"execution_count": None, "outputs": []}
    (folder / f"{name}.ipynb").write_text(
        json.dumps({"cells": [cell], "metadata": {}, "nbformat": 4, "nbformat_minor": 5})
    )


def _write_experiment(root: Path, package: str, number: int, samples: int, dice: random.Random) -> None:
    name = f"{package}.{number}"
    for hidden in (root / ".wps", root / package / ".exps", root / package / name / ".smpls"):
        hidden.mkdir(parents=True, exist_ok=True)
    if number == 1:
        _write(root, "wp", package, dice, {})
    _write(root / package, "exp", name, dice, {})
    ids = ("".join(letters) for length in count(1) for letters in product(ascii_lowercase, repeat=length))
    for _ in range(samples):
        fields = {
            "temperature": dice.randrange(20, 400),
            "solvent": dice.choice(_SOLVENTS),
            "efficiency": round(dice.gauss(15, 3), 3),
            "encapsulated": dice.random() < 0.5,
        }
        _write(root / package / name, "smpl", name + next(ids), dice, fields)


def big_project(wide: int, total: int = 0, package: str = "tierlab") -> Path:
    """`WP1.1` has `wide` samples, and other experiments hold the rest of `total`. It is kept for later runs."""
    folder = WORK / "projects" / f"{package}-{wide}-{total}"
    source = folder / "cas_project.py"
    if not source.exists():
        shutil.rmtree(folder, ignore_errors=True)
        dice, root = random.Random(7), folder / "WorkPackages"
        _write_experiment(root, "WP1", 1, wide, dice)
        for index in range(max(0, total - wide) // _SAMPLES_IN_OTHER_EXPERIMENTS):
            _write_experiment(root, f"WP{2 + index // 30}", 1 + index % 30, _SAMPLES_IN_OTHER_EXPERIMENTS, dice)
        for level in ("WorkPackage", "Experiment", "Sample"):  # Cassini's browser fails without these.
            (folder / "templates" / level).mkdir(parents=True)
        source.write_text(
            f"from {package} import DEFAULT_TIERS, Project\n\nproject = Project(DEFAULT_TIERS, __file__)\n"
        )
    return folder
