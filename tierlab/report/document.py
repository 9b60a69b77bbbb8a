"""Gathering what a report shows, and filling in its template."""

from dataclasses import dataclass, field
from datetime import date, datetime
from importlib import resources
from typing import Any

from jinja2 import Environment, StrictUndefined
from markupsafe import Markup

from tierlab.editing import highlights
from tierlab.errors import DamagedFileError, LimitError
from tierlab.meta.schema import CORE_KEYS
from tierlab.meta.typed import units
from tierlab.meta.typed.dates import in_words
from tierlab.report import markup, outputs
from tierlab.sheets.stored import as_cell
from tierlab.tree import NotebookLike, Stored, TierLike, has_notebook, inspection
from tierlab.tree.walk import walk

# A table with more fields than this is split, so that it fits the width of a printed page.
_COLUMNS_IN_A_TABLE = 6


@dataclass
class Section:
    anchor: str
    name: str
    level: str
    depth: int
    has_notebook: bool
    started: str = ""
    info: Markup = field(default_factory=Markup)
    description: Markup = field(default_factory=Markup)
    conclusion: Markup = field(default_factory=Markup)
    # By their label, which includes the unit.
    fields: dict[str, str] = field(default_factory=dict)
    highlights: dict[str, list[Markup]] = field(default_factory=dict)
    faults: list[str] = field(default_factory=list)
    children: list["Section"] = field(default_factory=list)
    # The labels of the declared fields, set or not, which give the order of a table's columns.
    declared: list[str] = field(default_factory=list)

    @property
    def is_shown(self) -> bool:
        """A mere folder, such as a data set, is only named under its parent."""
        return self.has_notebook or bool(self.children) or not self.depth

    @property
    def tables(self) -> list[list[str]]:
        """The children's fields, in groups of about equal size."""
        used = {label: None for child in self.children for label in child.fields}
        labels = list({label: None for label in self.children[0].declared if label in used} | used)
        count = -(-len(labels) // _COLUMNS_IN_A_TABLE) or 1
        size = -(-len(labels) // count)
        return [labels[index * size : (index + 1) * size] for index in range(count)]


def _as_text(value: Any) -> str:
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, list) and value and not any(isinstance(item, list | dict | None) for item in value):
        return ", ".join(map(_as_text, value))
    return as_cell(value)


def _fill(section: Section, tier: NotebookLike, pictures: outputs.Pictures) -> None:
    stored, find_image = Stored(tier), pictures.finder(tier.file.parent)
    left_out_before = pictures.left_out
    schema = stored.schema
    labels = {
        key: units.label(key, schema.units.get(key))
        for key in (*schema.declared, *stored.entries)
        if key not in schema.private and key not in CORE_KEYS
    }
    section.declared = [label for key, label in labels.items() if key in schema.declared]
    section.fields = {
        label: _as_text(value) for key, label in labels.items() if (value := stored.value(key)) is not None
    }
    description, conclusion, started = (as_cell(stored.value(key)) for key in CORE_KEYS)
    if description:
        section.info = markup.markdown(inspection.first_line(description), lambda _: None, is_inline=True)
        section.description = markup.markdown(description, find_image)
    if conclusion:
        section.conclusion = markup.markdown(conclusion, find_image)
    try:
        section.started = in_words(datetime.fromisoformat(started))
    except ValueError:
        section.started = started
    if stored.fault:
        section.faults.append(f"The fields of {tier.name} could not be read. {stored.fault}")
    try:
        found = highlights.read(tier)
    except (DamagedFileError, LimitError, OSError) as error:
        reason = str(error).replace(str(tier.highlights_file), tier.highlights_file.name)
        section.faults.append(f"The highlights of {tier.name} could not be read. {reason}")
    else:
        section.highlights = {title: outputs.highlight(title, shown, find_image) for title, shown in found.items()}
    if left_out := pictures.left_out - left_out_before:
        section.faults.append(
            f"Pictures of {tier.name} were left out: {left_out}. A report holds {outputs.MAX_IMAGES_SIZE >> 20} MB of "
            "picture files. Use smaller ones, or save a report of each part."
        )


def render(top: TierLike) -> tuple[bytes, list[str]]:
    """The report, and what could not be read for it. The report says that too."""
    sections: dict[tuple[str, ...], Section] = {}
    pictures = outputs.Pictures(top.project.project_folder)
    for number, tier in enumerate(walk(top)):
        depth = len(tier.identifiers) - len(top.identifiers)
        section = sections[tier.identifiers] = Section(
            f"tier-{number}", tier.name, tier.pretty_type, depth, has_notebook(tier)
        )
        if has_notebook(tier):
            _fill(section, tier, pictures)
        if depth:
            sections[tier.identifiers[:-1]].children.append(section)
    own_files = resources.files(__package__)
    environment = Environment(autoescape=True, trim_blocks=True, lstrip_blocks=True, undefined=StrictUndefined)
    page = environment.from_string((own_files / "report.html.jinja").read_text("utf-8")).render(
        top=sections[top.identifiers],
        sections=[section for section in sections.values() if section.is_shown],
        project=top.project.project_folder.name,
        today=in_words(date.today()),
        style=Markup((own_files / "report.css").read_text("utf-8")),
    )
    return page.encode("utf-8", "replace"), [fault for section in sections.values() for fault in section.faults]
