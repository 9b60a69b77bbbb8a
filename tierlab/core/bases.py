"""The kinds of tier that a hierarchy is built from: the root, plain folders, and notebooks with fields."""

import sys
from collections.abc import Iterator
from pathlib import Path
from typing import Any, ClassVar, Self

from tierlab.core.gui import href_to
from tierlab.core.tier import TierABC, derived
from tierlab.core.tiermeta import MetaOfTier
from tierlab.meta.attr import MetaAttr, StartedAttr
from tierlab.meta.reads import LOOKED_FOR
from tierlab.storage import files, movelog
from tierlab.tree import ProjectLike, listing, presence, schema_of
from tierlab.tree.overrides import stock


class FolderTierBase(TierABC):
    """A tier that is only a folder."""

    def exists(self) -> bool:
        """Whether its folder is there."""
        folder = self.folder
        sys.audit(LOOKED_FOR, folder)
        return files.is_folder(folder)

    @classmethod
    def iter_siblings(cls, parent: Any) -> Iterator[Self]:
        """The tiers of this class whose folders are in that of `parent`, in natural order."""
        log = movelog.look(parent.project.extras, quick=True)
        ids = listing.child_ids(cls, parent, (name for name in files.list_folders(parent.folder) if name[0] != "."))
        return listing.children_with_ids(cls, parent, ids, log)


class HomeTierBase(FolderTierBase):
    """The root. Its name is its `pretty_type`, and its folder is named for its children."""


@stock("notebook")
class NotebookTierBase(TierABC):
    """A tier with a notebook, fields and highlights.

    `description` and `conclusion` are Markdown, and `started` is a time with a zone. All fields are in `meta`, and
    those that the class declares with `MetaAttr` are attributes too. Each change is saved at once.

    >>> sample = project["WP1.1a"]
    >>> sample.conclusion = "Too cold."
    >>> sample.meta["furnace"] = "Tube 2"
    >>> project["WP1.1a"].conclusion, project["WP1.1a"].meta["furnace"]
    ('Too cold.', 'Tube 2')
    """

    meta_folder_name: ClassVar[Any] = derived(lambda cls: f".{cls.short_type}s")
    default_template: ClassVar[Any] = derived(lambda cls: Path(cls.pretty_type, f"{cls.pretty_type}.tmplt.ipynb"))
    meta_model: ClassVar[Any] = derived(lambda cls: schema_of(cls).model)

    description: MetaAttr[str] = MetaAttr(str, str, cas_field="core")
    conclusion: MetaAttr[str] = MetaAttr(str, str, cas_field="core")
    started = StartedAttr()
    meta = MetaOfTier()

    _has_notebook = True

    @property
    def _parent_folder(self) -> Path:
        return self.parent.folder if self.identifiers else self.project.project_folder

    @property
    def file(self) -> Path:
        """The path of its notebook."""
        return files.joined(self._parent_folder, f"{self.name}.ipynb")

    @property
    def meta_file(self) -> Path:
        """The path of the JSON file that holds its fields."""
        return files.joined(self._parent_folder, self.meta_folder_name, f"{self.name}.json")

    @property
    def highlights_file(self) -> Path:
        """The path of the file that holds its highlights, if it has any."""
        return files.joined(self._parent_folder, self.meta_folder_name, f"{self.name}.hlts")

    @property
    def href(self) -> str:
        """A link to its notebook, from the working folder."""
        return href_to(self.file)

    def exists(self) -> bool:
        """Whether its meta file is there."""
        return files.is_file(self.meta_file)

    @classmethod
    def iter_siblings(cls, parent: Any) -> Iterator[Self]:
        """The tiers of this class that have a meta file under `parent`, in natural order."""
        log = movelog.look(parent.project.extras, quick=True)
        found = files.list_names(parent.folder / cls.meta_folder_name)
        ids = listing.child_ids(cls, parent, (name[:-5] for name in found if name.endswith(".json")))
        return listing.children_with_ids(cls, parent, ids, log)

    @classmethod
    def get_templates(cls, project: ProjectLike) -> list[Path]:
        """This class's templates in that project, as paths from `project.template_folder`."""
        from tierlab.editing import templates

        return templates.of_level(cls, project)

    def render_template(self, template_path: str | Path) -> str:
        """The text of the notebook that this template gives for this tier. Nothing is written.

        Raises `TemplateError` if the template is missing, is no notebook, or cannot be filled in.
        """
        from tierlab.editing import templates

        return templates.render(self, template_path)

    def get_highlights(self) -> dict[str, list[dict[str, Any]]]:
        """Each highlight's outputs, by title. Raises `DamagedFileError` if their file cannot be understood."""
        from tierlab.editing import highlights

        presence.require_not_gone(self)
        return highlights.read(self)

    def add_highlight(self, name: str, data: list[dict[str, Any]], overwrite: bool = True) -> None:
        """Store the outputs in `data`, each `{"data": <MIME bundle>, "metadata": {...}}`, under the title `name`.

        Raises `KeyError` if the title is taken and `overwrite` is false, and `ValueError` if these are no outputs.

        >>> sample = project["WP1.1a"]
        >>> sample.add_highlight("Fit", [{"data": {"text/plain": "R = 0.99"}}])
        >>> "Fit" in sample.get_highlights()
        True
        """
        from tierlab.editing import highlights

        highlights.add(self, name, data, overwrite)

    def remove_highlight(self, name: str) -> None:
        """Remove the highlight with this title. It stays in the history. Raises `KeyError` if there is none."""
        from tierlab.editing import highlights

        highlights.remove(self, name)
