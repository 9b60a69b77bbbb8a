"""Offers to mend what a sync client or git has left, and accepting one."""

import hmac
import os

from pydantic import Field

from tierlab.core import NotebookTierBase
from tierlab.editing import mending
from tierlab.server.routes.highlights import Highlight, highlight_of
from tierlab.server.routing import Context, Message, Named, Referenced, route
from tierlab.storage import changelog, movelog
from tierlab.storage.journal import portable

# With a bare digest of the files, a browser could try out guesses at a private value.
_SECRET = os.urandom(16)


class MendOption(Message):
    label: str
    detail: str
    highlight: Highlight | None


class MendQuestion(Message):
    label: str
    options: list[MendOption]


class MendOffer(Message):
    id: str
    """It changes whenever the files or the questions do."""
    file: str
    """From the project's folder. Two offers for one file are two ways to mend it."""
    covers: list[str]
    """The tier's other files that it accounts for."""
    cause: str
    verb: str | None
    """What a button would say. Null if the cause has to be mended by hand."""
    steps: list[str]
    """What will be done without a question."""
    questions: list[MendQuestion]


class MendOffers(Message):
    offers: list[MendOffer]


class MendRequest(Named):
    id: str
    answers: list[int] = Field([], max_length=100_000)
    """For each question, the index of the chosen option."""


class Mended(Message):
    tier: Referenced | None
    """The tier that now holds the work. Null if there was nothing left to mend."""


def _id_of(offer: mending.Offer) -> str:
    return hmac.new(_SECRET, os.fsencode(offer.file) + offer.fingerprint, "sha256").hexdigest()[:32]


def _described(context: Context, offer: mending.Offer) -> MendOffer:
    root = context.project.project_folder
    questions = [
        MendQuestion(
            label=label,
            options=[
                MendOption(
                    label=one.label,
                    detail=one.detail,
                    highlight=highlight_of(label, one.outputs) if one.outputs else None,
                )
                for one in options
            ],
        )
        for label, options in offer.questions
    ]
    return MendOffer(
        id=_id_of(offer),
        file=portable(offer.file, root),
        covers=[portable(path, root) for path in offer.covers[:100]],
        cause=offer.cause,
        verb=offer.verb or None,
        steps=offer.steps,
        questions=questions,
    )


@route("GET", "mend")
def offers(context: Context, request: Named) -> MendOffers:
    """The ways to mend a tier's conflicts, and work that was left under an old name of it or of a child."""
    tier = context.tier(request.name)
    if isinstance(tier, NotebookTierBase):
        context.watch.files(tier.meta_file, tier.highlights_file, tier.meta_file.parent, tier.file.parent)
    found = mending.offers_for(tier, context.watch.files)
    if found:  # The history may arrive after the copy, and settle a question.
        history = changelog.folder_of(context.project.extras, tier.identifiers)
        context.watch.files(history, *changelog.logs_in(history), *(offer.file for offer in found))
    return MendOffers(offers=[_described(context, offer) for offer in found])


@route("POST", "mend/accept")
def accept(context: Context, request: MendRequest) -> Mended:
    """Carry out an offer. It is refused if the files have changed since, and does nothing if all is mended."""
    tier = mending.accept(
        context.project, lambda: context.tier(request.name), lambda offer: _id_of(offer) == request.id, request.answers
    )
    if tier is None:
        return Mended(tier=None)
    context.log = movelog.look(context.project.extras)
    return Mended(tier=Referenced(name=tier.name, ref=context.ref(tier.identifiers)))
