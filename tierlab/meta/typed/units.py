"""Units as people type them. Nothing is ever converted."""

import re
import unicodedata

_PREFIXED = re.compile(r"[GMkcmunp]?(g|m|s|[Ll]|V|A|W|J|eV|Pa|bar|Hz|M|mol)")
_OPENING = {")": "(", "]": "["}
_FAMILIES = {"F": "C", "K": "C", "min": "s", "h": "s", "l": "L"}


def _plain(unit: str) -> str:
    unit = unicodedata.normalize("NFKC", unit.replace("º", "°").replace("˚", "°"))
    unit = re.sub(r"[\s^]", "", unit).replace("μ", "u").replace("−", "-")
    return re.sub(r"(?i)^(?:°|deg\.?)([cf])\b", lambda match: match[1].upper(), unit)


def same(first: str, second: str) -> bool:
    """Ways to type one symbol are the same. Case counts, since mW is not MW."""
    return _plain(first) == _plain(second)


def measure_alike(first: str, second: str) -> bool:
    """Whether they are plainly units of one quantity, as g and mg are."""

    def family(unit: str) -> str:
        base = match[1] if (match := _PREFIXED.fullmatch(unit)) else unit
        return _FAMILIES.get(base, base)

    return family(_plain(first)) == family(_plain(second))


def split(heading: str) -> tuple[str, str | None]:
    """The unit is in the last brackets. Both parts may have their own, as in `k(eff) (W/(m K))`."""
    if (opening := _OPENING.get(heading[-1:])) and len(heading) < 500:
        depth = 0
        for place in range(len(heading) - 1, 0, -1):
            depth += (heading[place] == heading[-1]) - (heading[place] == opening)
            if depth == 0 and (base := heading[:place].rstrip()):
                return base, heading[place + 1 : -1].strip() or None
    return heading, None


def label(key: str, unit: str | None) -> str:
    """A key that ends in its unit does not get it twice."""
    return f"{key} ({unit})" if unit and not key.endswith((f"({unit})", f"[{unit}]")) else key
