"""How a tier shows as the value of a cell: a small card of its description and fields."""

from collections.abc import Iterator
from html import escape

from tierlab.errors import TierNotFoundError
from tierlab.meta.schema import CORE_KEYS
from tierlab.meta.typed import units
from tierlab.report import markup
from tierlab.search.results import cell_text
from tierlab.tree import Stored, TierLike, require_present

_MOST_FIELDS = 20
_LONGEST_DESCRIPTION = 400


def html_of(tier: TierLike, href: str) -> str:
    """Private fields are left out. It says so if the tier is not there, or its fields cannot be read."""
    heading = f'<a href="{escape(href)}">{escape(tier.name)}</a> <small>{escape(tier.pretty_type)}</small>'
    return f'<div class="tl-TierCard">{heading}{"".join(_parts(tier))}</div>'


def _parts(tier: TierLike) -> Iterator[str]:
    try:
        require_present(tier)
    except TierNotFoundError as error:
        yield _remark(str(error))
        return
    stored = Stored(tier)
    if prose := stored.text("description"):
        yield markup.markdown(prose[:_LONGEST_DESCRIPTION] + "…" * (len(prose) > _LONGEST_DESCRIPTION), lambda _: None)
    rows = [
        f"<tr><th>{escape(units.label(key, stored.schema.units.get(key)))}</th><td>{escape(cell_text(value))}</td></tr>"
        for key in dict.fromkeys([*stored.schema.declared, *stored.entries])
        if key not in CORE_KEYS and key not in stored.schema.private and (value := stored.value(key)) is not None
    ]
    if rows:
        yield f"<table>{''.join(rows[:_MOST_FIELDS])}</table>"
    if len(rows) > _MOST_FIELDS:
        yield _remark(f"And {len(rows) - _MOST_FIELDS} more in its meta.")
    for fault in stored.faults:
        if fault.key != "":  # The reason may quote a private value.
            yield _remark(stored.fault or f"{fault.key}: {fault.message}")


def _remark(text: str) -> str:
    return f"<p><em>{escape(text)}</em></p>"
