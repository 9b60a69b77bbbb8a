"""`TierABC`: what every tier has, whatever files it keeps."""

import os
import warnings
from abc import ABCMeta, abstractmethod
from collections.abc import Callable, Iterator
from datetime import datetime
from pathlib import Path
from typing import IO, TYPE_CHECKING, Any, ClassVar, Generic, Self, TypeVar

from tierlab.core import gui as guis
from tierlab.meta.attr import MetaAttr
from tierlab.storage import files, movelog
from tierlab.tree import NotebookLike, ProjectLike, names, presence, spelling, walk
from tierlab.tree.overrides import stock

if TYPE_CHECKING:
    from tierlab.core.history import Change
    from tierlab.search.results import Found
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


@stock("tier")
class TierABC(metaclass=_TierType):
    """One place in the project's tree. Get one with `project[name]` or `parent[id]`; it need not exist yet.

    Iterating over a tier gives its children in natural order, and `tier / "scan.csv"` is a path in its folder.
    Two objects are equal if they have the same project and identifiers. Once its tier has been moved or trashed, an
    object raises `TierNotFoundError`, which says where that went. It never comes to mean a later tier of its name.

    >>> [sample.id for sample in project["WP1.1"]]
    ['a', 'b', 'c', 'd', 'e', 'f']
    """

    pretty_type: ClassVar[str]
    short_type: ClassVar[Any] = derived(lambda cls: names.without_vowels(cls.pretty_type))
    name_part_template: ClassVar[Any] = derived(lambda cls: cls.pretty_type + "{}")
    id_regex: ClassVar[str] = r"(\d+)"
    name_part_regex: ClassVar[Any] = derived(lambda cls: names.part_regex(cls.name_part_template, cls.id_regex))
    gui_cls: ClassVar[Callable[[Any], guis.TierGuiProtocol]] = guis.DefaultGui

    _has_notebook: ClassVar[bool] = False
    _holds_data: ClassVar[bool] = False
    _parent: Any = None
    _gui: tuple[object, Any] | None = None
    _log: movelog.Log
    _made_name: str
    _named_at = -1

    def __init__(self, *identifiers: str, project: Any) -> None:
        self._identifiers = identifiers
        self._project: _ItsProject = project
        if "_log" not in self.__dict__:
            self._log = movelog.seen(project.extras)
        if project._usage:
            project._usage.made(self)

    @property
    def project(self) -> "_ItsProject":
        """The `Project` that the tier belongs to."""
        return self._project

    @property
    def identifiers(self) -> tuple[str, ...]:
        """Its identifier at each level below the root, such as `('1', '2', 'c')` for `WP1.2c`."""
        return self._identifiers

    @property
    def id(self) -> str:
        """The last identifier. The root's is empty."""
        return self._identifiers[-1] if self._identifiers else ""

    @property
    def name(self) -> str:
        """The whole name, such as `WP1.2c`. The root's is its `pretty_type`."""
        if self._named_at != MetaAttr.revision:  # Any change to a tier class raises that.
            self._made_name = names.joined(self._project.hierarchy[1:], self._identifiers) or self.pretty_type
            self._named_at = MetaAttr.revision
        return self._made_name

    @property
    def parent_cls(self) -> "type[TierABC] | None":
        """The class of the level above, or None for the root."""
        return self._project.hierarchy[len(self._identifiers) - 1] if self._identifiers else None

    @property
    def child_cls(self) -> "type[TierABC] | None":
        """The class of the level below, or None for the last level."""
        hierarchy, depth = self._project.hierarchy, len(self._identifiers)
        return hierarchy[depth + 1] if depth + 1 < len(hierarchy) else None

    @property
    def parent(self) -> "Tier":
        """The tier above. The root has none, and gives None."""
        if self._parent is None and (parent_cls := self.parent_cls):
            self._parent = presence.made(parent_cls, self._identifiers[:-1], self._project, self._log)
        return self._parent  # type: ignore[no-any-return]

    @property
    def folder(self) -> Path:
        """The folder for its children and its data."""
        if self._identifiers:
            return files.joined(self.parent.folder, self.name)
        child_cls = self.child_cls
        return files.joined(self._project.project_folder, f"{child_cls.pretty_type}s" if child_cls else self.name)

    @property
    def href(self) -> str:
        """A link to its folder, from the working folder."""
        return guis.href_to(self.folder)

    @property
    def gui(self) -> Any:
        """An object of its class's `gui_cls`, which as a rule has `header()` and `meta_editor(keys)`."""
        gui_cls = type(self).gui_cls
        if self._gui is None or self._gui[0] is not gui_cls:
            self._gui = gui_cls, gui_cls(self)
        return self._gui[1]

    @gui.setter
    def gui(self, gui: Any) -> None:
        self._gui = type(self).gui_cls, gui

    @abstractmethod
    def exists(self) -> bool:
        """Whether the tier has been created, and has not been moved or trashed since."""

    @classmethod
    @abstractmethod
    def iter_siblings(cls, parent: Any) -> Iterator[Self]:
        """The tiers of this class that exist under `parent`, in natural order."""

    def setup_files(self, template: str | Path | None = None, meta: dict[str, Any] | None = None) -> None:
        """Create the tier: all of it or, if anything is refused, none of it.

        `template` is a notebook in the project's `templates` folder, and `meta` holds its first fields.
        Raises `TierExistsError` if the name is taken, `InvalidNameError` if it is unfit for a file,
        `TierNotFoundError` if the parent does not exist, and `MetaValidationError` if a value is refused.

        >>> sample = project["WP1.1g"]
        >>> sample.setup_files(meta={"temperature": 450})
        >>> sample.exists(), sample.temperature
        (True, 450.0)
        """
        from tierlab.editing import changes

        changes.create_bare(self, template, meta or {})

    def remove_files(self) -> None:
        """Put just the notebook and the meta in the trash, if they are there. Folders are never touched."""
        from tierlab.editing import trash

        trash.trash_own_files(self)

    def trash(self) -> None:
        """Put the tier and all that is under it in the trash. Raises `TierNotFoundError` if it is not there.

        >>> project["WP1.1a"].trash()
        >>> project.restore("WP1.1a").exists()
        True
        """
        from tierlab.editing import trash

        trash.trash_and_warn(self)

    def move(self, new_name: str) -> Self:
        """Rename the tier, or move it to another parent, with all that is under it. Gives the tier of `new_name`.

        Raises `TierExistsError` if that name is taken, `InvalidNameError` if it is no name of this level, and
        `TierNotFoundError` if the tier or the new parent is not there. It logs a warning that lists the notebooks
        which mention an old name, and the files that have one in their own names.

        >>> project["WP1.1a"].move("WP1.2z").name
        'WP1.2z'
        """
        from tierlab.editing import move

        return move.move(self, new_name)

    def history(self) -> "list[Change]":
        """Each change of a field or a highlight, newest first. Raises `TierNotFoundError` if the tier is not there.

        >>> sample = project["WP1.1a"]
        >>> sample.meta["mass"] = 2.5
        >>> change = sample.history()[0]
        >>> change.key, change.old, change.new
        ('mass', None, 2.5)
        >>> change.revert()
        """
        from tierlab.core import history

        return list(history.changes(self))

    def find(self, query: str) -> "Found[Tier]":
        """The descendants that match a query, as a sequence that has `to_dataframe()`.

        Raises `QueryError`, which points at the place, if the query cannot be understood.
        """
        from tierlab.search import find

        return find.find(self, query)

    def import_sheet(
        self,
        file: "str | os.PathLike[str] | IO[str] | IO[bytes]",
        *,
        dry_run: bool = False,
        progress: Callable[[str, int, int], None] | None = None,
        **options: Any,
    ) -> "ImportResult":
        """Create and change children from the rows of a CSV, TSV or xlsx file: all of them, or none.

        Gives the names that were `created`, `changed` and `unchanged`. With `dry_run` nothing is written, and
        `progress` is called with the stage, how much of it is done, and its total. How the sheet is written is
        guessed, and the `options` overrule that: `sheet`, `encoding`, `delimiter`, `header_row`, `decimal`,
        `date_order`, `columns`, `types`, `skip_rows`, `mended` and `template`.
        Raises `tierlab.sheets.SheetError`, which lists every bad cell, or `LimitError` for too large a sheet.

        >>> import io
        >>> result = project["WP1.1"].import_sheet(io.StringIO("id,mass\\na,12.5\\nx,11"))
        >>> result.created, result.changed
        (['WP1.1x'], ['WP1.1a'])
        """
        from tierlab.sheets import importing

        return importing.import_sheet(self, file, dry_run, progress, **options)

    def undo_import(self) -> "UndoResult":
        """Take back the latest import into this tier, and give what was `trashed`, `restored` and `kept`.

        What has been changed since is kept. Raises `TierlabError` if there is no import to undo.
        """
        from tierlab.sheets import undo

        return undo.undo(self._project, into=self)

    def export(self, file: str | os.PathLike[str]) -> None:
        """Write the children as a sheet (`.csv`, `.tsv`, `.xlsx`), or the whole branch as an `.html` report.

        It warns of each tier that could not be read. Raises `TierlabError` if the file has another suffix.
        """
        from tierlab.core import exporting

        for fault in exporting.export(self, file):
            warnings.warn(fault, stacklevel=2)

    def next_id(self) -> str:
        """An identifier for a new child, which follows the highest that any child has or had.

        Raises `InvalidNameError` if this is the last level, or no identifier can be worked out.

        >>> project["WP1.1"].next_id()
        'g'
        """
        from tierlab.editing import create

        return next(create.free_ids(self))

    def get_child(self, id: str) -> "Tier":
        """The child with this identifier, whether it exists or not. `tier[id]` is the same.

        Raises `InvalidNameError` if the level below cannot have that identifier, or there is no such level.
        """
        walk.child_level(self)
        child = spelling.on_disk(self._project.get_tier((*self._identifiers, id)))
        presence.require_not_replaced(self, child._log)
        return child

    def open_folder(self) -> None:
        """Show the folder in the file manager of the machine that runs this code."""
        guis.open_folder(self.folder)

    def __getitem__(self, id: str) -> "Tier":
        return self.get_child(id)

    def __iter__(self) -> "Iterator[Tier]":
        child_cls: Any = self.child_cls
        if child_cls:
            presence.require_children(self)
        return iter(child_cls.iter_siblings(self) if child_cls else ())

    def __truediv__(self, other: str | os.PathLike[str]) -> Path:
        presence.require_not_replaced(self)
        path, usage = self.folder / other, self._project._usage
        return usage.named(path) if usage else path

    def __eq__(self, other: object) -> bool:
        return isinstance(other, TierABC) and (self._identifiers, self._project) == (other._identifiers, other._project)

    def __hash__(self) -> int:
        return hash((self._project, self._identifiers))

    def __reduce__(self) -> tuple[Any, ...]:
        return _tier_of, (self._project, self._identifiers, self._log.settled_since([self._identifiers]))

    def __repr__(self) -> str:
        return f'<{type(self).__name__} "{self.name}">'

    def _repr_html_(self) -> str:
        from tierlab.core import card

        return card.html_of(self, self.href)

    def _ipython_key_completions_(self) -> list[str]:
        return [child.id for child in walk.children_of(self)]


if TYPE_CHECKING:

    class Tier(TierABC, NotebookLike, Any):  # type: ignore[misc]
        """A tier of whatever level. A type checker lets its level's own fields and methods pass too."""

        description: MetaAttr[str]
        conclusion: MetaAttr[str]
        started: MetaAttr[datetime]

    class _ItsProject(ProjectLike, Any):  # type: ignore[misc]
        """Stands for `Project`, which is built on this module."""

        home: Tier

        def get_tier(self, identifiers: Any) -> Tier: ...
        def find(self, query: str) -> Found[Tier]: ...
        def __getitem__(self, name: str) -> Tier: ...
else:
    Tier, _ItsProject = TierABC, ProjectLike


def _tier_of(project: ProjectLike, identifiers: tuple[str, ...], since: int) -> TierABC:
    tier: TierABC = project.get_tier(identifiers)
    tier._log = tier._log.before(since)
    return tier
