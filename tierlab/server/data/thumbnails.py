"""Small pictures of image files, as `data:` addresses."""

import base64
import io
from functools import lru_cache
from pathlib import Path
from typing import TYPE_CHECKING

from tierlab.server.data.folders import require_file
from tierlab.storage.stamps import stamp_of

if TYPE_CHECKING:
    from PIL.Image import Image

SUFFIXES = frozenset({".png", ".jpg", ".jpeg", ".gif", ".webp", ".bmp", ".tif", ".tiff", ".svg"})
# Others of Pillow's readers start programs, whatever the file is called.
_FORMATS = ("PNG", "JPEG", "GIF", "WEBP", "BMP", "TIFF")
_BOX = (192, 128)
_MOST_PIXELS = 80_000_000
_LARGEST_SVG = 512 << 10


def thumbnail(file: Path) -> str | None:
    """None if the file is too large, or is no picture that can be read."""
    require_file(file)
    return _made(file, stamp_of(file))


@lru_cache(maxsize=512)
def _made(file: Path, version: object) -> str | None:
    if file.suffix.lower() == ".svg":
        return _address("image/svg+xml", file.read_bytes()) if file.stat().st_size <= _LARGEST_SVG else None
    from PIL import Image, ImageOps

    try:
        with Image.open(file, formats=_FORMATS) as image:
            image.draft(None, _BOX)
            if image.width * image.height > _MOST_PIXELS:
                return None
            is_deep = image.mode.startswith(("I", "F"))
            small = image.convert("F") if is_deep else image if image.mode in ("L", "RGB") else image.convert("RGBA")
            small.thumbnail(_BOX)
            stream = io.BytesIO()
            (_stretched(small) if is_deep else ImageOps.exif_transpose(small)).save(stream, "PNG")
    except Exception:  # Each format's reader has errors of its own.
        return None
    return _address("image/png", stream.getvalue())


def _stretched(image: "Image") -> "Image":
    """A detector uses a narrow part of its 16 or 32 bits, which would show as plain black or white."""
    extremes: tuple[float, float] = image.getextrema()  # type: ignore[assignment]
    low, scale = extremes[0], 255 / ((extremes[1] - extremes[0]) or 1)
    return image.point(lambda value: (value - low) * scale).convert("L")


def _address(mime_type: str, content: bytes) -> str:
    return f"data:{mime_type};base64,{base64.b64encode(content).decode()}"
