"""From identifiers or a name to a tier's object."""

import os
from collections.abc import Sequence
from typing import Any

from tierlab.errors import InvalidNameError
from tierlab.tree import names
from tierlab.tree.overrides import is_stock
from tierlab.tree.protocols import ProjectLike
from tierlab.tree.walk import walk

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


def by_name(project: ProjectLike, name: str, custom_names: dict[str, tuple[str, ...]]) -> Any:
    """A name that the user's code makes cannot be parsed, only looked for. `custom_names` keeps those found."""
    if not isinstance(name, str):
        raise InvalidNameError(f"A tier's name is text, not {name!r}.")
    if name == (home := project.home).name:
        return home
    identifiers, levels = project.parse_name(name), project.hierarchy[1:]
    tier = project.get_tier(identifiers) if identifiers else None
    if (tier is None or tier.name != name) and not all(is_stock(level, "tier", "name") for level in levels):
        if (found := custom_names.get(name)) is None:
            listed = {one.name: one.identifiers for one in walk(home)}
            custom_names.clear()
            custom_names.update(listed)
            found = listed.get(name)
        tier = project.get_tier(found) if found else tier
    if tier is None:
        example = names.joined(levels, [next(names.successors(level, ())) for level in levels[:3]])
        raise InvalidNameError(f"{name!r} is not a tier's name in this project. Names look like {example!r}.")
    return tier
