"""The project as a whole: which one is open, its levels, and what has gone stale."""

import os
from typing import Any

from pydantic import Field
from pydantic.json_schema import GenerateJsonSchema

from tierlab.admin import starter
from tierlab.core import TierABC
from tierlab.errors import ProjectLoadError
from tierlab.meta.schema import CORE_KEYS
from tierlab.server import host as hosting
from tierlab.server.routing import Context, Message, Nothing, inside, route
from tierlab.storage import files, jsonfile
from tierlab.storage.extras import PROJECT_FILE
from tierlab.tree import schema_of


class Level(Message):
    type: str
    has_notebook: bool
    holds_data: bool
    """Whether its tiers are data sets."""
    fields_schema: str
    """The JSON schema of its declared fields, as JSON text, without the core and private ones."""
    private_keys: list[str]
    """Fields whose values never reach a browser."""


class LoadError(Message):
    message: str
    path: str | None
    line: int | None


class OpenProject(Message):
    root: str
    """The root tier's name."""
    path: str | None
    """The project's folder. Null if it is outside the server's root, and Jupyter cannot open its files."""
    levels: list[Level]
    read_only: str | None
    """Why edits are off, if they are."""


class ProjectState(Message):
    project: OpenProject | None
    error: LoadError | None
    """Why the project's file does not load. If there is a project too, it is the last one that did."""


class _FormSchema(GenerateJsonSchema):
    """A field is labelled with its key, as in Python and in queries, and any type gets at least a JSON editor."""

    ignored_warning_kinds = {"skipped-choice", "non-serializable-default"}

    def field_title_should_be_set(self, schema: Any) -> bool:
        return False

    def handle_invalid_for_json_schema(self, schema: Any, error_info: str) -> dict[str, Any]:
        return {}


def _level(cls: type[TierABC]) -> Level:
    fields: dict[str, Any] = {"properties": {}}
    schema = schema_of(cls)
    if cls._has_notebook:
        fields = schema.model.model_json_schema(schema_generator=_FormSchema)
        hidden = schema.private.union(CORE_KEYS)
        fields["properties"] = {key: one for key, one in fields["properties"].items() if key not in hidden}
    return Level(
        type=cls.pretty_type,
        has_notebook=cls._has_notebook,
        holds_data=cls._holds_data,
        fields_schema=jsonfile.dumps(fields),
        private_keys=sorted(schema.private),
    )


@route("GET", "project")
def state(context: Context, _: Nothing) -> ProjectState:
    """The open project and its levels, or why there is none."""
    project, error = context.host.project, context.host.error
    context.watch.files(*context.host.sources)
    answer = ProjectState(project=None, error=None)
    if project:
        answer.project = OpenProject(
            root=project.home.name,
            path=context.jupyter_path(project.project_folder),
            levels=[_level(cls) for cls in project.hierarchy],
            read_only=project.extras.read_only_reason(),
        )
    if error:
        path = context.jupyter_path(error.file) if error.file and error.file.is_file() else None
        answer.error = LoadError(message=str(error), path=path, line=error.line)
    return answer


class Folder(Message):
    path: str
    """A folder, from the server's root."""


class Candidates(Message):
    paths: list[str]
    """The folders that hold a project."""


@route("GET", "project/candidates")
def candidates(context: Context, folder: Folder) -> Candidates:
    """The project at or above a folder; if there is none, those just below it. No project's code is run."""
    start = inside(context.server_root, folder.path)
    context.watch.files(start)
    above = [one for one in (start, *start.parents) if one.is_relative_to(context.server_root)]
    below = [start / name for name in sorted(files.list_folders(start))[:500] if name[0] != "."]

    def with_project(folders: list[Any]) -> list[str]:
        return [context.jupyter_path(one) or "" for one in folders if os.path.isfile(one / PROJECT_FILE)]  # noqa: PTH113

    return Candidates(paths=with_project(above)[:1] or with_project(below))


@route("POST", "project/open", "execute")
def open_project(context: Context, folder: Folder) -> Nothing:
    """Run the folder's `cas_project.py`, and remember to do so whenever a server starts in this root."""
    file = inside(context.server_root, folder.path) / PROJECT_FILE
    if not file.is_file():
        raise ProjectLoadError(
            f"There is no {PROJECT_FILE} in {folder.path or 'this folder'}. Create a project there first."
        )
    context.host.open(str(file))
    hosting.remember(context.server_root, file)
    return Nothing()


@route("POST", "project/create", "execute")
def create(context: Context, folder: Folder) -> Nothing:
    """Start a project in the folder, and open it. Nothing is overwritten, and a project that is there is not run."""
    starter.create_project(inside(context.server_root, folder.path))
    return open_project(context, folder)


class Watch(Message):
    tokens: list[str] = Field(max_length=10_000)
    """From the `Tierlab-Watch` header of each answer that is still on show."""
    look_now: bool = False
    """Look at the disk before answering, as is worth doing after one's own change."""
    ping: bool = False
    """Ask for an event, to learn whether events get through."""


class Stale(Message):
    tokens: list[str]


@route("POST", "watch", "read")
def watch(context: Context, request: Watch) -> Stale:
    """Keep watching what these answers were read from, and say which of them must be asked for again."""
    if request.ping:
        context.watcher.announce(False)
    return Stale(tokens=context.watcher.renew(request.tokens, request.look_now))
