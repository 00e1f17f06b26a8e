"""What a year's work costs: a fixed price for each lever used, and a price a nest or bird."""

import numpy as np

from goosemodel.engine.model import Model
from goosemodel.engine.step import RegionYear, Year
from goosemodel.runs.arrays import Array
from goosemodel.scenario.costs import Costs
from goosemodel.scenario.levers import PAID_LEVERS

_ANY_GEESE = 0.5
"""Without whole birds a flock never quite reaches zero, but nobody is paid to chase a fraction."""


def _cost_of(year: Year, prices: Costs) -> Array:
    """The money spent in that year, for each run. Hunting costs nothing, nor does the past.

    A fixed price is due whenever the plan orders the work and there are geese to work on, even if
    by chance the crew then finds no nest or catches no bird.
    """
    cost, any_geese = np.zeros_like(year.start.flock), year.start.flock >= _ANY_GEESE
    for name, pricing in PAID_LEVERS.items():
        if year.orders[name].past or year.orders[name].asks_for_any is False:
            continue
        for group, price in pricing.each.items():
            cost += prices.of(price) * year.season.removals[name][group].taken
        cost += prices.of(pricing.yearly) * (year.orders[name].asks_for_any & any_geese)
    return cost


def costs_by_site(model: Model, year: RegionYear) -> list[Array]:
    """That year's money at each site, at its own prices."""
    return list(map(_cost_of, year.sites, (site.scenario.costs for site in model.sites)))


def extra_costs(model: Model, year: int) -> float:
    """The plan's named extra costs in that year. Those paid once fall in the first to plan."""
    if not model.plan.extra_costs:
        return 0
    first = model.scenario.horizon - model.scenario.years_to_plan
    if year < first or (model.funded_until is not None and year >= model.funded_until):
        return 0
    costs = model.plan.extra_costs
    return sum(cost.amount for cost in costs if cost.when == "yearly" or year == first)


def present_value(cost: Array, year: int, prices: Costs) -> Array:
    """A cost that many years off, in the first year's money."""
    return cost / (1 + prices.discount_rate) ** year
