"""Relocation, hazing, habitat change and extra costs."""

from dataclasses import asdict

import pytest

from goosemodel import InputError, Scenario, compare, forecast, sensitivity, solve, update
from goosemodel.monitoring.latest_count import starting_in
from goosemodel.planning.stress import FUNDING, stress_test
from goosemodel.reporting.export import workbook_bytes
from goosemodel.reporting.plans.description import describe
from goosemodel.scenario import edits
from goosemodel.scenario.levers import PRICES
from goosemodel.scenario.linked.flocks import overall
from goosemodel.storage import files, links
from tests.linked import parks
from tests.sampling import beyond_chance
from tests.support import NO_MANAGEMENT, NO_SPREAD, by_rates

BASE = {"population": 400, "refill": 0.2, "years": 5, "runs": 300, "start_year": 2030}
FLOCKS = {
    "fractions": by_rates(**BASE, current={"cull": 0}),
    "whole birds": by_rates(**BASE, current={"cull": 0}, whole_birds=True),
    "sites": parks(runs=100, whole_birds=True),
}
STEADY = by_rates(**BASE | {"runs": 1, "refill": 0}, rates=NO_SPREAD, current=NO_MANAGEMENT)
FORMS = [0.3, {"count": 50}, {"adults": 20, "goslings": 30}, [0.6, 0]]


def outcome(scenario, **plan):
    return compare(scenario.replace(plans=[plan])).plans[0]


def returning(scenario, adults, young):
    return scenario.replace(relocation_return={"adults": adults, "young": young})


@pytest.mark.parametrize("level", FORMS, ids=str)
@pytest.mark.parametrize("flock", FLOCKS)
def test_relocation_with_no_returns_is_a_cull_that_kills_none(flock, level):
    scenario = returning(FLOCKS[flock], 0, 0)
    if scenario.sites:
        scenario = scenario.replace(
            sites=[
                {k: x for k, x in site.items() if k != "methods"}
                for site in scenario.to_dict()["sites"]
            ]
        )
    moved, culled = outcome(scenario, relocation=level, cull=0), outcome(scenario, cull=level)
    if overall(scenario).has_whole_birds:
        # Each lever has its own luck.
        found, expected = ([asdict(x) for x in own.years] for own in (moved, culled))
        assert list(beyond_chance(found, expected, overall(scenario))) == []
        assert (
            list(beyond_chance(asdict(moved.relocated), asdict(culled.culled), overall(scenario)))
            == []
        )
    else:
        assert (moved.years, moved.relocated) == (culled.years, culled.culled)
    assert moved.relocated.mean > 0
    assert (moved.culled.high, moved.killed) == (0, moved.shot)


@pytest.mark.parametrize("flock", FLOCKS)
@pytest.mark.parametrize("plan", [{"relocation": 0.4}, {"hazing": 0.6}], ids=str)
def test_full_returns_and_hazing_leave_the_flock_unchanged(flock, plan):
    scenario = returning(FLOCKS[flock], 1, 1)
    changed, same = outcome(scenario, **plan), outcome(scenario)
    assert changed.years == same.years
    assert changed.shot == same.shot
    assert changed.goose_days.mean < same.goose_days.mean


def test_relocation_takes_what_the_cull_left_and_the_returns_meet_the_hunters():
    found = outcome(STEADY, cull=0.5, relocation=0.4, adult_harvest=0.1, juvenile_harvest=0.2)
    young, first = found.years[0].summer.mean - 400, found.actions[0]
    assert first.relocated.mean == pytest.approx(0.4 * 0.5 * (400 + young))
    adults, young = 200 * (1 - 0.4 * 0.17), young / 2 * (1 - 0.4 * 0.89)
    assert first.shot.mean == pytest.approx(0.1 * adults + 0.2 * young)


def test_the_matrix_loses_only_the_birds_that_stay_away():
    moved = STEADY.replace(plans=[{"relocation": 0.5}])
    hunted = STEADY.replace(plans=[{"adult_harvest": 0.085, "juvenile_harvest": 0.445}])
    growth = forecast(hunted).lambda_deterministic
    assert forecast(moved).lambda_deterministic == pytest.approx(growth)
    assert sensitivity(moved).elasticity["relocation"] < 0
    assert "relocation" not in sensitivity(hunted).elasticity


def test_habitat_change_is_a_lower_level_and_capacity_from_then_on():
    site = STEADY.replace(refill=0.3, refill_to=600, capacity=500)
    smaller = site.replace(refill_to=450, capacity=375)
    changed = outcome(site, habitat=[0.25, 0], cull=0.3)
    assert changed.years == outcome(smaller, cull=0.3).years
    later = outcome(site, habitat=[0, 0, 0.25])
    assert later.years[:3] == outcome(site).years[:3]
    assert later.years[-1].mean < outcome(site).years[-1].mean


def test_habitat_change_thins_a_flock_in_the_site_model():
    site = update(Scenario(**BASE, site_model={"room": "no"}))
    assert outcome(site, habitat=0.5).years[-1].median < 0.8 * outcome(site).years[-1].median


def test_habitat_change_is_paid_for_when_it_rises_and_never_undone():
    site = STEADY.replace(capacity=500, costs={"habitat_once": 900})
    assert [x.mean for x in outcome(site, habitat=[0, 0.2, 0, 0.3]).costs] == [0, 900, 0, 900, 0]
    done = site.replace(current=NO_MANAGEMENT | {"habitat": 0.2})
    assert outcome(done, habitat=0).years == outcome(done).years
    assert outcome(done).total_cost.mean == 0
    shifted = starting_in(site.replace(plans=[{"habitat": [0.2, 0]}]), 2032)
    assert shifted.to_dict()["plans"][0]["habitat"] == 0.2


def test_habitat_change_that_can_do_nothing_says_so():
    result = forecast(STEADY.replace(plans=[{"habitat": 0.3}]))
    assert any("Habitat change does nothing here" in text for text in result.warnings)


EXTRA = [
    {"name": "signs", "amount": 700, "when": "once"},
    {"name": "permits", "amount": 50, "when": "yearly"},
]


def test_each_method_and_extra_cost_is_priced():
    prices = {"relocation_fixed": 100, "per_adult_moved": 3, "per_gosling_moved": 2}
    scenario = STEADY.replace(costs=prices | {"hazing_fixed": 4000})
    plan = {"relocation": {"adults": 10, "goslings": 5}, "hazing": [0.5, 0], "extra_costs": EXTRA}
    assert [x.mean for x in outcome(scenario, **plan).costs] == [4890, 190, 190, 190, 190]


def test_when_funding_stops_the_landscaping_stays():
    plan = {"habitat": 0.3, "hazing": 0.5, "extra_costs": EXTRA}
    scenario = STEADY.replace(capacity=500, funded_years=2, plans=[plan])
    test = stress_test(scenario, compare(scenario).plans, FUNDING)
    assert [x.mean for x in test.after[0].costs] == [31_750, 11_050, 0, 0, 0]
    assert test.after[0].years == test.before[0].years


def test_unused_they_are_not_among_the_placeholders_that_a_comparison_warns_of():
    assert "hazing_fixed" in STEADY.costs.placeholders
    assert "hazing_fixed" not in compare(STEADY).placeholders
    assert "hazing_fixed" in compare(STEADY.replace(plans=[{"hazing": 0.5}])).placeholders


def test_they_survive_a_link_and_a_workbook():
    plan = {"relocation": {"goslings": 9}, "hazing": 0.5, "habitat": [0, 0.2], "extra_costs": EXTRA}
    scenario = returning(STEADY, 0.5, 0).replace(
        plans=[plan],
        current={"hazing": 0.1},
        nuisance={"cleanup_cost": 900, "first_month": 11, "last_month": 2},
        search_with={"hazing": 0.4},
        report={"background": "One.\n\n=Two"},
    )
    assert links.from_token(links.to_token(scenario)) == scenario
    assert files.from_bytes(workbook_bytes(scenario)) == scenario


def test_a_plan_says_what_it_does():
    plan = {"relocation": {"goslings": 9}, "hazing": 0.5, "habitat": [0, 0.2], "extra_costs": EXTRA}
    scenario = STEADY.replace(plans=[plan])
    assert describe(scenario, scenario.plans[0]) == (
        "Treat no nests; no cull; move away up to 9 goslings a year; keep geese off the site "
        "50% of the time; change the site to hold 20% fewer geese from 2031. Also $700 once for "
        "signs and $50 a year for permits."
    )


def test_the_solver_takes_relocation_and_explains_why_not_hazing():
    scenario = returning(STEADY, 0, 0).replace(objective=200)
    assert solve(scenario, "relocation").rate == solve(scenario, "cull").rate
    with pytest.raises(InputError, match="hazing is your own estimate"):
        solve(scenario, "hazing")


@pytest.mark.parametrize(
    ("plan", "message"),
    [
        ({"hazing": {"count": 3}}, "Give a share"),
        ({"habitat": {"rate": 0.2, "sd": 0.1}}, "cannot swing"),
        ({"maintenance": {"habitat": 0.2}}, "Give it in the plan itself"),
        ({"extra_costs": [{"name": "a", "amount": 5, "when": "often"}]}, '"once" or "yearly"'),
        ({"extra_costs": [{"name": "a", "amount": -5, "when": "once"}]}, "out of range"),
    ],
)
def test_what_does_not_fit_is_refused(plan, message):
    with pytest.raises(InputError, match=message):
        STEADY.replace(objective=10, plans=[plan])


def test_reported_prices_come_to_the_towns_budgets_and_stay_placeholders():
    scenario = STEADY.replace(costs={"per_gosling": 5})
    for lever in ("nest_treatment", "cull"):
        scenario = edits.with_reported_prices(scenario, lever, True)
    costs = links.from_token(links.to_token(scenario)).costs
    assert costs.nest_fixed + 97 * costs.per_nest == 10_200
    assert costs.cull_fixed + 250 * costs.per_adult == 40_000
    assert (costs.per_gosling, PRICES.keys() - costs.placeholders) == (5, {"per_gosling"})
    assert edits.with_reported_prices(scenario, "cull", False).costs.per_adult == 16
