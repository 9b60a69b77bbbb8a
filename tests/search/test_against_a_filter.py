"""`find` beside a plain loop over the tiers, on random projects, edits and queries."""

import operator
import random
import re
import unicodedata
from datetime import datetime, timedelta

import pytest

from tests import lab_project
from tierlab.loader import load_project
from tierlab.tree.walk import walk

WORDS = ["oxide", "Oxidé", "ox", "film", "thin", "плёнка", "Rerun"]
SIGNS = {"<": operator.lt, "<=": operator.le, ">": operator.gt, ">=": operator.ge, "=": operator.eq}
NUMBERS = [-1, 0, 1, 1.0, 2, 2.5, 10]
NAMES = [f"WP{package}.{number}{sample}" for package in "12" for number in "12" for sample in ["", *"abcde"]]


def random_meta(dice):
    def prose():
        return dice.choice([" ", ", ", "-"]).join(dice.choices(WORDS, k=dice.randrange(4)))

    started = datetime.fromisoformat("2025-02-27T00:00+05:00") + timedelta(hours=dice.randrange(100))
    fields = {
        "description": prose(),
        "conclusion": prose(),
        "coats": dice.randrange(3),
        "sealed": dice.random() < 0.5,
        "tags": dice.sample(WORDS, dice.randrange(3)),
        "humidity": {"mean": dice.choice(NUMBERS), "note": prose()},
        "mass (mg)": dice.choice([*NUMBERS, None, True, "film", float("nan"), dice.sample(NUMBERS, 2)]),
    }
    return {"started": started.isoformat()} | {key: value for key, value in fields.items() if dice.random() < 0.7}


def plain(text):
    return "".join(c for c in unicodedata.normalize("NFD", text.lower()) if not unicodedata.combining(c))


def strings(value):
    if isinstance(value, dict | list):
        return [text for item in (value.values() if isinstance(value, dict) else value) for text in strings(item)]
    return [value] if isinstance(value, str) else []


def read(tier):
    """What the ordinary API says of a tier."""
    if not hasattr(tier, "meta"):
        return {"tier": tier, "texts": [tier.name]}
    fields = {key: tier.meta.get(key) for key in [*tier.meta, "coats"]}
    day = fields.pop("started").astimezone()
    texts = [tier.name, *tier.get_highlights(), *strings(fields)]
    mean = (fields.get("humidity") or {}).get("mean")
    return fields | {"tier": tier, "texts": texts, "humidity.mean": mean, "day": f"{day:%Y-%m-%d}"}


def compares(value, sign, wanted):
    if value is None:
        return False
    if sign == "!=":
        return not compares(value, "=", wanted)
    if isinstance(value, list):
        return any(compares(item, sign, wanted) for item in value)
    if isinstance(wanted, str):
        return isinstance(value, str) and SIGNS[sign](plain(value), plain(wanted))
    return (
        isinstance(value, int | float)
        and (type(value) is bool) == (type(wanted) is bool)
        and SIGNS[sign](value, wanted)
    )


def random_term(dice):
    """A query, and the same as a function."""
    sign, word = dice.choice([*SIGNS, "!="]), dice.choice(WORDS)
    key = dice.choice(["coats", "humidity.mean", "mass (mg)"])
    match dice.randrange(8):
        case 0:
            typed = [*dice.choices(WORDS, k=dice.randrange(2)), word[: dice.randint(1, 5)].upper()]
            pattern = re.compile(r"\b" + r"\W+".join(map(plain, typed)))
            return f'"{" ".join(typed)}"', lambda row: any(pattern.search(plain(text)) for text in row["texts"])
        case 1 | 2:
            number = dice.choice(NUMBERS)
            return f'"{key}" {sign} {number}', lambda row: compares(row.get(key), sign, number)
        case 3:
            key, sign = dice.choice(["sealed", "mass (mg)", "tags"]), dice.choice(["=", "!="])
            wanted = dice.choice([True, False] if key == "sealed" else [True, False, word])
            return f'"{key}"{sign}{wanted}', lambda row: compares(row.get(key), sign, wanted)
        case 4:
            day = dice.choice(["2025", "2025-02", "2025-03", "2025-02-28", "2025-03-01"])
            return f"started {sign} {day}", lambda row: "day" in row and compares(row["day"][: len(day)], sign, day)
        case 5:
            key = dice.choice([key, "tags", "conclusion"])
            return f'has:"{key}"', lambda row: row.get(key) not in (None, "", [])
        case 6:
            return f"tag:{word}", lambda row: compares(row.get("tags"), "=", word)
    if dice.random() < 0.5:
        kind = dice.choice(["Experiment", "Sample", "DataSet"])
        return f"type:{kind}", lambda row: row["tier"].pretty_type == kind
    above = dice.choice([("1",), ("1", "1"), ("2", "2")])
    return f"in:WP{'.'.join(above)}", lambda row: row["tier"].identifiers[:-1][: len(above)] == above


def random_query(dice, depth):
    if depth == 0 or dice.random() < 0.3:
        return random_term(dice)
    (first, one), (second, other) = random_query(dice, depth - 1), random_query(dice, depth - 1)
    return dice.choice(
        [
            (f"not {first}", lambda row: not one(row)),
            (f"({first} or {second})", lambda row: one(row) or other(row)),
            (f"({first} {dice.choice(['', 'and'])} {second})", lambda row: one(row) and other(row)),
        ]
    )


def edit(dice, project):
    root = project.project_folder
    for name in dice.sample(NAMES, 10):
        lab_project.write_tier(root, name, random_meta(dice))
    for name in dice.sample(NAMES, 5):
        tier = project[name]
        if not tier.exists():
            continue
        if (chance := dice.random()) < 0.3:
            tier.meta_file.unlink()
        elif chance < 0.6:
            tier.highlights_file.write_text(f'{{"{dice.choice(WORDS)} curve": []}}', encoding="utf-8")
        elif chance < 0.8:
            tier.highlights_file.unlink(missing_ok=True)
        elif tier.pretty_type == "Sample":
            tier["PL"].folder.mkdir(parents=True, exist_ok=True)


@pytest.mark.parametrize("seed", range(12))
def test_find_agrees_with_a_plain_filter(project_folder, seed):
    dice, project = random.Random(seed), load_project(project_folder)
    partial_answers = 0
    for _ in range(6):
        edit(dice, project)
        if dice.random() < 0.3:  # As in a new process, which starts from the saved index.
            project = load_project(project_folder)
        rows = [read(tier) for tier in walk(project.home)][1:]
        for _ in range(25):
            text, matches = random_query(dice, 3)
            start = project[dice.choice(["Home", "Home", "WP1", "WP2"])]
            depth = len(start.identifiers)
            below = [row for row in rows if row["tier"].identifiers[:-1][:depth] == start.identifiers]
            expected = [row["tier"] for row in below if matches(row)]
            assert list(start.find(text)) == expected, text
            partial_answers += 0 < len(expected) < len(below)
    assert partial_answers > 50
