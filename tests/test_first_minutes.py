"""The first screen, the two ways in, and what a page leaves out."""

from datetime import date

import pytest

from goosemodel import forecast
from goosemodel.monitoring.own_flock import first_flock
from goosemodel.scenario.examples import DEFAULT_EXAMPLE, EXAMPLES, is_papers
from goosemodel.scenario.history import coming_season
from tests.test_keeping_work import kept, opened, ran
from tests.test_sites_page import text_of

FIRST = DEFAULT_EXAMPLE.in_the_app().replace(runs=200)


def test_the_papers_example_has_the_year_of_its_count_until_it_is_another_count():
    assert (FIRST.start_year, is_papers(FIRST.replace(plans=[{"cull": 0.2}]))) == (2012, True)
    for offer, name in (("remark_It is the same flock", "New Jersey"), ("remark_ok", "My flock")):
        app = opened(FIRST)
        app.number_input(key="population").set_value(70_000)
        ran(app).button(key=offer).click()
        own = kept(ran(app))
        assert (own.name, own.start_year) == (name, coming_season(date.today()))
        assert (own.population, own.basis) == (70_000, "rates")


@pytest.mark.parametrize(
    ("count", "kind", "goal", "whole_birds"),
    [
        (120, "summer_adults", 60, True),
        (480, "summer_total", None, True),
        (600, "summer_total", None, False),
        (3000, "spring", 5000, False),
    ],
)
def test_three_answers_make_a_flock_with_no_work_so_far(count, kind, goal, whole_birds):
    flock = first_flock(count, kind, "steady", goal)
    assert (flock.population, flock.objective, flock.has_whole_birds) == (count, goal, whole_birds)
    result = forecast(flock.replace(runs=300))
    assert result.totals.culled.mean == result.totals.nests_treated.mean == 0
    assert result.years[3].median == pytest.approx(result.years[0].median, rel=0.15)
    assert not (result.objective and result.objective.recovery)


def test_a_park_is_shown_no_flat_line_no_twin_bars_and_no_note_on_sensitivities():
    park = EXAMPLES["town-park"].scenario().replace(runs=200)
    unwanted = ("Chance of being at the objective", "Ages in the flock", "sensitivities")
    assert [x for x in unwanted if x in text_of(opened(park.replace(objective=5)))] == []
    working = text_of(opened(park.replace(plans=[{"nest_treatment": 0.8, "cull": 0.2}])))
    assert [x in working for x in unwanted] == [True, True, False]


def test_ones_own_rates_stay_in_the_papers_model():
    app = opened(FIRST, "rates")
    for key, value in {"population": 5000, "adult_harvest": 10, "clutch_size_mean": 5}.items():
        app.number_input(key=key).set_value(float(value))
        ran(app)
    app.toggle(key="banded").set_value(True)
    mine = kept(ran(app))
    assert (mine.site_model, mine.population, mine.rates.clutch_size.mean) == (None, 5000, 5)
    assert mine.to_dict()["plans"] == [{"name": "My plan", "adult_harvest": 0.1}]
    assert mine.rates.adult_survival.includes.harvest == 0.1
    app.number_input(key="adult_survival_harvest").set_value(4.0)
    assert kept(ran(app)).rates.adult_survival.includes.harvest == 0.04
    app.button(key="rates_reset").click()
    assert kept(ran(app)).rates == FIRST.rates


def test_that_page_names_what_its_boxes_cannot_show():
    city = EXAMPLES["city"].scenario().replace(runs=100, plans=[{"cull": [0.5, 0], "hazing": 0.2}])
    app = opened(city, "rates")
    assert "from other pages: geese moving in, nests out of reach and hazing." in text_of(app)
    assert [app.number_input(key=x).placeholder for x in ("nest_treatment", "cull")] == [
        "Number",
        "By year",
    ]
