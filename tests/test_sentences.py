"""The sentences for ordinary inputs are good English, also where a number is 0 or 1."""

import re
from datetime import date

import pytest

from goosemodel import (
    InputError,
    Scenario,
    adopt,
    forecast,
    review,
    seasons,
    sensitivity,
    solve,
    trend,
)
from goosemodel.engine.conversions import Equivalent
from goosemodel.monitoring.update import ready
from goosemodel.planning.briefing import briefing
from goosemodel.reporting import formatting as fmt
from goosemodel.reporting.console import counts
from goosemodel.reporting.console import scenarios as console
from goosemodel.reporting.counts import trend as trend_words
from goosemodel.reporting.forecast import narrative
from goosemodel.reporting.pdf.content import content
from goosemodel.reporting.plans import council, description
from goosemodel.reporting.seasons import hunting
from goosemodel.scenario.levels import Count, Share
from goosemodel.scenario.problems import MOST_SHOWN

IDLE = {"cull": 0, "nest_treatment": 0}
PARK = Scenario(population=120, objective=60, years=4, start_year=2030, runs=100, current=IDLE)
PLANS = [
    {"name": "Eggs", "nest_treatment": [0, 0.8]},
    {"name": "Cull", "cull": [0, 0.6, 0], "maintenance": {"cull": 0, "adult_harvest": 0}},
]
TWO_SITES = [{"name": "Lake", "population": 100}, {"name": "Farm", "population": 20}]
NO_HUNTING = IDLE | {"adult_harvest": 0, "juvenile_harvest": 0}


SILLY = {
    "a verb with none": r"(?i)\b(treat|kill|shoot|move away|off the site) (none|0%|up to 0\b)",
    "a range with equal ends": r"(?<![\d.,+−$])([+−$]?\d[\d.,]*%?) (to|and) \1(?![\d%]|[.,]\d)",
    "1 with a plural": (
        r"(?<![\d.,])(?<!to )(?<!and )1 (more |adult )?"
        r"(geese|(year|bird|nest|egg|adult|gosling|site|plan|count|newcomer|problem)s|are|were)\b"
    ),
    "a plural verb with 1": r"\b(are|were) (about |only )?1 (goose|bird|nest|more)\b",
    "a missing value": r"\b(undefined|nan|inf)\b|[a-z,] None\b",
    "minus zero": r"[-−]0(\.0+)?(?![\d.])",
    "a rough zero": r"\babout (0(?![\d.])|fewer)|\b0 or fewer|\b0% is 0|\b0 to fewer",
    "doubled marks": r"\S  +\S|\.\.|,,| [.,;](\s|$)|\(\)",
    "the wrong article": r"\ba (8|11%|18%|[aeio])|\ban [1-79]\d%",
    "a raw key": r'(?<!["\w])[a-z]+_[a-z_]+',
}


def counted(*flocks):
    return {
        "rows": [{"year": 2030 - len(flocks) + at, "count": x} for at, x in enumerate(flocks, 1)]
    }


SCENARIOS = {
    "park": {"count_type": "summer_adults", "goslings": 45, "whole_birds": True, "plans": PLANS},
    "pair": {"population": 2, "objective": 1, "immigrants": 1, "whole_birds": True, "plans": PLANS},
    "city": {"population": 1500, "objective": 750, "refill": 0.2, "start_year": None},
    "state": {"population": 80_000, "objective": 41_000, "plans": [{"name": "A", "cull": 0.2}]},
    "no objective": {"objective": None, "count_type": "summer_total"},
    "goal met": {"objective": 120, "current": {"cull": 0.2}},
    "recovery": {"objective": 500},
    "no geese wanted": {"objective": 0, "whole_birds": True, "plans": [{"name": "A", "cull": 1}]},
    "one year": {"years": 1, "plans": PLANS},
    "no hunting": {"current": NO_HUNTING, "plans": [{"name": "Nothing"}]},
    "one count": {"counts": counted(120)},
    "two counts": {"counts": counted(110, 120)},
    "two sites": {"sites": TWO_SITES, "plans": PLANS},
}


def texts_in(found):
    if isinstance(found, str):
        yield found
    elif isinstance(found, dict):
        yield from texts_in([value for key, value in found.items() if key != "svg"])
    elif isinstance(found, list | tuple):
        for each in found:
            yield from texts_in(each)


def paragraphs(printed):
    """What a command prints, unwrapped and without its tables."""
    return [" ".join(x.split("\n")) for x in printed.split("\n\n") if "  " not in x]


def said_of(scenario):
    scenario = ready(scenario)
    result, brief = forecast(scenario), briefing(scenario)
    yield from texts_in(content(brief, date(2030, 1, 1)))
    yield from paragraphs(console.forecast_text(scenario, result))
    yield from paragraphs(console.comparison_text(scenario, brief.comparison))
    yield narrative.projection_summary(result)
    yield narrative.ages_summary(result)
    for figure in narrative.key_figures(scenario, result):
        yield from figure.details
    if result.objective:
        yield narrative.chance_summary(scenario, result, result.objective)
        yield from paragraphs(console.solution_text(scenario, solve(scenario, "cull")))


def silly_in(texts):
    return [(kind, x) for x in texts for kind, pattern in SILLY.items() if re.search(pattern, x)]


@pytest.mark.parametrize(
    "text",
    [
        "Round up and kill none in 2030.",
        "Survival ranged from 75% to 75%.",
        "There are 1 more problems.",
        "undefined of those alive",
        "A change of −0.0% a year.",
        "0% is 0 birds.",
        "It ends here.. Then",
        "It has a 80% chance.",
        "Lower nest_treatment.",
    ],
)
def test_the_patterns_catch_what_they_are_for(text):
    assert silly_in([text])


@pytest.mark.parametrize("name", SCENARIOS)
def test_an_ordinary_scenario_gets_no_silly_sentence(name):
    assert silly_in(said_of(PARK.replace(**SCENARIOS[name]))) == []


@pytest.mark.parametrize("name", [x for x, keys in SCENARIOS.items() if "counts" not in keys])
def test_nor_does_one_that_asks_what_its_rates_imply(name):
    assert silly_in(said_of(PARK.replace(**SCENARIOS[name], site_model=None))) == []


def test_nor_do_a_review_a_trend_and_the_drivers():
    adopted = adopt(PARK.replace(plans=PLANS), "Cull")
    printed = [
        counts.review_text(adopted, review(adopted)),
        console.sensitivity_text(PARK, sensitivity(PARK)),
        counts.trend_text(trend(PARK.replace(counts=counted(100, 110, 121)))),
    ]
    assert silly_in(x for text in printed for x in paragraphs(text)) == []


@pytest.mark.parametrize(
    ("keys", "plan", "expected"),
    [
        ({}, {"nest_treatment": [0, 0.8]}, "Treat 80% of nests a year from 2031;"),
        ({}, {"nest_treatment": [0, 0, 0, 0.8]}, "Treat 80% of nests in 2033;"),
        ({"start_year": None}, {"nest_treatment": [0, 0, 0.8]}, "a year from year 3;"),
        ({}, {"cull": [0, 0.6, 0]}, "kill 60% of the summer flock in 2031, then none."),
        ({}, {"cull": [0, 0.6, 0.1]}, "kill 60% of the summer flock in 2031, then 10% a year."),
        ({}, {"adult_harvest": 0}, "Treat no nests; no round-up; no adult harvest."),
        ({"sites": TWO_SITES}, {"cull": [0.5, 0]}, "in 2030, then none, at every site."),
        ({"sites": TWO_SITES, "years": 1}, {"cull": [0, 0.5]}, "Treat no nests; no round-up."),
    ],
)
def test_a_plan_has_a_verb_only_for_work_that_is_done(keys, plan, expected):
    scenario = PARK.replace(**keys, plans=[plan])
    assert expected in description.describe(scenario, scenario.plans[0])


@pytest.mark.parametrize("level", [Share(rate=0), Count(count=0)])
def test_a_level_of_0_is_not_given_in_another_unit(level):
    same = Equivalent(available=40, count=0, share=0, clutch_size=5, adults=0)
    said = narrative.other_unit("nest_treatment", level, same, "in 2030")
    assert said == "No nests are treated in 2030."


def test_a_range_whose_ends_read_alike_is_not_given():
    growing = trend(PARK.replace(counts=counted(100, 110, 121)))
    assert trend_words.headline(growing).endswith("grew by about 10.0% a year.")
    steady = trend(PARK.replace(counts=counted(120, 120, 120)))
    assert trend_words.summary(steady).startswith("Every count is 120.")
    assert fmt.bracketed_span(11.8, 12.2) == ""
    assert fmt.bracketed_span(3, 12) == " (3 to 12)"


def test_half_a_bird_is_not_about_0():
    assert fmt.geese(0.5) == "fewer than 1 goose"
    assert fmt.span(0, 0.3) == "fewer than 1"


def test_one_goose_is_singular():
    scenario = PARK.replace(population=1, objective=0, immigrants=1, site_model=None)
    assert description.flock(scenario) == "1 goose in spring, with 1 newcomer a year."
    said = council.situation(scenario, briefing(scenario).comparison.plans[0])
    assert said == "There is 1 goose today. The goal is no geese in 2034."


@pytest.mark.parametrize(("more", "text"), [(1, "is 1 more problem."), (2, "are 2 more problems.")])
def test_the_problems_left_out_are_counted(more, text):
    with pytest.raises(InputError) as refused:
        Scenario(population=100, **{f"key{x}": 1 for x in range(MOST_SHOWN + more)})
    assert str(refused.value).endswith(f"There {text}")


def test_a_hunted_flock_with_no_geese_has_no_undefined_share():
    dead = {"survival": 0, "se": 0, "season_share": 0}
    keys = {"years": 1, "periods": [{"adults": dead, "immatures": dead}]}
    figures = hunting.key_figures(seasons(PARK.replace(seasons=keys)))
    assert silly_in(text for x in figures for text in (x.value, *x.details)) == []
    assert figures[-2].details == ("No geese are left to hunt",)
