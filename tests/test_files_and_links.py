"""Scenario files and links: round trips, files as people save them, and released formats."""

import base64
import contextlib
import json
import zlib

import pytest
from hypothesis import given
from hypothesis import strategies as st

from goosemodel import InputError, Scenario, forecast, load_scenario, save_scenario
from goosemodel.monitoring.update import ready
from goosemodel.planning.sized_plans import sized_plans
from goosemodel.scenario import presets
from goosemodel.scenario.basis import is_up_to_date
from goosemodel.scenario.examples import EXAMPLES
from goosemodel.scenario.keys import BY_KEY
from goosemodel.scenario.levers import PRICES
from goosemodel.storage import files, json_text, links
from tests.sampling import beyond_chance
from tests.support import FIXTURES, ROOT, differences, new_jersey, real_flocks, scenarios

TEXT = '{\n  "name": "Étang",\n  "population": 400\n}\n'
SAVED = FIXTURES / "saved"
STEMS = sorted(path.name.split(".")[0] for path in SAVED.glob("*.scenario.json"))
MIGRATED = {
    "format-1-park": {"refill_to": None},
    "format-1-filled": {"refill": 0},
    "format-1-program": {"refill": 0.15},
    "format-1-site": {"refill": 0.2},
}
"""Format 1 filled in ``refill_to``, and wrote the estimated refill over the user's answer."""


def saved_keys(stem):
    return json.loads((SAVED / f"{stem}.scenario.json").read_text("utf-8"))


def adoptions_in(keys):
    return (keys.get("program") or {}).get("adoptions", [])


def as_migrated(stem):
    """A file's keys as they should open, without the digests that format 2 stamps anew."""
    keys = saved_keys(stem)
    for costs in (x.get("costs") for x in [keys, *(x["assumed"] for x in adoptions_in(keys))]):
        if costs:
            costs["placeholders"] = [
                x for x in PRICES if x in costs["placeholders"] or x not in costs
            ]
    for flock in [keys, *keys.get("sites", [])] if keys["format"] == 1 else []:
        ((flock.get("site_model") or {}).get("estimate") or {}).pop("basis", None)
    return keys | {"format": 2} | MIGRATED.get(stem, {})


@given(scenarios() | real_flocks())
def test_a_scenario_survives_a_file_and_a_link(scenario):
    assert files.from_bytes(json_text.to_bytes(scenario)) == scenario
    assert links.from_token(links.to_token(scenario)) == scenario


def test_a_saved_file_does_not_lean_on_its_preset(tmp_path, monkeypatch):
    scenario = new_jersey(rates={"adult_survival": 0.8}, plans=[{"adult_harvest": 0.1}])
    save_scenario(scenario, tmp_path / "saved.json")
    monkeypatch.setitem(presets.PRESETS, "nj-urban", presets.PRESETS["nj-rural"])
    assert load_scenario(tmp_path / "saved.json") == scenario


@pytest.mark.parametrize("stem", STEMS)
def test_saved_files_and_links_open_whole(stem):
    scenario, expected = load_scenario(SAVED / f"{stem}.scenario.json"), as_migrated(stem)
    found = scenario.to_dict()
    assert list(differences(found, expected)) == []
    for now, then in zip(adoptions_in(found), adoptions_in(expected), strict=True):
        assert now["years"] == [{"sites": []} | year for year in then["years"]]
    assert scenario.basis == ("site" if expected.get("site_model") else "rates")
    assert links.from_token((SAVED / f"{stem}.link.txt").read_text()) == scenario
    assert files.from_bytes(json_text.to_bytes(scenario)) == scenario


@pytest.mark.parametrize("stem", STEMS)
def test_a_saved_file_keeps_its_estimate_and_gives_its_old_forecast(stem):
    scenario = load_scenario(SAVED / f"{stem}.scenario.json")
    assert ready(scenario) is scenario
    recorded = json.loads((SAVED / f"{stem}.forecast.json").read_text("utf-8"))
    assert list(beyond_chance(forecast(scenario).to_dict(), recorded, scenario)) == []


@pytest.mark.parametrize(
    "edit",
    [
        lambda keys: keys.update(population=180),
        lambda keys: keys.update(refill=0.6),
        lambda keys: keys["rates"]["adult_survival"].update(mean=0.85),
        lambda keys: keys["site_model"].update(room="yes"),
        lambda keys: keys["counts"]["rows"][-2].update(count=400),
    ],
    ids=["population", "refill", "rate", "answer", "earlier count"],
)
def test_the_estimate_of_an_old_file_that_was_edited_by_hand_is_made_again(edit):
    keys = saved_keys("format-1-site")
    edit(keys)
    edited = Scenario(**keys)
    assert not is_up_to_date(edited)
    again = ready(edited, runs=1000)
    assert is_up_to_date(again)
    assert again.estimate.quantiles != edited.estimate.quantiles
    assert again.estimate.population == keys["population"]
    assert again.nearby == (0.6 if keys["refill"] == 0.6 else 0.2)


def test_an_old_programs_answers_are_dated_by_the_adoption_since_which_they_have_stood():
    keys = saved_keys("format-1-program")
    first, second = (adoption["assumed"] for adoption in adoptions_in(keys))
    for flock, nests in ((first, 70), (second, 60), (keys, 60)):
        flock["site_model"] |= {"trend": "growing", "nests_found": nests}
    site = Scenario(**keys).to_dict()["site_model"]
    assert (site["trend_year"], site["nests_year"]) == (first["start_year"], second["start_year"])
    assert site["trend_work"] == first["current"]


def test_every_format_has_a_saved_file_and_workbook():
    formats = set(range(1, new_jersey().format + 1))
    assert {saved_keys(stem)["format"] for stem in STEMS} == formats
    assert {saved_keys(x.name.split(".")[0])["format"] for x in SAVED.glob("*.xlsx")} == formats


@pytest.mark.parametrize("name", EXAMPLES)
def test_the_example_files_are_the_apps_examples(name):
    from_file = load_scenario(ROOT / "examples" / f"{name}.json")
    bare = from_file.replace(name="", plans=[], showing=None)
    assert bare == EXAMPLES[name].scenario().replace(name="")
    assert list(from_file.plans) == sized_plans(ready(bare))
    assert from_file.is_as_today(from_file.find_plan())


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "cp1252"])
@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r"])
def test_encodings_and_line_ends_make_no_difference(encoding, line_end):
    content = TEXT.replace("\n", line_end).encode(encoding)
    assert files.from_bytes(content) == Scenario(name="Étang", population=400)


@pytest.mark.parametrize(
    ("content", "expected"),
    [
        (b"", "empty"),
        (b"[1]", "one group of keys"),
        (b"year,count\n2020,5", "starts with {"),
        (b'{"population": 4', "ends too early"),
        (b'{\n"population": 4,\n}', "Remove the comma"),
        (b'{"population": 80,833}', "without commas"),
        (b'{"population": 4, "current": {"cull": 5%}}', "without the % sign"),
        (b'{"population": 4, "current": {"cull": .5}}', "zero before"),
        (b'{"population": 4 // spring\n}', "Remove the comment"),
        ("{“population”: 4}".encode(), "straight double quotation marks"),
        (b'{"population": 4, "population": 5}', '"population" is given twice'),
        (b'{"population": NaN}', "population (Population): NaN"),
        (b'{"population": 1e999}', "Infinity"),
        (b'{"population": 4, "\\ud800": 1}', "Unknown key"),
        pytest.param(b'{"population": ' + b"9" * 5000 + b"}", "population", id="endless number"),
        pytest.param(b"[" * 100_000, "nested", id="endless brackets"),
        pytest.param(TEXT.encode() + b" " * 20_000_000, "20 MB", id="too large"),
        (b"PK\x03\x04", "workbook"),
    ],
)
def test_a_broken_file_gets_its_cause(content, expected):
    with pytest.raises(InputError) as caught:
        files.from_bytes(content)
    assert expected in str(caught.value)


def packed(content):
    return "1." + base64.urlsafe_b64encode(zlib.compress(content)).decode()


@pytest.mark.parametrize(
    ("token", "expected"),
    [
        ("", "damaged"),
        ("1.é", "damaged"),
        pytest.param(links.to_token(new_jersey())[:-6], "cut short", id="cut short"),
        ("2.abcd", "newer"),
        pytest.param("1." + "A" * 7000, "damaged", id="long"),
        pytest.param(packed(b" " * 21_000_000), "20 MB", id="unpacks too large"),
        (packed(b'{"population": -1}'), "population"),
    ],
)
def test_a_broken_link_gets_its_cause(token, expected):
    with pytest.raises(InputError, match=expected):
        links.from_token(token)


@given(st.data())
def test_a_link_with_one_character_changed_is_never_misread(data):
    token = links.to_token(new_jersey())
    place = data.draw(st.integers(0, len(token) - 1))
    changed = token[:place] + data.draw(st.characters()) + token[place + 1 :]
    with contextlib.suppress(InputError):
        assert links.from_token(changed) == new_jersey()


KEYS = st.sampled_from(
    sorted({*BY_KEY, *Scenario.model_fields, "mean", "sd", "se", "rate", "count", "eggs", "adults"})
)
JSON = st.recursive(
    st.none() | st.booleans() | st.floats() | st.integers() | st.text(max_size=5),
    lambda inner: st.lists(inner, max_size=7) | st.dictionaries(KEYS, inner, max_size=3),
    max_leaves=10,
)


@given(st.dictionaries(KEYS, JSON, max_size=3))
def test_any_json_gives_a_scenario_or_our_own_error(keys):
    with contextlib.suppress(InputError):
        scenario = files.from_bytes(json.dumps({"population": 1, **keys}).encode())
        assert scenario.population == keys.get("population", 1)
