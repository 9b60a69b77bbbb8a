"""The IPython extension. `project.env` loads it."""

from typing import Any


def load_ipython_extension(shell: Any) -> None:
    from tierlab.kernel.highlight import hlt

    shell.register_magic_function(lambda line, cell: hlt(shell, line, cell), "cell", "hlt")
    shell.find_cell_magic("hlt").__doc__ = hlt.__doc__
