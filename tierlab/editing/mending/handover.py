"""A conflict under a name that has passed from one tier to another. Its two versions may be of two tiers."""

import json
from collections import defaultdict
from contextlib import suppress
from datetime import datetime
from functools import lru_cache
from pathlib import Path
from typing import NamedTuple

from tierlab.editing.mending import aside, git, twins, versions
from tierlab.editing.mending.merge import Merge
from tierlab.editing.mending.offer import Answers, Offer, Question
from tierlab.editing.mending.versions import Versions
from tierlab.errors import DamagedFileError, LimitError
from tierlab.storage import changelog, files, movelog
from tierlab.storage.changelog import Line
from tierlab.storage.journal import Transaction
from tierlab.storage.jsonfile import Entries, same
from tierlab.storage.movelog import Log
from tierlab.storage.moves import Identifiers
from tierlab.tree import NotebookLike, Stored
from tierlab.tree.belongings import ConflictCopies


class _Former(NamedTuple):
    """A tier that had the name before, as it is called now."""

    tier: NotebookLike
    # The stamp of the move by which it gave the name up.
    left: int
    is_trashed: bool


def examine(tier: NotebookLike, found: Versions) -> Offer | Versions:
    """What to do in place of a merge, or else the versions to go on with."""
    formers = [] if versions.was_carried(found.copy) else _formers(tier)
    if not formers:
        return found
    whole = _whole(found)
    if whole and found.file == tier.meta_file:
        starts = _starts_in(whole)
        owner = _owner(formers, starts)
        if _differ(starts):
            return _offer_to_send_on(tier, whole, *owner) if owner else whole
        if starts[0] == starts[1] and not owner:
            return found
    is_of_one = Merge(tier, whole or found).is_all_since(formers[0].left)
    return found if is_of_one else _refusal(tier, found, formers[0])


def unmarked(tier: NotebookLike, log: Log) -> Offer | None:
    """Git sees no conflict in an edit to a line that two tiers have in common, and puts it into the wrong one."""
    went, file = log.last_seen(tier.identifiers), tier.meta_file
    if went is None or went.identifiers == tier.identifiers:
        return None
    with suppress(DamagedFileError, LimitError, OSError):
        if (stored := files.read_bytes(file)) and (sides := git.merged_sides(file, stored)):
            return _offer_to_unmix(tier, Versions(file, None, stored, sides))
    return None


def _offer_to_unmix(tier: NotebookLike, whole: Versions) -> Offer | None:
    now, starts = Stored(tier).entries, _starts_in(whole)
    if not _differ(starts) or now.get("started") not in starts:
        return None
    side = 1 - starts.index(now["started"])
    if not (owner := _owner(_formers(tier), [starts[side]])):
        return None
    own, other, theirs = whole.entries()[1 - side], whole.entries()[side], Stored(owner[0].tier).entries
    changed = [key for key in now | own if not same(now.get(key), own.get(key))]
    # A merge that was mended has changed the file too, but not to values that the other tier is missing.
    if not any(same(now.get(key), other.get(key)) and not same(now.get(key), theirs.get(key)) for key in changed):
        return None
    offer = _offer_to_send_on(tier, whole, owner[0], [side])
    offer.cause += f" The merge in git has mixed that change into the present {tier.name}."
    offer.is_sure = False  # Somebody may have made that merge by hand.
    return offer


def _starts_in(meta: Versions) -> list[str | None]:
    return [entries.get("started") for entries in meta.entries()]


def _differ(starts: list[str | None]) -> bool:
    return starts[0] != starts[1] and None not in starts


def _owner(formers: list[_Former], starts: list[str | None]) -> tuple[_Former, list[int]] | None:
    """The first that has one of these start times, with the sides that can be its."""
    for former in formers:
        known = set() if former.is_trashed else _starts_of(former.tier)
        if sides := [side for side, start in enumerate(starts) if start in known]:
            return former, sides
    return None


@lru_cache(maxsize=256)
def _departures(log: Log, place: Identifiers) -> list[int]:
    return [move.stamp for move in reversed(log.moves) if move.action != "restore" and move.took(place)]


def _formers(tier: NotebookLike) -> list[_Former]:
    """The latest is first."""
    log, place = movelog.look(tier.project.extras), tier.identifiers
    fates = ((log.follow(place, stamp), stamp) for stamp in _departures(log, place))
    return [
        _Former(tier.project.get_tier(went.identifiers), stamp, bool(went.trash_entry))
        for went, stamp in fates
        if went.trash_entry or went.identifiers != place
    ]


def _whole(found: Versions) -> Versions | None:
    """Outside its marks git has taken lines from either side, so the sides within a file are blends of the two."""
    if found.copy:
        return found
    sides = git.whole_sides(found.file)
    return found._replace(sides=sides, base=None) if sides else None


def _starts_of(tier: NotebookLike) -> set[str | None]:
    """There are two if it is in the same plight, as after a swap of two tiers that were both edited."""
    file, starts = tier.meta_file, {Stored(tier).entries.get("started")}
    copies = [one for one in ConflictCopies().of(tier) if one.suffix == file.suffix and not versions.was_carried(one)]
    for found in (versions.within(file), *(versions.with_copy(file, copy) for copy in copies)):
        with suppress(DamagedFileError, LimitError):
            if found and (whole := _whole(found)):
                starts.update(_starts_in(whole))
    return starts - {None} or starts


def _refusal(tier: NotebookLike, found: Versions, former: _Former) -> Offer:
    what = "fields" if found.file == tier.meta_file else "highlights"
    fate = "is in the trash" if former.is_trashed else f"is now {former.tier.name}"
    remedy = (
        "Keep the right version under this name, enter the other's changes where they belong, and delete the copy."
        if found.copy
        else "Git may have mixed the two outside its marks as well. Take the whole file from the commit in which it "
        "is right, and enter the other's changes where they belong."
    )
    cause = (
        f"There are two versions of the {what} of {tier.name}, and one may belong to the earlier {tier.name}, which "
        f"{fate}. Nothing tells for sure, so they are not merged. {remedy}"
    )
    return Offer(tier, found.copy or found.file, cause)


def _offer_to_send_on(tier: NotebookLike, meta: Versions, former: _Former, sides: list[int]) -> Offer:
    extras, name = tier.project.extras, former.tier.name

    def act(answers: Answers) -> NotebookLike:
        side, transaction = answers[0] if answers else sides[0], extras.transaction()
        entries = meta.entries()
        transaction.write(versions.carried_name(transaction, former.tier.meta_file, set()), meta.sides[side])
        _send_lines(transaction, tier, former.tier, _strays(tier, former, entries[1 - side], entries[side]))
        aside.Aside(extras, transaction).replace(meta, meta.sides[1 - side])
        transaction.commit()
        return former.tier

    cause = f"The earlier {tier.name} was changed on one machine while another moved it to {name}."
    steps = [
        f"That version goes to {name} with its history, to be merged there. {tier.name} keeps its own fields.",
        f"Data and notebooks stay as they are. Look in those of {tier.name} for work that belongs to {name}.",
        aside.KEPT,
    ]
    options = [twins.described(*pair) for pair in zip(meta.entries(), meta.places, strict=True)]
    questions = [Question(f"Which of the two was {tier.name} before that move?", options)] * (len(sides) > 1)
    return Offer(tier, meta.copy or meta.file, cause, f"Carry over to {name}", act, steps, questions, basis=meta.sides)


def _strays(tier: NotebookLike, former: _Former, staying: Entries, leaving: Entries) -> list[Line]:
    """The lines of the tier's history that are the former's.

    A line does not name its tier, and the tier's own may be as old. So each version's values are followed back.
    """
    extras = tier.project.extras
    theirs, known = set(changelog.read(extras, former.tier.identifiers)), defaultdict(list)
    for key, text in Stored(former.tier).entries.items():
        known[key].append(text)
    for line in theirs:
        known[line.key] += filter(None, (line.old, line.new))
    own: dict[str, str | None] = {**staying}
    other: dict[str, str | None] = {**leaving}
    strays = []
    for line in changelog.read(extras, tier.identifiers):
        is_field, key = line.kind == "meta", line.key
        fits_own = is_field and same(line.new, own.get(key))
        fits_other = is_field and same(line.new, other.get(key)) and (line.seen or 0) < former.left
        # What fits both stays, unless nothing else tells how the other came by that value.
        is_needed = fits_other and line.new is not None and not any(same(line.new, one) for one in known[key])
        if is_needed or (not fits_own and (fits_other or line in theirs)):
            strays.append(line)
            if fits_other:
                other[key] = line.old
        elif fits_own:
            own[key] = line.old
    return strays


def _send_lines(transaction: Transaction, tier: NotebookLike, former: NotebookLike, lines: list[Line]) -> None:
    extras, wanted = tier.project.extras, {(line.time, line.kind, line.key) for line in lines}
    folder = changelog.folder_of(extras, former.identifiers)
    taken: set[Path] = set()

    def is_wanted(row: bytes) -> bool:
        with suppress(ValueError, KeyError, TypeError, RecursionError):
            head = json.loads(row)
            return (datetime.fromisoformat(head["time"]), head["kind"], head["key"]) in wanted
        return False

    for log in changelog.logs_in(changelog.folder_of(extras, tier.identifiers)):
        data = files.read_bytes(log) or b""
        rows = data.splitlines(keepends=True)
        if going := b"".join(row for row in rows if is_wanted(row)):
            extras.make_folder(folder)
            # In a file of their own, since their writer may be adding to the log there.
            transaction.write(versions.carried_name(transaction, folder / log.name, taken), going)
            transaction.write(log, b"".join(row for row in rows if not is_wanted(row)), replacing=data)
