"""The files in a tier's folder. A `path` here starts from that folder, and a `jupyterPath` from the server's root."""

import os
import stat
from base64 import b64decode
from pathlib import Path
from typing import Literal

from pydantic import Field

from tierlab.core import TierABC
from tierlab.curves import columns
from tierlab.errors import InvalidNameError
from tierlab.metadir import outline
from tierlab.server.data import folders, thumbnails, uploads
from tierlab.server.routes.tiers import watch_children
from tierlab.server.routing import Context, Message, Named, Nothing, route
from tierlab.storage.files import is_link
from tierlab.storage.recent import Recent
from tierlab.storage.stamps import stamp_of
from tierlab.tree import filenames

MOST_POINTS = 4000


class InFolder(Named):
    path: str = ""


class FilesPage(InFolder):
    containing: str = ""
    """Only names with this in them, in any case."""
    offset: int = Field(0, ge=0)
    limit: int = Field(50, ge=1, le=1000)


class FileRow(Message):
    name: str
    path: str
    jupyter_path: str | None
    kind: Literal["folder", "image", "table", "file", "unreachable"]
    """A `table` may hold numbers to plot. An `unreachable` one is most often a link to a drive that is absent."""
    is_link: bool
    size: int | None = None
    modified: float | None = None
    """In seconds since 1970."""


class FileRows(Message):
    total: int
    rows: list[FileRow]
    has_members: bool
    """Whether the folder is a meta-based directory or a protocol tree."""


def _row(context: Context, path: Path, tier_folder: Path) -> FileRow:
    row = FileRow(
        name=path.name,
        path=path.relative_to(tier_folder).as_posix(),
        jupyter_path=context.jupyter_path(path),
        kind="unreachable",
        is_link=is_link(path),
    )
    try:
        info = path.stat()
    except OSError:
        return row
    row.modified, suffix = info.st_mtime, path.suffix.lower()
    if stat.S_ISDIR(info.st_mode):
        row.kind = "folder"
    else:
        row.size = info.st_size
        row.kind = "image" if suffix in thumbnails.SUFFIXES else "table" if suffix in columns.SUFFIXES else "file"
    return row


@route("GET", "files")
def listing(context: Context, request: FilesPage) -> FileRows:
    """A page of a folder, without hidden files or what belongs to the tier's children."""
    tier = context.tier(request.name)
    folder, wanted = folders.locate(tier, request.path), filenames.folded(request.containing)
    context.watch.files(folder)
    context.watch.value(("recognised", folder), lambda: outline.recognise(folder))
    if folder == tier.folder and tier.child_cls:
        watch_children(context, tier)
    names = [name for name in folders.names_in(tier, folder) if not wanted or wanted in filenames.folded(name)]
    paths = tuple(folder / name for name in names[request.offset : request.offset + request.limit])
    context.watch.value(("stamps", paths), lambda: [stamp_of(path) for path in paths])
    rows = [_row(context, path, tier.folder) for path in paths]
    return FileRows(total=len(names), rows=rows, has_members=outline.recognise(folder) is not None)


class Thumbnail(Message):
    source: str | None
    """A `data:` address. Null if the picture is damaged or too large."""


@route("GET", "files/thumbnail")
def thumbnail(context: Context, request: InFolder) -> Thumbnail:
    """A small picture of an image file."""
    file = folders.locate(context.tier(request.name), request.path)
    context.watch.value(("stamp", file), lambda: stamp_of(file))
    return Thumbnail(source=thumbnails.thumbnail(file))


class CurveChoice(InFolder):
    x: int | None = Field(None, ge=-1)
    """A place in `columns`, or -1 for the row's number. By default the first, unless it is the only one."""
    y: int | None = Field(None, ge=0)


class Curve(Message):
    columns: list[str]
    """The names of those that hold numbers."""
    x: int
    y: int
    rows: int
    points: list[list[float | None]]
    """Each an x and a y. Of many rows, only those that shape the curve."""
    notes: list[str]


@route("GET", "files/curve")
def curve(context: Context, request: CurveChoice) -> Curve:
    """One column of a text file against another."""
    file = folders.locate(context.tier(request.name), request.path)
    context.watch.value(("stamp", file), lambda: stamp_of(file))
    folders.require_file(file)
    table = columns.NumberTable(file)
    last = len(table.names) - 1
    x = min(last, (0 if last else -1) if request.x is None else request.x)
    y = min(last, 1 if request.y is None else request.y)
    read = table.columns(*([y] if x < 0 else [x, y]))
    ys = read[-1].values
    points = [[row + 1 if x < 0 else read[0].values[row], ys[row]] for row in columns.thinned(ys, MOST_POINTS)]
    notes = dict.fromkeys([*table.notes, *(note for column in read for note in column.notes)])
    return Curve(columns=table.names, x=x, y=y, rows=len(ys), points=points, notes=list(notes))


class Member(Message):
    name: str
    type: str
    detail: str | None
    shape: list[int] | None
    preview: str
    size: int | None
    jupyter_path: str | None
    """Of its file, if that is text."""
    dataset: str | None
    """The `jupyterPath` of its dataset.txt, which may be a parent's."""
    members: list["Member"]
    truncated: bool
    problem: str | None


def member_of(context: Context, folder: Path, entry: outline.Entry) -> Member:
    """The outline of this folder, with paths that Jupyter can open."""

    def openable(relative: str | None) -> str | None:
        if relative is None or not relative.endswith((".txt", ".json")):
            return None
        path = Path(os.path.normpath(folder / relative))
        # Through a link, `..` leads elsewhere than the text says.
        is_elsewhere = ".." in Path(relative).parts and path.resolve() != (folder / relative).resolve()
        roots = (folder, context.project.project_folder)
        return None if is_elsewhere or not any(map(path.is_relative_to, roots)) else context.jupyter_path(path)

    return Member(
        **{key: getattr(entry, key) for key in ("name", "type", "detail", "preview", "size", "truncated", "problem")},
        shape=None if entry.shape is None else list(entry.shape),
        jupyter_path=None if entry.size is None else openable(entry.path),
        dataset=openable(entry.dataset),
        members=[member_of(context, folder, member) for member in entry.members],
    )


@route("GET", "files/members")
def members(context: Context, request: InFolder) -> Member:
    """A meta-based directory or a protocol tree, as its members. Nothing is unpickled or imported."""
    folder = folders.locate(context.tier(request.name), request.path)
    context.watch.value(("outline", folder), lambda: outline.describe(folder))
    entry = outline.describe(folder)
    if entry is None:
        raise ValueError(f"{folder} is neither a meta-based directory nor a protocol tree.")
    return member_of(context, folder, entry)


class UploadName(Named):
    path: str = Field(min_length=1)
    upload_id: str = Field(pattern=r"^[0-9a-f-]{8,40}$")
    """Random, and the same for all pieces of one file."""


class Piece(UploadName):
    offset: int = Field(ge=0)
    data: str
    """In base64."""
    size: int = Field(ge=0)
    """Of the whole file. The piece that reaches it ends the upload."""
    if_taken: uploads.IfTaken = "refuse"
    """After a refusal, which has the status 409, the same piece can be sent with another choice."""
    modified: float | None = Field(None, allow_inf_nan=False)


class Uploaded(Message):
    saved_as: str | None
    """The file's name, once it is whole."""


# The tier that each upload began on, so that it follows a rename even if it gives only a name.
_upload_refs = Recent[str](100)


def _upload(context: Context, request: UploadName) -> tuple[TierABC, Path, uploads.Upload]:
    key = context.project.project_folder, request.upload_id, request.name
    tier = context.tier(_upload_refs.get(key) or request.name)
    _upload_refs.put(key, context.ref(tier.identifiers))
    target = folders.locate(tier, request.path)
    if target == tier.folder:
        raise InvalidNameError("An upload needs a file name.")
    return tier, target, uploads.Upload(target, request.upload_id)


@route("POST", "files/upload")
def upload(context: Context, request: Piece) -> Uploaded:
    """Take the next piece of a file. Folders on its path are made."""
    with context.project.extras.lock():  # No move may come between finding the folder and writing to it.
        return _take_piece(*_upload(context, request), request)


def _take_piece(tier: TierABC, target: Path, arriving: uploads.Upload, request: Piece) -> Uploaded:
    data = b64decode(request.data, validate=True)
    end = request.offset + len(data)
    if end > request.size:
        raise ValueError(f"{target.name} grew while it was sent. Upload it again when it is complete.")
    if request.if_taken == "replace" and (request.offset == 0 or end == request.size):
        owned = folders.tiers_own(tier, target.parent)
        if filenames.folded(target.name) in map(filenames.folded, owned):
            raise InvalidNameError(f"{target.name} is a tier's own, and an upload never replaces that. Keep both.")
    if request.offset == 0:
        arriving.begin(request.if_taken)
    arriving.write(request.offset, data)
    return Uploaded(saved_as=arriving.finish(request.if_taken, request.modified).name if end == request.size else None)


@route("POST", "files/upload/cancel")
def cancel(context: Context, request: UploadName) -> Nothing:
    """Drop the pieces of a file that will not be finished."""
    _upload(context, request)[2].discard()
    return Nothing()
