import pytest


def test_a_pipe_gets_the_text_whatever_letters_it_has(project, run_cli):
    project["WP1.1a"].description = "α-Fe₂O₃ at 5 °C"
    assert run_cli("find", "Fe", cwd=project.project_folder).stdout == "WP1.1a  α-Fe₂O₃ at 5 °C\n"
    assert "'α'" in run_cli("export", "α", "--to", "out.csv", cwd=project.project_folder).stderr


@pytest.mark.parametrize("encoding", ["cp1252", "cp1252:surrogateescape"])
def test_what_a_chosen_encoding_lacks_is_printed_as_an_escape(project, run_cli, monkeypatch, encoding):
    project["WP1.1a"].description = "Δn"
    monkeypatch.setenv("PYTHONIOENCODING", encoding)
    assert run_cli("find", "Δn", cwd=project.project_folder).stdout == "WP1.1a  \\u0394n\n"


def test_find_takes_a_negative_number_but_no_misspelt_option(project, cli, monkeypatch):
    project["WP1.1a"].meta["bias"] = -2
    monkeypatch.chdir(project.project_folder)
    assert cli("find", "--names", "bias", "<", "-1") == "WP1.1a\n"
    assert "--json" in cli("find", "--jsn", "bias", status=2)


def test_a_terminals_codes_are_printed_as_text(project, cli, monkeypatch, tmp_path):
    project["WP1.1a"].description = "Odd \x1b]0;title\x07 \x9b2J"
    monkeypatch.chdir(project.project_folder)
    assert cli("find", "Odd") == "WP1.1a  Odd \\x1b]0;title\\x07 \\x9b2J\n"
    (tmp_path / "plan.csv").write_text("id,lot\x1b]0;title\na,1\n")
    assert "lot\\x1b]0;title" in cli("import", tmp_path / "plan.csv", "--into", "WP1.1", "--dry-run")
    (tmp_path / "cas_project.py").write_text("raise ValueError('Odd \\x1b[2J')")
    monkeypatch.chdir(tmp_path)
    assert "Odd \\x1b[2J" in cli("find", "Odd", status=1)
