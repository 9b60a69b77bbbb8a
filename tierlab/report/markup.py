"""Stored Markdown, maths and HTML, made into HTML that is safe to open and fetches nothing."""

import html
import re
from collections import Counter
from collections.abc import Callable

import nh3
from markdown_it import MarkdownIt
from markupsafe import Markup

from tierlab.report import formulas

# Given an image's address, it gives a `data:` address, or None if the image cannot be taken along.
ImageFinder = Callable[[str], str | None]

_MATHML = (
    "math mi mn mo ms mtext mspace mrow mfrac msqrt mroot mstyle merror mpadded mphantom menclose msub msup msubsup "
    "munder mover munderover mmultiscripts mprescripts mtable mtr mtd"
)
_MATHML_ATTRIBUTES = (
    "display displaystyle scriptlevel mathvariant width height depth voffset lspace rspace stretchy symmetric largeop "
    "movablelimits form minsize maxsize accent accentunder linethickness notation columnspan rowspan"
)
# None of these can name a file, or lift an element out of its place.
_STYLES = (
    "color background-color font-weight font-style font-size text-align text-decoration vertical-align white-space "
    "width height justify-items padding-left padding-right padding-top padding-bottom margin-left border-left "
    "border-right border-top border-bottom math-shift"
)
_PLACE = re.compile("\ue000([0-9]{1,9})\ue001")
_CLEAN_IMAGE = re.compile(r'<img((?: [a-z]+="[^"]*")*)>')

_TAG = re.compile(r"<(/?)([a-z][a-z0-9]*+)(?![^<>]*/>)", re.IGNORECASE)
_NEVER_NESTED = frozenset({"br", "col", "dd", "dt", "hr", "img", "input", "li", "option", "p", "td", "th", "tr", "wbr"})

# Beyond these, parsing takes far more time and memory than the text's size suggests.
_LONGEST_MARKDOWN = 100_000
_DEEPEST_HTML = 200
_MOST_REPEATED = 1 << 20
_AS_TYPED = Markup('<p class="quiet">This text is too long or too deeply nested to format.</p><pre>{}</pre>')
_PASTED_IMAGE = re.compile(r"data:image/[a-z+]+;base64,[A-Za-z0-9+/=]+")

_markdown = MarkdownIt("commonmark").enable(["table", "strikethrough"])


def _is_too_deep(source: str) -> bool:
    unclosed: Counter[str] = Counter()
    depth = 0
    for tag in _TAG.finditer(source):
        if (name := tag[2].lower()) not in _NEVER_NESTED:
            step = -min(1, unclosed[name]) if tag[1] else 1
            unclosed[name] += step
            depth += step
            if depth > _DEEPEST_HTML:
                return True
    return False


def sanitised(source: str, find_image: ImageFinder) -> Markup:
    def checked(tag: str, attribute: str, value: str) -> str | None:
        if attribute == "src":
            return value if value.startswith("data:image/") else find_image(value)
        if attribute == "href":
            return value if re.match(r"https?://|mailto:", value, re.IGNORECASE) else None
        return value

    if _is_too_deep(source):
        return _AS_TYPED.format(source)
    clean = nh3.clean(
        source.encode("utf-8", "replace").decode(),
        tags=(nh3.ALLOWED_TAGS | {"tfoot", *_MATHML.split()}) - {"map", "area", "nav", "header", "footer"},
        clean_content_tags={"script", "style", "annotation", "title"},
        attributes={
            "*": {"style", "title"},
            "a": {"href"},
            "img": {"src", "alt", "width", "height"},
            "ol": {"start"},
            **{tag: {"colspan", "rowspan", "align"} for tag in ("td", "th")},
            **{tag: set(_MATHML_ATTRIBUTES.split()) for tag in _MATHML.split()},
        },
        attribute_filter=checked,
        url_schemes={"http", "https", "mailto", "data"},
        filter_style_properties=set(_STYLES.split()),
    )
    clean = _CLEAN_IMAGE.sub(_image_or_apology, clean)
    # Stored headings go below the report's own.
    return Markup(re.sub(r"<(/?)h([1-6])\b", lambda match: f"<{match[1]}h{min(6, int(match[2]) + 3)}", clean))


def _image_or_apology(image: re.Match[str]) -> str:
    attributes = dict(re.findall(r' ([a-z]+)="([^"]*)"', image[1]))
    if "src" in attributes:
        return image[0]
    label = html.escape(html.unescape(attributes.get("alt", "")))
    return f"<em>[Image not included{label and f': {label}'}]</em>"


def markdown(source: str, find_image: ImageFinder, is_inline: bool = False) -> Markup:
    """As in JupyterLab, maths is set aside first, so that its underscores and stars are not taken for emphasis."""
    typeset: list[str] = []

    def set_aside(formula: str, is_block: bool) -> str:
        typeset.append(formulas.typeset(formula, is_block and not is_inline))
        return f"\ue000{len(typeset) - 1}\ue001"

    def put_back(place: re.Match[str]) -> str:
        return typeset[int(place[1])] if int(place[1]) < len(typeset) else ""

    if len(_PASTED_IMAGE.sub("", source)) > _LONGEST_MARKDOWN:
        return _AS_TYPED.format(source)
    text = formulas.replaced(source.replace("\ue000", "").replace("\r\n", "\n"), set_aside)
    tokens = _markdown.parseInline(text) if is_inline else _markdown.parse(text)
    # An address that is defined once is written out at each link to it.
    addresses = (value for token in tokens for child in token.children or () for value in child.attrs.values())
    if sum(len(str(address)) for address in addresses) > 10 * len(text) + _MOST_REPEATED:
        return _AS_TYPED.format(source)
    return sanitised(_PLACE.sub(put_back, _markdown.renderer.render(tokens, _markdown.options, {})), find_image)
