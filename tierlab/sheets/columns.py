"""What each column stands for: the tier's name, its id, or a field."""

from collections import Counter
from collections.abc import Collection, Mapping
from dataclasses import dataclass
from typing import Literal, TypeVar

from tierlab.meta.kinds import Kind
from tierlab.meta.schema import Schema
from tierlab.meta.typed import cells, units
from tierlab.sheets import headings
from tierlab.sheets.errors import Problem, column_letters, refusal
from tierlab.sheets.options import Options
from tierlab.sheets.stored import Paths, unit_of

T = TypeVar("T")
Role = Literal["name", "id", "declared", "existing", "new", "ignored"]


@dataclass
class Column:
    number: int
    # As it is in the sheet, and as it is read once the options are applied.
    heading: str
    read_as: str
    role: Role = "new"
    key: str = ""
    # For a column such as `humidity.mean`: the field's key, and the keys inside it.
    path: tuple[str, ...] = ()
    unit: str | None = None
    kind: Kind = Kind("text")  # noqa: RUF009 - it is a tuple.
    chosen_type: str | None = None
    # Whether cells that are not of its kind stay text, as `n.d.` does in a field that mostly holds numbers.
    has_notes: bool = False

    @property
    def is_field(self) -> bool:
        return self.role in ("declared", "existing", "new")

    def problem(self, message: str, row: int | None = None, option: str | None = None) -> Problem:
        return Problem(message, row, self.number, self.heading, option)


def cell_at(row: list[str], column: Column) -> str:
    return row[column.number - 1] if column.number <= len(row) else ""


def _by_number(given: Mapping[str | int, T], header: list[str]) -> dict[int, T]:
    numbers: dict[str | int, int] = {}
    for number in range(1, len(header) + 1):
        numbers |= {number: number, column_letters(number): number}
    for form in (lambda heading: headings.fold(units.split(heading)[0]), headings.fold, str):
        numbers |= {form(heading): number for number, heading in reversed(list(enumerate(header, 1)))}
    found = {}
    for name, value in given.items():
        if (place := numbers.get(name) or numbers.get(headings.fold(str(name)))) is None:
            raise refusal(
                f"There is no column {name!r}. The headings are {', '.join(map(repr, filter(None, header)))}."
            )
        found[place] = value
    return found


def from_header(header: list[str], rows: Collection[list[str]], options: Options) -> list[Column]:
    """The columns, of which only those that name the tier or are dropped have their role yet."""
    replaced, types = _by_number(options.columns, header), _by_number(options.types, header)
    columns = []
    for number, heading in enumerate(header, 1):
        read_as = replaced.get(number, heading)
        column = Column(number, heading, read_as or "", chosen_type=types.get(number))
        if read_as is None or (not read_as and _is_filler([cell_at(row, column) for row in rows])):
            column.role = "ignored"
        elif headings.fold(read_as) == "name":
            column.role = "name"
        elif headings.fold(read_as) == "id":
            column.role = "id"
        columns.append(column)
    return columns


def _is_filler(values: list[str]) -> bool:
    """An empty column, or the row numbers that pandas and R put first."""
    return not any(values) or (
        len(values) > 1 and values in ([str(n + start) for n in range(len(values))] for start in (0, 1))
    )


def match_fields(columns: list[Column], schema: Schema, existing: Paths) -> list[Problem]:
    """Give each other column its key. The closest matches are made first."""
    keys = list(dict.fromkeys([*schema.declared, *existing]))
    declared_units = {key: unit_of(key, schema, existing) for key in keys}
    exported = {headings.heading_for(key, unit, declared_units): key for key, unit in declared_units.items()}
    parts = {key: _split_key(key, unit) for key, unit in declared_units.items()}
    by_form: dict[str, list[str]] = {}
    by_base: dict[str, list[str]] = {}
    for key in keys:
        by_form.setdefault(headings.fold(key), []).append(key)
        by_base.setdefault(headings.fold(parts[key][0]), []).append(key)

    def agrees(unit: str | None, key: str) -> bool:
        return not unit or not (other := parts[key][1]) or units.same(unit, other)

    fields = [column for column in columns if column.is_field]
    bases = Counter(headings.fold(units.split(column.read_as)[0]) for column in fields)
    problems = []
    for column in fields:
        heading = column.read_as
        base, unit = units.split(heading)
        if heading not in keys and heading in exported:
            heading, unit = exported[heading], None
        elif unit == headings.FIELD_MARK and heading not in keys:
            heading, unit = heading[: heading.rindex(unit) - 1].removesuffix(" "), None
        base_form = headings.fold(base)
        # `mass (mg)` and `mass (Mg)` fold to the same, and are not.
        close = [key for key in by_form.get(headings.fold(heading), ()) if agrees(unit, key)]
        if heading in keys or close:
            column.key, unit = heading if heading in keys else close[0], None
        elif declared := [key for key in by_form.get(base_form, ()) if key in schema.declared]:
            column.key = base if base in declared else declared[0]
        else:
            similar = [key for key in by_base.get(base_form, ()) if agrees(unit, key) or key in schema.declared]
            similar = similar or by_form.get(base_form, [])
            column.key = similar[0] if len(similar) == 1 == bases[base_form] else str(heading)
        column.role = "declared" if column.key in schema.declared else "existing" if column.key in keys else "new"
        in_key = units.split(column.key)[1]
        if unit and in_key and headings.fold(column.key) == base_form and not units.measure_alike(unit, in_key):
            in_key = None  # In `V(oc) (V)`, the key's own brackets are no unit.
        expected = declared_units.get(column.key) or in_key
        column.unit = expected or unit
        if not heading:
            message = "It has values but no heading. Is there a stray delimiter? Else give it a heading, or drop it."
            problems.append(column.problem(message, option="columns"))
        elif unit and expected and not units.same(unit, expected):
            message = f"It is in {unit}, but {column.key} is declared in {expected}. Convert it, and mend the heading."
            problems.append(column.problem(message))
    return problems + _duplicates(columns)


def _split_key(key: str, declared_unit: str | None) -> tuple[str, str | None]:
    """The brackets of `V(oc)`, which is declared in V, are part of its name."""
    base, unit = units.split(key)
    return (key, None) if unit and declared_unit and not units.same(unit, declared_unit) else (base, unit)


def _duplicates(columns: list[Column]) -> list[Problem]:
    first: dict[tuple[bool, str], Column] = {}
    problems = []
    for column in (one for one in columns if one.role != "ignored" and one.read_as):
        what = column.key if column.is_field else column.role
        if (earlier := first.setdefault((column.is_field, what), column)) is not column:
            message = f"Column {column_letters(earlier.number)} is {what!r} too. Rename or drop one of them."
            problems.append(column.problem(message, option="columns"))
    return problems


def look_like_data(columns: list[Column]) -> bool:
    """Whether the row that was taken for headings is more likely the first row of values."""
    return all(column.role in ("new", "ignored") for column in columns) and any(
        cells.looks_typed(column.read_as) for column in columns
    )
