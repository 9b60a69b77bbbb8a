"""Finding sidecars in a cache. A prefix or an override can name a file in any way, so only its content says whose
it is. That is remembered, and a folder is listed again only when it has changed."""

import json
import os
import re
import stat
import threading
from collections.abc import Iterator
from dataclasses import dataclass, field

from tierlab.storage import stamps
from tierlab.storage.files import is_link
from tierlab.storage.recent import Recent
from tierlab.tracing.files import SIDECAR, is_clutter

LARGEST = 64 << 20
_OWNER = re.compile(rb'"(?:tier|experiment_name)"\s*:\s*("[^"\\]*(?:\\.[^"\\]*)*")')
_RESULTS_FOLDER = re.compile(r"_[0-9a-f]{32}_")
# For a sidecar that names no tier, or not yet. It is read whichever tier is asked for.
_ANYONE = frozenset({""})


@dataclass
class _Listing:
    stamp: int = stamps.UNKNOWN
    names: list[str] = field(default_factory=list)
    # Each sidecar's stamp, and the tiers that it names.
    owners: dict[str, tuple[int, frozenset[str]]] = field(default_factory=dict)
    by_tier: dict[str, list[str]] = field(default_factory=dict)
    subfolders: dict[str, "_Listing"] = field(default_factory=dict)


_caches = Recent[_Listing](4)
_turn = threading.Lock()


def is_sidecar(name: str) -> bool:
    return name.endswith(SIDECAR) and not is_clutter(name)


def of_tier(cache: str, tier: str) -> list[tuple[str, list[str]]]:
    """Each sidecar that may be this tier's, with the names beside it."""
    with _turn:
        listing = _caches.get(cache) or _caches.put(cache, _Listing())
        _refresh(cache, listing)
        return list(_gather(cache, listing, tier))


def _gather(folder: str, listing: _Listing, tier: str) -> Iterator[tuple[str, list[str]]]:
    for name in sorted({*listing.by_tier.get(tier, ()), *listing.by_tier.get("", ())}):
        yield os.path.join(folder, name), listing.names
    for name, inner in listing.subfolders.items():
        yield from _gather(os.path.join(folder, name), inner, tier)


def _refresh(folder: str, listing: _Listing) -> None:
    stamp = stamps.hashed_if_settled(folder)
    if stamp == stamps.UNKNOWN or stamp != listing.stamp:
        listing.stamp = stamp if _list(folder, listing) else stamps.UNKNOWN
    for name, inner in list(listing.subfolders.items()):
        _refresh(os.path.join(folder, name), inner)
        # There may be one for each result. Its sidecar lies beside it, so this folder changes when it is made again.
        if _RESULTS_FOLDER.search(name) and not (inner.owners or inner.subfolders or inner.stamp == stamps.UNKNOWN):
            del listing.subfolders[name]


def _list(folder: str, listing: _Listing) -> bool:
    """Whether the folder could be read."""
    try:
        with os.scandir(folder) as found:
            entries = {entry.name: entry.is_dir(follow_symlinks=False) for entry in found}
    except OSError:
        entries = None
    listing.names = [name for name, is_folder in (entries or {}).items() if not is_folder]
    listing.subfolders = {
        name: listing.subfolders.get(name) or _Listing()
        for name, is_folder in (entries or {}).items()
        if is_folder and not name.startswith(".") and not is_link(os.path.join(folder, name))
    }
    known, listing.owners, listing.by_tier = listing.owners, {}, {}
    for name in filter(is_sidecar, listing.names):
        path = os.path.join(folder, name)
        stamp, owners = known.get(name, (stamps.UNKNOWN, _ANYONE))
        now = stamps.hashed_if_settled(path)
        if now == stamps.UNKNOWN or now != stamp:
            owners = _owners(path)
        listing.owners[name] = stamps.UNKNOWN if owners is _ANYONE else now, owners
        for owner in owners:
            listing.by_tier.setdefault(owner, []).append(name)
    return entries is not None


def _owners(path: str) -> frozenset[str]:
    """It is much quicker to pick the names out than to parse the file."""
    try:
        info = os.lstat(path)
        if not stat.S_ISREG(info.st_mode) or info.st_size > LARGEST:
            return _ANYONE
        with open(path, "rb", buffering=0) as file:
            content = file.read()
        is_whole = content.rstrip().endswith(b"}")
        return (is_whole and frozenset(map(json.loads, set(_OWNER.findall(content))))) or _ANYONE
    except (OSError, ValueError):
        return _ANYONE
