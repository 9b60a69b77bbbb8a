"""Taking cached results along with their tiers. They never leave `cache/`: the trash's lie in a hidden folder there."""

import json
import os
import re
from collections.abc import Callable, Collection, Iterator, Mapping
from contextlib import suppress
from pathlib import Path
from typing import Any

from tierlab.storage import files, ground
from tierlab.storage.journal import Transaction
from tierlab.tracing.places import CACHE, CACHE_FOLDER, Places
from tierlab.tracing.provenance import provenance_in
from tierlab.tracing.results import CachedResult, results_in
from tierlab.tree import ProjectLike

_TRASHED = ".trashed-"
# What follows the tier's name in a file's: the key of the parameters.
_KEY = r"_[0-9a-f]{32}_"


def trash_folder(project: ProjectLike, entry_id: str) -> Path:
    return project.project_folder / CACHE_FOLDER / f"{_TRASHED}{entry_id}"


def trash_folders(project: ProjectLike) -> Iterator[tuple[str, Path]]:
    """Each with the id of its entry."""
    for name in files.list_names(project.project_folder / CACHE_FOLDER):
        if name.startswith(_TRASHED):
            yield (entry_id := name.removeprefix(_TRASHED)), trash_folder(project, entry_id)


def results_of(project: ProjectLike, names: Collection[str], cache: Path | None = None) -> list[CachedResult]:
    def may_be_theirs(file_name: str) -> bool:
        prefix, *rest = re.split(_KEY, file_name, maxsplit=1)
        return not rest or prefix in names or not project.parse_name(prefix)

    places = Places(str(project.project_folder), str(cache or project.project_folder / CACHE_FOLDER))
    if not files.is_folder(Path(places.cache)):
        return []
    # The listing passes over what it cannot read, and a drive that faltered would leave a result behind.
    first, second = ([one for one in results_in(places, None, False, may_be_theirs) if one.tier in names] for _ in "12")
    if {one.id: (one.files, one.folders) for one in first} != {one.id: (one.files, one.folders) for one in second}:
        raise ground.unreachable(places.cache, "it changed while it was being read")
    return second


def carry(
    transaction: Transaction, project: ProjectLike, renamed: Mapping[str, str], source: Path | None = None
) -> set[str]:
    """Plan to give each tier's results its new name, in the cache itself. Gives the old names that had any."""
    cache = project.project_folder / CACHE_FOLDER
    results = results_of(project, renamed, source) if renamed else []
    for result in results:
        plan(transaction, result, source or cache, cache, renamed[result.tier])
    return {result.tier for result in results}


def plan(transaction: Transaction, result: CachedResult, source: Path, target: Path, name: str) -> None:
    def renamed(relative: str) -> str:
        return re.sub(f"(^|/){re.escape(result.tier)}(?={_KEY})", lambda match: match[1] + name, relative, count=1)

    def place_of(path: Path) -> Path:
        return target / renamed(path.relative_to(source).as_posix())

    # A folder that is not named for the tier may hold the files of others too.
    folders = [one for one in result.folders if re.match(re.escape(result.tier) + _KEY, one.name)]
    paths = [path for path in (*folders, *result.files) if not any(folder in path.parents for folder in folders)]
    moving = {path: place for path in paths if (place := place_of(path)) != path and transaction.will_hold(path)}
    if source != target and any(map(transaction.will_hold, moving.values())):
        return  # It has been computed again under a prefix that tiers share.
    for path, place in moving.items():
        if transaction.will_hold(place) and str(place).casefold() != str(path).casefold():
            transaction.rename(place, place.with_name(f"former-{os.urandom(4).hex()}-{place.name}"))
        transaction.rename(path, place)
    for sidecar in result.files[: len(result.outputs)] if name != result.tier else ():
        data = files.read_bytes(sidecar)
        with suppress(ValueError, TypeError, AttributeError):
            content = json.loads(data or b"")
            _rewrite(content, name, lambda path: renamed(path) if path.startswith(CACHE) else path)
            transaction.write(place_of(sidecar), json.dumps(content, indent=2).encode(), replacing=data)


def _rewrite(sidecar: dict[str, Any], name: str, renamed: Callable[[str], str]) -> None:
    """The provenance keeps the name that it was made under, so a value that may have that in it is computed again."""
    sidecar.setdefault("manager_run_info", {})["experiment_name"] = name
    made: Any = provenance_in(sidecar)
    if not made:
        return
    for key in {"products", "untracked", "side_paths"} & made.keys():
        made[key] = [renamed(path) for path in made[key]]
    if "written" in made:
        made["written"] = {renamed(path): state for path, state in made["written"].items()}
    if made.get("side_paths"):
        made["uses_tier"] = True
