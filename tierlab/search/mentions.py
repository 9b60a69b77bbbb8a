"""Where words stand in a tier's texts, for showing why it was found."""

import itertools
import re
from typing import Literal, NamedTuple

from tierlab.search import query, words
from tierlab.search.entry import Entry
from tierlab.search.results import cell_text
from tierlab.tree import inspection

# The text, in pieces, of which every second is marked.
Marked = list[str]

_BEFORE, _LENGTH = 20, 160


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
