"""What a sync client or git has left, for which there is a remedy."""

from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any

from tierlab.admin.finding import Finding
from tierlab.core import Project
from tierlab.editing import mending
from tierlab.tree.belongings import COMPARE, ConflictCopies


def with_remedies(project: Project, tiers: Sequence[Any], findings: list[Finding]) -> list[Finding]:
    """Each cause is told once, in place of all the findings that follow from it."""
    told: dict[Path, Finding] = {}
    covered: set[Path] = set()
    with suppress(PermissionError):  # A folder that cannot be listed is among the findings already.
        for offer in mending.offers_in(project, tiers):
            remedy = f" `tierlab check --mend` offers to {offer.verb[:1].lower()}{offer.verb[1:]}." * bool(offer.act)
            told.setdefault(offer.file, Finding(offer.file, offer.cause + remedy))
            covered.update(offer.covers)
        copies = ConflictCopies()
        for copy in (copy for tier in tiers for copy in copies.of(tier) if copy.suffix == ".ipynb"):
            if copy not in covered:
                told.setdefault(copy, Finding(copy, f"A sync client made this second version. {COMPARE}"))
    return [*told.values(), *(one for one in findings if one.path not in told and one.path not in covered)]
