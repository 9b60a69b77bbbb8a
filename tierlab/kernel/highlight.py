"""`%%hlt`, which keeps a cell's outputs as a highlight."""

import ast
import re
import textwrap
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from IPython.core.error import UsageError
from IPython.display import display

from tierlab.core.bases import NotebookTierBase
from tierlab.core.environment import env
from tierlab.core.tiermeta import require_present

_LAST_STRING = re.compile(r"""^([rRuUfF]{0,2})(\"\"\"|''')((?:(?!\2).)*)\2\s*\Z""", re.MULTILINE | re.DOTALL)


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


@contextmanager
def _copying_outputs(shell: Any, outputs: list[dict[str, Any]]) -> Iterator[None]:
    """Outputs go to the notebook as usual, while they are made."""
    publisher = shell.display_pub
    publish, clear = publisher.publish, publisher.clear_output
    start = len(outputs) + 1  # The title stays, whatever the cell clears.

    def copy(data: Any, metadata: Any = None, *args: Any, **options: Any) -> None:
        output = {"data": data, "metadata": metadata or {}, "transient": options.get("transient") or {}}
        if options.get("update"):
            outputs[:] = [output if old["transient"] == output["transient"] else old for old in outputs]
        else:
            outputs.append(output)
        publish(data, metadata, *args, **options)

    def clear_too(*args: Any, **options: Any) -> None:
        del outputs[start:]
        clear(*args, **options)

    publisher.publish, publisher.clear_output = copy, clear_too
    try:
        yield
    finally:
        del publisher.publish, publisher.clear_output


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
    title, tier = line.strip(), env.o
    if not title:
        raise UsageError("A highlight needs a title: %%hlt My title")
    if not isinstance(tier, NotebookTierBase):
        raise UsageError("No tier with a notebook is bound. Run the first cell, which calls project.env(...).")
    require_present(tier)
    code, caption = _split_caption(shell, cell)
    show: Any = display
    outputs: list[dict[str, Any]] = []
    with _copying_outputs(shell, outputs):
        show({"text/markdown": f"## {title}"}, raw=True)
        if (value := _run(shell, code)) is not None:
            show(value)
        _show_open_figures(shell)
        if caption:
            show({"text/markdown": _caption(shell, caption)}, raw=True)
    tier.add_highlight(title, outputs)
