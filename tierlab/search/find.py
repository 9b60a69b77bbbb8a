"""`find`, which looks at every file's stamp before it answers."""

from typing import Any

from tierlab.meta import reads
from tierlab.search import query as language
from tierlab.search.index import Index
from tierlab.search.matching import Search
from tierlab.search.results import Found
from tierlab.storage import movelog
from tierlab.tree import ProjectLike, TierLike, require_present


def _index_of(project: ProjectLike) -> Index:
    if reads.on_read.get():  # A cached stage is running, and learns what it depends on from the files that are read.
        return Index(project, hides_private=False, is_saved=False)
    if project._index is None or not project._index.is_for(project):
        project._index = Index(project, hides_private=False)
    index: Index = project._index
    return index


def find(tier: TierLike, query: str) -> Found[Any]:
    project = tier.project
    if tier.identifiers:
        require_present(tier)
    log = movelog.look(project.extras, quick=True)
    index = _index_of(project)
    search = Search(index, query)
    has_words = language.has_words(search.node)
    with_fields = max((level.depth for level in index.levels if level.cls._has_notebook), default=None)
    index.refresh(tier.identifiers, with_fields if language.needs_fields(search.node) else None, titles=has_words)
    if has_words:
        index.read_moves(log)
    with index.lock:
        has_unknown = bool(search.unknown_fields())
    if has_unknown and tier.identifiers:  # It is no slip if a tier elsewhere has the field.
        index.refresh((), with_fields, titles=False)
    with index.lock:
        search.refuse_misspelt_fields()
        found = Found[Any](index, index.catalog.in_order(search.among(index.under(tier.identifiers))), log)
    if project._usage:
        project._usage.found(found)
    return found
