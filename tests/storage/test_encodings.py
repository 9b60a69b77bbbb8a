import json

import pytest

from tierlab.meta.errors import MetaValidationError


def saved(project, description, encoding):
    tier = project["WP1.1a"]
    tier.meta_file.write_bytes(json.dumps({"description": description}, indent=1, ensure_ascii=False).encode(encoding))
    return tier


@pytest.mark.parametrize(
    ("description", "encoding"),
    [
        *(
            (one, "gbk")
            for one in ("样品在空气中煅烧", "TiO2样品", "铁", "Fe掺杂TiO2", "pH计 7", "ok\n好", "溶剂: DMF")
        ),
        *((one, "cp1251") for one in ("Отжиг на воздухе", "да", "400 °С", "TiO2 на Si")),
    ],
)
def test_another_code_page_is_flagged_and_never_rewritten(project, description, encoding):
    tier = saved(project, description, encoding)
    before = tier.meta_file.read_bytes()
    with pytest.raises(MetaValidationError, match=r"line 2.*save it as UTF-8"):
        tier.coats = 2
    assert tier.meta_file.read_bytes() == before


@pytest.mark.parametrize(
    "description",
    [
        "Größe: 5 µm ± 2 µm, 400 °C, 12 Å², ½ ×",
        "Déposé à « Évry », créée…” «\xa0À l’été\xa0»",
        "Solução é “ótima”, nº 3, 25 ºC",
        "Jäätä, på ø, ±µ",
        "Þýðing á íslensku, þá óþægilegt",
        "±½°",
        "§§ 3 – „Übung“",
    ],
)
def test_windows_1252_opens(project, description):
    tier = saved(project, description, "cp1252")
    tier.coats = 2
    assert json.loads(tier.meta_file.read_bytes())["description"] == description
