"""Holders choose samples, and other machines shuffle them. A write reaches the sample that was chosen, or is refused.

Each sample has a field `vial` that nobody changes. By that, and by the files alone, the tests know which is which.
"""

import asyncio
import json
import pickle
import random
from collections import Counter
from itertools import count

import pytest

from tierlab.errors import TierNotFoundError

IDS = "abcdef"


class Bench:
    def __init__(self, project, fetch, seed):
        self.project, self.folder, self.fetch = project, project.project_folder, fetch
        self.random, self.numbers, self.outcomes = random.Random(seed), count(), Counter()
        for name in self.samples():
            project[name].meta["vial"] = next(self.numbers)

    def samples(self):
        return sorted(file.stem for file in self.folder.glob("WorkPackages/*/*/.smpls/*.json"))

    def vials_with(self, key):
        """In the trash too."""
        metas = (json.loads(file.read_text()) for file in self.folder.rglob("*WP1.*.json"))
        return [meta["vial"] for meta in metas if key in meta]

    def is_live(self, vial):
        files = self.folder.glob("WorkPackages/*/*/.smpls/*.json")
        return any(json.loads(file.read_text())["vial"] == vial for file in files)

    async def ask(self, route, body=None, **params):
        options = {"params": params} if body is None else {"method": "POST", "body": json.dumps(body)}
        response = await self.fetch("tierlab", "api", *route.split("/"), raise_error=False, **options)
        assert response.code in (200, 404), response.body
        return json.loads(response.body) if response.code == 200 else None

    def shuffle(self):
        """The code for one thing that another machine does."""
        names, choose = self.samples(), self.random.choice
        free = [name for exp in "12" for one in IDS if (name := f"WP1.{exp}{one}") not in names]
        one, other = self.random.sample(names, 2)
        swap = "project[{0!r}].move({2!r}); project[{1!r}].move({0!r}); project[{2!r}].move({1!r})".format
        options = [swap(one, other, "WP1.1tmp"), swap("WP1.1", "WP1.2", "WP1.9")]
        options += [f"project[{one!r}].temperature = {self.random.randrange(20, 400)}"]
        options += [f"project[{one!r}].trash()"] * 2 * (len(names) > 3)
        if free:
            new, entries = choose(free), sorted(self.folder.glob(".tierlab/trash/*/trashed.json"))
            options += [f"project[{one!r}].move({new!r})"]
            options += [f"project[{new!r}].setup_files(meta={{'vial': {next(self.numbers)}}})"] * 2
            if entries and (ids := [one for one in IDS if {f"WP1.1{one}", f"WP1.2{one}"} <= {*free}]):
                restore = f"restore(project, {choose(entries).parent.name!r}, {choose(ids)!r})"
                options += [f"from tierlab.editing.restore import restore; {restore}"] * 2
        return choose(options)

    def in_kernel(self, tier):
        async def write(key):
            try:
                tier.meta[key] = 1
            except TierNotFoundError:
                return False
            return True

        return tier.meta["vial"], write

    async def by_name(self):
        return self.in_kernel(self.project[self.random.choice(self.samples())])

    async def from_a_search(self):
        return self.in_kernel(self.random.choice(self.project.find("has:vial")))

    async def pickled(self):
        tier = self.project[self.random.choice(self.samples())]
        data = pickle.dumps(tier)
        return tier.meta["vial"], lambda key: self._unpickled_writes(data, key)

    async def _unpickled_writes(self, data, key):
        try:
            pickle.loads(data).meta[key] = 1
        except TierNotFoundError:
            return False
        return True

    async def over_http(self, name=None):
        if not (tier := await self.ask("tier", name=name or self.random.choice(self.samples()))):
            return None

        async def write(key):
            return await self.ask("tier/update", {"name": tier["ref"], "changes": [{"key": key, "text": "1"}]}) == {}

        return vial_of(tier), write

    async def in_a_table(self):
        """It asks as the table does: a row of a sorted page, an edit, and later that edit's Undo and Redo."""
        page = await self.ask("table/rows", name="WP1", level=3, sort="temperature")
        row, edits = self.random.choice(page["rows"]), {}

        async def write(key):
            for old_key, edit in edits.items():
                if inverse := await self.ask("tiers/undo", edit):
                    assert self.vials_with(old_key) == []
                    edits[old_key] = await self.ask("tiers/undo", inverse)
                assert self.vials_with(old_key) == [vial_of(row)]
            request = {"names": [row["ref"]], "change": {"key": key, "text": "1"}, "requestId": key}
            if edit := await self.ask("tiers/set", request):
                edits.clear()
                edits[key] = edit
            return bool(edit)

        return vial_of(row), write


def vial_of(answer):
    return next(int(field["text"]) for field in answer["fields"] if field["key"] == "vial")


@pytest.mark.parametrize("seed", range(3))
async def test_each_write_reaches_the_chosen_sample_or_is_refused(jp_fetch, project, other_machine, seed):
    bench, machines = Bench(project, jp_fetch, seed), [other_machine(-5), other_machine(7)]
    ways, holders = [bench.by_name, bench.from_a_search, bench.pickled, bench.over_http, bench.in_a_table], []
    for step in range(90):
        bench.random.choice(machines).run(bench.shuffle())
        way = ways[step % len(ways)]
        holders = [*holders[-9:], (way, *await way())]
        for way, vial, write in bench.random.sample(holders, min(2, len(holders))):
            is_stored = await write(key := f"mark{next(bench.numbers)}")
            assert bench.vials_with(key) == [vial] * is_stored
            if way in (bench.over_http, bench.in_a_table):
                assert is_stored == bench.is_live(vial)
            bench.outcomes[way, is_stored] += 1
    assert all(bench.outcomes[way, True] for way in ways)
    assert all(bench.outcomes[way, False] for way in ways[:3])


async def test_a_reference_goes_with_the_values_beside_it_in_the_middle_of_swaps(jp_fetch, project, other_machine):
    bench, machine, written = Bench(project, jp_fetch, 0), other_machine(-5), {}
    machine.start(
        "for _ in range(60): project['WP1.1a'].move('WP1.1z'); project['WP1.1b'].move('WP1.1a');"
        " project['WP1.1z'].move('WP1.1b')"
    )
    swapping = asyncio.ensure_future(asyncio.to_thread(machine.wait))
    while not swapping.done() or not written:
        if holder := await bench.over_http("WP1.1a"):
            key = f"mark{len(written)}"
            assert await holder[1](key)
            written[key] = [holder[0]]
    await swapping
    assert {key: bench.vials_with(key) for key in written} == written


async def test_a_reference_is_the_same_after_any_move_and_never_anothers(api, project):
    async def ref(name):
        return (await api.get("tier", name=name))["ref"]

    first = await ref("WP1.1a-XRD")
    project["WP1.1a"].move("WP1.2x").trash()
    project["WP1.1b"].move("WP1.1a")
    assert "in the trash" in (await api.get("tier", 404, name=first))["message"]
    project["WP1"].move("WP3")
    project.restore("WP1.2x")
    assert await ref("WP3.2x-XRD") == await ref(first) == first != await ref("WP3.1a-XRD")
    assert (await api.get("children/refs", name="WP3.2x"))["refs"] == [first]
    assert "another project" in (await api.get("tier", 404, name="0000" + first[4:]))["message"]
