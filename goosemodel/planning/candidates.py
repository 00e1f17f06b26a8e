"""The plans that a search can try, and a quick way to try many at once.

Candidates are an array ``[candidate, phase, lever]`` of efforts from 0 to 1. Phase 0 reduces the
flock and phase 1 maintains it. The levers are ``SEARCHED``, with relocation in place of the cull
if ``Methods`` says so.
"""

from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from goosemodel.engine.goose_days import GooseDays
from goosemodel.engine.model import Model, build_model, most_possible
from goosemodel.engine.projection import Projection
from goosemodel.engine.state import RegionState
from goosemodel.fields import MAX_BIRDS
from goosemodel.planning import nuisance, variants
from goosemodel.planning.costs import costs_by_site, extra_costs, present_value
from goosemodel.planning.methods import SEARCHED, Methods
from goosemodel.planning.side_by_side import Levels
from goosemodel.runs.arrays import Array, added
from goosemodel.scenario.in_use import used_in
from goosemodel.scenario.levels import NONE
from goosemodel.scenario.levers import PAID_LEVERS, TAKING
from goosemodel.scenario.management import Plan
from goosemodel.scenario.schema import Scenario

STEP = 0.005
"""Shares go in half points, as the sliders do."""
SAMPLE_RUNS = 400
WITHIN_BUDGET = 0.975
"""The share of runs in which no year may cost more than the budget."""
_BATCH = 30
"""Enough candidates at a time to outweigh Python's overhead, and few enough for the CPU's cache."""
_KILLING = [name for name, x in TAKING.items() if x.pricing and x.action.kills]
_KILLS = np.isin(SEARCHED, _KILLING)


class Scores(NamedTuple):
    """How plans did, with a value for each candidate. Costs, birds and flocks are means."""

    chance: Array
    """Of the objective: the lowest in any year from the deadline on."""
    cost: Array
    culled: Array
    """The birds that the program itself kills."""
    flock: Array
    dearest_year: Array
    """The cost that no year exceeds, in the share ``WITHIN_BUDGET`` of the runs."""
    goose_days: Array
    net_cost: Array
    """With the clean-up. These two mean nothing unless they were asked for."""


@dataclass(frozen=True)
class Space:
    """A family of plans. With a ``budget`` they are in nests and birds; without one, in shares."""

    scenario: Scenario
    two_phases: bool
    killing: bool = True
    budget: float | None = None
    reduction_years: int | None = None
    """With ``None``, the second phase is for any year that starts at the objective."""
    methods: Methods = field(default_factory=Methods)
    with_nuisance: bool = False

    def tidy(self, candidates: Array) -> Array:
        """The nearest candidates that belong to this family, in whole steps."""
        tidied = (np.round(candidates / STEP) * STEP).clip(0, 1).round(6)
        if not self.killing and self.methods.most_moved is None:
            tidied[..., _KILLS] = 0
        if self.reduction_years:
            # Waiting, to do the killing just before the deadline, is no reduction phase.
            tidied[:, 1, _KILLS] = tidied.min(axis=1)[:, _KILLS]
        if not self.two_phases:
            tidied[:, 1] = tidied[:, 0]
        return tidied

    def levels(self, candidates: Array) -> Array:
        """The efforts as shares of what can be reached, or as numbers within the budget.

        Each lever in turn spends its share of the money that is left. Numbers are rounded down at
        the dearest price a bird, so that no future exceeds the budget.
        """
        searched, prices = self.methods.searched, self.scenario.costs
        if self.budget is None:
            most = [most_possible(self.scenario, name) for name in searched]
            reach = np.where(_KILLS, self.methods.most_moved or 1, most)
            shares: Array = np.minimum(np.ceil(candidates * reach / STEP - 1e-9) * STEP, reach)
            return shares.round(10)
        spoken_for = sum(prices.of(PAID_LEVERS[x].yearly) for x in used_in([self.methods.fixed]))
        levels, left = candidates.copy(), np.array(self.budget - spoken_for)
        for at, name in enumerate(searched):
            fixed, *each = map(prices.of, PAID_LEVERS[name].prices)
            number = np.floor(candidates[..., at] * _affordable(left, fixed, max(each)))
            levels[..., at], left = number, left - np.where(number, fixed, 0) - number * max(each)
        return levels

    def plan(self, candidate: Array, name: str = "Best plan") -> Plan:
        """One candidate, ``[phase, lever]``, as a plan."""
        first, later = map(self._units.schedules, self.levels(candidate))
        keys = {"name": name, **self.methods.fixed.named(), **first}
        if first == later:
            return Plan.model_validate(keys)
        if not self.reduction_years:
            return Plan.model_validate(keys | {"maintenance": later})
        changing = (lever for lever in first if first[lever] != later[lever])
        timed = {}
        for lever in changing:
            past = min(self.scenario.years_past(lever), self.reduction_years)
            timed[lever] = NONE * past + first[lever] * (self.reduction_years - past) + later[lever]
        return Plan.model_validate(keys | timed)

    def try_all(self, candidates: Array) -> Scores:
        """Score them on a sample of the runs, without whole birds, from today's ages."""
        runs = min(self.scenario.runs, SAMPLE_RUNS)
        sample = variants.continuous(self.scenario).model_copy(update={"runs": runs})
        model = build_model(sample, Plan(name="Candidate").with_levers(self.methods.fixed.named()))
        # Within a budget, many candidates come to the same levels.
        levels, own = np.unique(self.levels(candidates), axis=0, return_inverse=True)
        batches = [
            self._try(model, levels[at : at + _BATCH]) for at in range(0, len(levels), _BATCH)
        ]
        return Scores(*(np.concatenate(parts)[own] for parts in zip(*batches, strict=True)))

    def _try(self, model: Model, levels: Array) -> Scores:
        """Step the candidates side by side."""
        years = self.reduction_years
        goal = model.goal if self.two_phases and not years else None
        reducing, maintaining = levels.transpose(1, 2, 0)[:, np.newaxis, ..., np.newaxis]

        def levels_in(spring: RegionState) -> Array:
            if goal:
                return np.asarray(np.where(goal.met(spring.flock), maintaining, reducing))
            return np.asarray(maintaining if years and spring.year >= years else reducing)

        phase = 1 if goal and goal.met(np.array(model.start.size)) else 0
        first = levels[:, phase, np.newaxis]
        copies = self._units.side_by_side(model, Projection.of(model), levels_in, first)
        return score(model, copies, with_nuisance=self.with_nuisance)

    @property
    def _units(self) -> Levels:
        return Levels(self.methods.searched, are_numbers=self.budget is not None)


def handicap(candidates: Array) -> Array:
    """A factor on a plan's cost, a little higher for each level that someone has to remember."""
    first, later = candidates[..., 0, :], candidates[..., 1, :]
    levels = (first > 0).sum(axis=-1) + ((later != first) & (later > 0)).sum(axis=-1)
    return np.asarray(1 + 0.002 * levels)


def score(model: Model, projection: Projection, *, with_nuisance: bool = True) -> Scores:
    """Run and score one plan, or several side by side."""
    scenario, chances = model.scenario, []
    total, culled, dearest, days, days_discounted = np.zeros((5, *projection.start.flock.shape))
    counter, first_to_plan = GooseDays(model), scenario.horizon - scenario.years_to_plan
    for year in projection.years(scenario.horizon):
        if with_nuisance and year.start.year >= first_to_plan:
            days += (this_year := counter.in_all(year))
            days_discounted += present_value(this_year, year.start.year, scenario.costs)
        cost = added(costs_by_site(model, year)) + extra_costs(model, year.start.year)
        total += present_value(cost, year.start.year, scenario.costs)
        dearest = np.maximum(dearest, cost)
        for name in (name for name in _KILLING if not year.is_past(name)):
            for removal in year.season.removals[name].values():
                culled += removal.taken
        if year.end.year >= scenario.due:
            met = model.goal.met(year.end.flock) if model.goal else np.zeros_like(cost, bool)
            chances.append(met.mean(axis=-1))
    means = (values.mean(axis=-1) for values in (total, culled, year.end.flock))
    worst = np.quantile(dearest, WITHIN_BUDGET, axis=-1, method="inverted_cdf")
    price = (nuisance.cleanup_price(scenario) or 0) if with_nuisance else 0
    of_nuisance = (values.mean(axis=-1) for values in (days, total + price * days_discounted))
    return Scores._make(map(np.atleast_1d, (np.min(chances, axis=0), *means, worst, *of_nuisance)))


def _affordable(money: Array, fixed: float, each: float) -> Array:
    """How many nests or birds the money pays for, once the fixed price is met."""
    left = money - fixed
    return np.where(left >= 0, np.minimum(left / each, MAX_BIRDS) if each > 1e-9 else MAX_BIRDS, 0)
