import io
import json

import openpyxl
import pytest


@pytest.fixture
def empty(project):
    """An experiment with no samples."""
    return project["WP1.2"]


@pytest.fixture
def filled(project):
    """An experiment with the samples a, b and c."""
    return project["WP1.1"]


@pytest.fixture
def fields():
    """The stored fields of each child, by id, read without tierlab."""

    def read(parent):
        found = {child.id: json.loads(child.meta_file.read_bytes()) for child in parent}
        return {one: {key: value for key, value in meta.items() if key != "started"} for one, meta in found.items()}

    return read


@pytest.fixture
def snapshot(project):
    """Every file of the project, but for the lock and what taking it sets up."""

    def take():
        root, kept_out = project.project_folder, {"lock", "format.json", ".gitignore", ".gitattributes"}
        paths = (path for path in root.rglob("*") if path.is_file() and path.name not in kept_out)
        return {path.relative_to(root): path.read_bytes() for path in paths}

    return take


@pytest.fixture
def xlsx():
    """A workbook of these rows. `adjust` is given the sheet before it is saved."""

    def make(rows, adjust=None):
        book, stream = openpyxl.Workbook(), io.BytesIO()
        for row in rows:
            book.active.append(row)
        if adjust:
            adjust(book.active)
        book.save(stream)
        return io.BytesIO(stream.getvalue())

    return make
