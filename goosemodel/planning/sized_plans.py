"""Plans to start from that differ from each other, and are sized to the scenario's own goal."""

from collections.abc import Callable
from functools import partial

from goosemodel.engine.model import build_model, most_possible
from goosemodel.planning import aims
from goosemodel.planning.roots import first_met
from goosemodel.progress import Progress, part, silent
from goosemodel.scenario import parameters as p
from goosemodel.scenario.in_use import used_by
from goosemodel.scenario.levels import Share
from goosemodel.scenario.levers import LEVERS, PAID_LEVERS
from goosemodel.scenario.linked.flocks import allows, flocks
from goosemodel.scenario.management import Changes, Plan
from goosemodel.scenario.plans import USUAL_TREATMENT, no_action, starting_plans
from goosemodel.scenario.schema import Scenario

_STEP = 0.01


def sized_plans(scenario: Scenario, progress: Progress = silent) -> list[Plan]:
    """No action, today's practice if it differs, the best without killing, and one for the goal.

    Each sized level has the wanted chance at the deadline, and is the least that does. The
    plan with round-ups is left out if nest treatment is enough, and keeps its round numbers if
    there is no goal or nothing meets it.
    """
    idle, today, treating, rounding_up = starting_plans(scenario)
    works_today = any(not LEVERS[x].lasts for x in used_by(scenario, today) & PAID_LEVERS.keys())
    plans = [idle, today] if works_today else [idle]
    goal = build_model(scenario, idle).goal
    if goal and goal.recovery:
        return [*plans, *_less_hunting(scenario, progress)]

    reach = most_possible(scenario, "nest_treatment")
    usual, enough = min(USUAL_TREATMENT, reach), None
    if goal:
        at = partial(_treating, scenario, treating)
        enough = _least(scenario, at, 0, reach, part(progress, 0, 0.4))
    only_nests = _treating(scenario, treating, reach if enough is None else enough or usual)
    if reach and not (works_today and scenario.is_as_today(only_nests)):
        plans.append(only_nests)
    if enough is not None:
        return plans
    rounding_up = _treating(scenario, rounding_up, reach)
    name = "Round-ups with nest treatment" if reach else "Round-ups"
    with_cull = _at(rounding_up.model_copy(update={"name": name}), "cull")
    if goal and (cull := _least(scenario, with_cull, 0, 1, part(progress, 0.4, 1))):
        return [*plans, with_cull(cull)]
    return [*plans, rounding_up if reach else rounding_up.model_copy(update={"name": "Round-up"})]


def _treating(scenario: Scenario, plan: Plan, rate: float) -> Plan:
    """The plan with that share of nests treated, or at a site with fewer in reach, all of those."""
    pairs = zip(scenario.sites, flocks(scenario), strict=True) if scenario.sites else ()
    by_site = {
        site.name: Changes().with_levers({"nest_treatment": (Share(rate=flock.nest_reach),)})
        for site, flock in pairs
        if flock.nest_reach < rate and allows(site, "nest_treatment")
    }
    return _at(plan, "nest_treatment")(rate).with_sites(by_site)


def with_sized_plans(scenario: Scenario, progress: Progress = silent) -> Scenario:
    """Put the sized plans ahead of the user's own, as far as there is room.

    One that has the name of a plan of the user's, or does the same, is left out.
    """
    own = [(plan.name, scenario.work_of(plan)) for plan in scenario.plans]
    missing = [
        plan
        for plan in sized_plans(scenario, progress)
        if not any(plan.name == name or scenario.work_of(plan) == work for name, work in own)
    ]
    return scenario.replace(plans=[*missing[: p.MAX_PLANS - len(own)], *scenario.plans])


def with_plans(scenario: Scenario, progress: Progress = silent) -> Scenario:
    """The scenario as it is compared: with the sized plans if it has none of its own."""
    return scenario if scenario.plans else with_sized_plans(scenario, progress)


def _less_hunting(scenario: Scenario, progress: Progress) -> list[Plan]:
    """For a flock that is to grow: no paid work, and the most hunting that allows it."""
    now = scenario.so_far.of("adult_harvest")[0]
    today = now.rate if isinstance(now, Share) else 0
    at = _at(no_action(scenario).model_copy(update={"name": "Less hunting"}), "adult_harvest")
    most = _least(scenario, at, today, 0, progress) if today else today
    return [] if most == today else [at(most or 0)]


def _at(plan: Plan, lever: str) -> Callable[[float], Plan]:
    return lambda rate: plan.with_levers({lever: (Share(rate=rate),)})


def _least(
    scenario: Scenario, at: Callable[[float], Plan], start: float, end: float, progress: Progress
) -> float | None:
    """The first level from ``start`` that meets the goal."""
    aim = aims.chance_aim(build_model(scenario, at(start)), scenario.wanted_chance)
    return first_met(
        lambda rate: aims.gap_of(build_model(scenario, at(rate)), aim), start, end, _STEP, progress
    )
