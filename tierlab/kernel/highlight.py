"""`%%hlt`, which keeps a cell's outputs as a highlight."""

import ast
import re
import textwrap
from contextlib import nullcontext
from typing import Any

from IPython.core.error import UsageError
from IPython.display import display
from IPython.utils.text import DollarFormatter

from tierlab.core import NotebookTierBase
from tierlab.editing import highlights
from tierlab.kernel.recording import Recording
from tierlab.tree import require_present
from tierlab.tree.environment import env

_LAST_STRING = re.compile(r"""^([rRuUfF]{0,2})(\"\"\"|''')((?:(?!\2).)*)\2(?:\s|#[^\n]*+)*\Z""", re.M | re.S)


def _split_caption(shell: Any, cell: str) -> tuple[str, re.Match[str] | None]:
    match = _LAST_STRING.search(cell)
    if match is None:
        return cell, None
    code = cell[: match.start()]
    try:
        # If the code is whole without it, the string is a statement of its own.
        compile(shell.transform_cell(code), "<cell>", "exec", ast.PyCF_ONLY_AST)
    except SyntaxError:
        return cell, None
    return code, match


def _caption(shell: Any, match: re.Match[str]) -> str:
    prefix, quote, text = match.groups()
    # Always raw: in a caption `\theta` is LaTeX, and not a tab.
    if "f" in prefix.lower():
        text = shell.ev(f"rf{quote}{text}{quote}")
    first, _, rest = text.partition("\n")
    return f"{first}\n{textwrap.dedent(rest)}".strip()


def _title(shell: Any, line: str) -> str:
    """`{name}` and `$name` are filled in as in any magic, but not within maths."""

    def filled(text: str) -> str:
        try:
            return DollarFormatter().vformat(text, (), shell.user_ns)
        except Exception:
            return text

    parts = re.split(r"(\$[^$]+\$)", line)
    return " ".join("".join(part if index % 2 else filled(part) for index, part in enumerate(parts)).split())


def _run(shell: Any, code: str) -> Any:
    """Run the code in the user's namespace, and give the value of a last expression."""
    source = shell.transform_cell(code)
    name = shell.compile.cache(source, raw_code=code)  # So that tracebacks and `inspect` find the source.
    tree = shell.transform_ast(shell.compile.ast_parse(source, name))
    last = tree.body.pop().value if tree.body and isinstance(tree.body[-1], ast.Expr) else None
    exec(shell.compile(tree, name, "exec"), shell.user_global_ns, shell.user_ns)
    if last is None:
        return None
    value = eval(shell.compile(ast.Expression(last), name, "eval"), shell.user_global_ns, shell.user_ns)
    return None if shell.displayhook.semicolon_at_end_of_expression(source) else value


def _is_plot_handle(value: object) -> bool:
    """What `plt.plot` or `plt.title` returns, which shows as a line of noise."""
    parts = value if isinstance(value, list | tuple) else [value]
    kinds = {type(part) for part in (value, *parts[:10])}
    is_picture = type(value).__name__ == "Figure" or hasattr(value, "_repr_html_")
    return not is_picture and any(kind.__module__.startswith("matplotlib.") for kind in kinds)


def _show_open_figures(shell: Any) -> None:
    """matplotlib shows them after the cell, which is too late for the highlight."""
    for callback in shell.events.callbacks["post_execute"]:
        if getattr(callback, "__name__", "") == "flush_figures":
            callback()


def hlt(shell: Any, line: str, cell: str) -> None:
    """%%hlt Title

    Run the cell, and keep its outputs as a highlight of this notebook's tier, replacing one of the same title.
    A triple-quoted string that ends the cell is the caption. If the cell fails, nothing is kept.
    """
    title, tier = _title(shell, line), env.o
    if not title:
        raise UsageError("A highlight needs a title: %%hlt My title")
    if not isinstance(tier, NotebookTierBase):
        raise UsageError("No tier with a notebook is bound. Run the first cell, which calls project.env(...).")
    require_present(tier)
    code, caption = _split_caption(shell, cell)
    show: Any = display
    recording = Recording()
    show(highlights.heading(title), raw=True)
    with recording.running(shell):
        value = _run(shell, code)
    if value is not None:
        with nullcontext() if _is_plot_handle(value) else recording.running(shell):
            show(value)
    with recording.running(shell):
        _show_open_figures(shell)
        if caption:
            show({"text/markdown": _caption(shell, caption)}, raw=True)
    tier.add_highlight(title, [{"data": highlights.heading(title)}, *recording.outputs()])
