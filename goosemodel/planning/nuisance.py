"""What a plan's nuisance is measured against: today's goose-days, and doing nothing."""

from collections.abc import Sequence
from functools import lru_cache

import numpy as np

from goosemodel.engine.goose_days import GooseDays
from goosemodel.engine.model import build_model
from goosemodel.engine.projection import Projection
from goosemodel.planning.costs import present_value
from goosemodel.scenario.linked.flocks import at_every_site, with_estimate
from goosemodel.scenario.management import Plan
from goosemodel.scenario.plans import no_action
from goosemodel.scenario.schema import Scenario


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
