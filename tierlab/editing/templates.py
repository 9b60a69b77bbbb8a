"""New notebooks from templates. The notebook is parsed first, so no value can break its JSON."""

import os
import re
from functools import lru_cache
from keyword import iskeyword
from pathlib import Path, PureWindowsPath
from typing import Any, NamedTuple

from tierlab.errors import DamagedFileError, TemplateError
from tierlab.storage import files, jsonfile
from tierlab.tree import Level, NotebookLike, ProjectLike
from tierlab.tree.notebooks import HEADER_MIME, dumps

_FIRST_CELL = """from cas_project import project

{{ tier.short_type }} = project.env('{{ tier.name }}')
{{ tier.short_type }}.gui.header()"""


@lru_cache(maxsize=16)
def built_in(short_type: str) -> str:
    """The default template. Its header is saved as an output, so that it shows before anything is run."""
    is_variable = short_type.isidentifier() and not iskeyword(short_type)  # A Tray's is `try`.
    first_cell = _FIRST_CELL if is_variable else _FIRST_CELL.replace("{{ tier.short_type }}", "tier")
    header = {
        "data": {HEADER_MIME: {}, "text/plain": ["{{ tier.name }}"]},
        "metadata": {},
        "output_type": "display_data",
    }
    blank: dict[str, Any] = {
        "cell_type": "code",
        "execution_count": None,
        "id": "",
        "metadata": {},
        "outputs": [],
        "source": [],
    }
    cells = [
        blank | {"id": "header", "outputs": [header], "source": first_cell.splitlines(True)},
        blank | {"id": "work"},
    ]
    kernel = {"display_name": "Python 3", "language": "python", "name": "python3"}
    return dumps({"cells": cells, "metadata": {"kernelspec": kernel}, "nbformat": 4, "nbformat_minor": 5})


def write_defaults(project: ProjectLike) -> None:
    """Each level's default template, unless it is there."""
    for level in project.hierarchy:
        if level._has_notebook and not files.info_of(file := project.template_folder / level.default_template):
            files.make_folder(file.parent)
            files.write_atomic(file, built_in(level.short_type).encode())


def of_level(level: Level, project: ProjectLike) -> list[Path]:
    folder = project.template_folder / level.pretty_type
    found = (name for name in files.list_names(folder) if name[0] != "." and (folder / name).is_file())
    return [Path(level.pretty_type, name) for name in sorted(found, key=str.casefold)]


def choices(level: Any, project: ProjectLike) -> list[str]:
    """What a dialog offers, with the default first."""
    paths = (level.default_template, *level.get_templates(project)) if level._has_notebook else ()
    return list(dict.fromkeys(str(path).replace("\\", "/") for path in paths))


@lru_cache(maxsize=16)
def _inside(folder: Path, template: str | Path) -> Path:
    path = Path(template)
    if path.is_relative_to(folder):
        path = path.relative_to(folder)
    as_windows = PureWindowsPath(path)
    if as_windows.anchor or ".." in as_windows.parts or "\0" in str(path):
        raise TemplateError(
            f"The template {str(template)!r} is outside {folder}. Put it there, and give its path from there."
        )
    return path


def _read(tier: NotebookLike, template: str | Path) -> tuple[Path, bytes]:
    folder = tier.project.template_folder
    path = _inside(folder, template)
    file = files.joined(folder, str(path))
    data = files.read_bytes(file) if files.is_file(file) else None
    if data is None and path != Path(tier.default_template):
        found = ", ".join(choice.as_posix() for choice in tier.get_templates(tier.project)) or "none"
        raise TemplateError(f"There is no template {path.as_posix()!r} in {folder}. For this level it has: {found}.")
    return file, built_in(tier.short_type).encode() if data is None else data


def _parsed(file: Path, data: bytes) -> dict[str, Any]:
    try:
        notebook = jsonfile.parse(data, file)[1]
    except DamagedFileError as error:
        raise TemplateError(f"A template must be a notebook that Jupyter opens. {error}") from None
    cells = notebook.get("cells")
    if not isinstance(cells, list) or not all(isinstance(cell, dict) for cell in cells):
        raise TemplateError(f"The template {file} has no cells. Save a notebook from JupyterLab in its place.")
    return notebook


class _Gap(NamedTuple):
    """A string of the template that each tier fills in."""

    place: str
    # A cell's source is text or a list of lines.
    content: Any
    cell_type: str | None = None

    def filled(self, variables: dict[str, Any]) -> str:
        from tierlab.editing.expressions import fill

        text = fill("".join(self.content), variables, is_python=self.cell_type == "code")
        if self.cell_type is None:
            return jsonfile.dumps(text)
        lines = ",".join(f"\n    {jsonfile.dumps(line)}" for line in text.splitlines(True))
        return f"[{lines}\n   ]" if lines else "[]"


@lru_cache(maxsize=16)
def _laid_out(file: Path, data: bytes) -> list[str | _Gap]:
    """The notebook's text, with gaps. Laying JSON out is slow, so an import does it once and not for each row."""
    mark, gaps = os.urandom(16).hex(), []

    def gap(found: _Gap) -> str:
        gaps.append(found)
        return f"{mark}{len(gaps) - 1}"

    def with_gaps(value: Any, place: str) -> Any:
        if isinstance(value, dict):
            return {key: with_gaps(item, place) for key, item in value.items()}
        if isinstance(value, list):
            return [with_gaps(item, place) for item in value]
        return gap(_Gap(place, value)) if isinstance(value, str) and "{" in value else value

    notebook = _parsed(file, data)
    outline = with_gaps(notebook | {"cells": []}, "its metadata")
    for number, cell in enumerate(notebook["cells"], 1):
        source = _Gap(f"cell {number}", cell.get("source", ""), str(cell.get("cell_type")))
        outline["cells"].append(with_gaps(cell | {"source": None}, source.place) | {"source": gap(source)})
    pieces = re.split(rf'"{mark}(\d+)"', dumps(outline))
    return [gaps[int(piece)] if index % 2 else piece for index, piece in enumerate(pieces)]


def render(tier: NotebookLike, template: str | Path) -> str:
    file, data = _read(tier, template)
    variables, text = {"tier": tier, tier.short_type: tier}, []
    for piece in _laid_out(file, data):
        if isinstance(piece, _Gap):
            try:
                text.append(piece.filled(variables))
            except Exception as error:  # An expression can call any of the user's code.
                raise TemplateError(f"{file}, {piece.place}: {error}. Mend the template, or choose another.") from error
        else:
            text.append(piece)
    return "".join(text)
