"""Where a tier's cached results lie, from their sidecars alone. Nothing is unpickled, and no user code is run."""

import os
import stat
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass, field
from datetime import UTC, datetime, timedelta
from pathlib import Path
from typing import Any

from tierlab.storage.files import is_link
from tierlab.tracing import sidecars
from tierlab.tracing.digests import digest_of
from tierlab.tracing.files import SIDECAR, read_sidecar
from tierlab.tracing.places import CACHE, CACHE_FOLDER, Places, below
from tierlab.tracing.provenance import Provenance, provenance_in
from tierlab.tracing.reads import changes

Folder = str | os.PathLike[str]


@dataclass
class Output:
    name: str
    # The class's name, such as `JsonCacher`.
    cacher: str
    # None unless it is an ordinary file inside the cache.
    file: Path | None
    preview: str
    extra: dict[str, Any]


@dataclass
class CachedResult:
    """The outputs of one stage, for one tier and one set of parameters."""

    id: str
    tier: str
    stage: str
    # Each parameter's `repr`.
    params: dict[str, str]
    created: datetime
    seconds: float | None
    finished: bool
    # A phrase for each input file, folder or field that has changed since; None if that is unknown or was not asked.
    # A change of code is not seen, since that would mean running it.
    changes: list[str] | None = None
    size: int = 0
    outputs: list[Output] = field(default_factory=list)
    # All that deleting it removes, sidecars first.
    files: list[Path] = field(default_factory=list)
    folders: list[Path] = field(default_factory=list)

    @property
    def age(self) -> timedelta:
        return datetime.now(UTC) - self.created


def list_results(project_folder: Folder, tier: str | None = None, check_inputs: bool = True) -> list[CachedResult]:
    """The results in the project's `cache/`, newest first; with `tier`, those of the tier with that name."""
    return results_in(places_of(project_folder), tier, check_inputs)


def results_in(
    places: Places, tier: str | None, check_inputs: bool, is_wanted: Callable[[str], object] = bool
) -> list[CachedResult]:
    """Only sidecars whose file names are wanted are opened."""
    results: dict[str, CachedResult] = {}
    for path, siblings in _sidecars(places.cache, tier, is_wanted):
        # A damaged or foreign sidecar describes no result.
        with suppress(OSError, KeyError, TypeError, ValueError, AttributeError, OverflowError, RecursionError):
            sidecar = read_sidecar(path) or {}
            made = provenance_in(sidecar)
            found = _result(path, sidecar, made, places)
            if tier in (None, found.tier):
                if found.id not in results and check_inputs and made and found.finished:
                    is_renamed = made["uses_tier"] and made["tier"] != found.tier
                    renaming = [f"its tier was called {made['tier']}"]
                    found.changes = renaming if is_renamed else list(changes(made["sources"], places))
                _add_output(results.get(found.id, found), path, sidecar, made, siblings, places)
                results.setdefault(found.id, found)
    return sorted(results.values(), key=lambda result: result.created, reverse=True)


def places_of(project_folder: Folder) -> Places:
    folder = os.path.abspath(project_folder)
    return Places(folder, os.path.join(folder, CACHE_FOLDER))


def walk(top: str) -> Iterator[tuple[str, list[str], list[str]]]:
    """`os.walk` alone would follow a junction on Windows."""
    for folder, subfolders, names in os.walk(top):
        subfolders[:] = [name for name in subfolders if not is_link(os.path.join(folder, name))]
        yield folder, subfolders, names


def _sidecars(cache: str, tier: str | None, is_wanted: Callable[[str], object]) -> Iterator[tuple[str, list[str]]]:
    """Each sidecar, with the names beside it."""
    for path, names in _all_sidecars(cache) if tier is None else sidecars.of_tier(cache, tier):
        with suppress(OSError):
            if is_wanted(os.path.basename(path)):
                info = os.lstat(path)
                if stat.S_ISREG(info.st_mode) and info.st_size <= sidecars.LARGEST:
                    yield path, names


def _all_sidecars(cache: str) -> Iterator[tuple[str, list[str]]]:
    for folder, subfolders, names in walk(cache):
        subfolders[:] = [name for name in subfolders if not name.startswith(".")]
        yield from ((os.path.join(folder, name), names) for name in sorted(filter(sidecars.is_sidecar, names)))


def _result(path: str, sidecar: dict[str, Any], made: Provenance | None, places: Places) -> CachedResult:
    stage, key = str(sidecar["stage"]), str(sidecar["params_hash"])
    params = {str(name): str(value) for name, value in sidecar["params"].items()}
    if made:
        created = datetime.fromtimestamp(made["created"], UTC)
        seconds = float(made["seconds"]) if "seconds" in made else None
        identity = digest_of(f"{made['id']}/{made['tier']}")
        # A move changes the first of these, and not the name that the result was made under.
        tier = sidecar.get("manager_run_info", {}).get("experiment_name", made["tier"])
        return CachedResult(identity, str(tier), stage, params, created, seconds, bool(made["finished"]))
    tier = str(sidecar["manager_run_info"]["experiment_name"])
    created = datetime.strptime(sidecar["artifact_generated"], "%Y-%m-%d-T%H%M%S").astimezone(UTC)
    return CachedResult(digest_of(f"{tier}/{key}/{stage}"), tier, stage, params, created, None, True)


def _add_output(
    result: CachedResult,
    path: str,
    sidecar: dict[str, Any],
    made: Provenance | None,
    siblings: list[str],
    places: Places,
) -> None:
    folder, stem = os.path.split(path.removesuffix(SIDECAR))

    def is_main(name: str) -> bool:
        return stem in (name, os.path.splitext(name)[0])

    if made:
        products = [places.locate(product) for product in made["products"] if product.startswith(CACHE)]
        written = [places.locate(file) for file in made.get("written", ()) if file.startswith(CACHE)]
        if not result.finished:  # It has no list of files, so take those that are surely its own.
            products = [product for product in products if str(sidecar["params_hash"]) in os.path.basename(product)]
            written = [*products, *(file for product in products for file in _under(product))]
    else:
        products, written = [], [os.path.join(folder, name) for name in siblings if is_main(name)]
    known = set(result.files)
    own = [Path(file) for file in dict.fromkeys(written) if _is_inside(file, places) and _is_file_or_link(file)]
    new = [file for file in own if file not in known and file != Path(path)]
    result.files = [Path(path), *result.files, *new]
    result.size += sum(file.lstat().st_size for file in (Path(path), *new))
    result.folders += [Path(product) for product in products if _is_inside(product, places) and os.path.isdir(product)]
    main = [file for file in own if file.parent == Path(folder) and is_main(file.name) and not file.is_symlink()]
    cacher = str(sidecar["cacher_type"]).rstrip("'>").rpartition(".")[2]
    extra = sidecar["extra"] if isinstance(sidecar.get("extra"), dict) else {}
    preview = str(sidecar.get("preview") or "")
    result.outputs.append(Output(str(sidecar["artifact_name"]), cacher, main[0] if main else None, preview, extra))


def _under(folder: str) -> list[str]:
    return [] if is_link(folder) else [os.path.join(at, n) for at, _, names in walk(folder) for n in names]


def _is_file_or_link(path: str) -> bool:
    return os.path.isfile(path) or os.path.islink(path)


def _is_inside(path: str, places: Places) -> bool:
    """Whether the entry itself is in the cache once `..` and the links above it are followed."""
    folder, name = os.path.split(path)
    return bool(below(os.path.join(os.path.realpath(folder), name), os.path.realpath(places.cache)))
