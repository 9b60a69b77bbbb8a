"""Where words and names stand in a tier's texts, for showing why it was found."""

import itertools
import re
from collections.abc import Iterator
from typing import Literal, NamedTuple

from tierlab.search import matching, query, words
from tierlab.search.entry import Entry
from tierlab.search.index import Index
from tierlab.search.results import cell_text
from tierlab.tree import TierLike, inspection

# The text, in pieces, of which every second is marked.
Marked = list[str]

_BEFORE, _LENGTH = 20, 160

# WP1 is not mentioned by WP1.2, nor WP1.2c by WP1.2c-XRD. src/ui/occurrences.ts has the same rule.
NAME_START = r"(?<![A-Za-z0-9_])"
NAME_END = r"(?![.-]?[A-Za-z0-9_\u00c0-\u052f])"
_CODE_OR_MATHS = re.compile(r"```.*?```|`[^`]*`|\$\$.*?\$\$|\$[^$\n]*\$", re.DOTALL)


class Reason(NamedTuple):
    kind: Literal["field", "highlight", "former-name"]
    key: str
    pieces: Marked


def marked(text: str, spans: list[words.Span]) -> Marked:
    cuts = [0, *(cut for span in spans for cut in span), len(text)]
    return [text[start:end] for start, end in itertools.pairwise(cuts)]


def excerpt(text: str, spans: list[words.Span]) -> Marked:
    """One short line, from a little before the first mark."""
    start = spans[0][0] - _BEFORE
    start = max(
        text.rfind("\n", 0, spans[0][0]) + 1, text.find(" ", start, spans[0][0]) + 1 or start if start > 0 else 0
    )
    end = max(start + _LENGTH, spans[0][1])
    pieces = marked(text[start:end], [(a - start, min(b, end) - start) for a, b in spans if a < end])
    pieces[0] = "…" * (start > 0) + pieces[0]
    pieces[-1] += "…" * (end < len(text))
    return [re.sub(r"\s+", " ", piece) for piece in pieces]


def explain(entry: Entry, node: query.Node, former_names: list[str]) -> tuple[Marked, Marked, list[Reason]]:
    """The name, a line of the description, and whatever else the query asked about."""
    terms = list(query.terms(node, negated_too=False))
    phrases = {term.words for term in terms if isinstance(term, query.Phrase) and term.words}

    def spans_in(text: str) -> list[words.Span]:
        haystack = words.haystack([text]) if phrases else ""
        present = [phrase for phrase in phrases if words.needle(phrase) in haystack]
        return words.spans(text, present) if present else []

    description = entry.value("description")
    description = description if isinstance(description, str) else ""
    spans = spans_in(description)
    info = excerpt(description, spans) if spans else [inspection.first_line(description)]
    name_spans = spans_in(entry.name)
    texts = [Reason("former-name", "", [name]) for name in former_names if not name_spans]
    texts += [Reason("field", key, [text]) for key, text in entry.texts() if key != "description"]
    texts += [Reason("highlight", "", [title]) for title in entry.titles]
    reasons: dict[tuple[str, str], Reason] = {}
    for kind, key, (text,) in texts:
        if (kind, key) not in reasons and (spans := spans_in(text)):
            reasons[kind, key] = Reason(kind, key, excerpt(text, spans))
    for term in terms:
        field = query.field_of(term)
        key = field.text if field else "tags" if isinstance(term, query.Filter) and term.name == "tag" else "name"
        if key not in ("name", "description") and (value := entry.value(key)) is not None:
            shown = cell_text(value, "date" if isinstance(value, str) else "mixed")
            reasons.setdefault(("field", key), Reason("field", key, ["", shown, ""]))
    return marked(entry.name, name_spans), info, list(reasons.values())


def prose_of(text: str) -> str:
    """With code and maths blanked out, as a name there is no link. The rest keeps its place."""
    return _CODE_OR_MATHS.sub(lambda match: "\n" * len(match[0]), text)


def links_to(index: Index, tier: TierLike) -> Iterator[tuple[Entry, str, Marked]]:
    """Each other tier's field that has this tier's whole name in it. Call this with the index's lock held."""
    # An old name that another tier has taken now means that one.
    former = [name for name in index.former_names(tier.identifiers) if not _is_taken(index, name)]
    names = [tier.name, *former]
    whole = re.compile(f"{NAME_START}(?:{'|'.join(map(re.escape, names))}){NAME_END}")
    candidates: set[Entry] = set()
    for name in names:
        # As whole words, and past the tier's own name, which is the haystack's first line.
        phrase = tuple(words.split(name))
        needle = words.needle(phrase) + " "
        found = matching.with_phrase(index, phrase, index.catalog.live)
        candidates.update(one for one in found if needle in one.haystack.partition("\n")[2] + " ")
    for entry in index.catalog.in_order(candidates - {index.entry(tier.identifiers)}):
        seen = set()
        for key, text in entry.texts():
            if key not in seen and (spans := [match.span() for match in whole.finditer(prose_of(text))]):
                seen.add(key)
                yield entry, key, excerpt(text, spans)


def _is_taken(index: Index, name: str) -> bool:
    return index.entry(index.project.parse_name(name)) is not None
