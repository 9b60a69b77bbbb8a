"""Highlights and pictures, as parts of a report."""

import base64
import re
from functools import partial
from pathlib import Path, PurePosixPath, PureWindowsPath
from typing import Any
from urllib.parse import unquote

from markupsafe import Markup

from tierlab.editing import highlights
from tierlab.errors import LimitError
from tierlab.report import markup
from tierlab.storage import files

MAX_IMAGE_SIZE = 20 << 20
MAX_IMAGES_SIZE = 64 << 20

_SVG = "image/svg+xml"
_IMAGES = {".png": "image/png", ".jpg": "image/jpeg", ".gif": "image/gif", ".webp": "image/webp", ".svg": _SVG}
_COLOUR_CODE = re.compile(r"\x1b\[[0-9;]*[A-Za-z]")


def _data_address(mime_type: str, content: bytes) -> str:
    return f"data:{mime_type};base64,{base64.b64encode(content).decode()}"


class Pictures:
    """The picture files of one report. Each mention is a copy inside it, so all together have a limit."""

    def __init__(self, root: Path) -> None:
        self._root, self._room = root, MAX_IMAGES_SIZE
        self.left_out = 0

    def finder(self, folder: Path) -> markup.ImageFinder:
        """Finds pictures by their path from the folder, as the notebook does, but only within the project."""
        return partial(self._find, folder)

    def _find(self, folder: Path, address: str) -> str | None:
        relative = unquote(re.split("[?#]", address)[0])
        mime_type = _IMAGES.get(PurePosixPath(relative).suffix.lower().replace("jpeg", "jpg"))
        if not mime_type or ":" in relative or "\0" in relative or PureWindowsPath(relative).anchor:
            return None
        path = folder
        for part in PureWindowsPath(relative).parts:  # As text, before any link is followed.
            path = path.parent if part == ".." else path / part
        try:
            if not path.is_relative_to(self._root) or not path.is_file():
                return None
            if self._room < path.stat().st_size <= MAX_IMAGE_SIZE:
                self.left_out += 1
                return None
            content = files.read_bytes(path, MAX_IMAGE_SIZE)
        except (LimitError, OSError):
            return None
        if content is None:
            return None
        self._room -= len(content)
        return _data_address(mime_type, content)


def highlight(title: str, outputs: highlights.Outputs, find_image: markup.ImageFinder) -> list[Markup]:
    """Each output in its best form."""
    return [
        _output(output["data"], output["metadata"], title, find_image) for output in highlights.shown(title, outputs)
    ]


def _output(bundle: dict[str, Any], metadata: Any, title: str, find_image: markup.ImageFinder) -> Markup:
    data = {mime_type: value for mime_type, value in bundle.items() if isinstance(value, str)}
    image_type = next((mime_type for mime_type in _IMAGES.values() if mime_type in data), None)
    source = data.get("text/html", "")
    needs_script = re.search(r"<(script|iframe)\b", source, re.IGNORECASE) is not None
    if source and not (image_type and needs_script):
        clean = markup.sanitised(source, find_image)
        if "<img" in clean or re.sub("<[^<>]*>|&nbsp;", "", clean).strip():
            return clean
    if image_type:
        return _image(image_type, data[image_type], metadata, title)
    if (text := data.get("text/markdown", data.get("text/latex"))) is not None:
        return markup.markdown(text, find_image)
    if "text/plain" in data and not needs_script:
        return Markup("<pre>{}</pre>").format(_COLOUR_CODE.sub("", data["text/plain"]))
    return Markup('<p class="quiet">This output is interactive, and shows only in the notebook.</p>')


def _image(mime_type: str, content: str, metadata: Any, title: str) -> Markup:
    """An SVG in an `<img>` runs no script and fetches nothing."""
    if mime_type == _SVG:
        if "xmlns=" not in content:  # A page may leave it out, but an image may not.
            content = content.replace("<svg", '<svg xmlns="http://www.w3.org/2000/svg"', 1)
        address = _data_address(_SVG, content.strip().encode("utf-8", "replace"))
    else:
        address = f"data:{mime_type};base64,{''.join(content.split())}"
    sizes = metadata.get(mime_type)
    width = sizes.get("width") if isinstance(sizes, dict) else None
    sized = Markup(' width="{}"').format(width) if isinstance(width, int | float) else ""
    return Markup('<img src="{}" alt="{}"{}>').format(address, title, sized)
