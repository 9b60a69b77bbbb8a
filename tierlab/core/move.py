"""Moving or renaming a tier with all that is under it."""

import errno
import os
import re
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any, TypeVar

from tierlab.core import templates
from tierlab.core.bases import NotebookTierBase
from tierlab.core.belongings import ConflictCopies, own_paths
from tierlab.core.create import Vacancies
from tierlab.core.tier import TierABC
from tierlab.core.tiermeta import require_present
from tierlab.core.walk import walk
from tierlab.errors import DamagedFileError, InvalidNameError, LimitError, TierlabError
from tierlab.storage import changelog, files, jsonfile, moves
from tierlab.storage.journal import Transaction

Tier = TypeVar("Tier", bound=TierABC)

_ENV_CALL = re.compile(r"""(\.env\(\s*(?:name\s*=\s*)?)(['"])((?:\\.|(?!\2).)*)\2""")


@dataclass
class MovePlan:
    """Each tier that would move, with what it would become. The first is the one that was named."""

    pairs: list[tuple[Any, Any]]

    def mentions(self) -> list[Path]:
        """Notebooks that will still have an old name in a cell, by their present paths."""
        old = self.pairs[0][0]
        renamed = {before.name: after.name for before, after in self.pairs}
        # Descendants' names start with the tier's own, and other tiers' may too: `WP1.10` with `WP1.1`.
        longest = max(map(len, renamed))
        moving = {before.file for before, _ in self.pairs if isinstance(before, NotebookTierBase)}

        def has_old_name(source: str) -> bool:
            starts = (match.start() for match in re.finditer(rf"(?<!\w){re.escape(old.name)}", source))
            return any(
                source[start:end] in renamed and not re.match(r"\w|\.\d", source[end : end + 2])
                for start in starts
                for end in range(start + len(old.name), min(start + longest, len(source)) + 1)
            )

        needles = {old.name.encode(), jsonfile.dumps(old.name)[1:-1].encode(), ascii(old.name)[1:-1].encode()}
        found = []
        for folder, subfolders, names in os.walk(old.project.project_folder):
            subfolders[:] = [name for name in subfolders if name[0] != "." and name not in ("node_modules", "cache")]
            for file in (Path(folder, name) for name in names if name.endswith(".ipynb")):
                data = files.read_bytes(file) or b""
                if not old.name.isascii() or any(needle in data for needle in needles):
                    sources = ("".join(cell.get("source", "")) for cell in _notebook(data, file).get("cells", ()))
                    if any(
                        has_old_name(rename_env_calls(one, renamed, "") if file in moving else one) for one in sources
                    ):
                        found.append(file)
        return sorted(found)


def _notebook(data: bytes, file: Path) -> dict[str, Any]:
    """A notebook that cannot be read is moved as it is."""
    try:
        notebook = jsonfile.parse(data, file)[1]
    except (DamagedFileError, LimitError):
        return {}
    cells = notebook.get("cells")
    return notebook if isinstance(cells, list) and all(isinstance(cell, dict) for cell in cells) else {}


def rename_env_calls(source: str, renamed: Mapping[str, str], replacement: str | None = None) -> str:
    def rename(match: re.Match[str]) -> str:
        call, quote, literal = match.groups()
        name = renamed.get(re.sub(r"\\(.)", r"\1", literal))
        if name is None:
            return match[0]
        name = name if replacement is None else replacement
        return call + quote + name.replace("\\", "\\\\").replace(quote, "\\" + quote) + quote

    return _ENV_CALL.sub(rename, source)


def plan_move(tier: TierABC, new_name: str) -> MovePlan:
    """Check the move, and change nothing."""
    project = tier.project
    if not tier.identifiers:
        raise InvalidNameError(f"{tier.name} is the root, and cannot be moved.")
    require_present(tier)
    target = project[new_name]
    if len(target.identifiers) != len(tier.identifiers):
        raise InvalidNameError(
            f"{new_name} would be of type {target.pretty_type}, and {tier.name} is of type {tier.pretty_type}. "
            "A tier keeps its level when it moves."
        )
    if target == tier:
        raise InvalidNameError(f"{new_name} is its name already.")
    if len(target.identifiers) > 1:
        require_present(target.parent)
    vacancies = Vacancies()
    for path in own_paths(tier).values():
        vacancies.vacate(path)
    vacancies.claim(target)
    depth = len(tier.identifiers)
    return MovePlan([(old, project.get_tier(target.identifiers + old.identifiers[depth:])) for old in walk(tier)])


class _Renames:
    """Plans renames top down, allowing for the folders that earlier steps have already taken elsewhere."""

    def __init__(self, transaction: Transaction) -> None:
        self._transaction = transaction
        self._folders: dict[Path, Path] = {}

    def add(self, source: Path, target: Path) -> None:
        if not os.path.lexists(source):
            return
        moved = next((folder for folder in source.parents if folder in self._folders), None)
        current = source if moved is None else self._folders[moved] / source.relative_to(moved)
        if source.is_dir():
            self._folders[source] = target
        if str(current) == str(target):
            return
        if os.path.lexists(target) and os.path.lexists(current) and os.path.samestat(current.lstat(), target.lstat()):
            # Only the case differs, on a drive that ignores it.
            aside = current.with_name(current.name + ".renaming")
            self._transaction.rename(current, aside)
            current = aside
        self._transaction.rename(current, target)


def _plan_notebook(
    transaction: Transaction, old: NotebookTierBase, new: NotebookTierBase, renamed: dict[str, str]
) -> None:
    data = files.read_bytes(old.file)
    notebook = _notebook(data, old.file) if data else {}
    changed = False
    for cell in notebook.get("cells", ()):
        source = "".join(cell.get("source", ""))
        if cell.get("cell_type") == "code" and (rewritten := rename_env_calls(source, renamed)) != source:
            cell["source"], changed = rewritten.splitlines(True), True
    if changed:
        transaction.write(new.file, templates.dumps(notebook).encode(), replacing=data)


def move(tier: Tier, new_name: str) -> Tier:
    extras = tier.project.extras
    with extras.lock():
        pairs = plan_move(tier, new_name).pairs
        target = pairs[0][1]
        transaction = extras.transaction()
        renames, copies = _Renames(transaction), ConflictCopies()
        renamed = {old.name: new.name for old, new in pairs}
        for old, new in pairs:
            new_paths = own_paths(new)
            for role, path in own_paths(old).items():
                renames.add(path, new_paths[role])
            for copy in copies.of(old):
                twin = next(path for path in new_paths.values() if path.suffix == copy.suffix)
                renames.add(copy, twin.with_name(copy.name.replace(old.name, new.name, 1)))
            if isinstance(old, NotebookTierBase):
                _plan_notebook(transaction, old, new, renamed)
        _plan_history(transaction, tier, target)
        stamp = moves.new_stamp(extras)
        moves.record(extras, transaction, [moves.Move(stamp, "move", tier.identifiers, target.identifiers)])
        try:
            transaction.commit()
        except OSError as error:
            if error.errno != errno.EXDEV:
                raise
            raise TierlabError(
                f"{tier.name} was not moved: {error.filename} would have to go to another drive. "
                "Link the new place to the same drive first."
            ) from error
    moved: Tier = tier.project.get_tier(target.identifiers)
    return moved


def _plan_history(transaction: Transaction, tier: TierABC, target: TierABC) -> None:
    extras = tier.project.extras
    source, destination = (changelog.folder_of(extras, one.identifiers) for one in (tier, target))
    if destination.exists() and not (source.exists() and source.samefile(destination)):
        # Left by a tier of that name that was deleted by hand. It is not this tier's past, but it is somebody's.
        transaction.rename(destination, destination.with_name(f"former{destination.name}-{moves.now(extras)}"))
        if source.exists():
            transaction.rename(source, destination)
    else:
        _Renames(transaction).add(source, destination)
