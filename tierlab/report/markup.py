"""Stored Markdown, maths and HTML, made into HTML that is safe to open and fetches nothing."""

import html
import re
from collections.abc import Callable
from contextlib import suppress

import nh3
from markdown_it import MarkdownIt
from markupsafe import Markup
from math_core import LatexError, LatexToMathML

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
_CODE_OR_MATHS = re.compile(
    r"""(?P<skipped> ^[ ]{0,3}(?P<fence>```+|~~~+).*?(?:^[ ]{0,3}(?P=fence)|\Z)
            | (?<!`)(?P<ticks>`+)(?!`)(?:(?!\n\n).)+?(?<!`)(?P=ticks)(?!`) | \\\\?\$ )
        | \$\$(?P<display>(?:(?!\n\n).)+?)\$\$
        | \\\\\[(?P<bracketed>(?:(?!\n\n).)+?)\\\\\]
        | (?P<environment>\\begin\{(?P<name>[a-z]+\*?)\}(?:(?!\n\n).)+?\\end\{(?P=name)\})
        | \$(?P<inline>(?:\\.|(?!\n\n)[^$\\])+)\$(?!(?<=\s\$)\d)
        | \\\\\((?P<parenthesised>(?:(?!\n\n).)+?)\\\\\)""",
    re.DOTALL | re.MULTILINE | re.VERBOSE,
)
_PLACE = re.compile("\ue000([0-9]+)\ue001")
_CLEAN_IMAGE = re.compile(r'<img((?: [a-z]+="[^"]*")*)>')

_markdown = MarkdownIt("commonmark").enable(["table", "strikethrough"])
_latex = LatexToMathML(allow_unreliable_rendering=True, fancy_error=False, macros={"degree": "°"})


def maths(source: str, is_block: bool) -> str:
    """What cannot be converted is shown as it was typed."""
    usable = re.sub(r"(\\(?:begin|end)\{)eqnarray", r"\1align", source)
    usable = re.sub(r"\\AA\b", r"\\text{Å}", usable)
    with suppress(LatexError, UnicodeError):
        return _latex.convert_with_local_state(usable, displaystyle=is_block)
    return f'<code title="This formula could not be typeset">{html.escape(source)}</code>'


def sanitised(source: str, find_image: ImageFinder) -> Markup:
    def checked(tag: str, attribute: str, value: str) -> str | None:
        if attribute == "src":
            return value if value.startswith("data:image/") else find_image(value)
        if attribute == "href":
            return value if re.match(r"https?://|mailto:", value, re.IGNORECASE) else None
        return value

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
    formulas: list[str] = []

    def set_aside(match: re.Match[str]) -> str:
        if match["skipped"]:
            return "\\$" if match[0] == "\\\\$" else match[0]
        block = match["display"] or match["bracketed"] or match["environment"]
        formulas.append(maths(block or match["inline"] or match["parenthesised"], bool(block) and not is_inline))
        return f"\ue000{len(formulas) - 1}\ue001"

    source = _CODE_OR_MATHS.sub(set_aside, source.replace("\ue000", "").replace("\r\n", "\n"))
    rendered = _markdown.renderInline(source) if is_inline else _markdown.render(source)
    return sanitised(_PLACE.sub(lambda match: "".join(formulas[int(match[1]) :][:1]), rendered), find_image)
