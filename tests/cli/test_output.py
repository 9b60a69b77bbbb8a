from click.testing import CliRunner

from tierlab.cli import main


def test_what_the_code_page_lacks_is_printed_as_an_escape(project, monkeypatch):
    project["WP1.1a"].description = "Δn at 5 °C"
    monkeypatch.chdir(project.project_folder)
    result = CliRunner(charset="cp1252").invoke(main, ["find", "Δn"], catch_exceptions=False)
    assert result.output == "WP1.1a  \\u0394n at 5 °C\n"


def test_find_takes_a_negative_number_but_no_misspelt_option(project, cli, monkeypatch):
    project["WP1.1a"].meta["bias"] = -2
    monkeypatch.chdir(project.project_folder)
    assert cli("find", "--names", "bias", "<", "-1") == "WP1.1a\n"
    assert "--json" in cli("find", "--jsn", "bias", status=2)
