"""Looking a whole project over for what is broken, lost or unsafe to sync. Nothing is changed."""

from collections.abc import Iterator

from tierlab.admin import migration
from tierlab.admin.checkup import folders, records, syncing, tiers
from tierlab.admin.finding import Finding
from tierlab.core import Project
from tierlab.tree.projectfile import MIGRATE_ADVICE
from tierlab.tree.walk import walk

__all__ = ["Finding", "check"]


def check(project: Project) -> tuple[int, list[Finding]]:
    """How many tiers there are below the root, and what was found, problems first."""
    everything = list(walk(project.home))
    findings = [finding for tier in everything for finding in tiers.check_tier(tier)]
    findings += [
        *tiers.check_names(everything),
        *tiers.check_templates(project),
        *records.check_records(project),
        *folders.check_folders(project, everything),
    ]
    damaged = {finding.path for finding in findings if finding.is_problem}
    findings += (finding for finding in _old_imports(project) if finding.path not in damaged)
    findings = syncing.with_remedies(project, everything, findings)
    return len(everything) - 1, sorted(findings, key=lambda one: (not one.is_problem, one.path, one.place))


def _old_imports(project: Project) -> Iterator[Finding]:
    plan = migration.plan(project.project_folder)
    for change in plan.changes:
        yield Finding(change.file, f"It has an import that was written for Cassini. {MIGRATE_ADVICE}")
    yield from plan.leftovers
