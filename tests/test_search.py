"""The search for the best plan, against a grid of plans that are each forecast in full."""

from functools import cache
from itertools import pairwise, product

import numpy as np
import pytest
from hypothesis import given, settings

from goosemodel import InputError, compare
from goosemodel.planning.candidates import Space
from goosemodel.planning.finalists import CHEAPEST, FEWEST_KILLED, SMALLEST, measure
from goosemodel.planning.search import search
from goosemodel.reporting.plans import search as wording
from tests.support import by_rates, real_flocks

BASE = by_rates(population=1000, objective=500, years=6, runs=200, budget=7000, current={"cull": 0})
FLOCKS = {"closed": BASE, "open": BASE.replace(refill=0.2, nest_reach=0.8)}


def outcome(scenario, plan):
    return compare(scenario.replace(plans=[plan])).plans[0]


@cache
def grid(flock):
    scenario = FLOCKS[flock]
    nests = [share * scenario.nest_reach for share in (0, 0.3, 0.65, 1)]
    phases = [
        {"nest_treatment": nest, "cull": cull}
        for nest, cull in product(nests, (0, 0.08, 0.16, 0.25, 0.35, 0.5, 0.75))
    ]
    return [outcome(scenario, a | {"maintenance": b}) for a, b in product(phases, repeat=2)]


@pytest.mark.parametrize("flock", FLOCKS)
@pytest.mark.parametrize(("kind", "figure"), [(CHEAPEST, "total_cost"), (FEWEST_KILLED, "culled")])
def test_no_plan_on_a_grid_meets_the_goal_better(flock, kind, figure):
    found = search(FLOCKS[flock], kind)
    assert outcome(FLOCKS[flock], found.best.plan) == found.outcome
    assert found.outcome.objective.chance >= 0.8
    rivals = [getattr(x, figure).mean for x in grid(flock) if x.objective.chance >= 0.8]
    assert getattr(found.outcome, figure).mean <= min(rivals)


@pytest.mark.parametrize("flock", FLOCKS)
def test_no_plan_on_a_grid_leaves_fewer_geese_for_the_budget(flock):
    found = search(FLOCKS[flock], SMALLEST).outcome
    assert max(cost.high for cost in found.costs) <= 7000
    rivals = [x for x in grid(flock) if max(cost.high for cost in x.costs) <= 7000]
    assert found.final_population.mean <= min(x.final_population.mean for x in rivals)


def test_the_frontier_meets_the_goal_and_trades_money_for_birds():
    frontier = search(FLOCKS["open"], CHEAPEST).frontier
    assert len(frontier) > 3
    assert all(a.cost <= b.cost and a.culled > b.culled for a, b in pairwise(frontier))
    assert all(outcome(FLOCKS["open"], x.plan).objective.chance >= 0.8 for x in frontier)


def test_no_killing_kills_none_or_says_that_it_cannot_be_done():
    found = search(BASE, CHEAPEST, killing=False)
    assert (found.found, found.outcome.culled.high) == (True, 0)
    beyond = search(FLOCKS["open"], CHEAPEST, killing=False)
    assert not beyond.found
    assert wording.headline(FLOCKS["open"], beyond).startswith("No plan without killing")


def test_the_winner_is_checked_with_whole_birds_and_on_other_years():
    park = BASE.replace(
        population=120, objective=50, refill=0.2, refill_to=120, whole_birds=True, runs=1500
    )
    found = search(park, CHEAPEST)
    assert found.best.chance == found.outcome.objective.chance >= 0.8
    assert found.fresh.chance == outcome(park.replace(seed=2), found.best.plan).objective.chance


def test_an_early_deadline_holds_for_every_later_year():
    found = search(FLOCKS["open"].replace(deadline=3), CHEAPEST)
    assert min(year.chance for year in found.outcome.years[3:]) >= 0.8


def test_a_single_round_up_is_found_where_it_is_cheapest():
    scenario = BASE.replace(
        population=400, objective=150, years=10, current={"cull": 0, "nest_treatment": 0}
    )
    once = outcome(scenario, {"cull": [0.9, 0]})
    assert once.objective.chance >= 0.8
    assert search(scenario, CHEAPEST).best.cost <= once.total_cost.mean


def test_where_all_plans_cost_the_same_none_is_killed_needlessly():
    free = dict.fromkeys(BASE.costs.placeholders, 0)
    assert search(BASE.replace(costs=free), CHEAPEST).best.culled == 0


def test_sprag_mode_gets_a_plan_that_it_can_hold():
    scenario = BASE.replace(model="sprag")
    found = search(scenario, SMALLEST)
    assert outcome(scenario, found.best.plan) == found.outcome


def test_a_goal_met_by_doing_nothing_costs_nothing():
    scenario = BASE.replace(objective=9000, stay_below=True)
    found = search(scenario, CHEAPEST)
    assert found.outcome.total_cost.high == 0
    assert "no round-up and no nest treatment" in wording.headline(scenario, found)


@pytest.mark.parametrize(
    ("keys", "kind", "expected"),
    [
        ({"budget": None}, SMALLEST, "Yearly budget"),
        ({"objective": None}, CHEAPEST, "needs one"),
        ({"objective": 2000, "grow_to": True}, FEWEST_KILLED, "cannot make a flock grow"),
    ],
)
def test_a_search_with_no_question_is_refused(keys, kind, expected):
    with pytest.raises(InputError, match=expected):
        search(BASE.replace(**keys), kind)


@pytest.mark.parametrize(("budget", "years"), [(None, None), (7000, None), (None, 2)])
def test_candidates_tried_together_score_as_they_do_alone(budget, years):
    scenario = FLOCKS["open"].replace(
        count_type="summer_adults",
        goslings=300,
        population_range=[800, 1100],
        current={"adult_harvest": {"rate": 0.05, "sd": 0.02}, "nest_treatment": 0.2},
    )
    space = Space(
        scenario, two_phases=True, budget=budget, reduction_years=years, with_nuisance=True
    )
    candidates = space.tidy(np.random.default_rng(1).uniform(-0.2, 0.9, (20, 2, 2)))
    alone = [measure(scenario, space.plan(each)).scores for each in candidates]
    for together, *each in zip(space.try_all(candidates), *alone, strict=True):
        assert together == pytest.approx(np.concatenate(each))


@settings(max_examples=8)
@given(real_flocks())
def test_any_flock_gets_a_plan_within_its_budget(scenario):
    scenario = scenario.replace(budget=3000, years=min(scenario.years, 3))
    found = search(scenario, SMALLEST)
    assert found.found
    assert found.best.dearest_year <= 3000.001
    texts = [wording.headline(scenario, found), wording.check(scenario, found)]
    wording.frontier_chart(scenario, found)
    assert "nan" not in str([*texts, wording.key_figures(scenario, found)])


def test_a_budget_that_cannot_be_spent_says_why():
    rich = by_rates(population=900, refill=0.2, nest_reach=0.7, budget=10**6, runs=200, years=4)
    assert "70% of them" in wording.limits(rich, search(rich, SMALLEST, killing=False))
    assert "kills nearly every bird" in wording.limits(rich, search(rich, SMALLEST))
