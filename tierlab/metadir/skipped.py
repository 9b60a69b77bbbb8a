"""How a writer tells a `None` that stands for a file which `quick_load` skipped from a real one.

`None` can carry nothing, so the loaded dict and the types in its table do. Either is enough, so the knowledge survives
`dict(members)`, `vars(obj).update(members)`, a copied table, and pickling.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from tierlab.metadir.layout import TABLE, Slot


@dataclass
class Skipped:
    """What was not read of one member, by the keys that lead to each item."""

    files: dict[tuple[Any, ...], Path] = field(default_factory=dict)
    missing: set[tuple[Any, ...]] = field(default_factory=set)

    def check_unmoved(self, member: str, items: Sequence[tuple[Slot, Any]]) -> None:
        """Refuse if the items now given could be the skipped ones in other places, as one `None` is like another."""
        if not self.files:
            return
        is_none = {slot.keys: value is None for slot, value in items}
        owners = {path.stem: keys for keys, path in self.files.items() if keys}
        stems = {keys: stem for stem, keys in owners.items()}
        renumbered = any(
            value is None
            and (owners.get(slot.stem, slot.keys), stems.get(slot.keys, slot.stem)) != (slot.keys, slot.stem)
            for slot, value in items
        )
        displaced = [keys for keys in self.files if not is_none.get(keys)]
        nones = [keys for keys, none in is_none.items() if none]
        unexplained = any(keys not in self.files and keys not in self.missing for keys in nones)
        shortened = any(keys and isinstance(keys[-1], int) and keys not in is_none for keys in displaced)
        if renumbered or (displaced and (unexplained or (shortened and nones))):
            raise ValueError(
                f"{member} has items that quick_load skipped, and it was rearranged since, "
                "so their files cannot be told apart. Load it without quick_load to make this change."
            )


class TypeWithSkips(str):
    skipped: Skipped


class MembersWithSkips(dict[str, Any]):
    skipped: dict[str, Skipped]


def marked(members: dict[str, Any], table: dict[str, Any], skipped: dict[str, Skipped]) -> dict[str, Any]:
    """Mark the table in place, and give the members marked."""
    if not skipped:
        return members
    for name, files in skipped.items():
        table[name] = TypeWithSkips(table[name])
        table[name].skipped = files
    result = MembersWithSkips(members)
    result.skipped = skipped
    return result


def skipped_of(member: str, values: Mapping[str, Any], table: Mapping[str, Any]) -> Skipped:
    own_table = values.get(TABLE)
    for kind in (table.get(member), own_table.get(member) if isinstance(own_table, Mapping) else None):
        if isinstance(kind, TypeWithSkips):
            return kind.skipped
    return values.skipped.get(member, Skipped()) if isinstance(values, MembersWithSkips) else Skipped()
