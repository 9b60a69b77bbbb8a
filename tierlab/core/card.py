"""How a tier shows as the value of a cell: a small card of its description and fields."""

from html import escape

from tierlab.errors import TierNotFoundError
from tierlab.meta.schema import CORE_KEYS
from tierlab.meta.typed import units
from tierlab.search.results import cell_text
from tierlab.tree import TierLike, require_present
from tierlab.tree.inspection import Stored

_MOST_FIELDS = 20
_LONGEST_DESCRIPTION = 400


def html_of(tier: TierLike, href: str) -> str:
    """Private fields are left out. It says so if the tier is not there, or its fields cannot be read."""
    heading = f'<a href="{escape(href)}">{escape(tier.name)}</a> <small>{escape(tier.pretty_type)}</small>'
    try:
        require_present(tier)
    except TierNotFoundError as error:
        return f'<div class="tl-Card">{heading}<p><em>{escape(str(error))}</em></p></div>'
    stored = Stored(tier)
    prose = " ".join((stored.fault or stored.text("description")).split())
    prose = prose if len(prose) <= _LONGEST_DESCRIPTION else prose[:_LONGEST_DESCRIPTION] + "…"
    keys = dict.fromkeys([*stored.schema.declared, *stored.entries])
    rows = [
        f"<tr><th>{escape(units.label(key, stored.schema.units.get(key)))}</th><td>{escape(cell_text(value))}</td></tr>"
        for key in keys
        if key not in CORE_KEYS and key not in stored.schema.private and (value := stored.value(key)) is not None
    ]
    parts = [heading, prose and f"<p>{escape(prose)}</p>", rows and f"<table>{''.join(rows[:_MOST_FIELDS])}</table>"]
    if len(rows) > _MOST_FIELDS:
        parts.append(f"<p><em>And {len(rows) - _MOST_FIELDS} more in its meta.</em></p>")
    return f'<div class="tl-Card">{"".join(part for part in parts if part)}</div>'
