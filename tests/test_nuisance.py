"""Goose-days, clean-up, and the searches that aim at them."""

from itertools import accumulate

import pytest

from goosemodel import InputError, compare
from goosemodel.planning.search import search
from goosemodel.reporting.plans import search as wording
from tests.support import NO_MANAGEMENT, NO_SPREAD, by_rates

KEYS = {"years": 6, "runs": 1, "rates": NO_SPREAD, "current": NO_MANAGEMENT, "start_year": 2030}
POND = by_rates(population=200, **KEYS)


def outcome(scenario, **plan):
    return compare(scenario.replace(plans=[plan])).plans[0]


def in_months(first, last, **keys):
    return POND.replace(nuisance={"first_month": first, "last_month": last, **keys})


def test_a_flock_that_never_changes_has_its_size_times_the_days():
    rates = NO_SPREAD | {"adult_survival": 1, "clutch_size": 0}
    for (first, last), days in {(1, 12): 365, (4, 10): 214, (11, 2): 120, (6, 6): 30}.items():
        scenario = in_months(first, last).replace(rates=rates)
        assert compare(scenario).goose_days_today == pytest.approx(200 * days)
        assert outcome(scenario).goose_days.mean == pytest.approx(6 * 200 * days)
        assert outcome(scenario, hazing=0.3).nuisance.mean == pytest.approx(0.7)


def test_the_summer_follows_the_hatch_the_round_up_and_the_returns():
    found = outcome(in_months(4, 8), cull=0.2, relocation=0.5)
    young = found.years[0].summer.mean - 200
    july = 0.4 * (200 + young)
    august = july + 0.4 * (0.83 * 200 + 0.11 * young)
    expected = 200 * 91 + young * 45.5 + 31 * (july + august)
    assert found.yearly_goose_days[0].mean == pytest.approx(expected)


def test_failed_nesters_leave_for_the_summer_and_the_flock_is_the_same():
    staying, leaving = (
        outcome(in_months(6, 8, failed_nesters_leave=x), nest_treatment=1) for x in (0, 0.8)
    )
    away = 0.8 * 2 * staying.actions[0].nests_treated.mean
    assert leaving.yearly_goose_days[0].mean == pytest.approx((200 - away) * 92)
    assert leaving.years == staying.years


def test_hazing_sends_goose_days_where_the_geese_go():
    sites = [
        {"name": name, "population": size} for name, size in zip("ABC", (100, 99, 299), strict=True)
    ]
    plan = {"sites": {"A": {"hazing": 0.5}}}
    to_b = [{"from": "A", "to": "B", "adults": 0.1}]
    for movement, shares in (([], (0.25, 0.75)), (to_b, (1, 0))):
        city = by_rates(**KEYS, sites=sites, movement=movement)
        before, after = (
            [x.goose_days[0] for x in outcome(city, **keys).sites] for keys in ({}, plan)
        )
        sent = before[0] / 2
        assert after == pytest.approx(
            [sent, before[1] + sent * shares[0], before[2] + sent * shares[1]]
        )
    everywhere = outcome(city, hazing=0.5).goose_days.mean
    assert everywhere == pytest.approx(0.75 * outcome(city).goose_days.mean)


def test_clean_up_follows_the_goose_days_and_a_plan_pays_back_when_it_has_saved_its_cost():
    scenario = POND.replace(nuisance={"cleanup_cost": 5000}, costs={"discount_rate": 0.04})
    plans = [{}, {"cull": [0.5, 0]}, {"hazing": 0.1}]
    idle, culled, hazed = (result := compare(scenario.replace(plans=plans))).plans

    def net(plan):
        bills = (5000 * x.mean / result.goose_days_today for x in plan.yearly_goose_days)
        pairs = enumerate(zip(bills, plan.costs, strict=True))
        return list(accumulate((bill + cost.mean) / 1.04**year for year, (bill, cost) in pairs))

    assert net(idle)[0] == pytest.approx(5000)
    assert [x.net_cost.mean for x in result.plans] == pytest.approx(
        [net(x)[-1] for x in result.plans]
    )
    ahead = [ours < theirs for ours, theirs in zip(net(culled), net(idle), strict=True)]
    assert culled.payback_years == ahead.index(True) + 1 > 1
    assert (idle.payback_years, hazed.payback_years) == (None, None)
    assert outcome(POND).net_cost is None


def test_an_empty_site_has_no_nuisance_to_compare_with():
    found = outcome(POND.replace(population=0, nuisance={"cleanup_cost": 100}))
    assert (found.nuisance, found.net_cost.mean) == (None, 0)


TOWN = POND.replace(runs=30, years=4, objective=150, refill=0.3, budget=6000)


def test_the_search_hazes_against_nuisance_only_if_allowed_and_affordable():
    def best(**keys):
        result = search(TOWN.replace(**keys), "least_nuisance", killing=False)
        assert result.best.dearest_year <= 6000
        return result.best.plan.of("hazing")

    allowed = {"search_with": {"hazing": 0.6}}
    assert best(costs={"hazing_fixed": 3000}) == best(costs={"hazing_fixed": 7000}, **allowed) == ()
    assert best(costs={"hazing_fixed": 3000}, **allowed)[0].rate == 0.6


def test_the_lowest_net_cost_beats_a_grid_and_does_nothing_for_a_small_bill():
    town = TOWN.replace(nuisance={"cleanup_cost": 20_000})
    result = search(town, "lowest_net")
    grid = [outcome(town, cull=x, nest_treatment=y) for x in (0, 0.2, 0.5, 1) for y in (0, 1)]
    assert result.outcome.net_cost.mean <= min(x.net_cost.mean for x in grid) + 1e-6
    assert result.best.scores.net_cost.item() == pytest.approx(result.outcome.net_cost.mean)
    assert "net cost is" in wording.check(town, result)
    small = TOWN.replace(nuisance={"cleanup_cost": 10})
    assert "No plan that we found saves" in wording.headline(small, search(small, "lowest_net"))
    with pytest.raises(InputError, match="Clean-up bill"):
        search(TOWN, "lowest_net")


def test_relocation_can_meet_a_goal_without_killing_that_eggs_cannot():
    town = TOWN.replace(objective=90, relocation_return={"adults": 0.1})
    assert not search(town, "cheapest", killing=False).found
    result = search(town.replace(search_with={"relocation": 1}), "cheapest", killing=False)
    assert result.found
    assert result.outcome.culled.mean == 0 < result.outcome.relocated.mean


def test_the_search_stops_todays_hazing_unless_it_is_allowed():
    result = search(TOWN.replace(current={"hazing": 0.5}), "smallest", killing=False)
    assert result.found
    assert result.best.plan.model_dump()["hazing"] == 0
