"""Survival from bands or collars goes into the scenario with each death counted once."""

from functools import cache

import numpy as np
import pytest

from goosemodel.engine.model import build_model
from goosemodel.monitoring.own_flock import first_flock
from goosemodel.monitoring.update import ready
from goosemodel.scenario.examples import DEFAULT_EXAMPLE, EXAMPLES
from goosemodel.scenario.linked.flocks import each_flock
from goosemodel.ui.parts.intake import Reading
from tests import banding
from tests.test_keeping_work import kept, opened, ran
from tests.test_program_page import text_of

FIRST = DEFAULT_EXAMPLE.in_the_app().replace(runs=100)
LINKED = EXAMPLES["new-jersey-linked"].scenario().replace(runs=100)
PARK = ready(first_flock(210, "spring", "steady", 100).replace(runs=100))
AGES = {"bands": ("adult", "juvenile"), "collars": ("adult",)}
SURVIVAL = {"bands": 0.72, "collars": 0.78}


@cache
def band_files():
    rng = np.random.default_rng(1)
    rates = {"adult": 0.72, "young": 0.55}, {"adult": 0.06, "young": 0.1}
    truth = banding.matrices(rng, *rates, years=5)
    return {
        "bands": banding.export(banding.records(truth, rng)),
        "bandings": banding.bandings(truth),
    }


def with_study(scenario, page):
    app = opened(scenario, page)
    if page == "collars":
        next(button for button in app.button if "example" in button.label).click()
    else:
        for key, content in band_files().items():
            app.session_state["visit"].readings[key] = Reading(f"{key}.csv", content)
    return ran(app)


def used(app, page):
    app.button(key=f"use_{page}").click()
    return kept(ran(app))


def survivals_in_the_model(scenario, age):
    """At each site, the share that lives through natural deaths, today's harvest and its cull."""
    sites = build_model(scenario, scenario.find_plan()).sites
    return [
        getattr(flock.rates, f"{age}_survival").natural().mean
        * (1 - site.lasting[f"{age}_harvest"])
        * (1 - site.lasting["cull"])
        for flock, site in zip(each_flock(scenario), sites, strict=True)
    ]


@pytest.mark.parametrize("page", AGES)
@pytest.mark.parametrize(
    ("start", "cull"),
    [(FIRST, 0), (LINKED, 0), (ready(PARK.replace(current={"cull": 0.1})), 0.1)],
    ids=["paper", "urban and rural sites", "park that culls"],
)
def test_the_model_has_the_studys_survival_however_often_it_is_used(start, cull, page):
    app = with_study(start, page)
    assert app.number_input(key=f"{page}_cull").value == 100 * cull
    once = used(app, page)
    assert once.basis == start.basis
    assert once.rates.adult_survival.mean == pytest.approx(SURVIVAL[page], abs=0.05)
    for age in AGES[page]:
        studied = getattr(once.rates, f"{age}_survival")
        assert studied.includes.cull == cull
        everywhere = [studied.mean] * len(each_flock(start))
        assert survivals_in_the_model(once, age) == pytest.approx(everywhere)

    assert "Your scenario uses these." in text_of(app)
    # As after a visit to another page and an edit there, the button is offered again.
    del app.session_state["visit"].views[f"use_{page}"]
    assert used(ran(app), page) == once


@pytest.mark.parametrize("page", AGES)
def test_a_cull_during_the_study_is_backed_out_and_goes_on(page):
    app = with_study(FIRST, page)
    app.number_input(key=f"{page}_cull").set_value(5.0)
    now = used(ran(app), page)
    assert now.rates.adult_survival.includes.cull == now.current.cull[0].rate == 0.05
    assert survivals_in_the_model(now, "adult") == pytest.approx([now.rates.adult_survival.mean])


@pytest.mark.parametrize(("year", "is_on_offer"), [(2030, False), (2024, True)])
def test_a_collar_estimate_leaves_ones_own_count_and_an_old_one_is_not_offered(year, is_on_offer):
    app = with_study(ready(PARK.replace(start_year=year)), "collars")
    assert ("collars_size" in [x.key for x in app.selectbox]) == is_on_offer
    now = used(app, "collars")
    assert (now.population, now.population_range, now.start_year) == (210, None, year)
    assert now.rates.adult_survival.includes


@pytest.mark.parametrize(
    ("keys", "is_refused"),
    [
        ({}, False),
        ({"plans": [{"adult_harvest": 0.1}]}, False),
        ({"rates": {"adult_survival": 0.97}}, True),
        ({"rates": {"juvenile_survival": 0.97}}, True),
    ],
)
def test_the_banding_switch_backs_out_both_ages_or_is_refused(keys, is_refused):
    start = FIRST.replace(**keys)
    app = opened(start, "rates")
    app.toggle(key="banded").set_value(True)
    now = kept(ran(app))
    assert ("gm-error" in text_of(app).replace(".gm-error", "")) == is_refused
    assert app.toggle(key="banded").value is not is_refused
    if is_refused:
        assert now == start
        return
    for age in AGES["bands"]:
        typed = getattr(start.rates, f"{age}_survival").mean
        assert survivals_in_the_model(now, age) == pytest.approx([typed], abs=1e-4)
    app.toggle(key="banded").set_value(False)
    assert kept(ran(app)) == start


@pytest.mark.parametrize("page", ["forecast", "rates"])
def test_ones_own_rates_are_not_headed_as_the_papers(page):
    own = FIRST.replace(rates={"clutch_size": 5})
    headed = ["s example. " in text_of(opened(x, page)) for x in (FIRST, own)]
    assert headed == [True, False]


def test_nor_are_those_from_bands():
    assert "s example. " not in text_of(opened(used(with_study(FIRST, "bands"), "bands")))
