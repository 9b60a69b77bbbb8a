"""A child that was added while its parent moved. Git takes it along to the new folder, but under its old name."""

from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

from tierlab.editing import move, relocation
from tierlab.editing.mending import carry
from tierlab.editing.mending.offer import Answers, Offer
from tierlab.storage import files
from tierlab.storage.movelog import Log
from tierlab.tree import TierLike, has_notebook, is_stock, listing, own_paths
from tierlab.tree.presence import made
from tierlab.tree.walk import meta_folder_of_children


def offers(parent: TierLike, log: Log, watch: Callable[[Path], object]) -> Iterator[Offer]:
    level, places = parent.child_cls, log.former_identifiers(parent.identifiers)
    if not (places and level and is_stock(level, "tier", "name") and (folder := meta_folder_of_children(parent))):
        return
    watch(folder)
    stems = [name.removesuffix(".json") for name in files.list_names(folder) if name.endswith(".json")]
    for place in places:
        former = made(type(parent), place, parent.project, log)
        for child in listing.children_with_ids(level, former, listing.child_ids(level, former, stems), log):
            if has_notebook(child) and not child.exists() and former.folder != parent.folder:
                yield _offer(parent, child)


def _offer(parent: TierLike, child: Any) -> Offer:
    lying = {path: relocation.mapped(path, {child.parent.folder: parent.folder}) for path in own_paths(child).values()}
    new = carry.free_place(parent, child.id)

    def act(answers: Answers) -> Any:
        # Back at its old place it is a tier, and can be moved as any is. After a kill it is offered from there.
        transaction = parent.project.extras.transaction()
        for path, place in lying.items():
            if transaction.will_hold(place):
                transaction.rename(place, path)
        relocation.commit(transaction, child)
        move.carry_out(child, new)
        if not child.parent.exists():
            carry.remove_empty_folders(child.parent.folder)
        return parent.project.get_tier(new.identifiers)

    cause = f"{child.name} was added on one machine while another moved {child.parent.name} to {parent.name}."
    steps = [f"It becomes {new.name}, with its notebook and its history."]
    return Offer(
        parent, lying[child.meta_file], cause, f"Rename it to {new.name}", act, steps, covers=[*lying.values()]
    )
