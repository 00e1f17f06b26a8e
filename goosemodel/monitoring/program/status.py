"""The plan in force, carried on from the latest count, and how the program stands against it."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

from goosemodel.engine.model import Model, build_model
from goosemodel.engine.objective import Goal
from goosemodel.engine.projection import Projection
from goosemodel.fields import MAX_YEARS
from goosemodel.monitoring.history import recorded_in
from goosemodel.monitoring.latest_count import plan_from
from goosemodel.monitoring.program.adoption import program_in
from goosemodel.monitoring.program.ledger import ProgramYear
from goosemodel.monitoring.program.seasons import rows_by_year
from goosemodel.monitoring.program.shortfalls import fell_short
from goosemodel.planning.variants import full_model
from goosemodel.runs.summaries import share_of_runs
from goosemodel.scenario.levels import NONE, Level, Schedule, in_year
from goosemodel.scenario.management import Changes, Plan
from goosemodel.scenario.plans import no_work
from goosemodel.scenario.program import Adoption, Program
from goosemodel.scenario.schema import Scenario

TOO_EARLY, ON_TRACK, AHEAD, BEHIND = "too early", "on track", "ahead", "behind"
_SHIFT = 0.1
"""A change of this much in the chance of the objective is worth a change of status."""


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
    years = min(max(scenario.years, due, scenario.first_open_season - start + 1), MAX_YEARS)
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
    if scenario.sites:
        # Each site's estimate holds its own recorded work. A site that has since gone is left out.
        names = {site.name for site in scenario.sites}
        return plan.with_sites({x: own for x, own in plan.by_site().items() if x in names})
    settled = range(
        start, min(max(scenario.first_open_season, latest.start_year), start + MAX_YEARS - 1)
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


def latest_test(years: Sequence[ProgramYear]) -> ProgramYear | None:
    """The last year whose count tests a forecast. The first year's is what the plan began with."""
    return next((year for year in reversed(years[1:]) if year.tested), None)


def chances_of(scenario: Scenario) -> dict[int, float]:
    """The original goal's chance on the present plan: now, and at a deadline that is not past."""
    program, start = program_in(scenario), scenario.start_year or 0
    goal, deadline_year = goal_of(program.original), program.original.deadline_year
    if goal is None:
        return {}
    # A plan's maintenance levels follow its own objective.
    model = present_model(scenario, goal_of(program.latest) or goal, deadline_year)
    projection = Projection.of(model)
    chances = {start: share_of_runs(goal.met(projection.start.flock))}
    if 0 < deadline_year - start <= model.scenario.horizon:
        last = projection.spring(deadline_year - start)
        chances[deadline_year] = share_of_runs(goal.met(last.flock))
    return chances


def status_of(
    scenario: Scenario, years: Sequence[ProgramYear], chances: Mapping[int, float]
) -> str:
    """Judge a program by its latest count, its work, and its chances in each calendar year.

    Once the deadline has come, only the objective counts. Before that, a count outside the 95%
    range decides, as does work that is mostly undone. Otherwise it takes two signs that agree: a
    count outside the middle half, a shift in the chance, or work that fell short.
    """
    program, now, test = program_in(scenario), scenario.start_year or 0, latest_test(years)
    if chances and now >= program.original.deadline_year:
        return ON_TRACK if chances[now] >= 0.5 else BEHIND

    adoption = program.adoptions[test.adoption] if test else program.latest
    worse, better = _side_of(test, program.original.recovery)
    is_outside = test is not None and not test.inside
    since = [x for x in years if x.calendar_year >= adoption.first_season]
    is_short, is_undone = fell_short(scenario, since)
    shift = _shift_in_chance(program, adoption, chances)
    if not (is_same_model(scenario, adoption) or is_short):
        shift = 0
    if is_undone or (worse and is_outside) or sum([worse, shift <= -_SHIFT, is_short]) >= 2:
        return BEHIND
    if better and (is_outside or shift >= _SHIFT):
        return AHEAD
    return ON_TRACK if test else TOO_EARLY


def is_same_model(scenario: Scenario, adoption: Adoption) -> bool:
    """Whether the scenario and an adoption are both in the site model, or both in the paper's."""
    return (adoption.assumed.site_model is None) == (scenario.site_model is None)


def _side_of(test: ProgramYear | None, recovery: bool) -> tuple[bool, bool]:
    """Whether a count is worse than the middle half of its forecast, and whether it is better."""
    if test is None or test.tested is None:
        return False, False
    count, band = test.tested.observed, test.tested.predicted
    more, fewer = count > band.upper_quartile, count < band.lower_quartile
    return (fewer, more) if recovery else (more, fewer)


def _shift_in_chance(program: Program, adoption: Adoption, chances: Mapping[int, float]) -> float:
    """Today's chance less an adoption's, or 0 where the two are of different goals."""
    deadline = program.original.deadline_year
    then = adoption.in_year(deadline)
    if goal_of(adoption) != goal_of(program.original) or deadline not in chances:
        return 0
    return 0 if then is None or then.chance is None else chances[deadline] - then.chance
