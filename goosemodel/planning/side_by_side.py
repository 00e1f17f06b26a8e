"""Many plans stepped through the years at once, each as a copy of the flock."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import NamedTuple

import numpy as np

from goosemodel.engine.goose_days import GooseDays
from goosemodel.engine.model import FlockModel, Model
from goosemodel.engine.orders import Order, Orders
from goosemodel.engine.projection import Projection
from goosemodel.engine.start import first_goslings
from goosemodel.engine.state import RegionState, State
from goosemodel.planning import costs
from goosemodel.planning.costs import costs_by_site, extra_costs, present_value
from goosemodel.runs.arrays import Array, Mask, added
from goosemodel.scenario.levels import Count, Schedule, Share
from goosemodel.scenario.levers import TAKING

WITHIN_BUDGET = 0.975
"""The share of runs in which no year may cost more than the budget."""
KILLING = [name for name, x in TAKING.items() if x.pricing and x.action.kills]
_BATCH = 24_000
"""Plans times runs at a time: enough to outweigh Python's overhead, and to fit the CPU's cache."""

Switch = Callable[[Array, int], Mask]
"""Given a spring's flocks and its number, the runs that are in a plan's last phase."""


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
    at_deadline: Array
    """The flock in every run, as ``[candidate, run]``."""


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
        for name in (name for name in KILLING if not year.is_past(name)):
            for removal in year.season.removals[name].values():
                culled += removal.taken
        if year.end.year == scenario.due:
            at_deadline = np.atleast_2d(year.end.flock)
        if year.end.year >= scenario.due:
            met = model.goal.met(year.end.flock) if model.goal else np.zeros_like(cost, bool)
            chances.append(met.mean(axis=-1))
    means = (values.mean(axis=-1) for values in (total, culled, year.end.flock))
    worst = np.quantile(dearest, WITHIN_BUDGET, axis=-1, method="inverted_cdf")
    price = (costs.cleanup_price(scenario) or 0) if with_nuisance else 0
    of_nuisance = (values.mean(axis=-1) for values in (days, total + price * days_discounted))
    figures = map(np.atleast_1d, (np.min(chances, axis=0), *means, worst, *of_nuisance))
    return Scores._make([*figures, at_deadline])


@dataclass(frozen=True)
class Levels:
    """How an array of levels is read: as shares of these ``levers``, or as nests and birds."""

    levers: Sequence[str]
    are_numbers: bool

    def schedules(self, levels: Array) -> dict[str, Schedule]:
        """One plan's levels, ``[lever]``, as schedules that hold in every year."""
        return {
            name: (Count(count=level) if level and self.are_numbers else Share(rate=level),)
            for name, level in zip(self.levers, levels.tolist(), strict=True)
        }

    def try_all(
        self, model: Model, levels: Array, switch: Switch | None = None, *, with_nuisance: bool
    ) -> Scores:
        """Score the plans ``levels[plan, phase, site, lever]`` on a model's runs."""
        distinct, own = np.unique(levels, axis=0, return_inverse=True)
        size, projection = max(_BATCH // model.scenario.runs, 1), Projection.of(model)
        batches = []
        for at in range(0, len(distinct), size):
            copies = self._side_by_side(model, projection, distinct[at : at + size], switch)
            batches.append(score(model, copies, with_nuisance=with_nuisance))
        return Scores(*(np.concatenate(parts)[own] for parts in zip(*batches, strict=True)))

    def _side_by_side(
        self, model: Model, projection: Projection, levels: Array, switch: Switch | None
    ) -> Projection:
        """The projection with a copy of every site's flock for each plan."""
        first = levels[:, -1 if switch and switch(np.array(model.start.size), 0) else 0]

        def orders(at: int, spring: RegionState) -> Orders:
            phases = levels[:, :, at].transpose(1, 2, 0)[..., np.newaxis]
            asked = phases[0]
            if switch:
                asked = np.where(switch(spring.flock, spring.year), phases[-1], asked)
            unit = "count" if self.are_numbers else "share"
            own = {name: Order(**{unit: x}) for name, x in zip(self.levers, asked, strict=True)}
            return projection.sites[at].policy(spring) | own

        sites, states = [], []
        for at, (site, own) in enumerate(zip(projection.sites, model.sites, strict=True)):
            sites.append(replace(site, policy=partial(orders, at)))
            states.append(
                self._with_goslings(own, site.start.side_by_side(len(first)), first[:, at])
            )
        return replace(projection, sites=tuple(sites), start=RegionState(tuple(states)))

    def _with_goslings(self, site: FlockModel, state: State, levels: Array) -> State:
        """Counted goslings are fewer under a plan that treats more nests."""
        if site.first_goslings is None:
            return state
        distinct, own = np.unique(levels, axis=0, return_inverse=True)
        plans = (site.management.with_levers(self.schedules(x)) for x in distinct)
        young = np.array([[first_goslings(site.scenario, x, site.start)] for x in plans])
        return replace(state, goslings=state.flock / (site.start.size or 1) * young[own])
