"""From identifiers, a name or a notebook to a tier's object."""

import os
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any

from tierlab.errors import InvalidNameError
from tierlab.storage import movelog
from tierlab.storage.moves import Identifiers
from tierlab.tree import names
from tierlab.tree.overrides import is_stock
from tierlab.tree.presence import made
from tierlab.tree.protocols import ProjectLike, has_notebook
from tierlab.tree.walk import children_of, walk

CustomNames = dict[str, list[Identifiers]]

_RULES = {r"(\d+)": "use digits only", r"([^0-9^-][^-]*)": "start with a letter, and leave out hyphens"}


def by_identifiers(project: ProjectLike, identifiers: Sequence[str]) -> Any:
    identifiers, hierarchy = tuple(identifiers), project.hierarchy
    if len(identifiers) >= len(hierarchy):
        raise InvalidNameError(f"{identifiers} has more identifiers than the hierarchy has levels.")
    name = ""
    for depth, identifier in enumerate(identifiers, 1):
        level = hierarchy[depth]
        if not isinstance(identifier, str):
            raise InvalidNameError(f"An identifier is text. Use {str(identifier)!r} in place of {identifier!r}.")
        if identifier in (".", "..") or any(c in identifier for c in ("/\\:\0" if os.name == "nt" else "/\0")):
            raise InvalidNameError(f"The identifier {identifier!r} reads as a path. Leave out slashes and lone dots.")
        name += level.name_part_template.format(identifier)
        if project.parse_name(name) != identifiers[:depth]:
            rule = _RULES.get(level.id_regex, f"it must match {level.id_regex}")
            cause = f"{identifier!r} cannot identify this {level.pretty_type}"
            raise InvalidNameError(f"{cause}, as the name {name!r} would not read back: {rule}.")
    return hierarchy[len(identifiers)](*identifiers, project=project)


def by_name(project: ProjectLike, name: str, known: CustomNames) -> Any:
    """A name that the user's code makes cannot be parsed, only looked for. `known` keeps those found."""
    if not isinstance(name, str):
        raise InvalidNameError(f"A tier's name is text, not {name!r}.")
    identifiers, levels = project.parse_name(name), project.hierarchy[1:]
    tier = project.get_tier(identifiers) if identifiers else None
    if name == (home := made(project.hierarchy[0], (), project, tier._log) if tier is not None else project.home).name:
        return home
    if (tier is None or tier.name != name) and has_custom_names(project):
        tier = tier if (found := _by_custom_name(project, name, known)) is None else found
    if tier is None:
        example = names.joined(levels, [next(names.successors(level, ())) for level in levels[:3]])
        raise InvalidNameError(f"{name!r} is not a tier's name in this project. Names look like {example!r}.")
    return tier


def by_notebook(project: ProjectLike, file: Path) -> Any:
    """The tier whose own notebook this is or would be, if there is one."""
    with suppress(InvalidNameError):
        if has_notebook(tier := project[file.stem]) and tier.file == file:
            return tier
    is_usual = all(not one._has_notebook or is_stock(one, "notebook", "file") for one in project.hierarchy)
    if is_usual and not has_custom_names(project):
        return None
    return next((one for one in walk(project.home) if has_notebook(one) and one.file == file), None)


def _by_custom_name(project: ProjectLike, name: str, known: CustomNames) -> Any:
    def bearers() -> list[Any]:
        return [tier for tier in map(project.get_tier, known.get(name, ())) if tier.exists() and tier.name == name]

    if not (found := bearers()):
        listed = custom_names(project)
        known.clear()
        known.update(listed)
        found = bearers()
    if len(found) > 1:
        ways = " and ".join(f"project[{tier.parent.name!r}][{tier.id!r}]" for tier in found)
        raise InvalidNameError(f"{len(found)} tiers are called {name}. They are {ways}. Rename all but one.")
    if found:
        return found[0]
    # The object then says where its tier went.
    return project.get_tier(place) if (place := retired_custom_names(project).get(name)) else None


def _custom_depths(project: ProjectLike) -> list[int]:
    return [depth for depth, level in enumerate(project.hierarchy) if depth and not is_stock(level, "tier", "name")]


def has_custom_names(project: ProjectLike) -> bool:
    """If so, two tiers in different places could have one name."""
    return bool(_custom_depths(project))


def custom_names(project: ProjectLike) -> CustomNames:
    """It lists the whole project, down to the last level whose names the user's code makes."""
    found: CustomNames = {}
    tiers, depths = [project.home], _custom_depths(project)
    for _ in range(max(depths, default=0)):
        tiers = [child for tier in tiers for child in children_of(tier)]
        for tier in tiers:
            found.setdefault(tier.name, []).append(tier.identifiers)
    return found


def retired_custom_names(project: ProjectLike) -> dict[str, Identifiers]:
    """The names of tiers that have been moved or trashed, each with the last place that had it."""
    log, depths, retired = movelog.look(project.extras, quick=True), _custom_depths(project), {}
    for move in log.moves if depths else ():
        for place in (move.source + rest for rest in ((), *move.below)):
            if len(place) in depths:
                with suppress(Exception):  # The user's code may need files that have gone with the tier.
                    retired[made(project.hierarchy[len(place)], place, project, log).name] = place
    return retired
