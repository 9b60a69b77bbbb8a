import shutil
from pathlib import Path

import pytest

from tests.notebooks import code_cells, run_cells
from tierlab import NotebookTierBase
from tierlab.editing.create import missing_parts
from tierlab.loader import load_project
from tierlab.tree.walk import walk

EXAMPLE = Path(__file__).resolve().parents[2] / "examples" / "catalysts"


@pytest.fixture
def example(tmp_path):
    return load_project(shutil.copytree(EXAMPLE, tmp_path / "catalysts"))


def test_every_tier_is_whole_and_bound_to_its_own_notebook(example):
    tiers = [tier for tier in walk(example.home) if isinstance(tier, NotebookTierBase)]
    assert len(tiers) == 30
    for tier in tiers:
        assert tier.meta.fetch().description
        assert missing_parts(tier) == []
        assert f"project.env('{tier.name}')" in code_cells(tier.file)[0]


def test_it_is_small_and_holds_nothing_generated():
    paths = [path for path in EXAMPLE.rglob("*") if "__pycache__" not in path.parts]
    assert sum(path.stat().st_size for path in paths if path.is_file()) < 1_000_000
    assert not {".tierlab", "cache", ".ipynb_checkpoints"} & {path.name for path in paths}


def test_notebooks_run_and_give_the_stored_fields_and_highlights_again(example):
    # One of each kind, and a new one from the second template.
    example["WP1.1g"].setup_files("Sample/Hydrogen test.tmplt.ipynb")
    shutil.copytree(example["WP1.1c-GC"], example["WP1.1g-GC"])
    shutil.copytree(example["WP1.1c-XRD"], example["WP1.1g-XRD"])
    tiers = [example[name] for name in ("WP1.1c", "WP1.1g", "WP1.1", "WP1.2", "WP1.3", "WP2.1")]
    sizes = [sample.crystallite_size for sample in example["WP1.1"]][:6]
    titles = {tier: list(tier.get_highlights()) or ["Hydrogen evolution"] for tier in tiers}
    for sample in example["WP1.1"]:
        sample.meta.update(crystallite_size=1.0, efficiency=None)
    for tier in tiers:
        tier.highlights_file.unlink(missing_ok=True)

    cells = [cell for tier in tiers for cell in ("%reset -f", *code_cells(tier.file))]
    run_cells(cells, example["WP1.1"].folder, import_from=example.project_folder)

    assert [sample.crystallite_size for sample in example["WP1.1"]] == [*sizes, sizes[2]]
    assert sizes == pytest.approx([7, 10, 14, 19, 27, 41], rel=0.1)
    assert example["WP1.1c"].efficiency == example["WP1.1g"].efficiency == pytest.approx(14.2, abs=0.4)
    assert {tier: list(tier.get_highlights()) for tier in tiers} == titles
    assert "image/png" in example["WP1.1"].get_highlights()["Grain growth"][1]["data"]
