"""Opening, sorting and filtering a table of 10,000 rows beside one of 100, in a real browser, with the index built."""

from bench.browser import measure
from bench.harness import Figure, report
from bench.projects import big_project

_ACTIONS = {"open": "Open", "sort": "Sort", "filter": "Filter"}


def run() -> list[Figure]:
    small, large = (measure("table", big_project(rows), rows) for rows in (100, 10_000))
    return [
        Figure(f"{verb} a table of 10,000 rows", large[action], "100 rows", small[action], at_least=0.5)
        for action, verb in _ACTIONS.items()
    ]


if __name__ == "__main__":
    report(run())
