"""`Project`: a hierarchy of tier classes, and the folder that their files are in."""

import importlib
import os
import sys
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

from tierlab.core.tier import Tier, TierABC
from tierlab.storage.extras import Extras
from tierlab.tree import addressing, names, ownership, presence, projectfile, spelling, walk
from tierlab.tree.environment import env

if TYPE_CHECKING:
    from tierlab.search.results import Found


class Project:
    """A tree of tiers in one folder. `project[name]` gives a tier, whether it exists yet or not.

    `hierarchy` lists the tier classes from the root down. `project_folder` may be a file in the folder, such as
    `__file__`. Raises `HierarchyError` if the classes' names could not be read back, and `FormatVersionError` if a
    newer tierlab wrote the project.

    >>> sample = project["WP1.1a"]
    >>> sample.parent.name, sample.identifiers
    ('WP1.1', ('1', '1', 'a'))
    """

    _usage: Any = None

    def __init__(self, hierarchy: Sequence[type[TierABC]], project_folder: str | os.PathLike[str]) -> None:
        self.hierarchy = list(hierarchy)
        self.check_hierarchy()
        path = Path(project_folder).resolve()
        is_file = path.is_file() or (path.suffix == ".py" and not path.exists())
        self._project_folder = path.parent if is_file else path
        self._template_folder = self._project_folder / "templates"
        self.extras = Extras(self._project_folder)
        self.extras.open()
        # The file whose code made this project, if there is one. Other processes run it to get the same.
        self.source_file = projectfile.calling_file()
        self._custom_names: addressing.CustomNames = {}
        self._index: Any = None

        self.__before_setup_files__: list[Callable[[Project], object]] = []
        self.__after_setup_files__: list[Callable[[Project], object]] = []
        self.__before_launch__: list[Callable[[Project, Any], object]] = []
        self.__after_launch__: list[Callable[[Project, Any], object]] = []
        env.project = self

    @property
    def project_folder(self) -> Path:
        """The folder that holds the whole project, as an absolute path."""
        return self._project_folder

    @property
    def template_folder(self) -> Path:
        """The folder of the notebook templates. It can be set, to a path from the project's folder."""
        return self._template_folder

    @template_folder.setter
    def template_folder(self, folder: str | os.PathLike[str]) -> None:
        self._template_folder = self._project_folder / folder

    @property
    def home(self) -> Tier:
        """The root tier."""
        return self.hierarchy[0](project=self)  # type: ignore[return-value]

    def check_hierarchy(self) -> None:
        """Raises `HierarchyError` for classes whose names could not be read back."""
        names.check_hierarchy(self.hierarchy)

    def get_child_cls(self, tier_cls: type[TierABC]) -> type[TierABC] | None:
        """The class of the level below this one, or None for the last. Raises `ValueError` if it is no level here."""
        return next(iter(self.hierarchy[self.hierarchy.index(tier_cls) + 1 :]), None)

    def get_parent_cls(self, tier_cls: type[TierABC]) -> type[TierABC] | None:
        """The class of the level above this one, or None for the root. Raises `ValueError` if it is no level here."""
        depth = self.hierarchy.index(tier_cls)
        return self.hierarchy[depth - 1] if depth else None

    def parse_name(self, name: str) -> tuple[str, ...]:
        """The identifiers in a name, or `()` if it is no name.

        >>> project.parse_name("WP1.2c-XRD")
        ('1', '2', 'c', 'XRD')
        """
        return names.parse(self.hierarchy[1:], name)

    def get_tier(self, identifiers: Sequence[str]) -> Tier:
        """The tier with these identifiers, whether it exists or not. Raises `InvalidNameError` if none could."""
        return addressing.by_identifiers(self, identifiers)  # type: ignore[no-any-return]

    def __getitem__(self, name: str) -> Tier:
        """The tier of this name, whether it exists or not. Raises `InvalidNameError` if that is no tier's name.

        On Windows and macOS, a name that differs from a tier's only in case or in the form of an accent gives it.
        """
        return spelling.on_disk(addressing.by_name(self, name, self._custom_names))  # type: ignore[no-any-return]

    def env(self, name: str) -> Tier:
        """Give the tier of this name, and make it the one that this notebook's highlights and cached results belong to.

        Raises `InvalidNameError` if that is no tier's name, and `TierNotFoundError` if its tier has been moved or
        trashed, or has only taken over a name of the running notebook's own. It warns if there has never been a
        tier of this name.

        >>> smpl = project.env("WP1.1a")
        >>> smpl.name
        'WP1.1a'
        """
        tier = self[name]
        presence.require_not_gone(tier)
        ownership.require_no_mix_up(tier)
        if tier.identifiers and not tier.exists():
            presence.warn_of_absence(tier)
        env.project, env.o = self, tier
        if (ipython := sys.modules.get("IPython")) and (shell := ipython.get_ipython()):
            shell.extension_manager.load_extension("tierlab.kernel")
        return tier

    def find(self, query: str) -> "Found[Tier]":
        """The tiers that match a query, as the files are now: a sequence that has `to_dataframe()`.

        Raises `QueryError`, which points at the place, if the query cannot be understood.

        >>> [sample.name for sample in project.find("in:WP1.1 temperature < 150")]
        ['WP1.1a']
        """
        return self.home.find(query)

    def restore(self, name: str) -> Tier:
        """Bring back the tier of this name that was trashed last, and give it.

        Raises `TierNotFoundError` if the trash does not hold it, and `TierExistsError` if another tier has its name.
        """
        from tierlab.editing import restore

        return restore.restore_named(self, name)  # type: ignore[no-any-return]

    def setup_files(self) -> Tier:
        """Make the root's files and the default templates, if the root is not there yet. Gives the root."""
        from tierlab.editing import templates

        self.check_hierarchy()
        for hook in self.__before_setup_files__:
            hook(self)
        home = self.home
        if not home.exists():
            self._project_folder.mkdir(parents=True, exist_ok=True)
            self.extras.ground.survey()
            templates.write_defaults(self)
            home.setup_files()
            for hook in self.__after_setup_files__:
                hook(self)
        return home

    def launch(self, app: Any = None, patch_pythonpath: bool = True) -> Any:
        """Set the project up and open it in JupyterLab. Gives the application when that is shut down.

        `app` is a Jupyter application to run in place of a new `LabApp`. With `patch_pythonpath`, kernels can import
        the project's file from any folder.
        """
        return importlib.import_module("tierlab.server.launch").launch(self, app, patch_pythonpath)

    def __reduce__(self) -> tuple[Any, ...]:
        """It is pickled as the way to get it, so that another process has the user's classes as they set them up."""
        source = projectfile.source_of(self)
        return _unpickled, (self.project_folder, source, None if source else self.hierarchy)

    def __repr__(self) -> str:
        return f"<Project at {str(self._project_folder)!r}>"

    def _ipython_key_completions_(self) -> list[str]:
        return walk.names_under(self.home)


def _unpickled(folder: Path, source: str | None, hierarchy: Any) -> Project:
    if env.project is not None and env.project.project_folder == folder:
        known: Project = env.project
        return known
    return projectfile.run(source, Project) if source else Project(hierarchy, folder)
