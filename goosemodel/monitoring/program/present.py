"""The plan in force, carried on from the latest count."""

from dataclasses import replace
from typing import Any

from goosemodel.engine.model import Model, build_model
from goosemodel.engine.objective import Goal
from goosemodel.fields import MAX_YEARS
from goosemodel.monitoring.calendar import plan_from
from goosemodel.monitoring.history import recorded_in
from goosemodel.monitoring.program.adoption import program_in
from goosemodel.monitoring.program.seasons import next_season, rows_by_year
from goosemodel.planning.variants import full_model
from goosemodel.scenario.levels import NONE, Level, Schedule, in_year
from goosemodel.scenario.management import Changes, Plan
from goosemodel.scenario.plans import no_work
from goosemodel.scenario.program import Adoption
from goosemodel.scenario.schema import Scenario


def goal_of(adoption: Adoption) -> Goal | None:
    """The objective as it was adopted, with the side from which it was to be met."""
    objective = adoption.assumed.objective
    return None if objective is None else Goal(objective, adoption.recovery)


def present_model(scenario: Scenario, goal: Goal | None, deadline_year: int) -> Model:
    """The scenario's flock under the plan in force, judged by that goal and deadline.

    The forecast is lengthened to reach the deadline, and to cover the next season.
    """
    start = scenario.start_year or 0
    due = min(deadline_year - start, MAX_YEARS)
    years = min(max(scenario.years, due, next_season(scenario) - start + 1), MAX_YEARS)
    keys: dict[str, Any] = {"years": years, "deadline": due if 1 <= due < years else None}
    if goal:
        keys |= {"objective": goal.target, "grow_to": goal.recovery, "stay_below": False}
    # A year of recorded work makes a schedule, which SPRAG mode cannot hold.
    now = full_model(scenario).model_copy(update=keys | {"plans": ()})
    return replace(build_model(now, present_plan(scenario)), goal=goal)


def present_plan(scenario: Scenario) -> Plan:
    """The latest adopted plan from the scenario's first year, with recorded work in its place."""
    latest, start = program_in(scenario).latest, scenario.start_year or 0
    plan, rows = plan_from(latest.plan, start - latest.start_year), rows_by_year(scenario)
    # Work that has since been added to management so far is no part of it.
    plan = plan.with_levers({name: NONE for name in no_work(scenario) if not plan.of(name)})
    if next_season(scenario) > latest.first_season:
        yearly = tuple(cost for cost in plan.extra_costs or () if cost.when == "yearly")
        plan = plan.model_copy(update={"extra_costs": yearly or None})
    if scenario.sites:
        # Each site's estimate holds its own recorded work. A site that has since gone is left out.
        names = {site.name for site in scenario.sites}
        return plan.with_sites({x: own for x, own in plan.by_site().items() if x in names})
    settled = range(
        start, min(max(next_season(scenario), latest.start_year), start + MAX_YEARS - 1)
    )
    schedules = {}
    for name, planned in plan.named().items():
        levels = [in_year(planned, n) for n in range(max(len(planned), len(settled) + 1))]
        for number, year in enumerate(settled):
            done = recorded_in(scenario, rows[year]) if year in rows else Changes()
            if done.of(name):
                levels[number] = done.of(name)[0]
            elif year < latest.start_year and scenario.so_far.of(name):
                levels[number] = in_year(scenario.so_far.of(name), number)
        schedules[name] = without_repeats(levels)
    return plan.with_levers(schedules)


def without_repeats(levels: list[Level]) -> Schedule:
    """A schedule that stops at its last change of level."""
    last = max((n for n in range(1, len(levels)) if levels[n] != levels[n - 1]), default=0)
    return tuple(levels[: last + 1])
