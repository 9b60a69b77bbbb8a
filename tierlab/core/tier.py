"""`TierABC`: what every tier has, whatever files it keeps."""

import importlib
import os
import sys
import warnings
from abc import ABCMeta, abstractmethod
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import IO, TYPE_CHECKING, Any, ClassVar, Generic, Self, TypeVar

from tierlab.core import names
from tierlab.core.gui import DefaultGui, TierGuiProtocol
from tierlab.errors import InvalidNameError
from tierlab.meta.attr import MetaAttr
from tierlab.storage import files, moves

if TYPE_CHECKING:
    from tierlab.core.history import Change
    from tierlab.core.project import Project
    from tierlab.sheets import ImportResult, UndoResult

T = TypeVar("T")


class derived(Generic[T]):
    """A class attribute's default, worked out at each use, so that it follows later changes to the class."""

    def __init__(self, compute: Callable[[Any], T]) -> None:
        self._compute = compute

    def __get__(self, instance: object, owner: type) -> T:
        return self._compute(owner)


class _TierType(ABCMeta):
    """Notices fields that are added to a class, or taken from it, after it was defined."""

    def __setattr__(cls, name: str, value: Any) -> None:
        if isinstance(value, MetaAttr):
            value.__set_name__(cls, name)
        MetaAttr.revision += 1
        super().__setattr__(name, value)

    def __delattr__(cls, name: str) -> None:
        MetaAttr.revision += 1
        super().__delattr__(name)


class TierABC(metaclass=_TierType):
    """One place in the project's tree. Get one with `project[name]` or `parent[id]`; it need not exist yet."""

    pretty_type: ClassVar[str]
    short_type: ClassVar[Any] = derived(lambda cls: names.without_vowels(cls.pretty_type))
    name_part_template: ClassVar[Any] = derived(lambda cls: cls.pretty_type + "{}")
    id_regex: ClassVar[str] = r"(\d+)"
    name_part_regex: ClassVar[Any] = derived(lambda cls: names.part_regex(cls.name_part_template, cls.id_regex))
    gui_cls: ClassVar[Callable[[Any], TierGuiProtocol]] = DefaultGui

    _parent: "TierABC | None" = None
    _gui: tuple[object, Any] | None = None
    _made_name: str
    _named_at = -1

    def __init__(self, *identifiers: str, project: "Project") -> None:
        self._identifiers = identifiers
        self._project = project
        # If the name is later given to another tier, this tells that this object does not mean it.
        self._made_at = moves.now(project.extras)
        if project._usage:
            project._usage.made(self)

    @property
    def project(self) -> "Project":
        return self._project

    @property
    def identifiers(self) -> tuple[str, ...]:
        return self._identifiers

    @property
    def id(self) -> str:
        """The last identifier. The root's is empty."""
        return self._identifiers[-1] if self._identifiers else ""

    @property
    def name(self) -> str:
        if self._named_at != MetaAttr.revision:  # Any change to a tier class raises that.
            pairs = zip(self._project.hierarchy[1:], self._identifiers, strict=False)
            self._made_name = "".join(level.name_part_template.format(one) for level, one in pairs) or self.pretty_type
            self._named_at = MetaAttr.revision
        return self._made_name

    @property
    def parent_cls(self) -> "type[TierABC] | None":
        return self._project.hierarchy[len(self._identifiers) - 1] if self._identifiers else None

    @property
    def child_cls(self) -> "type[TierABC] | None":
        hierarchy, depth = self._project.hierarchy, len(self._identifiers)
        return hierarchy[depth + 1] if depth + 1 < len(hierarchy) else None

    @property
    def parent(self) -> Any:
        """The tier above, or None for the root."""
        if self._parent is None and (parent_cls := self.parent_cls):
            self._parent = parent_cls(*self._identifiers[:-1], project=self._project)
            self._parent._made_at = self._made_at
        return self._parent

    @property
    def folder(self) -> Path:
        if self._identifiers:
            return files.joined(self.parent.folder, self.name)
        child_cls = self.child_cls
        return files.joined(self._project.project_folder, f"{child_cls.pretty_type}s" if child_cls else self.name)

    @property
    def href(self) -> str:
        """A link to the tier from the working folder."""
        return self._href_to(self.folder)

    @property
    def gui(self) -> Any:
        gui_cls = type(self).gui_cls
        if self._gui is None or self._gui[0] is not gui_cls:
            self._gui = gui_cls, gui_cls(self)
        return self._gui[1]

    @gui.setter
    def gui(self, gui: Any) -> None:
        self._gui = type(self).gui_cls, gui

    @abstractmethod
    def exists(self) -> bool: ...

    @classmethod
    @abstractmethod
    def iter_siblings(cls, parent: Any) -> Iterator[Self]:
        """The tiers of this class that exist under the parent."""

    def setup_files(self, template: str | Path | None = None, meta: dict[str, Any] | None = None) -> None:
        """Create the tier: all of it or, if anything is refused, none of it."""
        from tierlab.core import create

        create.create_with_values(self, template, meta or {})

    def remove_files(self) -> None:
        """Put just the notebook and the meta in the trash. Folders are never touched."""
        from tierlab.core import trash

        trash.trash_own_files(self)

    def trash(self) -> None:
        """Put the tier and all that is under it in the trash. `project.restore(name)` brings it back."""
        from tierlab.core import trash

        trash.trash([self])

    def move(self, new_name: str) -> Self:
        """Rename the tier, or move it to another parent, with all that is under it. Gives the new tier."""
        from tierlab.core import move

        return move.move(self, new_name)

    def history(self) -> "list[Change]":
        """Each change of a field or a highlight, newest first."""
        from tierlab.core import history

        return list(history.changes(self))

    def find(self, query: str) -> Any:
        """The descendants that match a query: a sequence of tiers, with `to_dataframe()`."""
        return importlib.import_module("tierlab.search.find").find(self, query)

    def import_sheet(
        self,
        file: "str | os.PathLike[str] | IO[str] | IO[bytes]",
        *,
        dry_run: bool = False,
        progress: Callable[[str, int, int], None] | None = None,
        **options: Any,
    ) -> "ImportResult":
        """Create and change children from the rows of a CSV, TSV or xlsx file: all of them, or none.

        How it is written is guessed. The `options` overrule that: `sheet`, `encoding`, `delimiter`, `header_row`,
        `decimal`, `date_order`, `columns`, `types`, `skip_rows`, `mended` and `template`.
        """
        importing = importlib.import_module("tierlab.sheets.importing")
        return importing.import_sheet(self, file, dry_run, progress, **options)  # type: ignore[no-any-return]

    def undo_import(self) -> "UndoResult":
        """Take back the latest import into this tier. What has been changed since is kept."""
        return importlib.import_module("tierlab.sheets.undo").undo(self._project, into=self)  # type: ignore[no-any-return]

    def export(self, file: str | os.PathLike[str]) -> None:
        """Write the children as a sheet (`.csv`, `.tsv`, `.xlsx`), or the whole branch as an `.html` report."""
        for fault in importlib.import_module("tierlab.export").export(self, file):
            warnings.warn(fault, stacklevel=2)

    def next_id(self) -> str:
        """An identifier for a new child, which follows the highest that any child has or had."""
        from tierlab.core import create

        return next(create.free_ids(self))

    def get_child(self, id: str) -> Any:
        if self.child_cls is None:
            raise InvalidNameError(f"{self.name} is a {self.pretty_type}, the last level, and has no children.")
        self._require_not_replaced()
        return self._project.get_tier((*self._identifiers, id))

    def open_folder(self) -> None:
        """Show the folder in the file manager of the machine that runs this code."""
        if sys.platform == "win32":
            os.startfile(self.folder)
        else:
            import subprocess

            subprocess.Popen(["open" if sys.platform == "darwin" else "xdg-open", self.folder])

    def __getitem__(self, id: str) -> Any:
        return self.get_child(id)

    def __iter__(self) -> Iterator[Any]:
        child_cls = self.child_cls
        if child_cls:
            self._require_not_replaced()
        return iter(child_cls.iter_siblings(self)) if child_cls else iter(())

    def __truediv__(self, other: str | os.PathLike[str]) -> Path:
        path, usage = self.folder / other, self._project._usage
        return usage.named(path) if usage else path

    def __eq__(self, other: object) -> bool:
        return isinstance(other, TierABC) and (self._identifiers, self._project) == (other._identifiers, other._project)

    def __hash__(self) -> int:
        return hash((self._project, self._identifiers))

    def __reduce__(self) -> tuple[Any, ...]:
        return _tier_of, (self._project, self._identifiers, self._made_at)

    def __repr__(self) -> str:
        return f'<{type(self).__name__} "{self.name}">'

    def _repr_html_(self) -> str:
        import html

        return f'<a href="{html.escape(self.href)}">{html.escape(self.name)}</a>'

    def _require_not_replaced(self) -> None:
        from tierlab.core import tiermeta

        tiermeta.require_not_replaced(self)

    @staticmethod
    def _href_to(path: Path) -> str:
        from urllib.parse import quote

        try:
            return quote(Path(os.path.relpath(path)).as_posix())
        except ValueError:  # On another Windows drive.
            return path.as_uri()


def _tier_of(project: "Project", identifiers: tuple[str, ...], made_at: int) -> TierABC:
    tier: TierABC = project.get_tier(identifiers)
    tier._made_at = made_at
    return tier
