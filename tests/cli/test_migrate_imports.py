import json
from itertools import pairwise

import pytest
from hypothesis import given
from hypothesis import strategies as st

from tierlab.admin.migration import imports, notebooks

RENAMES = {"cassini": "tierlab", "project": "cas_project"}


def rewritten(source):
    return imports.applied(source, [edit for one in imports.statements(source, RENAMES) for edit in one.edits])


@pytest.mark.parametrize(
    ("before", "after"),
    [
        ("from cassini.meta import (\n  Meta,  # (cassini)\n  MetaAttr as M,\n)", None),
        ("from  cassini \\\r\n  import *", None),
        ("if x: from cassini.ext import cassini_lib; y = 1", None),
        ("import os, cassini  # ok", "import os, tierlab as cassini  # ok"),
        ("import cassini.meta as m, cassini as c", None),
        ("import cassini.sharing", "import tierlab as cassini, tierlab.sharing"),
        ("%%hlt It's '''\nfrom cassini import env\n'''x'''", None),
        ("%time from cassini import env", None),
        ("x = {{ tier.id }}\n\tfrom cassini.core import TierBase", None),
        ("from project import project as p", "from cas_project import project as p"),
        ("import project", "import cas_project as project"),
    ],
)
def test_imports_change(before, after):
    assert rewritten(before) == (after or before.replace("cassini.", "tierlab.").replace(" cassini ", " tierlab "))


@pytest.mark.parametrize(
    "source",
    [
        "# import cassini",
        "x = 'import cassini'; y = \"it's \\\" from cassini import env\"",
        '"""\nfrom cassini import env\n"""',
        "import cassini_tools, my.cassini, os as cassini",
        "from saturn import cassini\nfrom . import cassini\nfrom .cassini import env",
        "from cas_project import project\nfrom projects import x",
        "!python -c import cassini",
        "%%bash\necho import cassini",
    ],
)
def test_other_text_stays(source):
    assert list(imports.statements(source, RENAMES)) == []


@pytest.mark.parametrize(
    "source",
    [
        "from cassini import Project, DEFAULT_TIERS, Home, WorkPackage, Experiment, Sample, DataSet, env",
        "from cassini import NotebookTierBase, FolderTierBase, HomeTierBase, TierBase, jlgui",
        "from cassini.core import Project, TierABC, TierGuiProtocol, TierBase, Meta",
        "from cassini.meta import Meta, MetaAttr, MetaCache, MetaValidationError",
        "from cassini.accessors import MetaAttr, cached_prop, cached_class_prop, soft_prop",
        "from cassini.defaults import DEFAULT_TIERS; from cassini.defaults.tiers import Sample",
        "from cassini.environment import env, Project; from cassini.utils import find_project",
        "from cassini.ext import cassini_lib; from cassini.ext.cassini_lib import extend_project",
        "from cassini.sharing import ShareableProject; from cassini.jlgui import JLGui",
        "import cassini.sharing; cassini.sharing.ShareableProject, cassini.Project",
    ],
)
def test_documented_imports_run_afterwards(source):
    exec(rewritten(source), {})
    assert "from cassini" not in rewritten(source)


def test_the_properties_of_cassini():
    from tierlab.accessors import cached_class_prop, cached_prop, soft_prop

    class Base:
        size = 1
        soft = soft_prop(lambda self: self.size)
        cached = cached_prop(lambda self: self.size)
        label = cached_class_prop(lambda cls: cls.__name__)

    one = type("Derived", (Base,), {})()
    assert (one.soft, one.cached, one.label, Base.label) == (1, 1, "Derived", "Base")
    one.size = 2
    assert (one.soft, one.cached) == (2, 1)
    one.soft = 9
    assert one.soft == 9


@given(st.text(), st.lists(st.integers(0, 40), max_size=4), st.booleans(), st.sampled_from([None, 1, "\t"]))
def test_only_the_word_changes_however_a_cell_is_laid_out(comment, cuts, ensure_ascii, indent):
    def notebook(module):
        source = f"# {' '.join(comment.splitlines())}\nfrom {module} import env"
        lines = [source[start:end] for start, end in pairwise([0, *sorted(cuts), None])]
        cell = {"metadata": {comment: comment}, "source": lines, "cell_type": "code"}
        return json.dumps({"cells": [cell]}, ensure_ascii=ensure_ascii, indent=indent)

    text = notebook("cassini")
    (cell,) = notebooks.code_cells(text)
    (statement,) = imports.statements(cell.source, RENAMES)
    after = imports.applied(text, cell.in_file(text, statement.edits))
    assert [one.source for one in notebooks.code_cells(after)] == [rewritten(cell.source)]
    assert len(after) == len(text)
    if not any(len(cell.source) - 18 < cut < len(cell.source) - 11 for cut in cuts):  # The word is in one piece.
        assert after == notebook("tierlab")
