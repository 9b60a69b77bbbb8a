"""What an editor, a type checker and a kernel can tell a user about the API."""

import doctest
import importlib
import inspect
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from jupyter_client.manager import start_new_kernel

from scripts.public_api import INTERNAL, MODULES
from tierlab.loader import load_project
from tierlab.meta import Meta, MetaAttr
from tierlab.search.results import Found

ROOT = Path(__file__).resolve().parent.parent.parent


def public_things():
    things = {"Found": Found}
    for module in map(importlib.import_module, MODULES):
        names = getattr(module, "__all__", [name for name in vars(module) if name.endswith("Error")])
        things |= {name: thing for name in names if callable(thing := getattr(module, name))}
    for name, cls in [pair for pair in things.items() if inspect.isclass(pair[1])]:
        for key, member in vars(cls).items():
            is_code = inspect.isroutine(member) or isinstance(member, property)
            if is_code and not key.startswith(("_", "model_")) and key not in INTERNAL and hasattr(cls, key):
                member = getattr(cls, key)
                if inspect.isroutine(member) or isinstance(member, property):
                    things[f"{name}.{key}"] = member
    return things


THINGS = public_things()


def test_every_public_callable_has_a_docstring_of_its_own():
    assert len(THINGS) > 150
    assert [name for name, thing in THINGS.items() if not thing.__doc__] == []


@pytest.mark.parametrize("name", [name for name, thing in THINGS.items() if ">>>" in (thing.__doc__ or "")])
def test_its_example_runs_in_the_example_project(name, tmp_path):
    project = load_project(shutil.copytree(ROOT / "examples" / "catalysts", tmp_path / "example"))
    names = {"project": project, "MetaAttr": MetaAttr, "__name__": "example"}
    example = doctest.DocTestParser().get_doctest(THINGS[name].__doc__, names, name, None, 0)
    assert doctest.DocTestRunner().run(example).failed == 0


USERS_CODE = """
from tierlab import DEFAULT_TIERS, Project, Sample, TierABC
from tierlab.meta import MetaAttr

class Film(Sample):
    thickness: MetaAttr[float] = MetaAttr(float, float)

def takes(film: Film, tier: TierABC, project: Project) -> None: ...

project = Project(DEFAULT_TIERS, ".")
smpl = project["WP1.1a"]
smpl.thickness = smpl.thickness + 1
smpl.description = "Thin"
takes(smpl, smpl.parent, smpl.project)
open(smpl["XRD"])
for key, value in smpl.meta.items(): ...
smpl.meta.values = [1, 2]
reveal_type(smpl)
reveal_type(smpl.parent)
reveal_type(project.env("WP1")["1"])
reveal_type([one for one in smpl.parent][0])
reveal_type(project.find("x = 1")[0])
reveal_type(smpl.project["WP1"])
reveal_type(smpl.meta)
reveal_type(smpl.description)
reveal_type(smpl.history()[0].key)
smpl.move(3)
"""


def test_a_type_checker_knows_tiers_and_lets_their_own_fields_pass(tmp_path):
    (tmp_path / "work.py").write_text(USERS_CODE)
    command = [sys.executable, "-m", "mypy", "--no-error-summary", str(tmp_path / "work.py")]
    said = subprocess.run(command, cwd=ROOT, capture_output=True, text=True).stdout
    revealed = [name.rpartition(".")[2] for name in re.findall(r'Revealed type is "(.*)"', said)]
    assert revealed == [*["Tier"] * 6, "Meta", "str | None", "str"], said
    (error,) = re.findall("error: (.*)", said)
    assert '"move"' in error


def test_tab_completes_names_keys_and_fields_in_a_kernel(project_folder, tmp_path, monkeypatch):
    monkeypatch.setenv("HOME", str(tmp_path))  # On macOS, nothing else moves the completer's cache.
    manager, kernel = start_new_kernel(cwd=project_folder)

    def offered(code):
        content = kernel.complete(code, reply=True, timeout=60)["content"]
        return {(code[: content["cursor_start"]] + match).rstrip('"]') for match in content["matches"]}

    try:
        code = "from cas_project import project\nsmpl = project.env('WP1.1a')\nexp = smpl.parent\nsmpl.meta.texture = 1"
        assert kernel.execute(code, reply=True, timeout=60)["content"]["status"] == "ok"
        assert offered('project["WP1.1') >= {f'project["WP1.1{end}' for end in ("", "a", "b", "c", "a-XRD")}
        assert 'project["WP2' not in offered('project["WP1')
        assert offered('smpl.meta["te') >= {'smpl.meta["temperature', 'smpl.meta["texture'}
        assert offered("smpl.meta.te") == {"smpl.meta.temperature", "smpl.meta.texture"}
        assert offered("smpl.te") == {"smpl.temperature"}
        assert offered('exp["') >= {'exp["a', 'exp["b', 'exp["c'}
    finally:
        kernel.stop_channels()
        manager.shutdown_kernel(now=True)


def test_items_and_values_give_way_to_fields_of_those_names(project):
    meta = project["WP1.1c"].meta
    assert list(meta.items()) == list(zip(meta.keys(), meta.values(), strict=True))
    dict(meta.items())["dopants"].append("Mg")
    meta.items, meta.values = 3, None
    assert (meta.items, meta.values, meta["items"], meta.dopants) == (3, None, 3, ["Al", "Mg"])
    assert dict(Meta.items(meta))["items"] == 3
    del meta.items
    assert callable(meta.items)
    project.hierarchy[3].items = MetaAttr(int, int, default=7)
    assert meta.items == 7


def test_meta_cannot_be_replaced(project):
    with pytest.raises(AttributeError, match=r"meta\.update"):
        project["WP1.1a"].meta = {"mass": 1}


def text_of_card(tier):
    return " ".join(re.sub("<[^>]*>", " ", tier._repr_html_()).split())


def test_a_card_has_the_description_and_fields_but_no_private_one(project):
    project["WP1.1a"].meta["<i>"] = "<script>"
    assert text_of_card(project["WP1.1a"]) == (
        "WP1.1a Sample Fired cool solvent water temperature (°C) 100.0 coats 1 oven B &lt;i&gt; &lt;script&gt;"
    )
    assert text_of_card(project["WP1.1a-XRD"]) == "WP1.1a-XRD DataSet"


def test_a_card_says_what_is_wrong(project):
    held = project["WP1.1a"]
    held.move("WP1.1z")
    project["WP1.1b"].move("WP1.1a")
    assert "has moved to WP1.1z" in text_of_card(held)
    assert "Fired" not in text_of_card(held)
    project["WP1.1c"].meta_file.write_text("{")
    assert "cut off" in text_of_card(project["WP1.1c"])
    project["WP1.1c"].meta_file.write_text('{"temperature": 5000, "api_key": 7}')
    assert text_of_card(project["WP1.1c"]).endswith("temperature: It should be less than or equal to 400.")


def test_a_card_shows_the_description_as_markdown(project):
    project["WP1"].description = "**Aim**\n\nTiO<sub>2</sub><script>alert(1)</script>"
    assert "<p><strong>Aim</strong></p>\n<p>TiO<sub>2</sub></p>" in project["WP1"]._repr_html_()
