"""Any number of creations and edits: checked first, all or nothing, in the history, undoable, and safe to repeat."""

import pytest
from pydantic import model_validator

from tests.record.support import names, snapshot, sources
from tierlab.editing import steps
from tierlab.editing.changes import ChangeSet, once
from tierlab.editing.undo import reversal
from tierlab.errors import EditConflictError, InvalidNameError, TemplateError, TierExistsError, TierNotFoundError
from tierlab.meta import MetaCache, MetaValidationError

NEW = ["WP3", "WP3.1", "WP3.1a", "WP3.1a-XRD"]


def mixed(project):
    """A new branch, four levels deep, and edits on two levels."""
    changes = ChangeSet(project)
    for name in NEW:
        changes.create(project[name], {"description": f'"Of {name}"'} if "-" not in name else {})
    changes.edit(project["WP3.1a"], {"coats": "4"})
    changes.edit(project["WP1.1a"], {"coats": "2", "oven": None}, expected={"oven": '"B"'})
    changes.edit(project["WP1.1a"], {"coats": "3"})
    return changes.edit(project["WP1"], {"funder": '"ERC"'})


def test_all_of_it_is_made_and_the_edits_are_in_the_history(project):
    template = project.template_folder / "Sample" / "Sample.tmplt.ipynb"
    template.parent.mkdir(parents=True)
    template.write_text('{"cells": [{"cell_type": "raw", "source": "{{ tier.parent.description }} {{ tier.coats }}"}]}')
    mixed(project).commit()
    assert set(NEW) <= set(names(project))
    assert sources(project["WP3.1a"].file) == ["Of WP3.1 4"]
    assert {(one.key, one.old, one.new) for one in project["WP1.1a"].history()} == {
        ("coats", None, 3),
        ("oven", "B", None),
    }
    assert project["WP1"].history()[0].new == "ERC"


@pytest.mark.parametrize(
    ("spoil", "error"),
    [
        (lambda changes, project: changes.create(project["WP1.1b"], {}), TierExistsError),
        (lambda changes, project: changes.create(project["WP3.1a"], {}), TierExistsError),
        (lambda changes, project: changes.create(project["WP3.1A"], {}), InvalidNameError),
        (lambda changes, project: changes.create(project["WP7.1"], {}), TierNotFoundError),
        (lambda changes, project: changes.create(project["WP4"], {}, template="none.ipynb"), TemplateError),
        (lambda changes, project: changes.edit(project["WP1.1z"], {"coats": "1"}), TierNotFoundError),
        (lambda changes, project: changes.edit(project["WP1.1b"], {"temperature": "900"}), MetaValidationError),
        (lambda changes, project: changes.edit(project["WP3.1a"], {"temperature": "900"}), MetaValidationError),
        (lambda changes, project: changes.edit(project["WP1.1b"], {"oven": "1"}, {"oven": None}), EditConflictError),
    ],
)
def test_one_refusal_stops_all(project, project_folder, spoil, error):
    before = snapshot(project_folder, extras=True)
    with pytest.raises(error):
        spoil(mixed(project), project).commit("request")
    assert snapshot(project_folder, extras=True) == before


def test_an_object_whose_name_has_passed_on_is_refused_beside_a_fresh_one(project):
    held = project["WP1.1a"]
    held.move("WP1.1z")
    project["WP1.1b"].move("WP1.1a")
    with pytest.raises(TierNotFoundError, match="has moved"):
        ChangeSet(project).edit(project["WP1.1a"], {"coats": "2"}).edit(held, {"sealed": "true"}).commit()


def test_it_is_undone_as_one_step_after_a_move(project):
    before = names(project)
    mixed(project).commit("request")
    project["WP1.1a"].move("WP1.1z")
    reversal(project, steps.sent_as(project.extras, "request")).commit()
    assert set(names(project)) ^ set(before) == {"WP1.1a", "WP1.1a-XRD", "WP1.1z", "WP1.1z-XRD"}
    assert (project["WP1.1z"].coats, project["WP1.1z"].meta.oven, "funder" in project["WP1"].meta) == (1, "B", False)
    assert project.restore("WP3")["1"]["a"].coats == 4


def test_later_work_stops_an_undo_or_is_kept_with_its_parents(project, project_folder):
    step = mixed(project).commit("request")
    (project["WP3.1a-XRD"] / "scan.csv").write_text("1,2")
    before = snapshot(project_folder)
    with pytest.raises(EditConflictError, match="Nothing was changed"):
        reversal(project, step).commit()
    assert snapshot(project_folder) == before
    kept = {}
    reversal(project, step, kept).commit()
    assert (list(kept), project["WP3.1a-XRD"].exists(), project["WP1.1a"].coats) == (NEW, True, 1)


def one_edit(project):
    return ChangeSet(project).edit(project["WP1.1a"], {"coats": "3"})


@pytest.mark.parametrize("make", [mixed, one_edit])
def test_sent_twice_it_is_made_once(project, project_folder, make):
    first = once(project, "request", lambda: make(project))
    project["WP1.1a"].coats = 9
    before = snapshot(project_folder, extras=True)
    again = once(project, "request", lambda: make(project))
    assert (again.stamp, len(again.created), len(again.changed)) == (first.stamp, *map(len, first[3:5]))
    assert snapshot(project_folder, extras=True) == before


def test_sent_again_after_its_undo_it_is_not_made_again(project):
    reversal(project, once(project, "request", lambda: mixed(project))).commit()
    once(project, "request", lambda: mixed(project))
    assert not project["WP3"].exists()


def test_only_the_latest_steps_are_kept_and_python_s_own_edits_leave_none(project, monkeypatch):
    project["WP1.1a"].coats = 5
    assert not project.extras.steps.exists()
    monkeypatch.setattr(steps, "KEPT_STEPS", 2)
    for n in range(4):
        ChangeSet(project).edit(project["WP1"], {"n": str(n)}).commit(f"request{n}")
    assert [bool(steps.sent_as(project.extras, f"request{n}")) for n in range(4)] == [False, False, True, True]


def test_a_users_own_setup_runs_after_its_parent_is_there_and_a_failure_takes_all_away(project):
    stock = project.hierarchy[3].setup_files

    def setup_files(self, template=None, meta=None):
        stock(self, template, {**meta, "parent": self.parent.description})
        if self.id == "b":
            raise RuntimeError("No vials left")

    project.hierarchy[3].setup_files = setup_files
    before = names(project)
    with pytest.raises(RuntimeError):
        mixed(project).create(project["WP3.1b"], {}).commit()
    assert (names(project), project["WP1.1a"].coats) == (before, 1)
    mixed(project).commit()
    assert project["WP3.1a"].meta["parent"] == "Of WP3.1"


def test_a_users_own_setup_may_add_what_a_rule_of_the_model_asks_for(project):
    class Weighed(MetaCache):
        balance: str | None = None

        @model_validator(mode="after")
        def names_the_balance(self):
            assert self.balance, "say which balance"
            return self

    level = project.hierarchy[3]
    stock, level.meta_model = level.setup_files, Weighed
    level.setup_files = lambda self, template=None, meta=None: stock(self, template, {**meta, "balance": "B2"})
    ChangeSet(project).create(project["WP1.1x"], {}).commit()
    assert project["WP1.1x"].meta["balance"] == "B2"
