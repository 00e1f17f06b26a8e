"""Next season's work: as planned, and with the remaining years solved again."""

from dataclasses import dataclass, replace

import numpy as np

from goosemodel.engine.model import Model, build_model
from goosemodel.engine.objective import Goal
from goosemodel.engine.projection import Projection
from goosemodel.errors import InputError, Problem
from goosemodel.fields import MAX_YEARS
from goosemodel.monitoring.program.adoption import frozen, is_as_assumed, program_in, with_adoption
from goosemodel.monitoring.program.ledger import program_years
from goosemodel.monitoring.program.shortfalls import shortfalls
from goosemodel.monitoring.program.status import (
    BEHIND,
    chances_of,
    goal_of,
    present_model,
    status_of,
    without_repeats,
)
from goosemodel.planning.aims import ChanceAim
from goosemodel.planning.compare import outcome
from goosemodel.planning.solve import solvable, solved
from goosemodel.planning.variants import joined
from goosemodel.progress import Progress, part, silent
from goosemodel.runs.summaries import Interval
from goosemodel.scenario import parameters as p
from goosemodel.scenario.levels import Schedule, Share, from_year, is_none
from goosemodel.scenario.levers import ACTIONS, LEVERS, MAIN_LEVERS, PAID_LEVERS, TAKING
from goosemodel.scenario.management import Changes, Plan
from goosemodel.scenario.schema import Scenario

_REVISED = "Revised for"
"""How the name of a revision starts."""


@dataclass(frozen=True)
class Course:
    """One way to go on from the next season."""

    levers: Plan
    """Its schedules start in the scenario's first year."""
    chance: float | None
    """Of the objective at the deadline."""
    work: dict[str, Interval]
    """The nests or birds of each action in the next season, by its key."""
    cost: Interval
    """Of the next season."""
    work_left: dict[str, float]
    cost_left: float
    """These two are means, from the next season to the deadline, and are not discounted."""
    sites: dict[str, dict[str, float]]
    """For each linked site by its name, the next season's mean ``cost`` and that of each action."""
    other_work: tuple[str, ...] = ()
    """The levers that take no nests or birds, and that the next season has work for."""


@dataclass(frozen=True)
class NextSeason:
    """The coming season's work. With no objective, nothing is solved for."""

    calendar_year: int
    objective: Goal | None
    deadline_year: int
    """That of the plan in force, unless no season is left before it and a later one is set."""
    wanted_chance: float
    as_planned: Course
    budget: float | None
    lever: str
    """The one that is solved for. The others stay as planned."""
    revised: Course | None = None
    rate: float | None = None
    """The lever's yearly share in ``revised``: the least that is enough, or else the closest."""
    rate_afterwards: float | None = None
    """Its share from the deadline on, where that replaces the plan's levels for those years."""
    already_met: bool = False
    """Whether the plan in force still gives the wanted chance."""
    reachable: bool = False
    years_needed: int | None = None
    """Where no level is enough, the first spring by which the closest one is."""

    @property
    def differs(self) -> bool:
        """Whether the revision changes any level of the plan in force."""
        if self.revised is None:
            return False
        old, new = (x.levers.model_dump(exclude={"name"}) for x in (self.as_planned, self.revised))
        return old != new


def next_seasons_work(
    scenario: Scenario, lever: str | None = None, progress: Progress = silent
) -> NextSeason:
    """Carry on the plan in force, and solve its remaining years again for one lever."""
    lever = solvable(lever or usual_lever(scenario))
    model, season = _model_to_revise(scenario), scenario.first_open_season
    start, goal, due = scenario.start_year or 0, model.goal, model.scenario.due
    kept = min(season - start, model.scenario.horizon - 1)
    planned = _course(model, kept, part(progress, 0, 0.1))
    found = NextSeason(
        season, goal, start + due, scenario.wanted_chance, planned, scenario.budget, lever
    )
    if (deadline := _deadline(scenario)) <= season:
        return replace(found, deadline_year=deadline, as_planned=replace(planned, chance=None))
    if goal is None:
        return found
    if (planned.chance or 0) >= scenario.wanted_chance and not _may_ease_off(scenario):
        return replace(found, revised=planned, already_met=True, reachable=True)

    aim = ChanceAim(due, goal.recovery, goal.target, scenario.wanted_chance)
    own = model.management.of(lever)
    # The solver drops a maintenance level, and without it the plan's own would go on for ever.
    holds = not own or bool(model.plan.maintenance and model.plan.maintenance.of(lever))
    solution = solved(model, lever, aim, part(progress, 0.1, 0.9), kept=kept, holds=holds)
    plan = solution.levers
    if not holds:
        plan = joined(plan, model.plan.with_levers({lever: own}), lever, due).model_copy(
            update={"maintenance": plan.maintenance}
        )
    plan = _tidied(plan, lever).model_copy(update={"name": f"{_REVISED} {season}"})
    last = plan.of(lever)[-1]
    revised = replace(build_model(model.scenario, plan), goal=goal)
    return replace(
        found,
        revised=_course(revised, kept, part(progress, 0.9, 1)),
        rate=solution.best.rate,
        rate_afterwards=last.rate if holds and isinstance(last, Share) else None,
        already_met=(planned.chance or 0) >= scenario.wanted_chance,
        reachable=solution.reachable,
        years_needed=solution.years_needed and start + solution.years_needed,
    )


def _tidied(plan: Plan, lever: str) -> Plan:
    """The plan with a lever's schedules stopped at their last change."""

    def short(levers: Changes) -> dict[str, Schedule | None]:
        return {lever: without_repeats(list(levers.of(lever)[:MAX_YEARS])) or None}

    by_site = {name: own.with_levers(short(own)) for name, own in plan.by_site().items()}
    return plan.with_levers(short(plan)).with_sites(by_site)


def usual_lever(scenario: Scenario) -> str:
    """The lever that the program has relied on. One that has never killed is not made to.

    A lever that the user chose, and saved with the scenario, comes first.
    """
    if scenario.showing and scenario.showing.revise:
        return scenario.showing.revise
    used = []
    for adoption in reversed(program_in(scenario).adoptions):
        for name in reversed([x for x in MAIN_LEVERS if x in TAKING]):
            levels = adoption.plan.of(name)
            is_own = name in PAID_LEVERS or levels != adoption.assumed.so_far.of(name)
            later = max(adoption.first_season - adoption.start_year, 0)
            schedules = (levels, *(own.of(name) for own in adoption.plan.by_site().values()))
            to_come = [level for schedule in schedules for level in from_year(schedule, later)]
            if is_own and not all(map(is_none, to_come)):
                used.append(name)
    killing = [name for name in used if TAKING[name].action.kills]
    return [*killing, *used, "nest_treatment"][0]


def is_worth_adopting(scenario: Scenario, found: NextSeason) -> bool:
    """Whether a revision changes the plan, or at least forecasts it from newer inputs."""
    return found.differs or not is_as_assumed(scenario)


def with_revision(scenario: Scenario, found: NextSeason, progress: Progress = silent) -> Scenario:
    """Adopt the revision that ``next_seasons_work`` found for this scenario.

    It also joins the plans, in the place of the last revision, if there is room.
    """
    if found.revised is None:
        message = "A revision needs one, and a season before its deadline. Give them both."
        raise InputError(Problem(message, "objective", p.OBJECTIVE.label))
    aimed, plan = _model_to_revise(scenario).scenario, found.revised.levers
    if not is_worth_adopting(scenario, found):
        message = "Nothing has changed since the last adoption, so there is nothing to revise."
        raise InputError(Problem(message, "program", "The program"))
    revised = aimed.replace(plans=[x for x in scenario.plans if not x.name.startswith(_REVISED)])
    return with_adoption(revised, frozen(revised, plan, found.objective, progress))


def _may_ease_off(scenario: Scenario) -> bool:
    """Not if the program is behind, or has left work of its present plan undone."""
    years, since = program_years(scenario), program_in(scenario).latest.first_season
    if any(x.calendar_year >= since for x in shortfalls(scenario, years)):
        return False
    return status_of(scenario, years, chances_of(scenario)) != BEHIND


def _deadline(scenario: Scenario) -> int:
    """The adopted one, or the scenario's for a new objective or where the user has set a later."""
    latest = program_in(scenario).latest
    is_spent = latest.deadline_year <= scenario.first_open_season
    if goal_of(latest) is None or (is_spent and scenario.deadline):
        return (scenario.start_year or 0) + scenario.due
    return latest.deadline_year


def _model_to_revise(scenario: Scenario) -> Model:
    """Aim as the plan in force does, or as the scenario now does if it has the later deadline."""
    latest, deadline = program_in(scenario).latest, _deadline(scenario)
    goal = goal_of(latest)
    if goal is None or (deadline > latest.deadline_year and scenario.objective is not None):
        goal = build_model(scenario, scenario.find_plan()).goal
    return present_model(scenario, goal, max(deadline, scenario.first_open_season + 1))


def _course(model: Model, season: int, progress: Progress) -> Course:
    """``season`` is the next one's number, counted from the model's first year."""
    found, due = outcome(model, progress), model.scenario.due
    coming = {key: getattr(found.actions[season], key) for key in ACTIONS}
    left = found.actions[season:due]
    return Course(
        levers=model.plan,
        chance=found.years[due].chance,
        work={key: Interval(x.mean, x.low, x.high) for key, x in coming.items()},
        cost=found.costs[season],
        other_work=_other_work(model, season),
        work_left={key: sum(getattr(year, key).mean for year in left) for key in ACTIONS},
        cost_left=sum(cost.mean for cost in found.costs[season:due]),
        sites={x.name: x.work[season] | {"cost": x.costs[season]} for x in found.sites},
    )


def _other_work(model: Model, season: int) -> tuple[str, ...]:
    projection = Projection.of(model, average=True)
    year = projection.year(season)
    orders = [own.orders for own in year.sites]
    others = (name for name in LEVERS if name not in TAKING)
    return tuple(x for x in others if any(np.any(own[x].asks_for_any) for own in orders))
