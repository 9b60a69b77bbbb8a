"""Moving a tier, and giving the fields that mention it its new name."""

from tierlab.editing import move, relocation
from tierlab.editing.changes import ChangeSet
from tierlab.search.index import Index
from tierlab.search.links import Links
from tierlab.storage import movelog
from tierlab.tree import Stored, TierLike


def move_with_mentions(index: Index, tier: TierLike, target: TierLike) -> None:
    """A value that its field would refuse stops the move. The index must be up to date."""
    project = tier.project
    with project.extras.lock():
        move.check(tier, target)
        log, members = movelog.look(project.extras), relocation.members(tier)
        places = {member.identifiers: relocation.counterpart(member, target) for member in members}
        names, links, edits = {place: new.name for place, new in places.items()}, Links(project, log), []
        with index.lock:
            fields = [(index.tier(entry, log), key) for entry, key, _ in links.to(index, members)]
        for owner, key in fields:
            stored = Stored(owner)
            if old := stored.public.get(key):
                texts = {key: links.rewritten(owner, key, old, names)}
                stored.schema.check_texts(texts, owner.meta_file)
                edits.append((places.get(owner.identifiers, owner).identifiers, texts, {key: old}))
        move.carry_out(tier, target)
        changes = ChangeSet(project)
        for place, texts, expected in edits:
            changes.edit(project.get_tier(place), texts, expected, checks_rules=False)
        changes.commit()
