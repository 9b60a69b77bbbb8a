"""Which tier each row is."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any

from tierlab.editing import create
from tierlab.errors import InvalidNameError, TierExistsError
from tierlab.meta.typed import cells
from tierlab.meta.typed.reader import RefusedError
from tierlab.sheets.columns import Column, cell_at
from tierlab.sheets.errors import Problem
from tierlab.storage.jsonfile import Edit
from tierlab.tree import Level, Stored, TierLike, children_of, filenames


@dataclass
class Row:
    number: int
    cells: list[str]
    is_skipped: bool = False
    # None if the row names no tier that could be.
    tier: Any = None
    # None if the tier is yet to be created.
    stored: Stored | None = None
    edits: list[Edit] = field(default_factory=list)
    # For each column that changes something, the value that is there and the one that will be.
    changes: dict[int, tuple[Any, Any]] = field(default_factory=dict)


class Family:
    """The tiers that rows can be. A name may be any descendant's, so that a table of deeper tiers can come back."""

    def __init__(self, into: TierLike) -> None:
        self._into = into
        self._children: dict[tuple[str, ...], dict[str, TierLike]] = {}
        self._parents: dict[tuple[str, ...], TierLike] = {into.identifiers: into}
        self._vacancies = create.Vacancies()
        self._first_rows: dict[tuple[tuple[str, ...], str], Row] = {}
        self._by_name = {child.name: child for child in self._children_of(into).values()}
        self._free_ids: Iterator[str] = create.free_ids(into)
        self._read: dict[tuple[str, ...], Stored] = {}

    def _children_of(self, parent: TierLike) -> dict[str, TierLike]:
        if parent.identifiers not in self._children:
            self._children[parent.identifiers] = {child.id: child for child in children_of(parent)}
        return self._children[parent.identifiers]

    def of_level(self, level: Level) -> list[Stored]:
        """What the rows' tiers of this level, and their siblings, have now."""
        tiers = (tier for found in self._children.values() for tier in found.values() if isinstance(tier, level))
        return [self._read.get(tier.identifiers) or Stored(tier) for tier in tiers]

    def place(self, row: Row, by_name: Column | None, by_id: Column | None) -> Problem | None:
        """Give the row its tier, or say why it has none."""
        name, identifier = (cell_at(row.cells, column) if column else "" for column in (by_name, by_id))
        column = by_name if name or not by_id else by_id
        try:
            if column is None:
                tier = self._child(next(self._free_ids))
            elif name:
                tier = self._named(_as_label(name))
                if identifier and identifier != tier.id:
                    raise RefusedError(f"{tier.name} has the id {tier.id!r}, but this row's id is {identifier!r}.")
            elif identifier:
                tier = self._child(_as_label(identifier))
            else:
                raise RefusedError(f"The row has no {column.role}. Give it one, or leave the row out.")
            self._take(row, tier)
        except (RefusedError, InvalidNameError, TierExistsError) as error:
            return column.problem(str(error), row.number) if column else Problem(str(error), row.number)
        return None

    def _child(self, identifier: str) -> TierLike:
        found = self._children_of(self._into).get(identifier)
        into = self._into  # The plan has made sure of it once, as `get_child` would for each row.
        child: TierLike = into.project.get_tier((*into.identifiers, identifier)) if found is None else found
        return child

    def _named(self, name: str) -> TierLike:
        into = self._into
        try:
            tier: TierLike = self._by_name[name] if name in self._by_name else into.project[name]
        except InvalidNameError as error:
            raise RefusedError(f"{error} If this column holds ids or labels, give it another heading.") from None
        depth = len(into.identifiers)
        if tier.identifiers[:depth] != into.identifiers or len(tier.identifiers) == depth:
            raise RefusedError(
                f"{name} is not under {into.name}. Import into its parent, or give ids in place of names."
            )
        return tier

    def _take(self, row: Row, tier: TierLike) -> None:
        above = tier.identifiers[:-1]
        if above not in self._parents:
            if not tier.parent.exists():
                raise RefusedError(
                    f"{tier.name} belongs under {tier.parent.name}, which does not exist. Create that first."
                )
            self._parents[above] = tier.parent
        first = self._first_rows.setdefault((above, filenames.folded(tier.id)), row)
        if first is not row and first.tier == tier:
            raise RefusedError(f"Row {first.number} is {tier.name} too. Merge the two rows, or rename one.")
        tier._parent = self._parents[above]
        if tier.id in self._children_of(tier._parent):
            row.stored = self._read[tier.identifiers] = Stored(tier)
        else:
            self._vacancies.claim(tier)
        row.tier = tier


def _as_label(cell: str) -> str:
    if isinstance(cell, cells.Moment):
        raise RefusedError(
            f"The spreadsheet has made a date of this cell ({cell}). Format it as text, and type it again."
        )
    if isinstance(cell, cells.Uncalculated) or cells.is_formula_error(cell):
        raise RefusedError(f"{cell} is a formula with no result. Mend it in a spreadsheet, and save the file again.")
    return cell.removesuffix(".0") if isinstance(cell, cells.Number) else str(cell)
