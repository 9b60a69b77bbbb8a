"""Imports point one way, with no cycles."""

import ast
import graphlib
import re
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent

# A part may import those on lower rows. Unlisted parts are features, on the row marked `*`, and may import each other.
PYTHON_LAYERS = [
    {"cli", "__main__"},
    {"server", "kernel"},
    {"*"},
    {"loader"},
    {"core"},
    {"meta"},
    {"storage"},
    {"errors"},
]
TYPESCRIPT_LAYERS = [{"index"}, {"*"}, {"metaform"}, {"links"}, {"ui", "store"}, {"tokens"}, {"api", "json", "gst"}]


def python_imports(at_import_time):
    def statements(node):
        for child in ast.iter_child_nodes(node):
            if isinstance(child, ast.If) and ast.unparse(child.test) == "TYPE_CHECKING":
                continue
            yield child
            if not (at_import_time and isinstance(child, ast.FunctionDef | ast.AsyncFunctionDef)):
                yield from statements(child)

    files = {
        ".".join(file.relative_to(ROOT).with_suffix("").parts).removesuffix(".__init__"): file
        for file in (ROOT / "tierlab").rglob("*.py")
    }
    graph = {module: set() for module in files}
    for module, file in files.items():
        for node in statements(ast.parse(file.read_bytes())):
            if isinstance(node, ast.ImportFrom):
                assert node.level == 0, f"{module} has a relative import"
                graph[module] |= {
                    name if (name := f"{node.module}.{one.name}") in files else node.module for one in node.names
                }
            elif isinstance(node, ast.Import):
                graph[module] |= {one.name for one in node.names}
    return {module: imported & files.keys() for module, imported in graph.items()}


def typescript_imports():
    """Each file's own imports, and the packages that it uses. Those of types alone leave nothing when compiled."""
    source = ROOT / "src"
    files = {
        file.relative_to(source).with_suffix("").as_posix(): file
        for file in source.rglob("*.ts*")
        if "__tests__" not in file.parts
    }
    graph, packages = {}, {}
    for module, file in files.items():
        named = re.findall(
            r"^(?:import|export) (?!type )[^;]*?from '([^']+)'|import\('([^']+)'\)", file.read_text("utf-8"), re.M
        )
        named = ["".join(groups) for groups in named]
        paths = [
            (file.parent / name.removesuffix(".js")).resolve().relative_to(source).as_posix()
            for name in named
            if name[0] == "."
        ]
        graph[module] = {path if path in files else f"{path}/index" for path in paths}
        packages[module] = {name for name in named if name[0] != "."}
    return graph, packages


def between_parts(graph, part_of):
    parts = {}
    for module, imported in graph.items():
        parts.setdefault(part_of(module), set()).update({part_of(one) for one in imported} - {part_of(module)})
    return parts


def upward(parts, layers):
    def row(part):
        return next((index for index, names in enumerate(layers) if part in names), layers.index({"*"}))

    return [(part, other) for part, imported in parts.items() for other in imported if row(other) < row(part)]


def test_python_imports_point_one_way():
    parts = between_parts(python_imports(at_import_time=False), lambda module: [*module.split("."), "top"][1])
    layers = [*PYTHON_LAYERS[:3], {"top"}, *PYTHON_LAYERS[3:]]
    assert "storage" in parts["core"]
    assert upward(parts, layers) == []
    graphlib.TopologicalSorter(parts).prepare()


def test_no_python_module_needs_itself_to_load():
    graphlib.TopologicalSorter(python_imports(at_import_time=True)).prepare()


def test_typescript_imports_point_one_way():
    graph, _ = typescript_imports()
    parts = between_parts(graph, lambda module: module.partition("/")[0])
    assert "ui" in parts["browser"]
    assert upward(parts, TYPESCRIPT_LAYERS) == []
    graphlib.TopologicalSorter(parts).prepare()
    graphlib.TopologicalSorter(graph).prepare()


def test_the_pygsti_parser_stands_alone():
    graph, packages = typescript_imports()
    for module in graph:
        if module.startswith("gst/"):
            assert {one for one in graph[module] if not one.startswith("gst/")} == set()
            assert packages[module] == set() or (
                module.startswith("gst/cli/") and all(name.startswith("node:") for name in packages[module])
            )
