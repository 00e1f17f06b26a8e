"""Where to work, against brute force on three sites."""

from itertools import product

import numpy as np
import pytest

from goosemodel import InputError, Scenario, allocate, compare
from goosemodel.planning.allocation.choosing import frontier
from goosemodel.planning.allocation.efforts import Efforts
from goosemodel.reporting.sites import allocation
from tests.linked import PARKS, parks

SMALL = {"runs": 200, "years": 5}


def every_allocation(efforts):
    """Each combination of the sites' options, and how it does."""
    levels = np.array(list(product(*(np.unique(own, axis=0) for own in efforts.options))))
    if efforts.budget is not None:
        levels = levels[efforts.yearly_bill(levels).sum(axis=1) <= efforts.budget]
    return efforts.try_all(levels)


def outcome_of(scenario, plan):
    return compare(scenario.replace(plans=[plan])).plans[0]


@pytest.mark.parametrize("budget", [None, 5000])
def test_allocations_tried_side_by_side_are_those_plans_forecast_one_by_one(budget):
    sites = [PARKS[0] | {"count_type": "summer_adults", "goslings": 90}, *PARKS[1:]]
    scenario = parks(**SMALL, sites=sites, costs={"discount_rate": 0.05})
    efforts = Efforts(scenario, budget, killing=True)
    levels = efforts.options[:, [0, 17, 40]].swapaxes(0, 1)
    scores = efforts.try_all(levels)
    for own, flocks, cost in zip(levels, scores.at_deadline, scores.cost, strict=True):
        found = outcome_of(scenario, efforts.plan(own, "Alone"))
        assert (flocks.mean(), cost) == pytest.approx((found.years[5].mean, found.total_cost.mean))


@pytest.mark.parametrize(("budget", "mixing"), [(1800, "some"), (4000, "none"), (7000, "much")])
def test_for_a_budget_brute_force_finds_no_smaller_flock(budget, mixing):
    scenario = parks(**SMALL, mixing=mixing)
    result = allocate(scenario, budget)
    smallest = (
        every_allocation(Efforts(scenario, budget, killing=True)).at_deadline.mean(axis=1).min()
    )
    assert result.best.outcome.years[5].mean <= smallest * 1.001
    assert result.best.outcome.years[5].mean <= result.same_everywhere.outcome.years[5].mean
    for found in (result.best, result.same_everywhere):
        assert max(cost.high for cost in found.outcome.costs) <= budget


@pytest.mark.parametrize(("objective", "mixing"), [(450, "some"), (280, "much"), (300, "none")])
def test_for_the_objective_brute_force_finds_nothing_cheaper(objective, mixing):
    scenario = parks(**SMALL, mixing=mixing, objective=objective)
    result, trials = allocate(scenario), every_allocation(Efforts(scenario, None, killing=True))
    cheapest = trials.cost[(trials.at_deadline <= objective).mean(axis=1) >= 0.8].min()
    assert result.found
    assert result.best.chance >= 0.8
    assert result.best.outcome.total_cost.mean <= cheapest * 1.01


def test_the_frontier_is_that_of_every_combination():
    costs, effects = np.random.default_rng(3).random((2, 4, 5))
    choices, effect = frontier(costs, -effects, 2)
    every = [
        (costs[range(4), x].sum(), -effects[range(4), x].sum()) for x in product(range(5), repeat=4)
    ]
    assert effect[-1] == pytest.approx(min(gain for cost, gain in every if cost <= 2))
    assert -effects[range(4), choices[-1]].sum() == pytest.approx(effect[-1])


def test_each_site_gets_only_what_it_allows():
    scenario = parks(**SMALL, whole_birds=True)
    assert not any(year["culled"] for year in allocate(scenario, 20_000).best.outcome.sites[1].work)
    assert allocate(scenario, 20_000, killing=False).best.outcome.culled.high == 0


def test_the_next_thousand_is_what_a_forecast_with_it_gives():
    scenario = parks(**SMALL)
    result = allocate(scenario, 4500)
    levers = result.best.levers.model_dump(mode="json")
    assert result.next_money[0].lever == "cull"
    levers["sites"]["Lake"]["cull"]["count"] += 1000 // 16
    gain = result.best.outcome.years[5].mean - outcome_of(scenario, levers).years[5].mean
    assert result.next_money[0].fewer_geese == pytest.approx(gain)


def test_a_goal_out_of_reach_and_a_budget_too_small_are_answers():
    scenario = parks(**SMALL, objective=1)
    result = allocate(scenario)
    assert not result.found
    assert allocation.headline(scenario, result).startswith("No allocation gives an 80% chance")
    assert "pays for no work" in allocation.headline(scenario, allocate(scenario, 100))


@pytest.mark.parametrize(
    ("scenario", "budget", "message"),
    [
        (Scenario(population=100), 1000, "about linked sites"),
        (parks(objective=None), None, "objective"),
        (parks(objective=900), None, "above today's total"),
        (parks(), -1, "out of range"),
    ],
)
def test_a_question_that_cannot_be_asked_says_why(scenario, budget, message):
    with pytest.raises(InputError, match=message):
        allocate(scenario, budget)


@pytest.mark.parametrize("at_first", [0, 20])
def test_a_site_that_fills_from_its_neighbour_is_worked_beyond_its_first_flock(at_first):
    sites = [
        {"name": "Refuge", "population": 1000, "methods": []},
        {"name": "Park", "population": at_first},
    ]
    moves = [{"from": "Refuge", "to": "Park", "young": 0.3, "adults": 0.05}]
    scenario = parks(sites=sites, movement=moves, mixing="none", refill=0, runs=200, years=10)
    by_hand = outcome_of(scenario, {"sites": {"Park": {"cull": {"count": 300}}}})
    assert allocate(scenario, 10_000).best.outcome.years[10].mean <= by_hand.years[10].mean
