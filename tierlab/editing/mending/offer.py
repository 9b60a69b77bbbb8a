"""An offer to mend something, in a form that both a page and a terminal can put to the user."""

import hashlib
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple

from tierlab.tree import TierLike

# For each question, the index of the option that was chosen.
Answers = Sequence[int]


class Option(NamedTuple):
    label: str
    # Who wrote it and when, or whatever else tells it from the others.
    detail: str = ""
    # The JSON text of a highlight's outputs.
    outputs: str | None = None


class Question(NamedTuple):
    label: str
    options: list[Option]


@dataclass
class Offer:
    """None of its texts holds a private field's key or value."""

    # One on whose page it is made.
    tier: TierLike
    file: Path
    cause: str
    # What a button would say. Without one, the cause says what must be done by hand.
    verb: str = ""
    # It gives the tier to look at afterwards. The caller holds the lock, and has made the offer under it.
    act: Callable[[Answers], TierLike] | None = None
    # What will be done without a question, a sentence each.
    steps: list[str] = field(default_factory=list)
    questions: list[Question] = field(default_factory=list)
    # False if the cause is only likely, so that the user must agree even where there is no question.
    is_sure: bool = True
    # The other files and folders that it accounts for.
    covers: list[Path] = field(default_factory=list)
    # The content that it was worked out from.
    basis: Sequence[bytes] = ()

    @property
    def fingerprint(self) -> bytes:
        """It changes when the answers could mean something else."""
        said = ascii((self.verb, self.steps, self.questions, self.covers)).encode()
        return hashlib.sha256(b"".join(hashlib.sha256(part).digest() for part in (said, *self.basis))).digest()

    def is_like(self, other: "Offer") -> bool:
        return (self.file, self.fingerprint) == (other.file, other.fingerprint)
