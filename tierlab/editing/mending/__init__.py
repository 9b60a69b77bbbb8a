"""Mending what a sync client or git leaves when two machines have worked on one tier.

Looking changes nothing, and gives `Offer`s. `accept` carries one out.
"""

from collections.abc import Callable, Iterable, Iterator, Sequence
from pathlib import Path

from tierlab.editing.mending import carry, doubled, handover, misnamed, twins, versions
from tierlab.editing.mending.ghosts import Search
from tierlab.editing.mending.merge import Merge
from tierlab.editing.mending.offer import Answers, Offer
from tierlab.errors import DamagedFileError, EditConflictError, LimitError
from tierlab.storage import movelog
from tierlab.storage.movelog import Log
from tierlab.storage.moves import Identifiers
from tierlab.tree import NotebookLike, ProjectLike, TierLike, has_notebook, inspection
from tierlab.tree.belongings import ConflictCopies

__all__ = ["Offer", "accept", "offers_for", "offers_in"]

_MARKED = "Two people have changed the {what} of {name}, and git has left its conflict marks."
_COPIED = "A sync client made a second version of the {what} of {name}, as it does when two people change them."
_CARRIED = "A second version of the {what} of {name} was carried over from its old name."
_LIKELY = "This is likely a sync client's copy of {name}, since it has no notebook of its own."


def offers_for(tier: TierLike, watch: Callable[[Path], object] = id) -> list[Offer]:
    """Those for a tier's page. `watch` is told of the folders that are looked at besides the tier's own."""
    log, copies = movelog.look(tier.project.extras), ConflictCopies()
    search = Search(tier.project, log, watch)
    offers = _carryings(tier.project, search, search.around(tier))
    offers += _conflicts_beside(offers, [copies.original_of(tier, reads_notebooks=True) or tier], copies, log)
    return [*doubled.offers(tier, log), *offers, *misnamed.offers(tier, log, watch)]


def offers_in(project: ProjectLike, tiers: Sequence[TierLike]) -> list[Offer]:
    """Those for a project, given all of its tiers."""
    log = movelog.look(project.extras)
    search = Search(project, log)
    offers = _carryings(project, search, search.everywhere())
    offers += _conflicts_beside(offers, tiers, ConflictCopies(), log)
    offers += (offer for tier in tiers for offer in misnamed.offers(tier, log, id))
    return [*(offer for tier in tiers for offer in doubled.offers(tier, log)), *offers]


def accept(
    project: ProjectLike, find: Callable[[], TierLike], is_seen: Callable[[Offer], bool], answers: Answers
) -> TierLike | None:
    """Carry out the offer that the user saw, if the tier that `find` gives still has it. None if it has none at all."""
    with project.extras.lock():
        offers = offers_for(find())
        offer = next(filter(is_seen, offers), None)
        if not offers:
            return None
        if offer is None or offer.act is None:
            raise EditConflictError("The files have changed since you looked, so nothing was changed. Look again.")
        counts = [len(question.options) for question in offer.questions]
        if len(answers) != len(counts) or not all(0 <= one < count for one, count in zip(answers, counts, strict=True)):
            raise ValueError(f"Nothing was changed. Choose one option for each of the {len(counts)} questions.")
        return offer.act(answers)


def _carryings(project: ProjectLike, search: Search, tops: Iterable[Identifiers]) -> list[Offer]:
    return [offer for top in tops if (offer := carry.offer(project, search.under(top), _settle))]


def _conflicts_beside(
    carryings: list[Offer], tiers: Iterable[TierLike], copies: ConflictCopies, log: Log
) -> list[Offer]:
    """What lies under an old name is carried over first."""
    ghosts = {path for offer in carryings for path in offer.covers}
    living = (tier for tier in tiers if has_notebook(tier) and tier.meta_file not in ghosts)
    return [offer for tier in living for offer in (handover.unmarked(tier, log), *_conflicts(tier, copies)) if offer]


def _conflicts(tier: NotebookLike, copies: ConflictCopies) -> Iterator[Offer]:
    likely = copies.likely(tier, reads_notebooks=True)
    every = [*copies.of(tier), *likely]
    for what, file in (("fields", tier.meta_file), ("highlights", tier.highlights_file)):
        # The marks come first, since until they are gone the file cannot be compared with a copy.
        try:
            marked = versions.within(file)
        except OSError:
            continue  # Whoever reads the file says so.
        for copy in [None] if marked else [one for one in every if one.suffix == file.suffix]:
            of_copy = _LIKELY if copy in likely else _CARRIED if versions.was_carried(copy) else _COPIED
            cause = (of_copy if copy else _MARKED).format(what=what, name=tier.name)
            try:
                if not (found := versions.with_copy(file, copy) if copy else marked):
                    if copy and file == tier.highlights_file:
                        yield _offer_to_adopt(tier, copy, copy not in likely)
                    continue
                if isinstance(examined := handover.examine(tier, found), Offer):
                    examined.is_sure = copy not in likely
                    yield examined
                    continue
                merge = Merge(tier, examined)
                if is_two := merge.is_of_two_tiers() and tier.parent is not None:
                    offers = [twins.offer(tier, examined, every), merge.offer(cause, "They are one: merge")]
                else:
                    offers = [merge.offer(cause)]
            except (DamagedFileError, LimitError, OSError) as error:
                if copy:
                    unread = getattr(error, "file", copy)
                    fault = inspection.fault_of(error, unread).message
                    yield Offer(tier, copy, f"{cause} They can be merged once {unread.name} can be read. {fault}")
                continue
            for offer in offers:
                offer.is_sure = copy not in likely
            yield from offers
            if is_two:
                return  # Their highlights are not to be merged.


def _offer_to_adopt(tier: NotebookLike, copy: Path, is_sure: bool) -> Offer:
    def act(answers: Answers) -> TierLike:
        transaction = tier.project.extras.transaction()
        transaction.rename(copy, tier.highlights_file)
        transaction.commit()
        return tier

    cause = f"A sync client made this second version of the highlights of {tier.name}, and the first is gone."
    return Offer(tier, copy, cause, "Use the copy", act, is_sure=is_sure)


def _settle(tier: TierLike) -> None:
    """Merge what has been carried over, as far as that needs no question."""
    while has_notebook(tier):
        offers = (one for one in _conflicts(tier, ConflictCopies()) if versions.was_carried(one.file))
        if not (act := next((one.act for one in offers if one.act and not one.questions), None)):
            return
        act([])
