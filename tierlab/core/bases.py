"""The kinds of tier that a hierarchy is built from: the root, plain folders, and notebooks with fields."""

import sys
from collections.abc import Iterator
from pathlib import Path
from typing import TYPE_CHECKING, Any, ClassVar, Self

from tierlab.core import listing
from tierlab.core.tier import TierABC, derived
from tierlab.core.tiermeta import TierMeta, schema_of
from tierlab.meta.attr import MetaAttr, StartedAttr
from tierlab.meta.meta import Meta
from tierlab.meta.reads import LOOKED_FOR
from tierlab.storage import files

if TYPE_CHECKING:
    from tierlab.core.project import Project


class FolderTierBase(TierABC):
    """A tier that is only a folder."""

    def exists(self) -> bool:
        folder = self.folder
        sys.audit(LOOKED_FOR, folder)
        return folder.is_dir()

    @classmethod
    def iter_siblings(cls, parent: Any) -> Iterator[Self]:
        ids = listing.child_ids(cls, parent, (name for name in files.list_folders(parent.folder) if name[0] != "."))
        return listing.children_with_ids(cls, parent, ids)


class HomeTierBase(FolderTierBase):
    """The root. Its name is its `pretty_type`, and its folder is named for its children."""


class NotebookTierBase(TierABC):
    """A tier with a notebook, fields and highlights."""

    meta_folder_name: ClassVar[Any] = derived(lambda cls: f".{cls.short_type}s")
    default_template: ClassVar[Any] = derived(lambda cls: Path(cls.pretty_type, f"{cls.pretty_type}.tmplt.ipynb"))
    meta_model: ClassVar[Any] = derived(lambda cls: schema_of(cls).model)

    description: MetaAttr[str] = MetaAttr(str, str, cas_field="core")
    conclusion: MetaAttr[str] = MetaAttr(str, str, cas_field="core")
    started = StartedAttr()

    _meta: Meta | None = None

    @property
    def _parent_folder(self) -> Path:
        return self.parent.folder if self.identifiers else self.project.project_folder

    @property
    def file(self) -> Path:
        return files.joined(self._parent_folder, f"{self.name}.ipynb")

    @property
    def meta_file(self) -> Path:
        return files.joined(self._parent_folder, self.meta_folder_name, f"{self.name}.json")

    @property
    def highlights_file(self) -> Path:
        return files.joined(self._parent_folder, self.meta_folder_name, f"{self.name}.hlts")

    @property
    def meta(self) -> Meta:
        if self._meta is None:
            self._meta = TierMeta(self)
        return self._meta

    @property
    def href(self) -> str:
        return self._href_to(self.file)

    def exists(self) -> bool:
        return self.meta_file.is_file()

    @classmethod
    def iter_siblings(cls, parent: Any) -> Iterator[Self]:
        found = files.list_names(parent.folder / cls.meta_folder_name)
        ids = listing.child_ids(cls, parent, (name[:-5] for name in found if name.endswith(".json")))
        return listing.children_with_ids(cls, parent, ids)

    @classmethod
    def get_templates(cls, project: "Project") -> list[Path]:
        """This class's templates, relative to `project.template_folder`."""
        folder = project.template_folder / cls.pretty_type
        found = (name for name in files.list_names(folder) if name[0] != "." and (folder / name).is_file())
        return [Path(cls.pretty_type, name) for name in sorted(found, key=str.casefold)]

    def render_template(self, template_path: str | Path) -> str:
        """The text of the notebook that this template gives for this tier."""
        from tierlab.core import templates

        return templates.render(self, template_path)

    def get_highlights(self) -> dict[str, list[dict[str, Any]]]:
        """Each highlight's outputs, by title."""
        from tierlab.core import highlights

        return highlights.read(self)

    def add_highlight(self, name: str, data: list[dict[str, Any]], overwrite: bool = True) -> None:
        """Store outputs, each `{"data": <MIME bundle>, "metadata": {...}}`, under a title."""
        from tierlab.core import highlights

        highlights.add(self, name, data, overwrite)

    def remove_highlight(self, name: str) -> None:
        from tierlab.core import highlights

        highlights.remove(self, name)
