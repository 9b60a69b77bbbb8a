import base64
import re

import pytest
from bs4 import BeautifulSoup

from tierlab.report import markup, outputs

PNG = "iVBORw0KGgoAAAANSUhEUgAAAAEAAAABCAYAAAAfFcSJAAAADUlEQVR42mNk+M9QDwADhgGAWjR9awAAAABJRU5ErkJggg=="


@pytest.fixture
def report(tmp_path):
    def write(tier):
        tier.export(tmp_path / "report.html")
        return BeautifulSoup((tmp_path / "report.html").read_text("utf-8"), "html.parser")

    return write


def rendered(source):
    return BeautifulSoup(markup.markdown(source, lambda _: None), "html.parser")


def test_it_has_the_whole_branch(project, report):
    project["WP1.1a"].add_highlight(
        "Pattern",
        [
            {"data": {"text/markdown": "## Pattern"}},
            {"data": {"image/png": PNG, "text/plain": "<Figure>"}, "metadata": {"image/png": {"width": 300}}},
            {"data": {"text/html": ["<table><tr><td>", "42</td></tr></table>"]}},
            {"data": {"text/markdown": "A peak at $2\\theta$"}},
        ],
    )
    page = report(project["WP1"])
    names = ["WP1.1", "WP1.1a", "WP1.1b", "WP1.1c", "WP1.2"]
    assert [page.select_one(link["href"]).header.find().text for link in page.select("nav a")] == names
    assert page.title.text == "WP1: Oxide coatings"
    assert page.math.text == "R<10Ω"
    assert "Warmer is purer." in page.select_one(".conclusion").text
    table = page.find("caption", string="Samples of WP1.1").parent
    headings, first, *_ = ([cell.text for cell in row.select("th, td")] for row in table.select("tr"))
    row = dict(zip(headings, first, strict=True))
    assert (row["Description"], row["temperature (°C)"], row["coats"]) == ("Fired cool", "100.0", "1")
    figure = page.figure
    assert figure.text.split() == ["Pattern", "42", "A", "peak", "at", "2θ"]
    assert (figure.img["src"], figure.img["width"]) == (f"data:image/png;base64,{PNG}", "300")
    assert "DataSets: WP1.1a-XRD" in page.text
    assert not re.search("s3cret|api_key|WP2", str(page))


def test_it_runs_nothing_and_fetches_nothing(project, report):
    stored = (
        '<script>alert(1)</script><img src="https://example.invalid/a.png" alt="Remote" onerror="alert(1)">'
        '<a href="javascript:alert(1)">link</a><iframe src="https://example.invalid"></iframe>'
        '<p style="background: url(https://example.invalid/b); position: fixed; color: red">Red</p>'
        '<link rel="stylesheet" href="https://example.invalid/c"><style>body { display: none }</style></section>'
    )
    tier = project["WP1.1a"]
    tier.meta.update({"description": stored + " $\\text{<script>}$", stored: stored})
    svg = "<svg><script>alert(1)</script></svg>"
    bundles = [{"text/html": stored}, {"image/svg+xml": svg}, {"application/javascript": "alert(1)"}]
    tier.add_highlight(stored, [{"data": data} for data in (*bundles, {"image/png": '"><script>'})])
    page = report(tier)
    assert page.select("script, iframe, link, svg, body style, [onerror]") == []
    assert all(tag["src"].startswith("data:image/") for tag in page.select("[src]"))
    assert page.select("[href]") == []
    assert {tag["style"] for tag in page.select("[style]")} == {"color:red"}
    assert "[Image not included: Remote]" in page.text
    assert "shows only in the notebook" in page.text
    assert "default-src 'none'" in page.select_one("meta[http-equiv]")["content"]


def test_pictures_in_the_project_come_along(project, report, tmp_path):
    tier = project["WP1.1"]
    for file in (tier / "my film.png", tmp_path / "outside.png"):
        file.write_bytes(base64.b64decode(PNG))
    tier.description = "Film\n\n![In](WP1.1/my%20film.png) ![Out](../../../outside.png) ![Gone](gone.png)"
    page = report(tier)
    assert [(image["alt"], image["src"]) for image in page.select("img")] == [("In", f"data:image/png;base64,{PNG}")]
    assert page.text.count("Image not included") == 2


@pytest.mark.parametrize(
    ("source", "formulas", "text"),
    [
        ("$a_1 * b_2$ and *$c$*", ["inline", "inline"], "a1∗b2 and c"),
        ("TiO$_2$", ["inline"], "TiO2"),
        ("$$\nx\n$$", ["block"], "x"),
        ("\\begin{align*}a &= b \\\\ c &= d\\end{align*}", ["block"], "a=bc=d"),
        ("\\\\(x\\\\) and \\\\[y\\\\]", ["inline", "block"], "x and y"),
        ("`$x$` costs \\$5, or $6 to $7", [], "$x$ costs $5, or $6 to $7"),
        ("```\n$x$\n```", [], "$x$"),
        ("$\\nosuch{<b>}$", [], "\\nosuch{<b>}"),
    ],
)
def test_maths(source, formulas, text):
    page = rendered(source)
    assert [formula.get("display", "inline") for formula in page.select("math")] == formulas
    assert page.text.strip() == text


def test_a_damaged_file_is_one_flagged_section(project, report):
    project["WP1.1b"].meta_file.write_text("{")
    project["WP1.1c"].highlights_file.write_text("")
    with pytest.warns(UserWarning, match="could not be read"):
        page = report(project.home)
    assert len(page.select(".fault")) == 2
    assert "Fired hot" in page.text
    assert str(project.project_folder) not in page.text


def test_cassinis_project(cassini_sample, report):
    from tierlab.loader import load_project

    page = report(load_project(cassini_sample("solar")).home)
    assert page.select("figure img")
    assert page.select("math")


@pytest.mark.parametrize(
    "formula",
    [
        "{" * 4000 + "x",
        "\\color{red}" * 401 + "x",
        "{%}\n" * 401 + "x" + "}" * 401,
        "\\def\\a{{\\a}}\\a",
        "\\newcommand{\\a}[1]{\\a{#1#1}}\\a x",
    ],
    ids=["braces", "commands", "comments", "macro", "doubling"],
)
def test_a_formula_that_could_overflow_the_stack_is_shown_as_typed(project, run_cli, tmp_path, formula):
    project["WP1.1a"].description = f"Fit\n\n${formula}$ and ${'x^{2}+' * 500}1$"
    assert run_cli("export", "WP1.1a", "--to", tmp_path / "out.html", cwd=project.project_folder).returncode == 0
    page = BeautifulSoup((tmp_path / "out.html").read_text("utf-8"), "html.parser")
    assert ([code.text for code in page.select("code")], len(page.select("math"))) == ([formula], 1)


def test_a_formulas_end_is_sought_only_nearby():
    page = rendered("\\begin{align}" * 2000 + "\\end{align} $x$")
    assert len(page.code.text) < 6000
    assert page.math.text == "x"


@pytest.mark.parametrize(
    "source",
    ["*a* " * 30_000, "<div>" * 300, f"[a]: https://example.invalid/{'x' * 5000}\n\n" + "[a] " * 1000],
    ids=["long", "deep", "repeated"],
)
def test_text_that_would_cost_too_much_to_format_is_kept_as_typed(source):
    assert rendered(source).pre.text == source


def test_long_tables_and_pasted_pictures_are_still_formatted():
    page = rendered(f"![](data:image/png;base64,{'A' * 200_000})\n\n<table>" + "<tr><td><b>1</b><br>" * 500)
    assert (len(page.select("img")), len(page.select("td"))) == (1, 500)


def test_pictures_past_the_reports_limit_are_left_out_with_a_warning(project, report, monkeypatch):
    monkeypatch.setattr(outputs, "MAX_IMAGES_SIZE", 2500)
    (project["WP1.1"] / "film.png").write_bytes(bytes(1000))
    project["WP1.1a"].description = "Film\n\n![](film.png)"
    project["WP1.1b"].description = "Film\n\n" + "![](film.png)" * 4
    with pytest.warns(UserWarning, match=r"Pictures of WP1\.1b were left out: 3"):
        assert len(report(project["WP1.1"]).select("img")) == 2
