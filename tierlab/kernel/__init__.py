"""The IPython extension. `project.env` loads it."""

from typing import Any


def load_ipython_extension(shell: Any) -> None:
    from IPython.core.magic import no_var_expand

    from tierlab.kernel.advice import after_cell
    from tierlab.kernel.highlight import hlt

    def magic(line: str, cell: str) -> None:
        hlt(shell, line, cell)

    magic.__doc__ = hlt.__doc__
    shell.register_magic_function(no_var_expand(magic), "cell", "hlt")
    shell.events.register("post_run_cell", after_cell)
