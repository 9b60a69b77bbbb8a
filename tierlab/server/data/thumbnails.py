"""Small pictures of image files, as `data:` addresses."""

import base64
import errno
import io
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from functools import lru_cache
from pathlib import Path
from typing import TYPE_CHECKING

from tierlab.errors import LimitError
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
# A picture is decoded whole, which may take 320 MB, and each thread that does so keeps that memory for its next.
_decoders = ThreadPoolExecutor(2, "tierlab-thumbnails")


def thumbnail(file: Path) -> str | None:
    """None if the file is too large, or is no picture that can be read."""
    require_file(file)
    try:
        return _made(file, stamp_of(file))
    except MemoryError:
        raise LimitError(f"There is too little free memory for a thumbnail of {file.name}. Try again later.") from None


@lru_cache(maxsize=512)
def _made(file: Path, version: object) -> str | None:
    if file.suffix.lower() == ".svg":
        return _address("image/svg+xml", file.read_bytes()) if file.stat().st_size <= _LARGEST_SVG else None
    return _decoders.submit(_shrunk, file).result()


def _shrunk(file: Path) -> str | None:
    from PIL import Image, ImageOps

    try:
        with closing(Image.open(file, formats=_FORMATS)) as image:
            image.draft(None, _BOX)
            if image.width * image.height > _MOST_PIXELS:
                return None
            is_deep = image.mode.startswith(("I", "F"))
            small = _sampled(image).convert("F" if is_deep else image.mode if image.mode in ("L", "RGB") else "RGBA")
            small.thumbnail(_BOX)
            stream = io.BytesIO()
            (_stretched(small) if is_deep else ImageOps.exif_transpose(small)).save(stream, "PNG")
    except Exception as error:  # Each format's reader has errors of its own.
        if isinstance(error, MemoryError) or getattr(error, "errno", None) not in (None, errno.EINVAL):
            raise  # It is the machine's fault and not the picture's, so it must not be remembered.
        return None
    return _address("image/png", stream.getvalue())


def _sampled(image: "Image") -> "Image":
    """Converting or smoothing a huge picture would copy all of it. Picking some of its pixels does not."""
    from PIL.Image import Resampling

    image.load()  # This turns a TIFF upright, which may swap its sides.
    step = max(image.width // _BOX[0], image.height // _BOX[1]) // 8
    return image.resize((-(-image.width // step), -(-image.height // step)), Resampling.NEAREST) if step > 1 else image


def _stretched(image: "Image") -> "Image":
    """A detector uses a narrow part of its 16 or 32 bits, which would show as plain black or white."""
    extremes: tuple[float, float] = image.getextrema()  # type: ignore[assignment]
    low, scale = extremes[0], 255 / ((extremes[1] - extremes[0]) or 1)
    return image.point(lambda value: (value - low) * scale).convert("L")


def _address(mime_type: str, content: bytes) -> str:
    return f"data:{mime_type};base64,{base64.b64encode(content).decode()}"
