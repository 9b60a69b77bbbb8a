"""`Project`: a hierarchy of tier classes, and the folder that their files are in."""

import importlib
import os
import sys
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

from tierlab.core import names
from tierlab.core.bases import NotebookTierBase
from tierlab.core.environment import env
from tierlab.core.tier import TierABC
from tierlab.core.walk import walk
from tierlab.errors import HierarchyError, InvalidNameError
from tierlab.storage import files, moves
from tierlab.storage.extras import Extras

if TYPE_CHECKING:
    from tierlab.sharing.usage import Usage


class Project:
    """`project_folder` may be a file in the folder, such as `__file__`."""

    # While a notebook is being shared, this is told which tiers, fields and files it uses.
    _usage: "Usage | None" = None

    def __init__(self, hierarchy: Sequence[type[TierABC]], project_folder: str | os.PathLike[str]) -> None:
        self.hierarchy = list(hierarchy)
        self.check_hierarchy()
        path = Path(project_folder).resolve()
        is_file = path.is_file() or (path.suffix == ".py" and not path.exists())
        self._project_folder = path.parent if is_file else path
        self._template_folder = self._project_folder / "templates"
        self.extras = Extras(self._project_folder)
        self.extras.open()
        moves.latest(self.extras)  # It may be from a machine whose clock is ahead.
        # The file whose code made this project, if there is one. Other processes run it to get the same.
        self.source_file = _calling_file()
        self._custom_names: dict[str, tuple[str, ...]] = {}
        self._index: Any = None

        self.__before_setup_files__: list[Callable[[Project], object]] = []
        self.__after_setup_files__: list[Callable[[Project], object]] = []
        self.__before_launch__: list[Callable[[Project, Any], object]] = []
        self.__after_launch__: list[Callable[[Project, Any], object]] = []
        env.project = self

    @property
    def project_folder(self) -> Path:
        return self._project_folder

    @property
    def template_folder(self) -> Path:
        return self._template_folder

    @template_folder.setter
    def template_folder(self, folder: str | os.PathLike[str]) -> None:
        self._template_folder = self._project_folder / folder

    @property
    def home(self) -> Any:
        return self.hierarchy[0](project=self)

    def check_hierarchy(self) -> None:
        """Refuse classes whose names could not be read back."""
        if not self.hierarchy:
            raise HierarchyError("The hierarchy is empty. Give a list of tier classes, such as DEFAULT_TIERS.")
        for depth, level in enumerate(self.hierarchy):
            if not (isinstance(level, type) and issubclass(level, TierABC)):
                raise HierarchyError(f"{level!r} is no tier class. Derive it from NotebookTierBase or FolderTierBase.")
            names.check_level(level, is_root=depth == 0)
        names.check_levels_apart(self.hierarchy[1:])

    def get_child_cls(self, tier_cls: type[TierABC]) -> type[TierABC] | None:
        return next(iter(self.hierarchy[self.hierarchy.index(tier_cls) + 1 :]), None)

    def get_parent_cls(self, tier_cls: type[TierABC]) -> type[TierABC] | None:
        depth = self.hierarchy.index(tier_cls)
        return self.hierarchy[depth - 1] if depth else None

    def parse_name(self, name: str) -> tuple[str, ...]:
        """The identifiers in a name, or `()` if it is no name."""
        return names.parse(self.hierarchy[1:], name)

    def get_tier(self, identifiers: Sequence[str]) -> Any:
        identifiers = tuple(identifiers)
        if len(identifiers) >= len(self.hierarchy):
            raise InvalidNameError(f"{identifiers} has more identifiers than the hierarchy has levels.")
        name = ""
        for depth, identifier in enumerate(identifiers, 1):
            level = self.hierarchy[depth]
            if not isinstance(identifier, str):
                raise InvalidNameError(f"An identifier is text. Use {str(identifier)!r} in place of {identifier!r}.")
            if _leaves_folder(identifier):
                raise InvalidNameError(
                    f"The identifier {identifier!r} reads as a path. Leave out slashes and lone dots."
                )
            name += level.name_part_template.format(identifier)
            if self.parse_name(name) != identifiers[:depth]:
                raise InvalidNameError(_misfit(level, identifier, name))
        return self.hierarchy[len(identifiers)](*identifiers, project=self)

    def __getitem__(self, name: str) -> Any:
        if not isinstance(name, str):
            raise InvalidNameError(f"A tier's name is text, not {name!r}.")
        if name == self.home.name:
            return self.home
        identifiers = self.parse_name(name)
        tier = self.get_tier(identifiers) if identifiers else None
        if tier is None or tier.name != name:
            tier = self._with_custom_name(name) or tier
        if tier is None:
            raise InvalidNameError(f"{name!r} is not a tier's name in this project. Names look like {self._example()}.")
        return tier

    def _with_custom_name(self, name: str) -> Any:
        """A name that the user's own code makes cannot be parsed, only looked for."""
        if all(level.name is TierABC.name for level in self.hierarchy[1:]):
            return None
        if name not in self._custom_names:
            self._custom_names = {tier.name: tier.identifiers for tier in walk(self.home)}
        return self.get_tier(self._custom_names[name]) if name in self._custom_names else None

    def _example(self) -> str:
        return repr(
            "".join(level.name_part_template.format(next(names.successors(level, ()))) for level in self.hierarchy[1:4])
        )

    def env(self, name: str) -> Any:
        """Get a tier, and make it the one that this notebook's highlights and cached results belong to."""
        tier = self[name]
        env.project, env.o = self, tier
        if (ipython := sys.modules.get("IPython")) and (shell := ipython.get_ipython()):
            shell.extension_manager.load_extension("tierlab.kernel")
        return tier

    def find(self, query: str) -> Any:
        """The tiers that match a query such as `'temperature > 300 solvent = DMF'`, as the files are now."""
        return self.home.find(query)

    def restore(self, name: str) -> Any:
        """Bring back the tier of this name that was trashed last, and give it."""
        from tierlab.core import restore

        return restore.restore_named(self, name)

    def setup_files(self) -> Any:
        """Make the root's files and the default templates, if the root is not there yet. Gives the root."""
        from tierlab.core import templates

        self.check_hierarchy()
        for hook in self.__before_setup_files__:
            hook(self)
        home = self.home
        if home.exists():
            return home
        self._project_folder.mkdir(parents=True, exist_ok=True)
        for level in self.hierarchy:
            if issubclass(level, NotebookTierBase):
                file = self.template_folder / level.default_template
                if not file.exists():
                    file.parent.mkdir(parents=True, exist_ok=True)
                    files.write_atomic(file, templates.built_in(level.short_type).encode())
        home.setup_files()
        for hook in self.__after_setup_files__:
            hook(self)
        return home

    def launch(self, app: Any = None, patch_pythonpath: bool = True) -> Any:
        """Set the project up and open it in JupyterLab. Returns when that is shut down."""
        return importlib.import_module("tierlab.server.launch").launch(self, app, patch_pythonpath)

    def __reduce__(self) -> tuple[Any, ...]:
        return importlib.import_module("tierlab.loader").reduce_project(self)  # type: ignore[no-any-return]

    def __repr__(self) -> str:
        return f"<Project at {str(self._project_folder)!r}>"


def _leaves_folder(identifier: str) -> bool:
    return identifier in (".", "..") or any(c in identifier for c in ("/\\:\0" if os.name == "nt" else "/\0"))


def _misfit(level: type[TierABC], identifier: str, name: str) -> str:
    rules = {r"(\d+)": "use digits only", r"([^0-9^-][^-]*)": "start with a letter, and leave out hyphens"}
    rule = rules.get(level.id_regex, f"it must match {level.id_regex}")
    return f"{identifier!r} cannot identify this {level.pretty_type}, as the name {name!r} would not read back: {rule}."


def _calling_file() -> Path | None:
    """The innermost module that is being run."""
    frame: Any = sys._getframe()
    while frame and frame.f_code.co_name != "<module>":
        frame = frame.f_back
    file = frame.f_globals.get("__file__") if frame else None
    return Path(file).resolve() if file else None
