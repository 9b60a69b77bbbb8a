import os
import subprocess
import sys

import pytest

SHEET = "Label;made_on;lot;junk\na;03/04/2025;12;x\nd;05/04/2025;13;y\n"
OPTIONS = ["--into", "WP1.1", "--column", "Label=id", "--drop", "D", "--type", "lot=text"]


@pytest.fixture
def sheet(tmp_path):
    (tmp_path / "plan.csv").write_text(SHEET)
    return tmp_path / "plan.csv"


def test_import_undo_and_export(run_cli, project_folder, filled, fields, sheet):
    def run(*arguments):
        return run_cli(*arguments, cwd=project_folder / "WorkPackages")

    before = fields(filled)
    unsure = run("import", sheet, *OPTIONS)
    assert unsure.returncode == 1
    assert "Row 2, column B (made_on)" in unsure.stderr
    assert "--date-order dmy or --date-order mdy" in unsure.stderr
    dry = run("import", sheet, *OPTIONS, "--date-order", "dmy", "--dry-run").stdout
    assert "delimiter ';'" in dry
    assert 'create WP1.1d  made_on: "2025-04-05"; lot: "13"' in dry
    assert fields(filled) == before
    assert "Created 1, changed 1" in run("import", sheet, *OPTIONS, "--date-order", "dmy").stdout
    assert fields(filled)["d"] == {"made_on": "2025-04-05", "lot": "13"}
    assert run("export", "WP1.1", "--to", sheet).returncode == 0
    assert "WP1.1d" in sheet.read_text("utf-8")
    assert "Undid the import of plan.csv: 1 moved to the trash, and 1 changed back" in run("import", "--undo").stdout
    assert fields(filled) == before
    missing = run("export", "WP9", "--to", sheet)
    assert (missing.returncode, "WP9 does not exist" in missing.stderr) == (1, True)


@pytest.mark.skipif(os.name == "nt", reason="it needs a pseudo-terminal")
def test_on_a_terminal_it_asks(project_folder, filled, fields, sheet):
    ours, theirs = os.openpty()
    command = [sys.executable, "-m", "tierlab", "import", sheet, *OPTIONS]
    with subprocess.Popen(command, cwd=project_folder, stdin=theirs, stderr=theirs, stdout=subprocess.PIPE) as process:
        shown = b""
        while b"Which is meant" not in shown:
            shown += os.read(ours, 4096)
        os.write(ours, b"2\n")
        assert b"Created 1" in process.communicate()[0]
    os.close(ours)
    os.close(theirs)
    assert b"2. 4 March 2025" in shown
    assert fields(filled)["a"]["made_on"] == "2025-03-04"
