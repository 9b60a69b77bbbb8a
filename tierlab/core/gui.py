"""`tier.gui`: outputs that JupyterLab turns into live forms, each with a plain twin for other viewers."""

import os
import sys
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any, Protocol

from tierlab.tree import ownership
from tierlab.tree.environment import env
from tierlab.tree.notebooks import EDITOR_MIME, HEADER_MIME


class TierGuiProtocol(Protocol):
    """What a tier class's `gui_cls` must be: a class that is made with the tier."""

    def __init__(self, tier: Any) -> None: ...


class DefaultGui:
    def __init__(self, tier: Any) -> None:
        self.tier = tier

    def header(self) -> None:
        """Show the tier's name, description, conclusion, fields and children, ready to edit."""
        self._display(HEADER_MIME, {}, None)

    def meta_editor(self, name: str | Sequence[str]) -> None:
        """Show a form for one key, or a list of keys."""
        keys = [name] if isinstance(name, str) else list(name)
        if not all(isinstance(key, str) for key in keys):
            raise TypeError(f"meta_editor takes a key or a list of keys, all of them text, not {name!r}.")
        self._display(EDITOR_MIME, {"values": keys}, keys)

    def _display(self, mime: str, payload: dict[str, Any], keys: list[str] | None) -> None:
        from IPython.display import display

        # An output that names no tier means its notebook's own, and stays right when the notebook is moved or copied.
        metadata = {}
        if not self._is_notebooks_own():
            payload["tier"] = self.tier.name
            metadata[mime] = {"ref": str(self.tier._log.reference(self.tier.identifiers))}
        bundle = {mime: payload, **twins(self.tier.name, self._visible_fields(keys))}
        display(bundle, raw=True, metadata=metadata)  # type: ignore[no-untyped-call]

    def _is_notebooks_own(self) -> bool:
        file = getattr(self.tier, "file", None)
        if file is None or self.tier != env.o:
            return False
        if own := ownership.owner(self.tier.project):
            return bool(own == (self.tier.identifiers, None))
        # Jupyter says which notebook the kernel was started for. After a rename no such file is there.
        notebook = Path(os.environ.get("JPY_SESSION_NAME", ""))
        return not (notebook.suffix == ".ipynb" and notebook.is_file() and file.is_file()) or notebook.samefile(file)

    def _visible_fields(self, keys: list[str] | None) -> dict[str, Any]:
        if (meta := getattr(self.tier, "meta", None)) is not None:
            with suppress(ValueError):  # The live form says what is wrong with the file.
                stored, private = meta._read(None), meta._schema.private
                return {key: stored.get(key, "") for key in (stored if keys is None else keys) if key not in private}
        return {}


def twins(name: str, fields: dict[str, Any]) -> dict[str, str]:
    from html import escape

    rows = "".join(f"<tr><th>{escape(key)}</th><td>{escape(str(value))}</td></tr>" for key, value in fields.items())
    return {
        "text/plain": "\n".join([name, *(f"  {key}: {value}" for key, value in fields.items())]),
        "text/html": f"<h3>{escape(name)}</h3>" + (f"<table>{rows}</table>" if rows else ""),
    }


def href_to(path: Path) -> str:
    from urllib.parse import quote

    try:
        return quote(Path(os.path.relpath(path)).as_posix())
    except ValueError:  # On another Windows drive.
        return path.as_uri()


def open_folder(folder: Path) -> None:
    if sys.platform == "win32":
        os.startfile(folder)
    else:
        import subprocess

        subprocess.Popen(["open" if sys.platform == "darwin" else "xdg-open", folder])
