"""What is wrong with tierlab's own records, which a sync may cut short and anybody may edit."""

from collections.abc import Iterator

from tierlab.admin.finding import Finding
from tierlab.editing import steps, trash
from tierlab.errors import TierlabError
from tierlab.storage import files, moves, recovery
from tierlab.tree import ProjectLike

_WAIT = "If the folder is still syncing, wait for that."


def check_records(project: ProjectLike) -> Iterator[Finding]:
    extras = project.extras
    for plan in recovery.plans(extras.journals):
        if plan.doubt:
            cause = f"This is the plan of a change to several files, which may be half done. {plan.doubt}"
            yield Finding(plan.journal, f"{cause} {_WAIT} Else run `tierlab check --mend`, to undo it or to drop it.")
    for name in files.list_names(extras.moves):
        if moves.stamp_of(name) is not None and moves.read(extras.moves, name) is None:
            remedy = "Else put back a copy from a backup, or delete it and lose only those old names."
            yield Finding(extras.moves / name, f"This record of a move cannot be read. {_WAIT} {remedy}")
    for folder, what in ((extras.imports, "an import"), (extras.steps, "a change")):
        for file in (folder / name for name in steps.names_in(folder) if name.endswith(".json")):
            try:
                steps.read(file)
            except TierlabError:
                remedy = "Else delete it, and lose only the way to undo that at one stroke."
                yield Finding(file, f"This record of {what} cannot be read. {_WAIT} {remedy}")
    for name in files.list_names(extras.trash):
        manifest = extras.trash / name / trash.MANIFEST
        if files.is_file(manifest) and name[0].isdecimal() and trash.read_entry(project, name) is None:
            cause = "This record cannot be read, or names a file that is not in the trash, so its tier is not listed."
            yield Finding(manifest, f"{cause} {_WAIT} Else take the files from its folder by hand.")
