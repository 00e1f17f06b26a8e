"""Adding, copying and removing plans. Each returns a checked copy of the scenario."""

from itertools import count
from typing import Any

from goosemodel.errors import InputError, Problem
from goosemodel.scenario import parameters as p
from goosemodel.scenario.in_use import used_in, used_so_far
from goosemodel.scenario.levers import ADDED_LEVERS, PAID_LEVERS
from goosemodel.scenario.linked.flocks import each_flock
from goosemodel.scenario.management import Plan
from goosemodel.scenario.schema import Scenario

CURRENT_PRACTICE = "Current practice"
USUAL_TREATMENT = 0.7
"""The share of nests that a starting plan treats, where nothing sizes it."""


def no_work(scenario: Scenario) -> dict[str, Any]:
    """A plan's keys that stop all the paid work of today."""
    used = used_so_far(scenario) | used_in(scenario.recent_work())
    return {name: 0 for name in PAID_LEVERS if name not in ADDED_LEVERS or name in used}


def no_action(scenario: Scenario) -> Plan:
    """The plan that does no paid work, and leaves hunting as it is."""
    return Plan.model_validate({"name": "No action", **no_work(scenario)})


def starting_plans(scenario: Scenario) -> list[Plan]:
    """Their levels are round numbers to edit, not advice. All leave hunting as it is now."""
    nests = min(USUAL_TREATMENT, *(flock.nest_reach for flock in each_flock(scenario)))
    round_up = 0.1 if scenario.model == "sprag" else [*[0] * scenario.years_past("cull"), 0.5, 0]
    treating = no_work(scenario) | {"nest_treatment": nests}
    plans: list[Plan | dict[str, Any]] = [
        no_action(scenario),
        scenario.as_today(CURRENT_PRACTICE),
        {"name": "Nest treatment only", **treating},
        {"name": "Round-up with nest treatment", **treating, "cull": round_up},
    ]
    return [Plan.model_validate(plan) for plan in plans]


def with_new_plan(scenario: Scenario, plan: Plan, name: str | None = None) -> Scenario:
    """Add a plan at the end, numbering its name if another plan has it."""
    if len(scenario.plans) >= p.MAX_PLANS:
        message = f"There are {p.MAX_PLANS} already, the most. Remove one under Compare plans."
        raise InputError(Problem(message, "plans", "Plans"))
    taken, wanted = {plan.name for plan in scenario.plans}, name or plan.name
    numbered = (f"{wanted[: p.PLAN_NAME.longest - 4]} ({number})" for number in count(2))
    free = wanted if wanted not in taken else next(x for x in numbered if x not in taken)
    return scenario.replace(plans=[*scenario.plans, plan.model_dump() | {"name": free}])


def position_of(scenario: Scenario, plan: Plan) -> int | None:
    """Where the scenario has a plan that does just what this one does, under any name."""
    wanted = plan.model_dump(exclude={"name"})
    same = (at for at, x in enumerate(scenario.plans) if x.model_dump(exclude={"name"}) == wanted)
    return next(same, None)


def without_plan(scenario: Scenario, index: int) -> Scenario:
    """Remove the plan at that position."""
    return scenario.replace(plans=[*scenario.plans[:index], *scenario.plans[index + 1 :]])
