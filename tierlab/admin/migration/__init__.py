"""Moving a project from Cassini: its imports change, and every other byte stays."""

from tierlab.admin.migration.project import Plan, find_root, migrate, old_project_file, plan

__all__ = ["Plan", "find_root", "migrate", "old_project_file", "plan"]
