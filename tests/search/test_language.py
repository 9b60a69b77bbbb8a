import pickle

import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.lab_project import write_tier
from tierlab.errors import QueryError
from tierlab.search import query, words

MORE = {
    "WP2.1": {"description": "Électrodes in Łódź: Straße, TiO₂", "tags": ["repeat", "to do"], "conclusion": ""},
    "WP2.2": {
        "description": "钙钛矿太阳能电池 and Отжиг плёнок, विद्युत 🧪",
        "a.b": 1,
        "it's": "and",
        "additive": "N,N-dimethylformamide",
        "stack": "Pt|R&D",
    },
    "WP2.1a": {"humidity": {"mean": 35}, "mass (mg)": 12.5, "sealed": True, "lot": "007", "runs": [1, 5]},
    "WP2.1b": {"humidity": {"mean": 45}, "mass (mg)": 9, "sealed": False, "lot": 7, "runs": [], "coats": 2},
    "WP2.1c": {"serial": 1741000000123456789, "layers": [{"metal": "Au"}, {"metal": "Ag"}], "mass (mg)": float("nan")},
}
CASES = {
    "warm": "WP1.1 WP1.1b",
    "arm": "",
    "FIRED cool": "WP1.1a",
    '"fired co"': "WP1.1a",
    "“fired co”": "WP1.1a",
    '"cool fired"': "",
    '"series warmer"': "",
    "wp1.1b": "WP1.1b WP1.1b-XRD",
    "xrd": "WP1.1a-XRD WP1.1b-XRD",
    "electrodes lodz strasse tio2": "WP2.1",
    "E\u0301LEC": "WP2.1",
    "太阳能 отжиг пленок विद् 🧪": "WP2.2",
    "太能": "",
    "au": "WP2.1c",
    "2025": "",
    "%": "",
    "temperature > 200": "WP1.1c",
    "temperature>=2e2": "WP1.1b WP1.1c",
    "temperature < 1000 temperature <= 100": "WP1.1a",
    "temperature == 100": "WP1.1a",
    "solvent = dmf": "WP1.1b WP1.1c",
    "solvent = 'DMF'": "WP1.1b WP1.1c",
    "solvent = DM": "",
    "solvent != DMF": "WP1.1a",
    "in:WP1.1 type:Sample not purity = 0.97": "WP1.1a WP1.1c",
    "humidity.mean < 40": "WP2.1a",
    "layers.metal = Ag": "WP2.1c",
    "a.b = 1": "WP2.2",
    'it\'s = "and"': "WP2.2",
    '"mass (mg)" > 10': "WP2.1a",
    '"mass (mg)" <= inf': "WP2.1a WP2.1b",
    "sealed = true": "WP2.1a",
    "sealed != True": "WP2.1b",
    "sealed = 1": "WP2.1a",
    "sealed = yes": "WP2.1a",
    "sealed != No": "WP2.1a",
    "solvent = DMF && temperature > 250": "WP1.1c",
    "solvent=DMF&&temperature>250": "WP1.1c",
    "solvent = DMF & hot": "WP1.1c",
    "solvent = water | temperature = 350": "WP1.1a WP1.1c",
    "(cool)||(hot)": "WP1.1a WP1.1c",
    "fired, cool": "WP1.1a",
    "additive = N,N-dimethylformamide": "WP2.2",
    "stack = Pt|R&D": "WP2.2",
    "temperature = 350 °C": "WP1.1c",
    "temperature = 350°C": "WP1.1c",
    "(temperature > 150 deg C) warm": "WP1.1b",
    "temperature > 50C cool": "WP1.1a",
    "temperature > 50 cool": "WP1.1a",
    "lot = 7": "WP2.1b",
    "lot = 007": "WP2.1a WP2.1b",
    "serial = 1741000000123456789": "WP2.1c",
    "serial = 1741000000123456788": "",
    "runs = 5": "WP2.1a",
    "runs != 5": "WP2.1b",
    "runs > 4": "WP2.1a",
    "in:WP2 coats = 1": "WP2.1a WP2.1c",
    "name = wp1.1a": "WP1.1a",
    "cool or hot and solvent = DMF": "WP1.1a WP1.1c",
    "(cool OR hot) solvent = DMF": "WP1.1c",
    "not not hot": "WP1.1c",
    "in:WP1.1a": "WP1.1a-XRD",
    "in:Home type:wp": "WP1 WP2 WP10",
    "in:WP1 type:batch": "WP1.1a WP1.1b WP1.1c",
    "tag:repeat": "WP2.1",
    'tag:"To Do"': "WP2.1",
    "has:conclusion": "WP1.1",
    "has:runs has:humidity.mean": "WP2.1a",
    "has:sealed": "WP2.1a WP2.1b",
    "viscosity > 1": "",
    "api_key = s3cret": "WP1.1a",
}


def test_what_each_query_finds(project_folder, found):
    for name, meta in MORE.items():
        write_tier(project_folder, name, meta)
    assert {text: found(text) for text in CASES} == CASES
    assert found(" ").startswith("WP1 WP1.1 WP1.1a WP1.1a-XRD WP1.1b")


def test_dates_are_in_local_time(project_folder, project, time_zone):
    times = ["2025-02-28T23:30:00+00:00", "2025-03-31T23:59:59", "2025-04-01", "15/03/2025"]
    for sample, started in zip("abcd", times, strict=True):
        write_tier(project_folder, f"WP1.2{sample}", {"started": started, "made_on": "2025-03-01"})

    def samples(text):
        return "".join(tier.id for tier in project["WP1.2"].find(text))

    time_zone("EAST-2")
    expected = {
        "started >= 2025-03": "abcd",
        "started = 2025-03": "abd",
        "started > 2025-03": "c",
        "started <= 2025-03-15": "ad",
        "started != 2025-03": "c",
        "started = 2025": "abcd",
        "started = 2025-03-01T01:30": "a",
        'started < "2025-02-28 23:31Z"': "a",
        "started <= 9999-12-31": "abcd",
    }
    assert {text: samples(text) for text in expected} == expected
    time_zone("WEST+8")
    assert (samples("started < 2025-03"), samples("made_on = 2025-03-01")) == ("a", "abcd")


@pytest.mark.parametrize(
    ("text", "place", "reason"),
    [
        ("hot temperature >", ">", "A value must follow"),
        ("(hot or cool", "(", "never closed"),
        ("hot) cool", ")", "closes nothing"),
        ('hot "fired co', '"fired co', "never closed"),
        ("hot or", "or", "must follow"),
        ("and hot", "and", "put it in quotes"),
        ("mass (mg) > 10", ">", "in quotes"),
        ("temperature => 3", "=>", "no comparison"),
        ("solvent:DMF", "solvent:", "solvent = "),
        ("type:Sampel", "Sampel", "WorkPackage, Experiment, Sample, DataSet"),
        ("in:XP1", "XP1", "Names look like"),
        ("hot temprature > 3", "temprature", "Did you mean temperature?"),
        ("has:Oven", "Oven", "Did you mean oven?"),
        ("temp > 3", "temp", "Did you mean temperature?"),
        ("temperature > 300K", "300K", "no number"),
        ("temperature = 300K", "300K", "no number"),
        ("temperature > 300 K", "K", "is in °C"),
        ("temperature = 300 °F", "°F", "is in °C"),
        ("purity > 90 %", "%", "no declared unit"),
        ("purity != 1,234", "1,234", "could be 1234 or 1.234"),
        ("made_on = 31.02.2025", "31.02.2025", "no date"),
        ("sealed = maybe", "maybe", "true or false"),
        ("sealed > 0", "sealed", "true or false"),
        ("solvent = DMF, temperature > 120", ",", "and or or"),
        ('solvent = "DMF"; hot', ";", "and or or"),
        ("temperature = 350 °C, hot", ",", "and or or"),
        ("tag:repeat, hot", ",", "and or or"),
        ("solvent = DMF|water", "DMF|water", "solvent = DMF or solvent = water"),
        ("hot !has:oven", "!", "write not"),
        ("hot -tag:repeat", "-", "write not"),
        ("purity > 0,5,1", "0,5,1", "no number"),
        ("started > 2025-13", "2025-13", "no date"),
        ("(" * 60 + "hot", "(", "nested"),
    ],
)
def test_a_bad_query_is_pointed_at(project, text, place, reason):
    with pytest.raises(ValueError) as caught:
        project.find(text)
    error = pickle.loads(pickle.dumps(caught.value))
    assert reason in error.reason
    assert text[error.start : error.end] == place
    line, carets = str(error).splitlines()[-2:]
    assert line[carets.index("^") : len(carets)] == place


def test_a_field_that_only_other_tiers_have_is_no_slip(project, project_folder):
    write_tier(project_folder, "WP2.1", {"ovens": 2})
    assert project["WP1"].find("ovens = 2") == []


@given(st.lists(st.sampled_from([*"()\"'\\<>=!: a1é,&|°", "or ", "not ", "has:", "tag:"])).map("".join))
def test_any_text_parses_or_is_refused_at_a_place_in_it(text):
    try:
        query.parse(text)
    except QueryError as error:
        assert 0 <= error.start < error.end <= len(text)


@given(st.text(min_size=1))
def test_quoted_text_reads_back(text):
    node = query.parse(f"{query.quoted(text)} = {query.quoted(text)}")
    assert (node.field.text, node.value.text) == (text, text)


@pytest.mark.parametrize(
    ("text", "typed", "marked"),
    [
        ("Fired, then re-fired", "fir", ["Fir", "fir"]),
        ("Les E\u0301lectrodes", "ele", ["E\u0301le"]),
        ("Große Straße", "grosse stras", ["Große Straß"]),
        ("钙钛矿太阳能", "太阳", ["太阳"]),
        ("🧪 WP1.10", "wp1.1", ["WP1.1"]),
    ],
)
def test_marks_fall_on_the_text_as_written(text, typed, marked):
    assert [text[start:end] for start, end in words.spans(text, [tuple(words.split(typed))])] == marked
