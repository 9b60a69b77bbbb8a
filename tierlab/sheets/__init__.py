"""Spreadsheets in and out. Use them through a tier: `import_sheet`, `undo_import` and `export`."""

from tierlab.sheets.errors import Problem, SheetError
from tierlab.sheets.importing import ImportResult
from tierlab.sheets.undo import UndoResult

__all__ = ["ImportResult", "Problem", "SheetError", "UndoResult"]
