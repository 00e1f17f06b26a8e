"""How much of one lever it takes, with the others held."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cache

from goosemodel.engine.model import Model, build_model, most_possible
from goosemodel.engine.projection import Projection
from goosemodel.engine.season import Season
from goosemodel.errors import InputError, Problem
from goosemodel.fields import checked
from goosemodel.planning import aims, variants
from goosemodel.planning.aims import Aim, ChanceAim, GrowthAim
from goosemodel.planning.roots import closest, first_met
from goosemodel.progress import Progress, part, silent
from goosemodel.results import Result
from goosemodel.runs.arrays import Array
from goosemodel.runs.summaries import (
    Interval,
    Spread,
    average_growth,
    interval,
    share_of_runs,
    spread,
    typical_growth,
)
from goosemodel.scenario import parameters as p
from goosemodel.scenario.levels import Share
from goosemodel.scenario.levers import LEVERS, TAKING
from goosemodel.scenario.management import Plan
from goosemodel.scenario.schema import Scenario

STEP = 0.001
"""Another seed moves an answer by about this much, so finer steps would mean nothing."""
_AT_EVERY_SITE = (
    "The answer is one share for every site that allows the method, unless the plan gives that "
    "site none. It replaces any other level that the plan has for a site."
)
_NO_AFTERWARDS = (
    "SPRAG mode has no schedules, so as a plan this level goes on after the deadline and "
    "overshoots the objective. The full model switches to the holding level."
)


@dataclass(frozen=True)
class Effort:
    """One level of the lever, and what comes of it by the deadline."""

    rate: float
    first_year: Interval
    """The nests or birds that it takes in its first year."""
    first_year_shot: Interval
    """Adults and young together, as a harvest of adults brings one of the young with it."""
    lambda_: Interval | None
    lambda_typical: float | None
    """The figure that an aim of growth is judged by."""
    flock: Spread
    chance: float | None
    """Of being at or past the objective, where there is one."""
    chance_empty: float
    """The share of runs with no geese left."""


@dataclass(frozen=True)
class Holding:
    """What keeps the flock at ``flock`` on average, once it is there."""

    flock: float
    rate: float | None
    """``None`` where no level does."""
    yearly: Interval | None
    """The nests or birds that it takes in a year."""


@dataclass(frozen=True)
class Solution(Result):
    """The result of ``solve``. docs/planning.md defines each figure."""

    lever: str
    aim: Aim
    reachable: bool
    rate: float | None
    """The least that meets the aim; for a recovery, the most that still does."""
    already_met: bool
    """The plan meets the aim as it stands."""
    best: Effort
    """At ``rate``, or where no level is enough, at the one that comes closest."""
    years_needed: int | None
    """Where the deadline is too soon, a later one that the closest level meets."""
    holding: Holding | None
    levers: Plan
    """The plan with the level of ``best``, and after the deadline the holding level."""


def solve(
    scenario: Scenario,
    lever: str,
    *,
    growth_rate: float | None = None,
    chance: float | None = None,
    plan: str | None = None,
    progress: Progress = silent,
) -> Solution:
    """Find the level of ``lever`` for a growth rate, or for a chance of the objective.

    With neither given, the chance is the scenario's ``wanted_chance``. The other levers stay as
    in the named plan: by default the first, or current management.
    """
    lever = solvable(lever)
    model = build_model(scenario, scenario.find_plan(plan))
    return solved(model, lever, aim_for(model, growth_rate, chance), progress)


def solvable(lever: str) -> str:
    """The lever meant, if it is one to solve for. Raises ``InputError`` if not."""
    name = p.ANY_LEVER.match(lever)
    if name and name not in TAKING:
        message = (
            f"The effect of {LEVERS[name].label.lower()} is your own estimate, not a level of work "
            f"to solve for. Give it in the plan, and use {p.LEVER.allowed()}."
        )
        raise InputError(Problem(message, "lever", p.LEVER.label))
    return str(checked(p.LEVER, lever, "lever"))


def solved(
    model: Model, lever: str, aim: Aim, progress: Progress, *, kept: int = 0, holds: bool = True
) -> Solution:
    """Find the level of ``lever`` that meets an aim. The first ``kept`` years stay as planned.

    Unless it ``holds`` the flock afterwards, no holding level is found.
    """
    scenario = model.scenario
    holding = _holding(model, lever, aim) if holds else None
    # SPRAG mode has no schedules, and a plan that ends at its deadline needs none.
    has_afterwards = aim.years < scenario.horizon and scenario.model == "full"
    afterwards = holding.rate if has_afterwards and holding else None

    def plan_at(rate: float) -> Plan:
        rates = [rate] if afterwards in (None, rate) else [rate] * aim.years + [afterwards or 0]
        plan = variants.with_shares(model, **{lever: rates})
        return variants.as_planned_at_first(model, plan, lever, kept)

    known: dict[object, tuple[Array, Array]] = {}

    @cache
    def flocks(plan: Plan) -> tuple[Array, Array]:
        trial = build_model(scenario, plan)
        # The plan as it stands may do just what one of the trials does.
        work = tuple((x.management, x.maintenance, x.pooled) for x in trial.sites)
        if work not in known:
            known[work] = aims.first_and_last(trial, aim)
        return known[work]

    def gap(rate: float) -> float:
        return aim.gap(*flocks(plan_at(rate)))

    start, end = _ends(scenario, lever, aim)
    own = [level.rate for level in model.management.of(lever) if isinstance(level, Share)]
    # More effort can reach the objective sooner, end the work, and let the flock rebound.
    may_rise = plan_at(start).maintenance is not None
    bar = part(progress, 0.1, 0.9)
    nearest = closest(gap, start, end, STEP, bar, may_rise=may_rise, also=own[:1])
    rate = nearest if gap(nearest) < 0 else None
    chosen = build_model(scenario, plan_at(nearest))
    spanned = aim.years - aim.after if isinstance(aim, GrowthAim) else aim.years
    late = rate is None and isinstance(aim, ChanceAim)
    backfires = chosen.maintenance and gap(end) > max(gap(nearest), 0)
    notes = [*chosen.notes(), *_maintenance_notes(model.plan, lever, end if backfires else None)]
    if scenario.sites:
        notes.append(_AT_EVERY_SITE)
    if aim.years < scenario.horizon and not has_afterwards:
        notes.append(_NO_AFTERWARDS)
    return Solution(
        basis=scenario.basis,
        plan=model.plan.name,
        warnings=chosen.warnings(),
        notes=tuple(notes),
        lever=lever,
        aim=aim,
        reachable=rate is not None,
        rate=rate,
        already_met=aim.gap(*flocks(model.plan)) < 0,
        best=_effort(chosen, lever, nearest, spanned, *flocks(chosen.plan)),
        years_needed=_years_needed(model, lever, nearest, aim, kept) if late else None,
        holding=holding,
        levers=chosen.plan,
    )


def aim_for(model: Model, growth_rate: float | None, chance: float | None) -> Aim:
    """The aim that one of the two arguments gives, or else the scenario's wanted chance."""
    if growth_rate is None:
        wanted = model.scenario.wanted_chance if chance is None else chance
        return aims.chance_aim(model, checked(p.WANTED_CHANCE, wanted, "chance"))
    if chance is not None:
        raise InputError(Problem("Give a growth rate or a chance, not both.", "chance"))
    return aims.growth_aim(model, checked(p.WANTED_GROWTH, growth_rate, "lambda"))


def holding_aim(model: Model, aim: Aim) -> tuple[Model, GrowthAim] | None:
    """The flock that meeting ``aim`` leaves, and the aim of keeping it so. ``None`` if empty."""
    size = (
        aim.target
        if isinstance(aim, ChanceAim)
        else model.start.size * aim.rate ** (aim.years - aim.after)
    )
    if size < 1:
        return None
    return variants.settled_at(model, size), GrowthAim(model.scenario.horizon, aim.recovery, 1)


def _ends(scenario: Scenario, lever: str, aim: Aim) -> tuple[float, float]:
    most = most_possible(scenario, lever)
    return (most, 0) if aim.recovery else (0, most)


def _maintenance_notes(plan: Plan, lever: str, worse_at: float | None) -> Iterator[str]:
    """What a plan's levels for years at the objective mean for the answer."""
    label = LEVERS[lever].label.lower()
    if plan.maintenance and plan.maintenance.of(lever):
        yield (
            f"The answer applies in every year. It replaces the {label} that the plan has for "
            "years that start at the objective."
        )
    if worse_at is not None:
        yield (
            f"Going further is not safer here: with {label} at {worse_at * 100:.4g}% the result is "
            "worse, and misses the goal. A flock that gets to the objective early switches the "
            "plan to its maintenance levels, and can then rebound. Forecast any other level first."
        )


def _holding(model: Model, lever: str, aim: Aim) -> Holding | None:
    if not (found := holding_aim(model, aim)):
        return None
    settled, steady = found

    def at(rate: float) -> Model:
        return build_model(settled.scenario, variants.with_shares(settled, **{lever: rate}))

    ends, yearly = _ends(settled.scenario, lever, steady), None
    rate = first_met(lambda x: aims.gap_of(at(x), steady), *ends, STEP)
    if rate is not None:
        yearly = interval(_first_season(at(rate), lever).of_lever(lever).taken)
    return Holding(settled.start.size, rate, yearly)


def _first_season(model: Model, lever: str) -> Season:
    """The first in which the plan has a say in that lever."""
    projection = Projection.of(model)
    return projection.year(model.scenario.years_past(lever)).season


def _effort(model: Model, lever: str, rate: float, years: int, first: Array, last: Array) -> Effort:
    season = _first_season(model, lever)
    return Effort(
        rate,
        first_year=interval(season.of_lever(lever).taken),
        first_year_shot=interval(season.of_action("shot").taken),
        lambda_=average_growth(first, last, years),
        lambda_typical=typical_growth(first, last, years),
        flock=spread(last),
        chance=float(model.goal.met(last).mean()) if model.goal else None,
        chance_empty=share_of_runs(last == 0),
    )


def _years_needed(model: Model, lever: str, rate: float, aim: Aim, kept: int) -> int | None:
    """Looks as far again beyond the forecast's end, within the limits of a scenario."""
    scenario = model.scenario
    years = int(min(2 * scenario.horizon, p.YEARS.high, p.MAX_RUN_YEARS // scenario.runs))
    longer = scenario.model_copy(update={"years": years})
    plan = variants.with_shares(model, **{lever: rate})
    plan = variants.as_planned_at_first(model, plan, lever, kept)
    projection = Projection.of(build_model(longer, plan))
    for year in projection.years(years):
        later = replace(aim, years=year.end.year)
        if later.years > aim.years and later.gap(projection.start.flock, year.end.flock) < 0:
            return later.years
    return None
