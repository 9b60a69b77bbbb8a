"""What `find` gives."""

import html
import json
from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING, Any, TypeVar, overload

from tierlab.meta.typed import units
from tierlab.search import table, values
from tierlab.search.entry import Entry
from tierlab.search.index import Index

if TYPE_CHECKING:
    import pandas
from tierlab.storage.movelog import Log

T = TypeVar("T")

_ROWS_SHOWN = 50
_LONGEST_CELL = 80


class Found(Sequence[T]):
    """The tiers that matched, in the order of the tree. Its tables hold the fields as they were at the search."""

    def __init__(self, index: Index, entries: list[Entry], log: Log) -> None:
        self._index, self._entries, self._log = index, entries, log

    def __len__(self) -> int:
        return len(self._entries)

    @overload
    def __getitem__(self, place: int) -> T: ...
    @overload
    def __getitem__(self, place: slice) -> "Found[T]": ...
    def __getitem__(self, place: int | slice) -> Any:
        if isinstance(place, slice):
            return Found(self._index, self._entries[place], self._log)
        return self._tier(self._entries[place])

    def __iter__(self) -> Iterator[T]:
        return map(self._tier, self._entries)

    def __eq__(self, other: object) -> bool:
        return list(self) == list(other) if isinstance(other, Found | list | tuple) else NotImplemented

    def __reduce__(self) -> tuple[Any, ...]:
        """Another process gets a list, and not the whole index."""
        return list, (list(self),)

    def _tier(self, entry: Entry) -> Any:
        return self._index.tier(entry, self._log)

    def _columns(self) -> Iterator[tuple[table.ColumnFacts, list[Any]]]:
        """Each field that some tier has, and its cells. Private fields are left out."""
        shown = self._index.without_private(self._entries)
        for column in table.columns(shown, list(dict.fromkeys(entry.level for entry in shown)), only_filled=True):
            if column.key == "name":  # A field of the user's. `value` would give the tier's name where it is unset.
                yield column, [entry.fields.get("name") for entry in shown]
            elif column.kind != "object":
                yield column, [entry.value(column.key) for entry in shown]

    def to_dataframe(self) -> "pandas.DataFrame":
        """A row for each tier, indexed by name, and a column for each field that is not private.

        Nested fields get columns such as `humidity.mean`, and dates are in local time.

        Raises `ImportError` if pandas is not installed.

        >>> project["WP1.1"].find("temperature < 150").to_dataframe()["solvent"].to_dict()
        {'WP1.1a': 'water'}
        """
        try:
            import pandas
        except ImportError:
            raise ImportError("to_dataframe() needs pandas. Install it with: pip install pandas") from None

        index = pandas.Index([entry.name for entry in self._entries], name="name")
        columns = {}
        for column, cells in self._columns():
            dtype = None
            if column.kind == "date":
                cells = [cell and (values.moment(cell) or cell) for cell in cells]
            elif column.kind in ("list", "mixed"):
                cells, dtype = json.loads(json.dumps(cells)), "object"  # A copy, as the index keeps its own.
            elif any(type(cell) is int and abs(cell) > 2**53 for cell in cells):
                dtype = "object"  # A float would lose digits.
            try:
                columns[column.key] = pandas.Series(cells, index=index, dtype=dtype)
            except UnicodeEncodeError:  # Half of a surrogate pair is valid in JSON, but not in Arrow.
                columns[column.key] = pandas.Series(cells, index=index, dtype="object")
        return pandas.DataFrame(columns, index=index)

    def __repr__(self) -> str:
        names = [entry.name for entry in self._entries[:10]] + ["…"] * (len(self) > 10)
        return f"<Found {self._count()}{': ' * bool(names)}{', '.join(names)}>"

    def _count(self) -> str:
        return f"{len(self):,} tier{'' if len(self) == 1 else 's'}"

    def _repr_html_(self) -> str:
        shown = self[:_ROWS_SHOWN]
        if not shown:
            return "<p>No tier matches.</p>"
        columns = list(shown._columns())
        heads = ["name", *(units.label(one.key, one.unit) for one, _ in columns)]
        rows = [
            f'<tr><th><a href="{html.escape(tier.href)}">{html.escape(tier.name)}</a></th>'
            + "".join(f"<td>{html.escape(cell_text(cells[place], one.kind))}</td>" for one, cells in columns)
            + "</tr>"
            for place, tier in enumerate(map(self._tier, shown._entries))
        ]
        more = f", of which these are the first {len(shown)}. to_dataframe() has all" * (len(self) > len(shown))
        return (
            f"<table><thead><tr>{''.join(f'<th>{html.escape(head)}</th>' for head in heads)}</tr></thead>"
            f"<tbody>{''.join(rows)}</tbody></table><p>{self._count()}{more}.</p>"
        )


def cell_text(value: Any, kind: table.Kind = "mixed") -> str:
    """One short line."""
    if kind == "date" and value and (moment := values.moment(value)):
        return f"{moment:%Y-%m-%d %H:%M}".removesuffix(" 00:00")
    if isinstance(value, list) and all(isinstance(item, str) for item in value):
        value = ", ".join(value)
    text = "" if value is None else value if isinstance(value, str) else json.dumps(value, ensure_ascii=False)
    text = " ".join(text.split())
    return text if len(text) <= _LONGEST_CELL else text[: _LONGEST_CELL - 1] + "…"
