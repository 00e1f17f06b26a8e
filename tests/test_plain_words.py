"""What a lay reader is told of a plan, a chance or a cost is what the model ran and found."""

import io
import re

import openpyxl
import pytest
from hypothesis import given
from hypothesis import strategies as st

from goosemodel import compare, forecast
from goosemodel.planning.stress import FUNDING, stress_test
from goosemodel.reporting import export
from goosemodel.reporting import formatting as fmt
from goosemodel.reporting.console import scenarios as console
from goosemodel.reporting.forecast import narrative
from goosemodel.reporting.plans import comparison, council, description, stress
from tests.support import by_rates
from tests.test_report import read

PARK = by_rates(
    population=210,
    count_type="summer_adults",
    goslings=70,
    objective=100,
    years=6,
    start_year=2030,
    runs=400,
    current={"cull": 0, "nest_treatment": 0},
)
FLOCK = "of the summer flock"


def described(scenario=PARK, **plan):
    scenario = scenario.replace(plans=[plan])
    return description.describe(scenario, scenario.plans[0])


def sheet_of(scenario):
    book = openpyxl.load_workbook(io.BytesIO(export.workbook_bytes(scenario)))
    return {row[0]: row[1:] for row in book["Comparison"].values}


@pytest.mark.parametrize(
    ("years", "cull", "expected"),
    [
        (4, [0, 0.7, 0, 0.7], f"70% {FLOCK} a year in 2031 and 2033, and none in other years"),
        (6, [0, 0.7, 0, 0.7], f"70% {FLOCK} a year in 2031 and 2033–2035, and none in other years"),
        (
            12,
            [0, 0.7] * 6,
            f"70% {FLOCK} every 2 years from 2031 to 2041, and none in other years",
        ),
        (4, [0.5, 0.1, 0.5, 0.2], f"50% {FLOCK} a year in 2030 and 2032, 10% in 2031, 20% in 2033"),
        (
            8,
            [0, 0.1, 0.2, 0.7, 0.4, 0.5, 0.6, 0],
            f"between 10% and 70% {FLOCK} a year, in 6 of the 8 years",
        ),
        (
            6,
            [0.1, 0.3, 0.2, {"count": 5}, {"count": 40}, {"count": 9}],
            f"between 10% and 30% {FLOCK} or up to 40 birds a year, changing from year to year",
        ),
        (6, [{"count": 50}] * 3 + [0], "up to 50 birds a year in 2030–2032, then none"),
        (6, [0, {"count": 0}, 0.7], f"70% {FLOCK} a year from 2032"),
    ],
)
def test_a_schedule_is_told_truly(years, cull, expected):
    text = described(PARK.replace(years=years), cull=cull)
    assert text == f"Treat no nests; round up and kill {expected}."


def test_an_undated_schedule_counts_years_and_ignores_those_past_the_end():
    undated = PARK.replace(start_year=None)
    assert "a year in years 2 and 4–6, and" in described(undated, cull=[0, 0.7, 0, 0.7])
    assert described(cull=[0] * 6 + [0.7]) == "Treat no nests; no round-up."


@given(st.lists(st.sampled_from([0, 0.05, 0.2, 0.45, 0.7]), min_size=1, max_size=14))
def test_no_schedule_hides_its_heaviest_cull_or_names_one_that_it_lacks(cull):
    named = re.findall(r"(\d+)%", described(PARK.replace(years=14), cull=cull))
    assert {int(x) / 100 for x in named} <= set(cull)
    assert max(map(int, named), default=0) / 100 == max(cull)


def test_a_level_above_what_there_is_says_how_many_there_are():
    every_nest = forecast(PARK.replace(plans=[{"nest_treatment": 1}], whole_birds=False))
    nests = every_nest.actions[0].nests_treated.mean
    assert f"up to 156 nests a year (the flock has only about {nests:.0f} nests at first)" in (
        described(nest_treatment={"count": 156})
    )
    assert "(" not in described(nest_treatment={"count": 20})
    assert "only about 280 birds at first" in described(cull={"count": 300})
    assert "only about 70 goslings at first" in described(cull={"adults": 9, "goslings": 90})
    assert "100 adults at the objective" in described(maintenance={"cull": {"adults": 150}})
    half = PARK.replace(nest_reach=0.5)
    assert "(only 50% can be reached)" in described(half, nest_treatment=[0, 0.9])
    assert f"{nests / 2:.0f} nests within reach" in described(half, nest_treatment={"count": 60})


@pytest.mark.parametrize(
    "keys",
    [
        {"current": {"adult_harvest": 0, "juvenile_harvest": 0.1}},
        {"current": {"adult_harvest": 0}, "juvenile_harvest_line": {"slope": 1, "intercept": 0.1}},
    ],
)
def test_hunting_of_the_young_alone_is_still_hunting(keys):
    assert "shooting 10% of young birds a year" in description.hunting(PARK.replace(**keys))


def test_a_plan_that_asks_for_too_much_is_flagged_on_page_one_and_in_the_workbook():
    plans = [{"cull": 0.1}, {"nest_treatment": {"count": 500}}, {"cull": [0, 0, {"count": 330}]}]
    greedy = PARK.replace(plans=plans)
    warning = (
        "Plan B asks for more nests than can be found. Plan C asks for more birds than can be "
        "found. The figures count only what is there."
    )
    assert warning in read(greedy)[1][0]
    assert [bool(note) for note in sheet_of(greedy)["Notes"][:3]] == [False, True, True]
    assert comparison.shortfall(compare(greedy).plans[:1]) is None
    borderline = compare(
        PARK.replace(plans=[{"nest_treatment": {"count": 51}}], years=1, whole_birds=True)
    )
    assert 0.05 < borderline.plans[0].actions[0].nests_treated.short < 0.95
    assert comparison.shortfall(borderline.plans).startswith("Plan A may ask")


@given(st.floats(0, 1), st.floats(0.01, 0.999))
def test_every_chance_in_words_is_within_a_point_and_never_passes_for_enough(share, wanted):
    words = council.chances(share, wanted)
    side, number = re.fullmatch(r"(\D+) ([\d.]+) chances? in 100", words).groups()
    assert abs(float(number) - 100 * share) <= 1
    if side == "about" and share < wanted - 1e-9:
        assert float(number) / 100 < wanted


def test_the_cards_give_the_headlines_median_and_name_any_average():
    lopsided = by_rates(population=400, population_range=[100, 2000], years=1, runs=400)
    result = forecast(lopsided)
    spring, (growth, flock, *_) = result.years[1], narrative.key_figures(lopsided, result)
    assert fmt.about(spring.mean) != fmt.about(spring.median)
    assert f"about {flock.value} geese in 1 year" in narrative.headline(lopsided, result)
    assert f"Median; the average is {fmt.about(spring.mean)}" in flock.details
    assert f"With goslings: {fmt.about(spring.summer.median)}" in flock.details
    assert growth.label.startswith("Average")


def test_the_forecast_gives_the_chance_at_the_deadline():
    early = PARK.replace(plans=[{"cull": 0.22}], deadline=3)
    result = forecast(early)
    due, last = (fmt.chance(result.years[year].chance) for year in (3, 6))
    assert due != last
    card = narrative.key_figures(early, result)[-1]
    assert card.value.lower() == due
    assert card.details == ("At or below 100 in 2033, the deadline", f"In 2036: {last}")
    assert narrative.headline(early, result).endswith(f"at the deadline, in 2033, it is {due}.")
    assert f"{due} at the deadline" in narrative.chance_summary(early, result, result.objective)


@pytest.mark.parametrize("rate", [0, 0.03])
def test_every_export_says_whether_totals_are_discounted(rate):
    scenario = PARK.replace(plans=[{"cull": 0.2}], costs={"discount_rate": rate})
    result = compare(scenario)
    test = stress_test(scenario, result.plans, FUNDING)
    with_the_rate = [
        comparison.download(scenario, result.plans).to_csv().decode(),
        str(list(sheet_of(scenario))),
        read(scenario)[1][0],
        " ".join(console.comparison_text(scenario, result).split()),
    ]
    assert {"discounted at 3% a year" in text for text in with_the_rate} == {rate > 0}
    headings = [
        comparison.headline(scenario, result),
        str(stress.table(scenario, test).headings),
        str(list(council.measures(scenario, [result.plans[0]])[0])),
    ]
    assert {"discounted" in text for text in headings} == {rate > 0}
    assert result.to_dict()["discount_rate"] == rate
