import ast
from pathlib import Path

import nbformat
import pytest
from hypothesis import given
from hypothesis import strategies as st

from tierlab import Sample
from tierlab.editing.expressions import fill
from tierlab.errors import TemplateError


@pytest.fixture
def render(project):
    def render(source, kind="markdown", identifier="d", **meta):
        make = nbformat.v4.new_code_cell if kind == "code" else nbformat.v4.new_markdown_cell
        file = project.template_folder / "Sample" / "Mine.ipynb"
        file.parent.mkdir(parents=True, exist_ok=True)
        nbformat.write(nbformat.v4.new_notebook(cells=[make(source)]), file)
        sample = project["WP1.1"][identifier]
        sample.setup_files(Path("Sample/Mine.ipynb"), meta)
        notebook = nbformat.read(sample.file, 4)
        nbformat.validate(notebook)
        return notebook.cells[0].source

    return render


@pytest.mark.parametrize("description", ['5" wafer', "C:\\new", "{{ 7*7 }}", "two\nlines", "{% raw %} <b>"])
def test_a_description_appears_as_typed(render, description):
    assert render("# {{ smpl.description }}", description=description) == f"# {description}"


@pytest.mark.parametrize(
    "source",
    [
        r"\newcommand{\v}[1]{\mathbf{#1}}",
        "$x^{{2}}$",
        'f"{{a}}"',
        "{{}}",
        "{{ unclosed",
        "\\def\\a{%\nb%}",
        "{#1} and {#2#}",
        "{{'a': 1}}\n",
    ],
)
def test_braces_that_name_no_variable_are_left(render, source):
    assert render(f"{{{{ tier.name }}}} {source}") == f"WP1.1d {source}"


@pytest.mark.parametrize(
    ("source", "expected"),
    [
        ('{{ smpl.meta["x"] }}', "4"),
        ("{{ smpl.temperature * 2 }} {{ tier.parent.name | lower }}", "200.0 wp1.1"),
        ("$x^{{{ smpl.meta.x }}}$", "$x^{4}$"),
        ("{% for d in smpl.dopants %}{{ loop.index }}{{ d }} {% endfor %}", "1Al 2Ga "),
        ("{% if smpl.coats > 1 %}many{% else %}one{% endif %}", "one"),
        ("{% set n = smpl.id %}a {{- n -}} b", "adb"),
        ("{% raw %}{{ tier.name }}{% endraw %}", "{{ tier.name }}"),
    ],
)
def test_expressions(render, source, expected):
    assert render(source, x=4, temperature=100, dopants=["Al", "Ga"]) == expected


def test_a_name_with_a_quote_gives_a_first_cell_that_runs(project):
    sample = project["WP1.1o'neil"]
    sample.setup_files()
    namespace = {}
    exec(nbformat.read(sample.file, 4).cells[0].source, namespace)
    assert namespace["smpl"] == sample


@given(
    st.text(st.sampled_from("'\"\\\n\r{}#a é"), max_size=8),
    st.sampled_from(["", "r", "f", "rf"]),
    st.sampled_from(["'", '"', "'''", '"""']),
)
def test_any_value_stays_inside_its_string_or_comment(value, prefix, quote):
    source = "a = 'it\\'s' + \"#\"  # don't {{ tier }}\n"
    source += f"x = {prefix}{quote}<{{{{ tier }}}}>{quote}\ny = {{{{ tier | length }}}}"
    namespace = {}
    exec(compile(ast.parse(fill(source, {"tier": value}, is_python=True)), "cell", "exec"), namespace)
    assert (namespace["x"], namespace["y"]) == (f"<{value}>", len(value))


@pytest.mark.parametrize(
    "source", ["{{ smpl.name | nofilter }}", "{{ smpl.name ( }}", "{% if smpl %}", "{{ smpl.a.b.c }}"]
)
def test_a_broken_template_names_its_cell_and_creates_nothing(project, render, source):
    with pytest.raises(TemplateError, match=r"Mine\.ipynb, cell 1"):
        render(source)
    assert not project["WP1.1d"].file.exists()
    assert project["WP1.1d"].description is None


def test_templates_are_listed_from_a_settable_folder(project, tmp_path):
    cls = type(project["WP1.1a"])
    assert cls.get_templates(project) == []
    project.template_folder = tmp_path / "shared"
    (tmp_path / "shared/Sample/.ipynb_checkpoints").mkdir(parents=True)
    (tmp_path / "shared" / cls.default_template).write_text('{"cells": [], "metadata": {"of": "{{ tier.name }}"}}')
    assert cls.get_templates(project) == [Path("Sample/Sample.tmplt.ipynb")]
    assert '"of": "WP1.1a"' in project["WP1.1a"].render_template(cls.default_template)


@pytest.mark.parametrize("short_type", ["try", "thn flm"])
def test_the_first_cell_runs_where_the_short_type_is_no_variable(project, short_type):
    Sample.short_type = short_type
    sample = project["WP1.1d"]
    sample.setup_files()
    namespace = {}
    exec(nbformat.read(sample.file, 4).cells[0].source, namespace)
    assert namespace["tier"] == sample


def test_a_new_notebook_is_laid_out_as_jupyter_saves_it(project):
    v4 = nbformat.v4
    shown = v4.new_output("display_data", {"text/plain": "{{ tier.name }}\n{not a variable}"})
    cells = [
        v4.new_code_cell("name = '{{ tier.name }}'\n\nprint(name)", outputs=[shown]),
        v4.new_code_cell(""),
        v4.new_markdown_cell("{% if false %}gone{% endif %}"),
        v4.new_markdown_cell("Électrode\n{{ tier.description }}"),
    ]
    file = project.template_folder / "Sample" / "Mine.ipynb"
    file.parent.mkdir(parents=True, exist_ok=True)
    nbformat.write(v4.new_notebook(cells=cells, metadata={"title": "{{ tier.name }}"}), file)
    for identifier in "de":
        sample = project["WP1.1"][identifier]
        sample.setup_files(file, {"description": f'"{identifier}"\nagain'})
        notebook = nbformat.read(sample.file, 4)
        assert sample.file.read_text(encoding="utf-8") == nbformat.writes(notebook) + "\n"
        assert notebook.metadata.title == sample.name
        assert notebook.cells[0].outputs[0].data["text/plain"] == f"{sample.name}\n{{not a variable}}"
        assert [cell.source for cell in notebook.cells[1:]] == ["", "", f'Électrode\n"{identifier}"\nagain']
