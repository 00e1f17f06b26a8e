"""What the solver and the search claim, the forecast and the comparison confirm."""

import json
from dataclasses import replace
from functools import cache
from itertools import product

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from goosemodel import compare, forecast, solve
from goosemodel.engine.model import build_model
from goosemodel.planning.finalists import CHEAPEST, FEWEST_KILLED, SMALLEST
from goosemodel.planning.mixes import both_mixes
from goosemodel.planning.roots import closest
from goosemodel.planning.search import search, with_own_plans
from goosemodel.planning.solve import aim_for
from goosemodel.reporting.forecast import narrative
from goosemodel.reporting.goal import answer
from goosemodel.reporting.plans import comparison
from goosemodel.reporting.plans import search as wording
from tests.support import FIXTURES, by_rates

UNMANAGED = {"cull": 0, "nest_treatment": 0}
TOWN = by_rates(population=1000, objective=500, years=4, runs=200, budget=7000, current=UNMANAGED)


def case(name):
    return by_rates(**json.loads((FIXTURES / "advice" / f"{name}.json").read_text("utf-8")))


def forecast_of(scenario, plan):
    return forecast(scenario.replace(plans=[plan]))


def outcome_of(scenario, plan):
    return compare(scenario.replace(plans=[plan])).plans[0]


@pytest.mark.parametrize(
    ("name", "lever", "growth", "geese"),
    [("some-die-out", "nest_treatment", 0.93, 48), ("eight-geese", "cull", 1, 8)],
)
def test_runs_that_die_out_do_not_pass_for_a_shrinking_flock(name, lever, growth, geese):
    scenario = case(name)
    found = solve(scenario, lever, growth_rate=growth)
    last = forecast_of(scenario, found.levers).years[-1]
    assert last.median == geese
    assert last.chance_empty == found.best.chance_empty > 0.1
    assert "Chance that none are left" in str(answer.key_figures(scenario, found))


def test_a_flock_that_collapses_to_a_few_newcomers_counts_as_dying_out():
    scenario = by_rates(
        population=5000,
        immigrants=2,
        runs=1000,
        current=UNMANAGED,
        plans=[{"cull": {"count": 700}}],
    )
    found = solve(scenario, "nest_treatment", growth_rate=0.93)
    assert found.best.chance_empty == 0
    assert found.best.flock.median == pytest.approx(5000 * 0.93**10, rel=0.02)


def test_the_holding_level_of_a_tiny_flock_holds_it():
    scenario = case("eight-geese")
    held = solve(scenario, "cull", growth_rate=1).holding
    assert forecast_of(scenario, {"cull": held.rate}).years[-1].median == held.flock == 8


def test_the_growth_card_agrees_with_the_flock_where_runs_die_out():
    scenario = case("some-die-out").replace(runs=2000)
    result = forecast(scenario)
    card = narrative.key_figures(scenario, result)[0]
    assert card.label == "Median growth rate"
    shown = 1 + float(card.value.split("%")[0].replace("−", "-")) / 100
    assert 100 * shown**10 == pytest.approx(result.years[-1].median, abs=1)
    assert "Futures with no geese left pull the average to −" in card.details[-1]


def test_a_goal_met_only_by_a_middling_level_is_reachable():
    scenario = case("with-maintenance")
    found = solve(scenario, "nest_treatment")

    def chance(nests):
        plan = scenario.plans[0].model_dump() | {"nest_treatment": nests}
        return forecast_of(scenario, plan).objective.chance

    assert found.rate <= 0.75
    assert chance(found.rate) >= 0.8 > max(chance(round(found.rate - 0.001, 3)), chance(1))
    assert "with nest treatment at 100% the result is worse" in found.notes[0]


def test_where_no_level_is_enough_the_closest_need_not_be_the_highest():
    scenario = case("with-maintenance").replace(runs=2000)
    found = solve(scenario, "nest_treatment", chance=0.99)
    assert not found.reachable
    assert found.best.rate < 1
    assert ": at best, if you treat" in answer.headline(scenario, found)
    assert "all that can be reached" not in answer.headline(scenario, found)


def test_a_maintenance_level_that_the_answer_replaces_is_mentioned():
    found = solve(case("with-maintenance").replace(runs=200), "cull")
    assert found.levers.maintenance is None
    assert "It replaces the cull that the plan has" in found.notes[0]


@pytest.mark.parametrize("ends", [(0, 1), (1, 0)])
@pytest.mark.parametrize(("centre", "width"), [(0.3, 0.1), (0.723, 0.004), (0.985, 0.002)])
def test_a_scan_finds_the_near_edge_of_a_dip(ends, centre, width):
    found = closest(lambda x: abs(x - centre) - width - 1e-9, *ends, 0.001, may_rise=True)
    assert found == pytest.approx(centre + width * (ends[0] - ends[1]))


def test_a_scan_that_fails_gives_the_closest_level_and_on_a_tie_the_last():
    assert closest(lambda x: abs(x - 0.4) + 1, 0, 1, 0.001, may_rise=True) == 0.4
    assert closest(lambda x: 1, 0, 0.6, 0.001, may_rise=True) == 0.6


def test_an_objective_below_a_summer_total_is_no_goal_to_grow_to():
    scenario = case("summer-total")
    result = compare(scenario)
    no_action = result.plans[0]
    assert no_action.final_population.median > 400
    assert not no_action.objective.recovery
    assert not comparison.meets(scenario, no_action)
    assert any("250 counts adults only" in text for text in result.warnings)
    assert forecast(scenario.replace(objective=301, grow_to=None)).objective.recovery


@pytest.mark.parametrize("keys", [{}, {"whole_birds": True}, {"objective": 160, "refill": 0}])
def test_the_mixes_that_are_named_meet_the_goal(keys):
    scenario = by_rates(
        **{"population": 120, "objective": 40, "refill": 0.1} | keys, years=6, runs=1000
    )
    model = build_model(scenario, scenario.find_plan())
    mixes, _ = both_mixes(model, aim_for(model, None, 0.6))
    assert mixes.confirmed
    assert mixes.named
    for nests, cull in mixes.named:
        plan = {"adult_harvest": mixes.nearest.adult_harvest, "nest_treatment": nests, "cull": cull}
        assert 0.6 <= forecast_of(scenario, plan).objective.chance < 0.75


def assert_confirmed(scenario, result):
    """Each plan that the search lists has, in the comparison, the figures that it was given."""
    for point in [result.best, *result.frontier]:
        found = outcome_of(scenario, point.plan)
        assert (found.total_cost.mean, found.culled.mean) == pytest.approx(
            (point.cost, point.culled)
        )
        assert comparison.meets(scenario, found) or (point is result.best and not result.found)


def test_with_whole_birds_the_cheapest_plan_is_no_dearer_than_one_typed_by_hand():
    # The typed plan's chance is 80% to within sampling error, so a little less is asked for.
    scenario = case("cheapest").replace(wanted_chance=0.78)
    result, typed = search(scenario.replace(plans=[]), CHEAPEST), compare(scenario).plans[0]
    assert result.found
    assert comparison.meets(scenario, typed)
    assert result.best.cost <= typed.total_cost.mean
    assert result.frontier[0].plan == result.best.plan
    assert len(result.frontier) > 3
    assert_confirmed(scenario, result)


@cache
def searched(kind, deadline=None):
    return search(TOWN.replace(deadline=deadline), kind)


def test_an_own_plan_that_does_better_wins():
    """The plan that kills fewest stands in for a search for low cost that missed this one."""
    scenario = TOWN.replace(plans=[{"name": "Nothing"}, {"name": "Mine", "cull": [0.72, 0]}])
    worse = search(TOWN, FEWEST_KILLED)
    result = with_own_plans(scenario, replace(worse, kind=CHEAPEST))
    assert (result.is_own, result.best.plan.name) == (True, "Mine")
    assert result.outcome == compare(scenario).plans[1]
    assert result.frontier[0].plan.name == "Mine"
    assert "that costs less than your plan B" in wording.headline(scenario, result)


def test_a_plan_added_from_the_search_does_not_displace_it():
    result = searched(CHEAPEST)
    again = with_own_plans(TOWN.replace(plans=[result.best.plan]), result)
    assert (again.is_own, again.passed_over) == (False, ())
    assert [x.plan for x in again.frontier] == [x.plan for x in result.frontier]


@pytest.mark.parametrize(
    ("kind", "deadline", "plan", "reason"),
    [
        (CHEAPEST, None, {"adult_harvest": 0.35}, "it changes hunting"),
        (CHEAPEST, 1, {"cull": [0.62, 0]}, "it meets the goal in year 1, but the flock rebounds"),
        (SMALLEST, None, {"cull": [0.99, 0]}, "its average year fits the budget, but"),
    ],
)
def test_an_own_plan_that_only_looks_better_is_ruled_out_with_the_reason(
    kind, deadline, plan, reason
):
    scenario = TOWN.replace(deadline=deadline, plans=[{"name": "Nothing"}, plan | {"name": "Mine"}])
    result = with_own_plans(scenario, searched(kind, deadline))
    assert not result.is_own
    (said,) = wording.passed_over(scenario, result)
    assert said.startswith(f"Your plan B is ruled out: {reason}")


def test_a_generated_name_makes_no_claim_that_an_edit_or_a_failure_could_falsify():
    assert answer.plan_name(solve(TOWN, "cull")) == "Cull, from Reach a goal"
    assert searched(CHEAPEST).best.plan.name == "From the search for low cost"
    failed = search(TOWN.replace(objective=10), CHEAPEST, killing=False)
    assert (failed.found, failed.best.plan.name) == (False, "From a search that fell short")


@st.composite
def programs(draw):
    """A small flock with a goal and a plan, which may empty the site or stop at the objective."""
    population = draw(st.sampled_from([8, 60, 400]))
    shares = st.sampled_from([0, 0.2, 0.5, 0.9])
    culls = shares | st.just({"count": population // 8})
    later = st.sampled_from([None, {"cull": 0}, {"nest_treatment": 0}, UNMANAGED])
    plan = {"cull": draw(culls), "nest_treatment": draw(shares), "maintenance": draw(later)}
    years = draw(st.integers(2, 6))
    return by_rates(
        population=population,
        objective=round(population * draw(st.sampled_from([0.3, 0.6, 0.9, 1.2]))),
        years=years,
        deadline=draw(st.sampled_from([None, years - 1])),
        refill=draw(st.sampled_from([0, 0.15, 0.4])),
        whole_birds=draw(st.booleans()),
        runs=200,
        seed=draw(st.integers(0, 99)),
        current=UNMANAGED,
        plans=[plan],
    )


levers = st.sampled_from(["cull", "nest_treatment", "adult_harvest"])


@settings(max_examples=60)
@given(programs(), levers)
def test_a_chance_that_the_solver_claims_is_forecast_and_unreachable_survives_a_grid(
    scenario, lever
):
    found = solve(scenario, lever)
    chance = forecast_of(scenario, found.levers).years[scenario.due].chance
    assert chance == found.best.chance
    assert (chance >= 0.8) == found.reachable
    if not found.reachable:
        for level in np.linspace(0, 1, 11).round(1).tolist():
            plan = found.levers.model_dump() | {lever: level}
            assert forecast_of(scenario, plan).years[scenario.due].chance < 0.8


@settings(max_examples=40)
@given(programs(), levers, st.sampled_from([0.8, 0.93]))
def test_a_growth_rate_that_the_solver_claims_describes_the_forecast_flock(scenario, lever, rate):
    found = solve(scenario, lever, growth_rate=rate)
    result = forecast_of(scenario, found.levers)
    assert (result.lambda_typical <= rate + 1e-12) == found.reachable
    if found.reachable:
        # The mean stands for the runs only while it is within 5% of the median flock.
        assert result.years[-1].median <= 1.05 * scenario.population * rate**scenario.years
    else:
        for level in np.linspace(0, 1, 6).round(1).tolist():
            plan = found.levers.model_dump() | {lever: level}
            assert forecast_of(scenario, plan).lambda_typical > rate


@settings(max_examples=8)
@given(programs(), st.sampled_from([CHEAPEST, FEWEST_KILLED]), st.booleans())
def test_what_the_search_claims_the_comparison_confirms(scenario, kind, killing):
    scenario = scenario.replace(stay_below=True)
    result = search(scenario, kind, killing=killing)
    assert_confirmed(scenario, result)
    figure = "total_cost" if kind == CHEAPEST else "culled"
    own = compare(scenario).plans[0]
    if comparison.meets(scenario, own) and (killing or not own.culled.mean):
        no_worse = getattr(result.outcome, figure).mean <= getattr(own, figure).mean
        assert (result.found and no_worse) or wording.passed_over(scenario, result)
    if not result.found:
        for nests, cull in product((0, 0.5, 1), (0, 0.5, 1) if killing else (0,)):
            years = outcome_of(scenario, {"nest_treatment": nests, "cull": cull}).years
            assert min(year.chance for year in years[scenario.due :]) < 0.8
