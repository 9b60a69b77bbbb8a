import json

import pytest
from click.testing import CliRunner

from tests.two_machines import MARK
from tierlab.admin.checkup import check
from tierlab.cli import main
from tierlab.errors import EditConflictError


def both_set(pair, adas, bobs):
    for user, values in (("ada", adas), ("bob", bobs)):
        with pair.at(user) as project:
            project["WP1.1a"].meta.update(values)
    pair.meet()
    return pair.project["WP1.1a"]


def asked(offer):
    return {question.label: [option.label for option in question.options] for question in offer.questions}


def test_only_a_key_that_both_changed_is_asked_about(pair):
    tier = both_set(pair, {"temperature": 150.0, "mass": 1.0}, {"temperature": 175.0, "solvent": "DMF", "run": 10**19})
    before = {path.read_bytes() for path in tier.meta_file.parent.glob("WP1.1a*")}
    (offer,) = pair.offers()
    assert asked(offer) == {"temperature": ["150.0", "175.0"]}
    assert [" by bob " in option.detail for option in offer.questions[0].options] == [False, True]
    pair.accept(offer, 0)
    assert (tier.temperature, tier.solvent, tier.meta["run"], repr(tier.meta["mass"])) == (150, "DMF", 10**19, "1.0")
    assert next((one.old, one.new) for one in tier.history() if one.key == "temperature") == (175, 150)
    assert {path.read_bytes() for path in (pair.project.extras.folder / "merged").glob("*/*")} == before
    assert [one for one in check(pair.project)[1] if one.is_problem] == []
    assert pair.accept(offer, 1) is None
    assert tier.temperature == 150


def test_a_key_that_was_merged_once_is_not_asked_about_again(synced):
    both_set(synced, {"temperature": 150.0, "mass": 1}, {"temperature": 175.0, "run": 1})
    synced.accept(synced.offers()[0], 1)
    synced.part()
    tier = both_set(synced, {"temperature": 180.0, "run": 2}, {"mass": 2})
    synced.accept(*synced.offers())
    assert (tier.temperature, tier.meta["run"], tier.meta["mass"]) == (180, 2, 2)


def test_a_removal_is_a_change(pair):
    with pair.at("bob") as project:
        del project["WP1.1a"].meta["oven"]
    tier = both_set(pair, {"mass": 1}, {})
    pair.accept(*pair.offers())
    assert ("oven" in tier.meta, tier.meta["mass"]) == (False, 1)


def test_an_old_value_that_was_put_back_is_not_overruled_while_its_log_is_late(synced):
    synced.project["WP1.1a"].temperature = 150
    synced.part()
    with synced.at("bob") as project:
        project["WP1.1a"].temperature = 100
    synced.project["WP1.1a"].coats = 3
    synced.meet(without=".jsonl")
    assert set(asked(*synced.offers())) == {"temperature", "coats"}


def test_gits_base_tells_who_changed_what_without_a_history(synced):
    file = synced.project["WP1.1a"].meta_file
    ours, base, theirs = '"a": 2,\n"b": 1', '"a": 1,\n"b": 1', '"a": 1,\n"b": 2'
    file.write_text(f"{{\n<<<<<<< HEAD\n{ours}\n=======\n{theirs}\n>>>>>>> bob\n}}\n")
    assert set(asked(*synced.offers())) == {"a", "b"}
    file.write_text(
        f"{{\n<<<<<<< HEAD\n{ours}\n||||||| 1a\n{base}\n=======\n{theirs}\n>>>>>>> bob\n}}\n", newline="\r\n"
    )
    synced.accept(*synced.offers())
    assert json.loads(file.read_text()) == {"a": 2, "b": 2}
    assert sorted((one.key, one.old) for one in synced.project["WP1.1a"].history()) == [("a", 1), ("b", 1)]


def test_highlights_merge_by_title_and_the_loser_can_be_restored(pair):
    for user in ("ada", "bob"):
        with pair.at(user) as project:
            for title in (user, "Fit"):
                project["WP1.1a"].add_highlight(title, [{"data": {"text/plain": user}}])
    pair.meet()
    (offer,) = pair.offers()
    assert list(asked(offer)) == ["The highlight 'Fit'"]
    tier = pair.accept(offer, 0)
    assert set(tier.get_highlights()) == {"ada", "bob", "Fit"}
    next(iter(tier.history())).revert()
    assert tier.get_highlights()["Fit"][-1]["data"] == {"text/plain": "bob"}


def test_answers_count_only_for_the_files_that_were_seen(synced):
    tier = both_set(synced, {"temperature": 150.0}, {"temperature": 175.0})
    (offer,) = synced.offers()
    with pytest.raises(ValueError, match="Choose one option"):
        synced.accept(offer, 2)
    tier.temperature = 160
    with pytest.raises(EditConflictError, match="Look again"):
        synced.accept(offer, 1)
    assert (tier.temperature, asked(*synced.offers())) == (160, {"temperature": ["160.0", "175.0"]})


def test_a_copy_that_is_cut_off_is_left_alone(synced):
    file = synced.project["WP1.1a"].meta_file
    file.with_stem(file.stem + MARK).write_text('{"a": ')
    (offer,) = synced.offers()
    assert (offer.act, "cut off" in offer.cause) == (None, True)


def test_in_the_terminal(synced, project_folder):
    def run(*arguments, typed=""):
        result = CliRunner().invoke(main, ["check", str(project_folder), *arguments], typed, catch_exceptions=False)
        assert "hush" not in result.output
        assert "\x1b" not in result.output
        return result.exit_code, result.output

    for user, key in (("ada", "mass"), ("bob", "run")):
        with synced.at(user) as project:
            project["WP1.1b"].meta[key] = "\x1b[2J"
    tier = both_set(synced, {"api_key": "hush 1"}, {"api_key": "hush 2"})
    assert run()[1].count("`tierlab check --mend` offers to merge.") == 2
    status, output = run("--mend")
    assert (status, output.count("Done."), output.count("Left as it is."), tier.api_key) == (1, 1, 1, "hush 1")
    assert {"mass", "run"} <= set(synced.project["WP1.1b"].meta)
    assert (run("--mend", typed="7\n2\n")[0], tier.api_key) == (0, "hush 2")


def test_a_copy_of_highlights_that_are_gone_takes_their_place(synced):
    tier = synced.project["WP1.1a"]
    tier.add_highlight("Fit", [{"data": {"text/plain": "fit"}}])
    tier.highlights_file.rename(tier.highlights_file.with_stem("WP1.1a (1)"))
    assert list(synced.accept(*synced.offers()).get_highlights()) == ["Fit"]


def test_a_private_field_that_one_side_has_removed(synced):
    synced.project["WP1.1a"].api_key = "hush 1"
    synced.part()
    del synced.project["WP1.1a"].meta["api_key"]
    both_set(synced, {}, {"api_key": "hush 2"})
    assert asked(*synced.offers()) == {"A private field": ["not set", "a value that is not shown"]}


def test_the_record_of_an_import_that_is_cut_off(project):
    project.extras.make_folder(project.extras.imports)
    (project.extras.imports / "1.json").write_text('{"source": ')
    assert [one.path.name for one in check(project)[1] if one.is_problem] == ["1.json"]
