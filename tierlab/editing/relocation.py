"""Taking a tier's files to their places under another name, for a move and for a restore."""

import errno
import hashlib
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path

from tierlab.editing import remains
from tierlab.errors import TierlabError
from tierlab.storage import changelog, files, movelog, moves
from tierlab.storage.journal import Transaction, portable
from tierlab.storage.movelog import Log
from tierlab.tree import TierLike, envlines, filenames
from tierlab.tree.belongings import ConflictCopies, carried_paths
from tierlab.tree.walk import walk

# A tier as it is, and as it will be.
Pair = tuple[TierLike, TierLike]

DIGEST_LENGTH = 16


def members(tier: TierLike, techniques: dict[Path, list[str]] | None = None) -> list[TierLike]:
    """The tier and all that is under it. A data set that links to a drive which is not connected counts too."""
    techniques = {} if techniques is None else techniques
    found = []
    for member in list(walk(tier, techniques)):  # The walk fills `techniques` in.
        found.append(member)
        if member.child_cls and member.child_cls._holds_data:
            folder = member.folder
            for technique in techniques.get(folder, ()):
                if files.is_dead_link(folder / technique / member.id):
                    found.append(tier.project.get_tier((*member.identifiers, technique)))
    return found


def require_connected(tiers: Sequence[TierLike], will_rename: bool) -> None:
    """What lies behind a dead link cannot be seen. It would keep its old name, or be left to the next tier."""
    first = tiers[0]
    links = [tier.folder for tier in tiers if tier.child_cls] if will_rename else []
    if first.child_cls and first.child_cls._holds_data:
        links += [first.folder / name for name in files.list_names(first.folder) if "." not in name]
    for link in filter(files.is_dead_link, dict.fromkeys(links)):
        raise TierlabError(
            f"{portable(link, first.project.project_folder)} links to {link.readlink()}, which is not there, so "
            f"{first.name} was left as it is. Connect that drive, or remove the link."
        )


def below(tiers: Sequence[TierLike]) -> frozenset[moves.Identifiers]:
    depth = len(tiers[0].identifiers)
    return frozenset(tier.identifiers[depth:] for tier in tiers[1:])


def counterpart(tier: TierLike, target: TierLike) -> TierLike:
    """What a tier becomes when it, or the ancestor at the target's level, becomes the target."""
    new: TierLike = tier.project.get_tier(target.identifiers + tier.identifiers[len(target.identifiers) :])
    return new


def clear_the_way(pairs: Sequence[Pair]) -> Log:
    """Set aside what hand-deleted tiers have left under the new names. Gives the log as it then is."""
    extras = pairs[0][0].project.extras
    # After a change of case, the new place may be the old one. A name that the user's code makes may go along.
    leaving = {filenames.folded(old.name) for old, _ in pairs if old.exists()}
    news = [new for _, new in pairs if filenames.folded(new.name) not in leaving]
    if news:
        remains.set_aside(news, movelog.look(extras))
    return movelog.look(extras)


def mapped(path: Path, places: Mapping[Path, Path]) -> Path:
    """Where the path is once each key, with all that is in it, is at its value."""
    holder = next((one for one in (path, *path.parents) if one in places), None)
    return path if holder is None else places[holder] / path.relative_to(holder)


class Relocation:
    """Plans renames top down, allowing for the folders that earlier steps have already taken elsewhere."""

    def __init__(self, transaction: Transaction, stored: Mapping[Path, Path] | None = None) -> None:
        """`stored` says where the old paths lie for now, if they are in the trash."""
        self._transaction = transaction
        self._stored = stored or {}
        self._planned = dict(self._stored)
        self.rewritten: list[tuple[str, str]] = []

    def add_tiers(self, pairs: Sequence[Pair], copies: Iterable[Path] | None = None) -> None:
        """`copies` are the conflict copies to take along. By default they are looked for."""
        renamed = {old.name: new.name for old, new in pairs if old != new}
        finder, twins = ConflictCopies(), {}
        for old, new in pairs:
            new_paths = carried_paths(new)
            for role, path in carried_paths(old).items():
                if role in new_paths:
                    self._add(path, new_paths[role])
                    twins[path] = new_paths[role]
                if renamed and role in ("notebook", "checkpoint"):
                    self._rewrite(path, new_paths[role], renamed)
        for copy in [copy for old, _ in pairs for copy in finder.of(old)] if copies is None else copies:
            originals = (copy.with_name(copy.stem[:end] + copy.suffix) for end in range(len(copy.stem) - 1, 0, -1))
            original = next((one for one in originals if one in twins), None)
            if original is None:
                self._add(copy, mapped(copy, twins))
            else:
                self._add(copy, twins[original].with_stem(twins[original].stem + copy.stem[len(original.stem) :]))

    def add_history(self, old: TierLike, new: TierLike, stamp: int) -> None:
        extras = old.project.extras
        source, target = (changelog.folder_of(extras, tier.identifiers) for tier in (old, new))
        present = mapped(source, self._stored)
        if files.is_there(target) and not (files.is_there(present) and present.samefile(target)):
            # Left by tiers that were deleted by hand. It is not this tier's past, but it is somebody's.
            self._transaction.rename(target, target.with_name(f"former{target.name}-{stamp}"))
        if files.is_there(present):
            extras.make_folder(target.parent)
            self._add(source, target)

    def _add(self, source: Path, target: Path) -> None:
        present = mapped(source, self._stored)
        if (self._stored and present == source) or not files.is_there(present):
            return
        current = mapped(source, self._planned)
        self._planned[source] = target
        if str(current) != str(target):  # On Windows, paths that differ in case are equal.
            self._transaction.rename(current, target)

    def _rewrite(self, source: Path, target: Path, renamed: Mapping[str, str]) -> None:
        data = files.read_bytes(mapped(source, self._stored)) if source in self._planned else None
        if data and (content := envlines.rewritten(data, renamed)):
            self._transaction.write(target, content, replacing=data)
            self.rewritten.append((_short_digest(data), _short_digest(content)))


def _short_digest(data: bytes) -> str:
    return hashlib.sha256(data).hexdigest()[:DIGEST_LENGTH]


def commit(transaction: Transaction, tier: TierLike) -> None:
    try:
        transaction.commit()
    except OSError as error:
        if error.errno != errno.EXDEV:
            raise
        raise TierlabError(
            f"{tier.name} was left as it is: {error.filename} would have to go to another drive. "
            "Link the new place to the same drive first."
        ) from error
