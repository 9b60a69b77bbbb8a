import copy
import enum
import json
import math
import os
import pickle
import time
from datetime import UTC, date, datetime, timedelta, timezone
from pathlib import Path, PureWindowsPath
from typing import Any

import numpy as np
import pandas as pd
import pytest
from pydantic import BaseModel, SecretStr, ValidationError, model_validator

from tierlab import Sample
from tierlab.errors import EditConflictError, LimitError
from tierlab.meta import Meta, MetaAttr, MetaCache, MetaValidationError


@pytest.fixture
def sample(project):
    return project["WP1.1a"]


def stored(meta):
    return json.loads(meta.file.read_text(encoding="utf-8"))


def declare(json_type, **options):
    Sample.x = MetaAttr(json_type, json_type, name="x", **options)


def test_meta_works_with_no_project(tmp_path):
    meta = Meta(tmp_path / "alone.json")
    meta["a"], meta.b = 1, [2]
    assert (stored(meta), meta.a, meta["b"], list(meta.keys())) == ({"a": 1, "b": [2]}, 1, [2], ["a", "b"])
    del meta["a"]
    assert (meta.get("a"), meta.get("a", 5), "a" in meta, hasattr(meta, "a")) == (None, 5, False, False)
    with pytest.raises(KeyError):
        meta["a"]
    with pytest.raises(KeyError):
        del meta["a"]
    with pytest.raises(AttributeError):
        del meta.a
    assert meta.fetch().b == [2]
    assert meta.age < 60


def test_an_unset_or_null_field_reads_as_its_default_but_is_not_listed(sample):
    assert (sample.coats, sample.meta["coats"], sample.purity) == (1, 1, None)
    del sample.coats
    assert "coats" not in list(sample.meta.keys())
    sample.meta_file.write_text('{"coats": null}')
    assert sample.coats == 1


@pytest.mark.parametrize(
    ("json_type", "value"),
    [(str, 5), (Path, 1), (int, "5"), (int, 2.5), (bool, 1), (date, "2025-01-01"), (list[str], [1]), (str, None)],
)
def test_assignment_is_strict_and_a_refusal_changes_nothing(sample, json_type, value):
    declare(json_type)
    before = sample.meta_file.read_bytes()
    with pytest.raises(MetaValidationError, match=r"WP1\.1a\.json") as caught:
        sample.x = value
    assert isinstance(caught.value.validation_error, ValidationError)
    assert (caught.value.file, sample.meta_file.read_bytes(), sample.x) == (sample.meta_file, before, None)
    assert str(pickle.loads(pickle.dumps(caught.value))) == str(caught.value)


class Size(BaseModel):
    width: float
    marks: list[str] = []


class Phase(enum.Enum):
    RUTILE = "rutile"


@pytest.mark.parametrize(
    ("json_type", "value", "on_disk", "read"),
    [
        (float, 3, 3.0, 3.0),
        (float, np.float32(0.5), 0.5, 0.5),
        (float, np.int64(3), 3.0, 3.0),
        (int, np.uint8(3), 3, 3),
        (bool, np.bool_(True), True, True),
        (str, np.str_("a"), "a", "a"),
        (list[float], np.arange(2), [0.0, 1.0], [0.0, 1.0]),
        (list[int], (1, 2), [1, 2], [1, 2]),
        (tuple[int, str], [1, "a"], [1, "a"], (1, "a")),
        (tuple[float, float], np.array([1.5, 2]), [1.5, 2.0], (1.5, 2.0)),
        (set[int], {1}, [1], {1}),
        (date, date(2025, 3, 4), "2025-03-04", date(2025, 3, 4)),
        (date, np.datetime64("2025-03-04"), "2025-03-04", date(2025, 3, 4)),
        (Path, Path("a") / "b", "a/b", Path("a/b")),
        (Phase, Phase.RUTILE, "rutile", Phase.RUTILE),
        (dict[int, str], {1: "a"}, {"1": "a"}, {1: "a"}),
        (Size, Size(width=2), {"width": 2.0, "marks": []}, Size(width=2)),
        (Size, {"width": 2}, {"width": 2.0, "marks": []}, Size(width=2)),
        (float, -math.inf, -math.inf, -math.inf),
        (Size, Size(width=math.inf), {"width": math.inf, "marks": []}, Size(width=math.inf)),
        (dict[str, Any], {"a": math.inf}, {"a": math.inf}, {"a": math.inf}),
    ],
)
def test_declared_values(project, sample, json_type, value, on_disk, read):
    declare(json_type)
    sample.x = value
    assert repr(stored(sample.meta)["x"]) == repr(on_disk)
    assert project["WP1.1a"].x == read


@pytest.mark.parametrize(
    ("value", "on_disk"),
    [
        (np.int64(3), 3),
        (np.eye(2), [[1.0, 0.0], [0.0, 1.0]]),
        ({"a": (np.float64(1), 2)}, {"a": [1.0, 2]}),
        (pd.Series([1, 2]), [1, 2]),
        ([pd.NaT, np.datetime64("NaT", "s")], [None, None]),
        (date(2025, 3, 4), "2025-03-04"),
        (datetime(2025, 3, 4, 5, tzinfo=UTC), "2025-03-04T05:00:00+00:00"),
        (np.datetime64("2025-03-04T05:00:00", "ns"), "2025-03-04T05:00:00"),
        (PureWindowsPath("a\\b"), "a/b"),
        (10**30, 10**30),
        ("half \ud83d", "half \ud83d"),
        (None, None),
    ],
)
def test_undeclared_values(sample, value, on_disk):
    sample.meta["y"] = value
    assert repr(stored(sample.meta)["y"]) == repr(on_disk)
    assert sample.meta["y"] == on_disk


def test_nan_and_infinity_read_back(sample):
    sample.meta.update(purity=math.nan, y=[math.inf, np.nan])
    assert '"purity": NaN' in sample.meta_file.read_text()
    assert (math.isnan(sample.purity), sample.meta["y"][0], math.isnan(sample.meta["y"][1])) == (True, math.inf, True)


@pytest.mark.parametrize(
    "value",
    [{1: "a"}, [{"ok": {2: 3}}], object(), {1, 2}, 1j, b"bytes", pd.DataFrame({"a": [1]}), pd.Series({"slope": 2.0})],
)
def test_what_json_cannot_hold_is_refused_by_key_and_later_writes_work(sample, value):
    with pytest.raises(MetaValidationError, match="odd_one"):
        sample.meta["odd_one"] = value
    sample.meta["next"] = 1
    assert "odd_one" not in stored(sample.meta)
    assert stored(sample.meta)["next"] == 1


def test_a_secret_is_not_stored_as_stars(sample):
    declare(SecretStr)
    with pytest.raises(MetaValidationError, match="stars"):
        sample.x = SecretStr("hidden")


def test_limits(sample):
    loop = []
    loop.append(loop)
    with pytest.raises(MetaValidationError, match="contains itself"):
        sample.meta["loop"] = loop
    with pytest.raises(LimitError, match="16 MB"):
        sample.meta["bulk"] = "x" * (17 << 20)
    sample.meta_file.write_text('{"deep": ' + "[" * 100_000 + "]" * 100_000 + "}")
    with pytest.raises(LimitError, match="64 levels"):
        sample.meta["deep"]


def test_changes_in_place_are_saved(sample):
    sample.meta.update(runs=[1], nested={"list": [{"a": 1}]}, dopants=[])
    sample.meta["runs"].append(3)
    sample.meta["runs"] += [4]
    sample.meta["nested"]["list"][0]["a"] = 2
    sample.meta["nested"].setdefault("more", []).append(5)
    sample.dopants.append("Al")
    held = sample.meta["runs"]
    held.append([])
    held[-1].append(6)
    found = stored(sample.meta)
    assert (found["runs"], found["nested"], found["dopants"]) == (
        [1, 3, 4, [6]],
        {"list": [{"a": 2}], "more": [5]},
        ["Al"],
    )


def test_changes_inside_a_model_or_a_default_are_saved(sample):
    declare(Size)
    Sample.notes = MetaAttr(list[str], list, default=[])
    sample.x = Size(width=1)
    sample.x.width = 2.0
    sample.x.marks.append("chip")
    sample.notes.append("first")
    assert (stored(sample.meta)["x"], sample.notes) == ({"width": 2.0, "marks": ["chip"]}, ["first"])
    assert sample.parent["b"].notes == []


def test_a_change_in_place_that_cannot_be_saved_is_an_error(project, sample):
    sample.dopants = ["Al"]
    dopants = sample.dopants
    with pytest.raises(MetaValidationError):
        dopants.append(5)
    project["WP1.1a"].dopants = ["Ga"]
    with pytest.raises(EditConflictError):
        dopants.append("In")
    assert (dopants, sample.dopants) == (["Al"], ["Ga"])


def test_copies_are_ordinary(sample):
    sample.meta["runs"] = [[1]]
    for duplicate in (copy.deepcopy(sample.meta["runs"]), pickle.loads(pickle.dumps(sample.meta["runs"]))):
        duplicate[0].append(2)
    assert sample.meta["runs"] == [[1]]


def test_other_keys_keep_their_text_and_order(sample):
    sample.meta_file.write_text(
        '{"z": 1.0, "big": 1741000000123456789, "pi": 3.14159265358979323846, "e": 1E5, '
        '"coats": 2, "started": "29/06/2020"}'
    )
    sample.coats = 3
    assert (
        "".join(sample.meta_file.read_text().split())
        == '{"z":1.0,"big":1741000000123456789,"pi":3.14159265358979323846,"e":1E5,"coats":3,"started":"29/06/2020"}'
    )


@pytest.mark.parametrize(
    "key", ["a.b", "mass (mg)", "it's", "__proto__", "keys", "model_x", "model_config", "copy", "_x", "温度"]
)
@pytest.mark.parametrize("is_declared", [False, True])
def test_awkward_keys(sample, key, is_declared, recwarn):
    if is_declared:
        Sample.awkward = MetaAttr(list[int], list, name=key)
    sample.meta[key] = [1]
    assert stored(sample.meta)[key] == sample.meta[key] == [1]
    assert sample.meta.fetch().model_dump(by_alias=True)[key] == [1]
    assert not recwarn.list


def test_update_is_all_or_nothing(sample):
    with pytest.raises(MetaValidationError):
        sample.meta.update({"oven": "C"}, temperature=1000)
    assert sample.meta["oven"] == "B"


def test_a_rule_across_fields_sees_the_whole_update(tmp_path):
    class Range(MetaCache):
        low: float = 0
        high: float = 1

        @model_validator(mode="after")
        def ordered(self):
            assert self.low < self.high, "low must be under high"
            return self

    meta = Meta(tmp_path / "range.json", Range)
    meta.update(low=5, high=6)
    with pytest.raises(MetaValidationError, match="low must be under high"):
        meta.low = 7
    assert (meta.low, meta.model) == (5, Range)


def test_a_value_that_breaks_a_constraint_spares_the_others_and_can_be_mended(sample):
    sample.meta_file.write_text('{"temperature": 900, "coats": 2, "dopants": ["Al"]}')
    for read in (lambda: sample.temperature, sample.meta.fetch, sample.meta.refresh):
        with pytest.raises(MetaValidationError, match=r"temperature.*400"):
            read()
    sample.coats = 3
    assert (sample.dopants, stored(sample.meta)["temperature"]) == (["Al"], 900)
    sample.temperature = 300
    assert sample.meta.fetch().temperature == 300


@pytest.mark.parametrize(
    ("content", "line", "cause"),
    [
        ("", 1, "empty"),
        ("\0" * 20, 1, "empty"),
        ('{\n"description": "Fir', 2, "cut off"),
        ('{\n<<<<<<< HEAD\n"a": 1\n=======\n"a": 2\n>>>>>>> other\n}', 2, "git conflict"),
        ('{\n"a": 1,\nb: 2}', 3, "not valid JSON"),
        ("[1]", 1, "one JSON object"),
        ('{"a": 1,\n"a": 2}', 2, "twice"),
    ],
)
def test_a_damaged_file_is_located_and_never_overwritten(sample, content, line, cause):
    sample.meta_file.write_text(content)
    with pytest.raises(MetaValidationError, match=rf"WP1\.1a\.json, line {line}: .*{cause}"):
        sample.description = "new"
    assert sample.meta_file.read_text() == content


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp1252"])
def test_encodings_and_line_ends(sample, encoding):
    sample.meta_file.write_bytes('{\r\n "description": "150 °C – é"\r\n}\r\n'.encode(encoding))
    sample.coats = 2
    assert sample.description == stored(sample.meta)["description"] == "150 °C – é"


def test_one_stray_byte_does_not_garble_the_other_accents(sample):
    content = '{"description": "150 °C – é",\n"note": "'.encode() + b'\xe9"}'
    sample.meta_file.write_bytes(content)
    with pytest.raises(MetaValidationError, match=r"line 2: .*Save it as UTF-8"):
        sample.coats = 2
    assert sample.meta_file.read_bytes() == content


@pytest.mark.skipif(not hasattr(time, "tzset"), reason="the time zone cannot be changed here")
@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("29/06/2020", datetime(2020, 6, 29, 4, tzinfo=UTC)),
        ("03/04/2020", datetime(2020, 4, 3, 4, tzinfo=UTC)),
        ("2020-06-29", datetime(2020, 6, 29, 4, tzinfo=UTC)),
        ("2020-01-29T10:00:00", datetime(2020, 1, 29, 15, tzinfo=UTC)),
        ("2023-08-29 00:00:00+01:00", datetime(2023, 8, 29, tzinfo=timezone(timedelta(hours=1)))),
        ("2024-10-16T16:24:52.274990Z", datetime(2024, 10, 16, 16, 24, 52, 274990, UTC)),
    ],
)
def test_old_forms_of_started(sample, text, expected):
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("TZ", "EST5EDT")
        time.tzset()
        sample.meta_file.write_text(json.dumps({"started": text}))
        sample.coats = 2
        found = sample.started, sample.meta.fetch().started, stored(sample.meta)["started"]
    time.tzset()
    assert found == (expected, expected, text)


def test_two_writes_of_one_size_and_time_are_both_seen(sample):
    for coats in (2, 3):
        sample.meta_file.write_text(f'{{"coats": {coats}}}')
        os.utime(sample.meta_file, ns=(10**18, 10**18))
        assert sample.coats == coats


def test_meta_attr_on_any_class(tmp_path):
    class Base:
        shout = MetaAttr(str, str, post_get=str.upper, pre_set=str.lower, name="word")
        size = MetaAttr(int, int)

    class Thing(Base):
        size = MetaAttr(float, float, default=1.5, cas_field="private", unit="mm")

        def __init__(self):
            self.meta = Meta.create_meta(tmp_path / "thing.json", self)

    thing = Thing()
    assert thing.shout is None
    thing.shout = "Hello"
    assert (thing.shout, thing.size, stored(thing.meta)) == ("HELLO", 1.5, {"word": "hello"})
    name, (json_type, info) = Thing.size.as_field()
    assert (name, json_type, info.json_schema_extra) == ("size", float, {"x-cas-field": "private", "x-unit": "mm"})
    assert Meta.build_meta_model(Thing).__name__ == "ThingMetaCache"
    assert issubclass(thing.meta.model, MetaCache)


def test_a_field_added_late_reaches_objects_that_exist(sample):
    assert "x" not in sample.meta_model.model_fields
    sample.meta["x"] = "free"
    declare(int)
    assert "x" in type(sample).meta_model.model_fields
    with pytest.raises(MetaValidationError):
        sample.meta["x"] = "text"


def test_an_attribute_that_would_not_be_saved_is_refused(sample, tmp_path):
    for meta in (sample.meta, Meta(tmp_path / "alone.json")):
        with pytest.raises(AttributeError, match=r"use meta\['_y'\]"):
            meta._y = 3
        meta.update(_y=4, settings={"gain": 1})
        with pytest.raises(AttributeError, match=r"use \['gain'\]"):
            meta.settings.gain = 2
        assert (stored(meta)["_y"], meta.settings) == (4, {"gain": 1})


def test_a_subclass_keeps_private_attributes(tmp_path):
    class Mine(Meta):
        pass

    meta = Mine(tmp_path / "mine.json")
    meta._y, meta.x = 3, 1
    assert (meta._y, stored(meta)) == (3, {"x": 1})
