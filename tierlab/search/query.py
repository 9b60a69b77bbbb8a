"""The query language: from text to a tree, or to an error that points at the place."""

import re
from collections.abc import Callable, Iterator
from typing import Literal, NamedTuple, TypeAlias

from tierlab.errors import QueryError
from tierlab.meta.typed import numbers, units
from tierlab.search import words

MAX_LENGTH = 4000
MAX_DEPTH = 50
FILTERS = ("in", "type", "tag", "has")
KEYWORDS = ("and", "or", "not")

_SIGNS = {"==": "=", "<>": "!=", "≠": "!=", "≤": "<=", "≥": ">="}
_JOINERS = {"&&": "and", "&": "and", "||": "or", "|": "or"}
_SEPARATORS = ",;&|"
# No unit is made of more tokens than this. `W/(m K)` has five.
_LONGEST_UNIT = 12
# Word processors and some keyboards make the curly quotes.
_TOKEN = re.compile(
    r"""(?P<quoted>["“„](?P<inner>(?:[^"“”\\]|\\.|\\$)*)(?P<closed>["“”])?)
      | (?P<sign>[<>=]+|!=+|[≠≤≥])
      | (?P<bracket>[()])
      | (?P<joiner>&&|\|\|)
      | (?P<word>(?:(?!&&|\|\|)[^\s"“„()<>=≠≤≥!]|!(?!=))+)""",
    re.VERBOSE | re.DOTALL,
)
_FILTER = re.compile(r"([A-Za-z_]+):(?![/\\])")
_NEGATED = re.compile(rf"!|-(?:{'|'.join(FILTERS)}):", re.IGNORECASE)


class Token(NamedTuple):
    kind: Literal["word", "quoted", "unclosed", "sign", "filter", "keyword", "(", ")", "end"]
    text: str
    start: int
    end: int


class Phrase(NamedTuple):
    words: tuple[str, ...]
    text: str


class Comparison(NamedTuple):
    field: Token
    sign: str
    value: Token


class Filter(NamedTuple):
    name: str
    value: Token


class Not(NamedTuple):
    part: "Node"


class Joined(NamedTuple):
    by: Literal["and", "or"]
    parts: "tuple[Node, ...]"


Node: TypeAlias = Phrase | Comparison | Filter | Not | Joined


def quoted(text: str) -> str:
    """A field or a value as it must be typed."""
    if re.fullmatch(r"[^\s\"“”„()<>=≠≤≥!:'&|]+(?<![,;])", text) and text.lower() not in KEYWORDS:
        return text
    return '"' + re.sub(r'(["“”\\])', r"\\\1", text) + '"'


def tokens_of(query: str) -> list[Token]:
    """Never raises, so that half a query can be completed."""
    tokens: list[Token] = []
    position = 0
    while match := _TOKEN.search(query, position):
        text, (start, position) = match[0], match.span()
        is_value = bool(tokens) and tokens[-1].kind in ("sign", "filter")
        if match["quoted"]:
            inner = re.sub(r'\\(["“”\\])', r"\1", match["inner"])
            tokens.append(Token("quoted" if match["closed"] else "unclosed", inner, start, position))
        elif match["sign"]:
            tokens.append(Token("sign", _SIGNS.get(text, text), start, position))
        elif match["bracket"]:
            tokens.append(Token("(" if text == "(" else ")", text, start, position))
        elif text in _JOINERS and (match["joiner"] or not is_value):
            tokens.append(Token("keyword", _JOINERS[text], start, position))
        elif is_value and text[0] == "'" and (close := query.find("'", start + 1)) > 0:
            position = close + 1
            tokens.append(Token("quoted", query[start + 1 : close], start, position))
        elif not is_value and (prefix := _FILTER.match(text)):
            position = start + prefix.end()
            tokens.append(Token("filter", prefix[1], start, position))
        elif text.lower() in KEYWORDS and not (is_value and tokens[-1].end == start):
            tokens.append(Token("keyword", text.lower(), start, position))
        else:
            tokens.append(Token("word", text, start, position))
    return tokens


class _Parser:
    def __init__(self, query: str, unit_of: Callable[[str], str | None]) -> None:
        self._query, self._unit_of = query, unit_of
        self._ahead = [Token("end", "", len(query), len(query)), *reversed(tokens_of(query))]
        self._last = self._ahead[-1]

    def whole(self) -> Node:
        if len(self._ahead) == 1:
            return Joined("and", ())
        node = self._either(0)
        if self._ahead[-1].kind != "end":
            raise self._error("This bracket closes nothing. Remove it, or open one before it.", self._ahead[-1])
        return node

    def _error(self, reason: str, token: Token) -> QueryError:
        return QueryError(reason, self._query, token.start, token.end)

    def _take(self) -> Token:
        self._last = self._ahead.pop()
        if self._last.kind == "unclosed":
            raise self._error('This quote is never closed. Add a " after it.', self._last)
        return self._last

    def _skips(self, keyword: str) -> bool:
        return self._ahead[-1][:2] == ("keyword", keyword) and bool(self._take())

    def _either(self, depth: int) -> Node:
        parts = [self._all(depth)]
        while self._skips("or"):
            parts.append(self._all(depth))
        return Joined("or", tuple(parts)) if len(parts) > 1 else parts[0]

    def _all(self, depth: int) -> Node:
        parts = [self._one(depth)]
        while self._ahead[-1].kind not in (")", "end") and self._ahead[-1][:2] != ("keyword", "or"):
            self._skips("and")
            parts.append(self._one(depth))
        return Joined("and", tuple(parts)) if len(parts) > 1 else parts[0]

    def _one(self, depth: int) -> Node:
        before = self._last
        if depth > MAX_DEPTH:
            raise self._error(f"The query is nested more than {MAX_DEPTH} deep. Make it simpler.", before)
        if self._skips("not"):
            return Not(self._one(depth + 1))
        token = self._take()
        match token.kind:
            case "(":
                node = self._either(depth + 1)
                if self._take().kind != ")":
                    raise self._error("This bracket is never closed. Add a ) after it.", token)
                return node
            case "filter":
                if token.text.lower() not in FILTERS:
                    advice = f"Use in:, type:, tag: or has:, compare with {token.text} = …, or put the text in quotes."
                    raise self._error(f"There is no filter {token.text}:. {advice}", token)
                return Filter(token.text.lower(), self._value(token))
            case "word" | "quoted" if self._ahead[-1].kind == "sign":
                sign = self._take()
                if sign.text not in ("=", "!=", "<", "<=", ">", ">="):
                    raise self._error(f"{sign.text} is no comparison. Use =, !=, <, <=, > or >=.", sign)
                return Comparison(token, sign.text, self._without_unit(self._value(sign), token.text))
            case "word" if _NEGATED.match(token.text):
                reason = "To leave tiers out, write not, as in not tag:repeat. To look for this text, put it in quotes."
                raise self._error(reason, token._replace(end=token.start + 1))
            case "word" if not token.text.strip(_SEPARATORS):
                raise self._stray_separator(token)
            case "word" | "quoted":
                return Phrase(tuple(words.split(token.text)), token.text)
            case "sign":
                advice = 'as in mass > 10. Put a name with spaces or brackets in quotes: "mass (mg)" > 10.'
                raise self._error(f"A field's name must come before {token.text}, {advice}", token)
            case "end":
                raise self._error(f"Something to look for must follow {before.text!r}.", before)
        advice = " To look for the word itself, put it in quotes." if token.kind == "keyword" else ""
        raise self._error(f"Something to look for must come before {token.text!r}.{advice}", token)

    def _value(self, after: Token) -> Token:
        value = self._take()
        if value.kind not in ("word", "quoted"):
            advice = f" If it is the word {value.text!r}, put it in quotes." if value.kind == "keyword" else ""
            raise self._error(f"A value must follow {self._query[after.start : after.end]!r}.{advice}", after)
        if value.kind == "word" and len(value.text) > 1 and value.text[-1] in _SEPARATORS:
            raise self._stray_separator(value)
        return value

    def _stray_separator(self, token: Token) -> QueryError:
        advice = "Write and or or between them. If it is part of a value, put the value in quotes."
        reason = f"{token.text[-1]!r} does not join conditions here. {advice}"
        return self._error(reason, token._replace(start=token.end - 1))

    def _without_unit(self, value: Token, field: str) -> Token:
        """Takes the unit that follows a number, which would otherwise be a word that the tier must have."""
        if value.kind != "word" or not (leading := numbers.LEADING.match(value.text)):
            return value
        number = leading[0]
        unit, start = self._unit_of(field), value.start + len(number)
        following = [value, *self._ahead[: -_LONGEST_UNIT - 1 : -1]]
        # A word before a sign is the next field.
        ends = [count for count, after in enumerate(following[1:]) if after.kind != "sign"]
        for count in reversed(ends):
            last = following[count]
            typed = self._query[start : last.end]
            if unit and units.same(typed.rstrip(_SEPARATORS).strip(), unit):
                if typed[-1] in _SEPARATORS:
                    raise self._stray_separator(last)
                for _ in range(count):
                    self._take()
                return Token("word", number, value.start, last.end)
        if number == value.text and 1 in ends and (word := following[1]).kind == "word":
            typed = word.text.rstrip(_SEPARATORS)
            if typed.startswith(("°", "º", "℃", "%")) or (unit and units.measure_alike(typed, unit)):
                if unit:
                    raise self._error(f"{field} is in {unit}. Convert the number, since a search does not.", word)
                raise self._error(f"{field} has no declared unit. Leave this out, or put the value in quotes.", word)
        return value


def parse(query: str, unit_of: Callable[[str], str | None] = lambda field: None) -> Node:
    """An empty query matches everything. A number may be followed by the unit of its field."""
    if not isinstance(query, str):
        raise TypeError(f"A query is text, such as 'temperature > 300', not {query!r}.")
    if len(query) > MAX_LENGTH:
        raise QueryError(f"The query is over {MAX_LENGTH} characters long. Shorten it.", query, MAX_LENGTH, len(query))
    return _Parser(query, unit_of).whole()


def terms(node: Node, negated_too: bool = True) -> Iterator[Phrase | Comparison | Filter]:
    if isinstance(node, Joined):
        for part in node.parts:
            yield from terms(part, negated_too)
    elif not isinstance(node, Not):
        yield node
    elif negated_too:
        yield from terms(node.part)


def has_words(node: Node) -> bool:
    return any(isinstance(term, Phrase) for term in terms(node))


def field_of(term: Node) -> Token | None:
    if isinstance(term, Comparison):
        return term.field
    return term.value if isinstance(term, Filter) and term.name == "has" else None


def needs_fields(node: Node) -> bool:
    """Whether it is certain that no tier which is only a folder matches."""
    if isinstance(node, Joined):
        return (any if node.by == "and" else all)(map(needs_fields, node.parts))
    field = field_of(node)
    return field.text != "name" if field else isinstance(node, Filter) and node.name == "tag"
