"""The plans that a search can try, and a quick way to try many at once.

A candidate is four numbers from 0 to 1: nest treatment and cull for a reduction phase, and the same
two for maintenance. Hunting stays as it is now.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np

from goosemodel.engine.draws import draw_weather
from goosemodel.engine.model import Model, build_model
from goosemodel.engine.orders import Order, Orders, orders_for
from goosemodel.engine.projection import Year, project
from goosemodel.engine.start import first_goslings
from goosemodel.fields import MAX_BIRDS
from goosemodel.planning import variants
from goosemodel.planning.costs import cost_of, present_value
from goosemodel.runs.arrays import Array, Values
from goosemodel.scenario.levels import Count, Share
from goosemodel.scenario.management import Changes, Plan
from goosemodel.scenario.schema import Scenario

STEP = 0.005
"""Shares go in half points, as the sliders do."""
SAMPLE_RUNS = 1_000
WITHIN_BUDGET = 0.975
"""The share of runs in which no year may cost more than the budget."""
_BATCH = 10
"""Enough candidates at a time to outweigh Python's overhead, and few enough for the CPU's cache."""
_LEVERS = ("nest_treatment", "cull")


class Scores(NamedTuple):
    """A value for each candidate."""

    chance: Array
    """Of the objective: the lowest in any year from the deadline on."""
    cost: Array
    culled: Array
    flock: Array
    dearest_year: Array


@dataclass(frozen=True)
class Space:
    """With a ``budget``, candidates are numbers of nests and birds; without one, shares."""

    scenario: Scenario
    two_phases: bool
    killing: bool = True
    budget: float | None = None
    reduction_years: int | None = None
    """With ``None``, the second phase is for any year that starts at the objective."""

    def tidy(self, candidates: Array) -> Array:
        tidied = (np.round(candidates / STEP) * STEP).clip(0, 1).round(6)
        tidied[:, 1::2] *= self.killing
        if self.reduction_years:
            # Waiting, to do the killing just before the deadline, is no reduction phase.
            tidied[:, 3] = np.minimum(tidied[:, 3], tidied[:, 1])
        if not self.two_phases:
            tidied[:, 2:] = tidied[:, :2]
        return tidied

    def levels(self, candidates: Array) -> Array:
        """Numbers are rounded down at the dearer price a bird, so no future exceeds the budget."""
        levels = candidates.copy()
        if self.budget is None:
            reach = self.scenario.nest_reach
            levels[:, ::2] = np.minimum(np.ceil(levels[:, ::2] * reach / STEP - 1e-9) * STEP, reach)
            return levels.round(10)
        prices = self.scenario.costs
        most = _affordable(np.array(self.budget), prices.nest_fixed, prices.per_nest)
        nests = np.floor(candidates[:, ::2] * most)
        left = self.budget - (nests > 0) * prices.nest_fixed - nests * prices.per_nest
        birds = _affordable(left, prices.cull_fixed, max(prices.per_adult, prices.per_gosling))
        levels[:, ::2], levels[:, 1::2] = nests, np.floor(candidates[:, 1::2] * birds)
        return levels

    def plan(self, candidate: Array, name: str = "Best plan") -> Plan:
        levers: list[Any] = [
            Share(rate=level) if self.budget is None or not level else Count(count=level)
            for level in self.levels(candidate[np.newaxis])[0].tolist()
        ]
        first, then = (dict(zip(_LEVERS, levers[at : at + 2], strict=True)) for at in (0, 2))
        if years := self.reduction_years:
            schedules: dict[str, Any] = {
                lever: [first[lever]] * years * (first[lever] != level) + [level]
                for lever, level in then.items()
            }
            return Plan(name=name, **schedules)
        return Plan(name=name, **first, maintenance=Changes(**then) if then != first else None)

    def try_all(self, candidates: Array) -> Scores:
        """On a sample of the runs, without whole birds, from the ages that today's flock has."""
        runs = min(self.scenario.runs, SAMPLE_RUNS)
        sample = variants.continuous(self.scenario).model_copy(update={"runs": runs})
        model = build_model(sample, Plan(name="Candidate"))
        # Within a budget, many candidates come to the same levels.
        levels, own = np.unique(self.levels(candidates), axis=0, return_inverse=True)
        batches = [
            self._try(model, levels[at : at + _BATCH]) for at in range(0, len(levels), _BATCH)
        ]
        return Scores(*(np.concatenate(parts)[own] for parts in zip(*batches, strict=True)))

    def _try(self, model: Model, levels: Array) -> Scores:
        scenario, years = model.scenario, self.reduction_years
        goal = model.goal if self.two_phases and not years else None
        weather = replace(draw_weather(scenario), copies=len(levels))
        by_run = np.ascontiguousarray(levels.T).repeat(scenario.runs, axis=1)
        unit = "share" if self.budget is None else "count"

        def policy(year: int, spring: Array) -> Orders:
            now = by_run[2:] if years and year >= years else by_run[:2]
            if goal:
                now = np.where(goal.met(spring), by_run[2:], now)
            hunting = orders_for(model.levers, year, scenario.rates.clutch_size.mean, weather)
            return hunting | {n: Order(**{unit: x}) for n, x in zip(_LEVERS, now, strict=True)}

        if model.first_goslings is not None:
            starts_there = goal and goal.met(np.array(model.start.size))
            young = [
                self._goslings(model, row[2 if starts_there else 0]) for row in levels.tolist()
            ]
            model = replace(model, first_goslings=np.repeat(young, scenario.runs))
        return score(model, project(model, weather, policy))

    def _goslings(self, model: Model, nests: float) -> Values:
        level = Share(rate=nests) if self.budget is None else Count(count=nests)
        levers = model.levers.model_copy(update={"nest_treatment": (level,)})
        return first_goslings(model.scenario, levers, model.start)


def handicap(candidates: Array) -> Array:
    """A plan must be a little better for each further level that someone has to remember."""
    first, then = candidates[..., :2], candidates[..., 2:]
    levels = (first > 0).sum(axis=-1) + ((then != first) & (then > 0)).sum(axis=-1)
    factor: Array = 1 + 0.002 * levels
    return factor


def score(model: Model, years: Iterator[Year]) -> Scores:
    """The runs of each candidate lie end to end."""
    scenario = model.scenario

    def each(values: Values) -> Array:
        return np.reshape(values, (-1, scenario.runs))

    total: Values = 0
    culled: Values = 0
    dearest: Values = 0
    chance: Values = 1
    for index in range(scenario.years):
        year = next(years)
        flock, cost = year.next_spring, cost_of(year, scenario.costs)
        total += present_value(cost, index, scenario.costs)
        culled += year.season.adult_cull.taken + year.season.gosling_cull.taken
        dearest = np.maximum(dearest, cost)
        if index + 1 >= scenario.due:
            met = model.goal.met(flock) if model.goal else np.zeros(len(cost))
            chance = np.minimum(chance, each(met).mean(axis=1))
        del year  # As ``project`` does, for speed.
    rank = int(np.ceil(WITHIN_BUDGET * scenario.runs)) - 1
    means = (each(values).mean(axis=1) for values in (total, culled, flock))
    return Scores._make([chance, *means, np.partition(each(dearest), rank, axis=1)[:, rank]])


def _affordable(money: Array, fixed: float, each: float) -> Array:
    left = money - fixed
    return np.where(left >= 0, np.minimum(left / each, MAX_BIRDS) if each > 1e-9 else MAX_BIRDS, 0)
