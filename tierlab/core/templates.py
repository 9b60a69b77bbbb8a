"""New notebooks from templates. The notebook is parsed first, so no value can break its JSON."""

from functools import lru_cache
from keyword import iskeyword
from pathlib import Path, PureWindowsPath
from typing import Any

from tierlab.core.bases import NotebookTierBase
from tierlab.core.gui import HEADER_MIME
from tierlab.errors import DamagedFileError, TemplateError
from tierlab.storage import files, jsonfile

_FIRST_CELL = """from cas_project import project

{{ tier.short_type }} = project.env('{{ tier.name }}')
{{ tier.short_type }}.gui.header()"""


def dumps(notebook: dict[str, Any]) -> str:
    """Laid out as Jupyter saves it."""
    return jsonfile.dumps(notebook, indent=1) + "\n"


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


def _read(tier: NotebookTierBase, template: str | Path) -> tuple[Path, bytes]:
    folder = tier.project.template_folder
    path = Path(template)
    if path.is_relative_to(folder):
        path = path.relative_to(folder)
    as_windows = PureWindowsPath(path)
    if as_windows.anchor or ".." in as_windows.parts or "\0" in str(path):
        raise TemplateError(
            f"The template {str(template)!r} is outside {folder}. Put it there, and give its path from there."
        )
    file = folder / path
    data = files.read_bytes(file) if file.is_file() else None
    if data is None and path != Path(tier.default_template):
        choices = ", ".join(choice.as_posix() for choice in tier.get_templates(tier.project)) or "none"
        raise TemplateError(f"There is no template {path.as_posix()!r} in {folder}. For this level it has: {choices}.")
    return file, built_in(tier.short_type).encode() if data is None else data


@lru_cache(maxsize=16)
def _parsed(file: Path, data: bytes) -> dict[str, Any]:
    try:
        notebook = jsonfile.parse(data, file)[1]
    except DamagedFileError as error:
        raise TemplateError(f"A template must be a notebook that Jupyter opens. {error}") from None
    cells = notebook.get("cells")
    if not isinstance(cells, list) or not all(isinstance(cell, dict) for cell in cells):
        raise TemplateError(f"The template {file} has no cells. Save a notebook from JupyterLab in its place.")
    return notebook


def render(tier: NotebookTierBase, template: str | Path) -> str:
    from tierlab.core.expressions import fill

    file, data = _read(tier, template)
    notebook = _parsed(file, data)
    variables = {"tier": tier, tier.short_type: tier}
    place = "its metadata"

    def fill_all(value: Any) -> Any:
        if isinstance(value, dict):
            return {key: fill_all(item) for key, item in value.items()}
        if isinstance(value, list):
            return [fill_all(item) for item in value]
        return fill(value, variables, is_python=False) if isinstance(value, str) else value

    try:
        result = fill_all(notebook | {"cells": []})
        for number, cell in enumerate(notebook["cells"], 1):
            place = f"cell {number}"
            source = fill("".join(cell.get("source", "")), variables, is_python=cell.get("cell_type") == "code")
            result["cells"].append(fill_all(cell | {"source": None}) | {"source": source.splitlines(True)})
    except Exception as error:  # An expression can call any of the user's code.
        raise TemplateError(f"{file}, {place}: {error}. Mend the template, or choose another.") from error
    return dumps(result)
