"""What is worked out move by move must be what a new process works out from all the records."""

import random
from contextlib import suppress

import pytest

from tierlab.errors import TierlabError
from tierlab.search.former import FormerNames
from tierlab.storage import movelog


@pytest.mark.parametrize("seed", range(4))
def test_former_names_that_are_kept_up_are_those_of_a_new_reader(project, seed):
    chance, kept, compared = random.Random(seed), FormerNames(project), 0
    experiments = [f"WP1.{number}" for number in range(1, 4)]
    samples = [experiment + letter for experiment in experiments for letter in "abc"]
    for _ in range(60):
        names = chance.choice([experiments, samples, samples])
        one, other = chance.sample(names, 2)
        with suppress(TierlabError, OSError):
            match chance.choice(["make", "move", "move", "move", "trash", "restore"]):
                case "make":
                    project[one].setup_files()
                case "move":
                    project[one].move(other)
                case "trash":
                    project[one].trash()
                case "restore":
                    project.restore(one)
        log = movelog.look(project.extras)
        kept.catch_up(log)
        whole = movelog.Log(project.extras.moves, log.names)
        fresh = FormerNames(project)
        fresh.catch_up(whole)
        for tier in (project[name] for name in experiments + samples):
            assert log.reference(tier.identifiers) == whole.reference(tier.identifiers)
            if tier.exists():
                assert set(kept.of(tier.identifiers)[0]) == set(fresh.of(tier.identifiers)[0]), tier.name
                compared += bool(kept.of(tier.identifiers)[0])
    assert compared
