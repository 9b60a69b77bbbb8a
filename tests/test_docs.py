"""The manual's Python runs, and its links lead somewhere."""

import json
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parent.parent
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
BLOCK = re.compile(r"(<!-- not run[^\n]*-->\n)?^```python\n(.*?)^```", re.MULTILINE | re.DOTALL)

# Each block is a cell, as in a notebook. One that starts with a file's name in a comment is saved as that file first.
RUNNER = r"""
import json, re, sys
from IPython.core.interactiveshell import InteractiveShell
shell = InteractiveShell.instance()
for block in json.load(sys.stdin):
    if name := re.match(r"# (\w+)\.py\n", block):
        open(f"{name[1]}.py", "w", encoding="utf-8").write(block)
        sys.modules.pop(name[1], None)
        block = f"from {name[1]} import *"
    if not shell.run_cell(block).success:
        sys.exit(f"This block failed:\n{block}")
"""


def blocks(page):
    return [code for excuse, code in BLOCK.findall(page.read_text(encoding="utf-8")) if not excuse]


@pytest.mark.parametrize("page", [page for page in PAGES if blocks(page)], ids=lambda page: page.name)
def test_its_code_runs_in_the_example_project(page, tmp_path, monkeypatch):
    folder = shutil.copytree(ROOT / "examples" / "catalysts", tmp_path / "example")
    monkeypatch.setenv("IPYTHONDIR", str(tmp_path / "ipython"))
    monkeypatch.setenv("MPLBACKEND", "agg")
    command = [sys.executable, "-B", "-X", "utf8", "-c", RUNNER]
    result = subprocess.run(command, input=json.dumps(blocks(page)), cwd=folder, capture_output=True, encoding="utf-8")
    assert result.returncode == 0, result.stdout + result.stderr


def test_links_and_pictures_exist_and_every_page_is_listed():
    linked = set()
    for page in (*PAGES, ROOT / "CONTRIBUTING.md"):
        prose = re.sub(r"```.*?```|`[^`\n]*`", "", page.read_text(encoding="utf-8"), flags=re.DOTALL)
        for target in re.findall(r"\]\((?!https?:|#)([^)#]+)", prose):
            assert (page.parent / target).exists(), f"{page.name} links to {target}"
            if page.name == "README.md":
                linked.add((page.parent / target).resolve())
    assert set(PAGES[1:]) - linked == set()
