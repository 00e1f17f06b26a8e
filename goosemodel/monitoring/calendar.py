"""Moving a scenario's first year, while its schedules and deadline stay in their calendar years."""

from typing import Any, TypeVar

from goosemodel.fields import MAX_YEARS
from goosemodel.scenario import parameters as p
from goosemodel.scenario.levels import NONE, Schedule, from_year
from goosemodel.scenario.levers import PAID_LEVERS
from goosemodel.scenario.management import Changes, Management
from goosemodel.scenario.schema import Scenario

L = TypeVar("L", Changes, Management)


def starting_in(scenario: Scenario, year: int) -> Scenario:
    """The scenario from another first year. Its last year stays, or moves on with a later start.

    A deadline that has passed gives way to the last year.
    """
    later = year - (scenario.start_year or year)
    most = min(MAX_YEARS, p.MAX_RUN_YEARS // scenario.runs)
    years = min(scenario.years - min(later, 0), most)
    due = scenario.due - later
    plans: list[Any] = []
    for plan in scenario.plans:
        maintenance = plan.maintenance and _shifted(plan.maintenance, later)
        plans.append(_shifted(plan, later).model_copy(update={"maintenance": maintenance}))
    return scenario.replace(
        start_year=year,
        years=years,
        deadline=due if 1 <= due < years else None,
        current=_shifted(scenario.current, later),
        plans=plans,
    )


def _shifted(levers: L, later: int) -> L:
    def moved(name: str, levels: Schedule) -> Schedule:
        if later >= 0 or len(levels) == 1:
            return from_year(levels, max(later, 0))
        return ((NONE if name in PAID_LEVERS else levels[:1]) * -later + levels)[:MAX_YEARS]

    return levers.with_levers(
        {name: moved(name, levels) for name, levels in levers.named().items()}
    )
