"""The Python package stands on floors: imports point down, and make no circle.

An import counts wherever it is: inside a function, only for type checkers, or as a module's name in a string.
"""

import ast
import graphlib
import re
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parent.parent

FLOORS = [
    {"cli", "server", "kernel", "__main__"},
    {"cache", "sharing", "admin", "ext", "accessors", "defaults", "environment", "jlgui", "utils"},
    {"tierlab"},
    {"core", "loader"},
    {"sheets", "report"},
    {"search", "curves"},
    {"editing"},
    {"tree", "tracing"},
    {"meta", "metadir"},
    {"storage", "errors"},
]
# Each starts a floor above by its name, and imports nothing of it.
CALLS_UPWARDS = {
    ("tierlab.core.project", "tierlab.server.launch"),
    ("tierlab.core.project", "tierlab.kernel"),
    # Jupyter asks the package where its server extension is.
    ("tierlab", "tierlab.server"),
    ("tierlab", "tierlab.server.extension"),
}


def sources():
    return {
        ".".join(file.relative_to(ROOT).with_suffix("").parts).removesuffix(".__init__"): file.read_text("utf-8")
        for file in (ROOT / "tierlab").rglob("*.py")
    }


def imports(modules):
    """Pairs of the module that imports and the one that is imported: those by statement, and those by string."""
    stated, named = set(), set()
    for module, source in modules.items():
        for node in ast.walk(ast.parse(source)):
            if isinstance(node, ast.ImportFrom):
                assert node.level == 0, f"{module} has a relative import"
                names = (f"{node.module}.{one.name}" for one in node.names)
                stated |= {(module, name if name in modules else node.module) for name in names}
            elif isinstance(node, ast.Import):
                stated |= {(module, one.name) for one in node.names}
            elif isinstance(node, ast.Constant) and re.fullmatch(r"tierlab(\.\w+)+", str(node.value)):
                named.add((module, node.value))
    return tuple({pair for pair in pairs if pair[1] in modules and pair[0] != pair[1]} for pairs in (stated, named))


def part_of(module):
    return module.split(".")[:2][-1]


def floor_of(module):
    (floor,) = (index for index, parts in enumerate(FLOORS) if part_of(module) in parts)
    return floor


def circle_in(pairs):
    sorter = graphlib.TopologicalSorter()
    for one, other in pairs:
        sorter.add(one, other)
    try:
        sorter.prepare()
    except graphlib.CycleError as error:
        return error.args[1]
    return None


def faults_in(modules):
    stated, named = imports(modules)
    # A logger has its package's name, and imports nothing.
    pairs = stated | {(one, other) for one, other in named - CALLS_UPWARDS if not one.startswith(f"{other}.")}
    between_parts = {(part_of(one), part_of(other)) for one, other in pairs if part_of(one) != part_of(other)}
    faults = [f"{one} reaches up to {other}" for one, other in sorted(pairs) if floor_of(other) < floor_of(one)]
    return faults + [f"a circle: {circle}" for circle in map(circle_in, (pairs, between_parts)) if circle]


def test_imports_point_down_and_make_no_circle():
    assert faults_in(sources()) == []
    assert imports(sources())[1] >= CALLS_UPWARDS


@pytest.mark.parametrize(
    ("module", "added", "fault"),
    [
        ("tierlab.tree.walk", "def late():\n    from tierlab.editing import move", "reaches up"),
        ("tierlab.tree.walk", "if TYPE_CHECKING:\n    import tierlab.core.tier", "reaches up"),
        ("tierlab.core.tier", "importlib.import_module('tierlab.cache')", "reaches up"),
        ("tierlab.cache.record", "def late():\n    from tierlab.cache.call import Call", "a circle"),
        ("tierlab.sharing.finding", "import tierlab.admin.starter", "a circle"),
    ],
)
def test_a_hidden_import_is_seen(module, added, fault):
    modules = sources()
    modules[module] += added
    assert fault in faults_in(modules)[0]


def test_the_start_loads_nothing_heavy():
    code = "import sys, tierlab; print(*sys.modules)"
    loaded = set(subprocess.check_output([sys.executable, "-c", code], text=True).split())
    assert loaded & {"jupyter_server", "IPython", "jinja2", "numpy", "pandas", "pydantic", "filelock"} == set()
    assert {part_of(name) for name in loaded if name.startswith("tierlab.")} == {
        *("core", "loader", "tree", "meta", "storage", "errors")
    }
