"""What is wrong inside a tier's own files, and inside templates."""

import os
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path
from typing import Any

from tierlab.admin.finding import Finding, note
from tierlab.core import NotebookTierBase, Project, TierABC
from tierlab.editing import highlights
from tierlab.errors import DamagedFileError, LimitError
from tierlab.storage import files, jsonfile
from tierlab.tree import envlines, inspection, own_paths


def check_tier(tier: TierABC) -> Iterator[Finding]:
    remake = f"The page of {tier.name} offers to make it."
    if "folder" in own_paths(tier) and not os.path.lexists(tier.folder):
        yield note(tier.folder, f"The folder is missing, as an empty one is after git. {remake}")
    if not isinstance(tier, NotebookTierBase) or not (tier.identifiers or tier.exists()):
        return
    for fault in inspection.Stored(tier).faults:
        remedy = "" if fault.key is None else f" Mend it {'on the page of ' + tier.name if fault.key else 'in Python'}."
        yield Finding(fault.file, f"{fault.key}: " * bool(fault.key) + fault.message + remedy, _at(fault.line))
    yield from _reading(tier.highlights_file, lambda: highlights.read(tier))
    if not tier.file.exists():
        yield Finding(tier.file, f"The notebook is missing. Put it back from a backup if you can. {remake}")
        return
    code: list[str] = []
    yield from _reading(tier.file, lambda: code.extend(_code_in(tier.file)))
    bound = envlines.names_in("\n".join(code))
    if bound and tier.name not in bound:
        remedy = f"If it is a copy, change that line to project.env({tier.name!r})."
        yield note(tier.file, f"It binds another tier, which then gets its fields and highlights. {remedy}")


def check_names(tiers: Sequence[TierABC]) -> Iterator[Finding]:
    """Where the user's code makes the names, two tiers can have one."""
    first: dict[str, TierABC] = {}
    for tier in tiers:
        if (other := first.setdefault(tier.name, tier)) is not tier and other.parent is not None:
            cause = f"{tier.name} is also the name of a tier in {other.parent.name}, so no notebook can bind either."
            yield Finding(own_paths(tier).get("meta", tier.folder), f"{cause} Rename one of them in the sidebar.")


def check_templates(project: Project) -> Iterator[Finding]:
    levels = [level for level in project.hierarchy if issubclass(level, NotebookTierBase)]
    for file in sorted({project.template_folder / one for level in levels for one in level.get_templates(project)}):
        if file.suffix == ".ipynb":
            yield from _reading(file, lambda: _code_in(file))  # noqa: B023 - it is called at once.


def _at(line: int | None) -> str:
    return f", line {line}" if line else ""


def _code_in(file: Path) -> list[str]:
    cells: Any = jsonfile.parse(files.read_bytes(file) or b"", file)[1].get("cells")
    try:
        return ["".join(cell.get("source", "")) for cell in cells if cell.get("cell_type") == "code"]
    except (TypeError, AttributeError):
        raise DamagedFileError(file, "it is not a notebook. Put back a copy from a backup.") from None


def _reading(file: Path, read: Callable[[], object]) -> Iterator[Finding]:
    try:
        read()
    except (DamagedFileError, LimitError, OSError) as error:
        # Jupyter reads a notebook whose outputs are nested too deeply for us.
        if not (isinstance(error, LimitError) and file.suffix == ".ipynb"):
            fault, remedy = inspection.fault_of(error, file), " Ask its owner for access." * isinstance(error, OSError)
            yield Finding(file, fault.message + remedy, _at(fault.line))
