"""Random runs of create, set, move, trash and restore agree with a tree of plain objects."""

import shutil
import tempfile
from dataclasses import dataclass, field
from pathlib import Path

import pytest
from hypothesis import settings
from hypothesis import strategies as st
from hypothesis.stateful import RuleBasedStateMachine, invariant, precondition, rule

from tests.record.support import sources
from tierlab import DEFAULT_TIERS, Project
from tierlab.editing import restore, trash
from tierlab.errors import TierExistsError, TierNotFoundError
from tierlab.tree.walk import walk

# Few, so that names are often taken, and used again.
IDS = [["1", "2"], ["1", "10"], ["a", "b"], ["XRD", "SEM"]]
choices = st.integers(0, 1000)


@dataclass(eq=False)
class Node:
    parent: "Node | None"
    id: str
    # The object that made it, which must reach this tier or none.
    first_object: object = None
    values: list = field(default_factory=list)
    entry: str | None = None

    @property
    def place(self):
        return (*self.parent.place, self.id) if self.parent else ()

    @property
    def is_live(self):
        return self.entry is None and (self.parent is None or self.parent.is_live)


class Lab(RuleBasedStateMachine):
    def __init__(self):
        super().__init__()
        self.folder = Path(tempfile.mkdtemp())
        self.project = Project(DEFAULT_TIERS, self.folder)
        self.project.setup_files()
        self.root, self.nodes = Node(None, ""), []
        for depth in range(4):
            self.add(self.nodes[-1] if depth else self.root, IDS[depth][0])

    def teardown(self):
        shutil.rmtree(self.folder)

    def live(self, *depths):
        return [node for node in (self.root, *self.nodes) if node.is_live and len(node.place) in depths]

    def tier(self, node):
        return self.project.get_tier(node.place)

    def is_taken(self, parent, identifier):
        return any(node.parent is parent and node.id == identifier and node.entry is None for node in self.nodes)

    def add(self, parent, identifier):
        tier = self.tier(parent)[identifier]
        tier.setup_files()
        if len(tier.identifiers) == 4:
            (tier / "serial").write_text(str(len(self.nodes)))
        self.nodes.append(Node(parent, identifier, tier))

    @rule(where=choices, which=choices)
    def create(self, where, which):
        parent = pick(self.live(0, 1, 2, 3), where)
        identifier = pick(IDS[len(parent.place)], which)
        if self.is_taken(parent, identifier):
            with pytest.raises(TierExistsError):
                self.tier(parent)[identifier].setup_files()
        else:
            self.add(parent, identifier)

    @rule(which=choices)
    def set_through_the_first_object(self, which):
        node = pick([node for node in self.nodes if len(node.place) < 4], which)
        value = f"{self.nodes.index(node)}/{len(node.values)}"
        if not (node.is_live and node.first_object.identifiers == node.place):
            with pytest.raises(TierNotFoundError):
                node.first_object.meta["value"] = value
            if not node.is_live:
                return
            self.tier(node).meta["value"] = value
        else:
            node.first_object.meta["value"] = value
        node.values.append(value)

    @precondition(lambda self: self.live(1))
    @rule(which=choices, where=choices, what=choices)
    def move(self, which, where, what):
        node = pick(self.live(1, 2, 3, 4), which)
        depth = len(node.place) - 1
        parent, identifier = pick(self.live(depth), where), pick(IDS[depth], what)
        new_name = self.tier(parent)[identifier].name
        if self.is_taken(parent, identifier):
            with pytest.raises((TierExistsError, ValueError), match="already"):
                self.tier(node).move(new_name)
        else:
            assert self.tier(node).move(new_name).name == new_name
            node.parent, node.id = parent, identifier

    @precondition(lambda self: self.live(1))
    @rule(which=choices)
    def put_in_trash(self, which):
        node = pick(self.live(1, 2, 3, 4)[::-1], which)
        (node.entry,) = trash.trash([self.tier(node)])

    @precondition(lambda self: any(node.entry for node in self.nodes))
    @rule(which=choices)
    def bring_back(self, which):
        node = pick([node for node in self.nodes if node.entry], which)
        if not node.parent.is_live or self.is_taken(node.parent, node.id):
            with pytest.raises(TierExistsError if node.parent.is_live else TierNotFoundError):
                restore.restore(self.project, node.entry)
        else:
            assert restore.restore(self.project, node.entry).identifiers == node.place
            node.entry = None

    @invariant()
    def the_disk_agrees(self):
        assert {tier.identifiers for tier in walk(self.project.home)} == {node.place for node in self.live(*range(5))}
        assert {entry.id for entry in trash.entries(self.project)} == {node.entry for node in self.nodes} - {None}
        for node in self.live(1, 2, 3):
            tier = self.tier(node)
            assert tier.meta.get("value") == (node.values[-1] if node.values else None)
            assert [change.new for change in tier.history()] == node.values[::-1]
            assert f"env('{tier.name}')" in sources(tier.file)[0]
        for node in self.live(4):
            assert (self.tier(node) / "serial").read_text() == str(self.nodes.index(node))
        assert len(list(self.folder.rglob("serial"))) == sum(len(node.place) == 4 for node in self.nodes)


def pick(options, choice):
    return options[choice % len(options)]


TestLab = Lab.TestCase
TestLab.settings = settings(max_examples=15, stateful_step_count=35)
