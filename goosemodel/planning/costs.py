"""What a plan costs: its work, and the clean-up after the geese that it leaves."""

from collections.abc import Sequence
from functools import lru_cache

import numpy as np

from goosemodel.engine.goose_days import GooseDays
from goosemodel.engine.model import Model, build_model
from goosemodel.engine.projection import Projection
from goosemodel.engine.step import RegionYear, Year
from goosemodel.runs.arrays import Array
from goosemodel.scenario.costs import Costs
from goosemodel.scenario.levers import PAID_LEVERS
from goosemodel.scenario.linked.flocks import at_every_site, with_estimate
from goosemodel.scenario.management import Plan
from goosemodel.scenario.plans import no_action
from goosemodel.scenario.schema import Scenario

_ANY_GEESE = 0.5
"""Without whole birds a flock never quite reaches zero, but nobody is paid to chase a fraction."""


def _cost_of(year: Year, prices: Costs) -> Array:
    """The money spent in that year, for each run. Hunting costs nothing, nor does the past.

    A fixed price is due whenever the plan orders the work and there are geese to work on, even if
    by chance the crew then finds no nest or catches no bird.
    """
    cost, any_geese = np.zeros_like(year.start.flock), year.start.flock >= _ANY_GEESE
    for name, pricing in PAID_LEVERS.items():
        if year.orders[name].past or (is_ordered := year.orders[name].asks_for_any) is False:
            continue
        for group, price in pricing.each.items():
            cost += prices.of(price) * year.season.removals[name][group].taken
        cost += prices.of(pricing.yearly) * (is_ordered & any_geese)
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
    costs = model.scenario.costs_to_pay(model.plan)
    return sum(cost.amount for cost in costs if cost.when == "yearly" or year == first)


def present_value(cost: Array, year: int, prices: Costs) -> Array:
    """A cost that many years off, in the first year's money."""
    return cost / (1 + prices.discount_rate) ** year


def goose_days_today(scenario: Scenario) -> float:
    """The mean goose-days of the first year, under management so far.

    That is the usual work, and not the work recorded for that year: one large round-up would make
    today's bill stand for far fewer geese than it does.
    """
    usual = at_every_site(_bare(scenario), _unrecorded)
    return _mean_days(usual, scenario.as_today(), 1)[0]


def _unrecorded(flock: Scenario) -> Scenario:
    return with_estimate(flock, done=())


def cleanup_price(scenario: Scenario) -> float | None:
    """What one goose-day costs to clean up after, or ``None`` if today's bill is not given."""
    if (bill := scenario.nuisance.cleanup_cost) is None:
        return None
    today = goose_days_today(scenario)
    return bill / today if today else 0


def payback_year(scenario: Scenario, net_costs: Sequence[float]) -> int | None:
    """After how many years a plan has cost less than no action, and stays so; or ``None``.

    ``net_costs`` has the mean cost of work and clean-up in each of the years to plan.
    """
    first = scenario.horizon - scenario.years_to_plan
    idle = np.array(_mean_days(_bare(scenario), no_action(scenario), scenario.horizon)[first:])
    saved = idle * (cleanup_price(scenario) or 0) - net_costs
    so_far = np.cumsum([present_value(x, year, scenario.costs) for year, x in enumerate(saved)])
    behind = np.flatnonzero(so_far < 0.005)
    years = int(behind[-1]) + 2 if len(behind) else 1
    return years if years <= len(so_far) else None


def forget() -> None:
    """Empty the cache of goose-days, which holds recent scenarios."""
    _mean_days.cache_clear()


def _bare(scenario: Scenario) -> Scenario:
    nuisance = scenario.nuisance.model_copy(update={"cleanup_cost": None})
    return scenario.for_forecasts(None).model_copy(update={"nuisance": nuisance})


@lru_cache(maxsize=32)
def _mean_days(scenario: Scenario, plan: Plan, years: int) -> tuple[float, ...]:
    model = build_model(scenario, plan)
    counter = GooseDays(model)
    return tuple(float(counter.in_all(year).mean()) for year in Projection.of(model).years(years))
