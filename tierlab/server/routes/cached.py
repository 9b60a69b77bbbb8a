"""A tier's cached results. They are read from their sidecars and files: nothing is unpickled, and no stage is run."""

from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from pydantic import Field

from tierlab.metadir import outline, previews
from tierlab.server.data import tables
from tierlab.server.routes.files import Member, member_of
from tierlab.server.routing import Context, Message, Named, Nothing, route
from tierlab.storage import files

if TYPE_CHECKING:
    from tierlab.tracing.results import CachedResult, Output

_TEXT_SHOWN = 8000


class ResultsPage(Named):
    offset: int = Field(0, ge=0)
    limit: int = Field(20, ge=1, le=1000)


class ResultRow(Message):
    id: str
    stage: str
    params: dict[str, str]
    """Each as Python prints it."""
    created: str
    """In ISO form, with an offset."""
    size: int
    seconds: float | None
    finished: bool
    changes: list[str] | None
    """A phrase for each input file or field that has changed since. Null if that is not known."""


class ResultRows(Message):
    total: int
    rows: list[ResultRow]


class ResultName(Named):
    id: str


class ArrayGlimpse(Message):
    dtype: str | None
    shape: list[int]
    start: str


class OutputPreview(Message):
    """At most one of `table`, `array`, `text`, `members` and `problem` is set."""

    name: str
    summary: str
    """What the cacher noted of the value when it saved it."""
    is_pickle: bool
    table: list[list[str]] | None = None
    """The first row holds the columns' names."""
    array: ArrayGlimpse | None = None
    text: str | None = None
    members: Member | None = None
    is_cut: bool = False
    problem: str | None = None


class OutputPreviews(Message):
    outputs: list[OutputPreview]


def _results(context: Context, name: str, check_inputs: bool) -> list["CachedResult"]:
    from tierlab.cache import inventory  # Here, so that the server starts without it.

    folder, tier = context.project.project_folder, context.tier(name).name
    look = partial(inventory.list_results, folder, tier, check_inputs)
    context.watch.value(("cached", folder, tier, check_inputs), look)
    return look()


@route("GET", "cached")
def listing(context: Context, request: ResultsPage) -> ResultRows:
    """A page of a tier's cached results, newest first."""
    results = _results(context, request.name, check_inputs=True)
    rows = [
        ResultRow(
            id=result.id,
            stage=result.stage,
            params={name: previews.shortened(value) for name, value in result.params.items()},
            created=result.created.isoformat(),
            size=result.size,
            seconds=result.seconds,
            finished=result.finished,
            changes=result.changes,
        )
        for result in results[request.offset : request.offset + request.limit]
    ]
    return ResultRows(total=len(results), rows=rows)


def _fill_from_file(preview: OutputPreview, file: Path, output: "Output") -> None:
    if corner := tables.corner_of(file, output.extra):
        preview.table, preview.is_cut = corner
    elif file.suffix == ".npy":
        glimpse = previews.of_file("numpy-array", file, whole=False)
        preview.array = ArrayGlimpse(dtype=glimpse.detail, shape=list(glimpse.shape or ()), start=glimpse.preview)
    elif file.suffix in (".json", ".txt", ".xml", ".md"):
        preview.text, preview.is_cut = previews.head_of(file, _TEXT_SHOWN), file.stat().st_size > _TEXT_SHOWN


def _preview(context: Context, result: "CachedResult", output: "Output") -> OutputPreview:
    file = output.file
    preview = OutputPreview(name=output.name, summary=output.preview, is_pickle=bool(file and file.suffix == ".pkl"))
    folders = (folder for folder in result.folders if not files.is_link(folder))
    try:
        if file:
            _fill_from_file(preview, file, output)
        elif folder := next((one for one in folders if one.name.endswith(f"_{result.stage}_{output.name}")), None):
            entry = outline.describe(folder)
            preview.members = member_of(context, folder, entry) if entry else None
    except Exception as error:  # Each format's reader has errors of its own.
        preview.problem = previews.shortened(str(error).replace(str(file), file.name) if file else str(error))
    return preview


@route("GET", "cached/preview")
def preview(context: Context, request: ResultName) -> OutputPreviews:
    """The start of each of a result's outputs."""
    for result in _results(context, request.name, check_inputs=False):
        if result.id == request.id:
            return OutputPreviews(outputs=[_preview(context, result, output) for output in result.outputs])
    raise KeyError("That cached result is no longer there.")


@route("POST", "cached/delete")
def delete(context: Context, request: ResultName) -> Nothing:
    """Delete a result's own files in `cache/`. Files that it only refers to stay."""
    from tierlab.cache import inventory

    folder = context.project.project_folder
    with files.explaining_read_only(folder / "cache"):
        inventory.delete_result(folder, request.id, context.tier(request.name).name)
    return Nothing()
