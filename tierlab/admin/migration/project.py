"""Which of a project's files must change, and changing them all or none."""

import codecs
import os
import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple

from tierlab.admin.finding import Finding
from tierlab.admin.migration import imports, notebooks
from tierlab.errors import ProjectLoadError
from tierlab.storage import files
from tierlab.storage import text as texts
from tierlab.storage.extras import PROJECT_FILE, Extras

_OLD_FILE = "project.py"
_MAKES_PROJECT = re.compile(rb"(?s)(?=.*\b(?:from|import)\s+(?:cassini|tierlab)\b)(?=.*\bProject\s*\()")
# Every notebook has the word in the type of its header's output.
_MENTION = re.compile(r"cassini(?!\.\w+\+json)|%%(?:cache|conc)\b")
_OLD_MENTION = re.compile(r"(?:from|import|,)[ \t]*project\b")
_SUBCLASS = re.compile(
    r"^class (\w+)\((?:\w+\.)*(?:Home|WorkPackage|Experiment|Sample|DataSet)\):(.*(?:\n(?![^\s#]).*)*)",
    re.MULTILINE,
)
_NOT_THE_USERS = {"node_modules", "site-packages", "__pycache__"}
_ANOTHERS_FOLDER = {"pyvenv.cfg", "conda-meta", PROJECT_FILE}


class Change(NamedTuple):
    file: Path
    before: bytes
    after: bytes
    # As they will be.
    statements: list[str]


@dataclass
class Plan:
    changes: list[Change] = field(default_factory=list)
    leftovers: list[Finding] = field(default_factory=list)
    # Cassini 0.2's name for the project's file.
    renamed: Path | None = None


def _makes_project(file: Path) -> bool:
    return file.is_file() and _MAKES_PROJECT.match(files.read_bytes(file) or b"") is not None


def old_project_file(folder: Path) -> Path | None:
    file = folder / _OLD_FILE
    return file if not os.path.lexists(folder / PROJECT_FILE) and _makes_project(file) else None


def find_root(start: Path) -> Path:
    """The project's folder, at or above this one. No code is run."""
    start = start.resolve()
    if any(map(_makes_project, start.glob("*.py"))):
        return start
    for folder in (start, *start.parents):
        if (folder / PROJECT_FILE).is_file() or old_project_file(folder):
            return folder
    raise ProjectLoadError(
        f"There is no project at or above {start}. Give the folder that holds {PROJECT_FILE}, or Cassini's {_OLD_FILE}."
    )


def _holds_tiers(folder: Path) -> bool:
    return any(folder.glob(".*s/*.json"))


def _code_files(root: Path, folder_names: set[str], unreadable: list[OSError]) -> Iterator[tuple[Path, bool]]:
    """Each notebook and module, and whether a module of the user's own called `project` lies beside it."""
    entered = set()
    for top, folders, names in os.walk(root, onerror=unreadable.append, followlinks=True):
        folder, real = Path(top), os.path.realpath(top)
        # A link may lead to a whole drive of data, or to code that other projects use.
        is_foreign = files.is_link(folder) and not _holds_tiers(folder)
        if real in entered or (folder != root and (is_foreign or _ANOTHERS_FOLDER & {*folders, *names})):
            folders.clear()
            continue
        entered.add(real)
        folder_names.update(folders)
        skipped = _NOT_THE_USERS | ({"cache"} if folder == root else set())
        folders[:] = sorted(name for name in folders if name[0] != "." and name not in skipped)
        is_shadowed = folder != root and _OLD_FILE in names
        for name in sorted(names):
            if name.endswith((".py", ".ipynb")) and name[0] != ".":
                yield folder / name, is_shadowed


def _codec(data: bytes) -> tuple[str, str]:
    """An encoding and error handler that give back these very bytes, a byte-order mark included."""
    encoding = texts.encoding_of(data)
    if not encoding.startswith(("utf-16", "utf-32")):
        return "utf-8", "surrogateescape"  # Imports are ASCII, so any code page passes through.
    if encoding in ("utf-16", "utf-32"):
        encoding += "-le" if data.startswith(codecs.BOM_UTF16_LE) else "-be"
    return encoding, "surrogatepass"


def _plan_file(plan: Plan, root: Path, file: Path, renames: dict[str, str]) -> None:
    data = files.read_bytes(file) or b""
    codec = _codec(data)
    text = data.decode(*codec)
    if not _MENTION.search(text) and not ("project" in renames and _OLD_MENTION.search(text)):
        return
    edits, statements = [], []
    cells = notebooks.code_cells(text) if file.suffix == ".ipynb" else [notebooks.Cell(0, text, [])]
    for cell in list(cells):
        for statement in imports.statements(cell.source, renames):
            if statement.lack:
                place = f", cell {cell.number}" if cell.number else f", line {statement.line}"
                plan.leftovers.append(Finding(file, statement.lack, place))
            else:
                edits += cell.in_file(text, statement.edits) if cell.number else statement.edits
                statements.append(statement.text)
    if edits and not file.is_symlink():
        plan.changes.append(Change(file, data, imports.applied(text, edits).encode(*codec), statements))
    elif edits and not file.resolve().is_relative_to(root):
        plan.leftovers.append(Finding(file, f"It links outside the project. It needs: {'; '.join(statements)}"))


def _unnamed_classes(file: Path, folder_names: set[str]) -> Iterator[Finding]:
    """Cassini 0.2 named a subclass's folders for the subclass. Left like that, its tiers would not be found."""
    source = (files.read_bytes(file) or b"").decode("utf-8", "replace")
    for match in _SUBCLASS.finditer(source):
        name, body = match.groups()
        short = re.sub("[aeiou]", "", name.lower())
        has_folders = (file.parent / "templates" / name).is_dir() or (file.parent / f"{name}s").is_dir()
        lines = [f"pretty_type = {name!r}"] if has_folders else []
        lines += [f"short_type = {short!r}"] if "short_type" not in body and f".{short}s" in folder_names else []
        if lines and "pretty_type" not in body:
            line = source.count("\n", 0, match.start()) + 1
            advice = f"Cassini 0.2 named folders for the class {name}. To keep them, add to it: {'; '.join(lines)}"
            yield Finding(file, advice, f", line {line}")


def plan(root: Path) -> Plan:
    """What must change. Nothing is written."""
    result = Plan(renamed=old_project_file(root))
    has_own_module = (root / _OLD_FILE).exists() or (root / "project" / "__init__.py").exists()
    old_name_is_dead = bool(result.renamed) or ((root / PROJECT_FILE).is_file() and not has_own_module)
    folder_names: set[str] = set()
    unreadable: list[OSError] = []
    for file, is_shadowed in _code_files(root, folder_names, unreadable):
        renames = {"cassini": "tierlab"} | ({"project": "cas_project"} if old_name_is_dead and not is_shadowed else {})
        try:
            _plan_file(result, root, file, renames)
        except OSError as error:
            unreadable.append(OSError(error.errno, error.strerror, str(file)))
        except (ValueError, RecursionError) as error:
            advice = f"It cannot be read ({error}), so its imports were left. Mend it, and run this again."
            result.leftovers.append(Finding(file, advice))
    result.leftovers += [
        Finding(Path(error.filename), f"It cannot be read: {error.strerror}. Get access, and run this again.")
        for error in unreadable
    ]
    result.leftovers += _unnamed_classes(result.renamed or root / PROJECT_FILE, folder_names)
    return result


def migrate(root: Path) -> Plan:
    extras = Extras(root)
    extras.open()  # A run that was killed is undone first.
    result = plan(root)
    if result.changes or result.renamed:
        with extras.lock():
            transaction = extras.transaction()
            for change in result.changes:
                transaction.write(change.file, change.after, replacing=change.before)
            if result.renamed:
                transaction.rename(result.renamed, root / PROJECT_FILE)
            transaction.commit()
    if result.renamed:
        result.leftovers = [
            one._replace(path=root / PROJECT_FILE) if one.path == result.renamed else one for one in result.leftovers
        ]
    return result
