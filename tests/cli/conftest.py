import pytest
from click.testing import CliRunner

from tierlab.cli import main


@pytest.fixture
def cli():
    """Runs `tierlab ...` in this process, checks its exit status, and gives what it printed."""

    def run(*arguments, status=0):
        result = CliRunner().invoke(main, list(map(str, arguments)), catch_exceptions=False)
        assert result.exit_code == status, result.output
        return result.output

    return run


@pytest.fixture
def contents():
    """Gives the user's files in a folder, by path."""

    def read(folder):
        paths = (path for path in folder.rglob("*") if not {".tierlab", "__pycache__"} & set(path.parts))
        return {path.relative_to(folder).as_posix(): path.read_bytes() for path in paths if path.is_file()}

    return read
