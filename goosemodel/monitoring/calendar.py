"""Moving a scenario's first year, while its schedules and deadline stay in their calendar years."""

from datetime import date
from typing import TypeVar

from goosemodel.fields import MAX_YEARS
from goosemodel.scenario import parameters as p
from goosemodel.scenario.dates import coming_season
from goosemodel.scenario.levels import NONE, Schedule, from_year, highest_so_far
from goosemodel.scenario.levers import LEVERS, PAID_LEVERS
from goosemodel.scenario.management import Plan, Schedules
from goosemodel.scenario.schema import Scenario

L = TypeVar("L", bound=Schedules)


def starting_in(scenario: Scenario, year: int) -> Scenario:
    """The scenario from another first year. Its last year stays, or moves on with a later start.

    A deadline that has passed gives way to the last year.
    """
    later = year - (scenario.start_year or year)
    most_for_sites = p.MAX_SITE_RUN_YEARS // (scenario.runs * max(len(scenario.sites), 1))
    most = min(MAX_YEARS, p.MAX_RUN_YEARS // scenario.runs, most_for_sites)
    years = min(scenario.years - min(later, 0), most)
    due = scenario.due - later
    return scenario.replace(
        start_year=year,
        years=years,
        deadline=due if 1 <= due <= most and (scenario.deadline or due != years) else None,
        current=_shifted(scenario.current, later),
        plans=[plan_from(plan, later) for plan in scenario.plans],
    )


def plan_from(plan: Plan, later: int) -> Plan:
    """The same work in the same calendar years, for a first year that many years ``later``."""
    maintenance = plan.maintenance and _shifted(plan.maintenance, later)
    by_site = {name: _shifted(own, later) for name, own in plan.by_site().items()}
    return _shifted(plan, later).model_copy(update={"maintenance": maintenance}).with_sites(by_site)


def dated(scenario: Scenario) -> Scenario:
    """Give an undated scenario the coming season."""
    if scenario.start_year:
        return scenario
    return scenario.replace(start_year=coming_season(date.today()))


def _shifted(levers: L, later: int) -> L:
    def moved(name: str, levels: Schedule) -> Schedule:
        if LEVERS[name].lasts:
            levels = highest_so_far(levels)
        if later >= 0 or len(levels) == 1:
            return from_year(levels, max(later, 0))
        return ((NONE if name in PAID_LEVERS else levels[:1]) * -later + levels)[:MAX_YEARS]

    return levers.with_levers(
        {name: moved(name, levels) for name, levels in levers.named().items()}
    )
