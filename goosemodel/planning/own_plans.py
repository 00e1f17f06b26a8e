"""A scenario's own plans, held to the same criterion as the plans that a search makes up."""

from dataclasses import dataclass
from enum import StrEnum, auto

from goosemodel.engine.model import build_model
from goosemodel.planning.compare import outcome
from goosemodel.planning.finalists import FOR_A_BUDGET, Criterion, Point
from goosemodel.scenario.levers import LEVERS, PAID_LEVERS
from goosemodel.scenario.management import Plan
from goosemodel.scenario.schema import Scenario


class Objection(StrEnum):
    """Why a plan that looks good in the comparison table cannot win a search."""

    CHANGES_HUNTING = auto()
    """Hunting has no price and is not counted as the program's killing, so it would always win."""
    SLIPS_BACK = auto()
    """It has the wanted chance at the deadline, but not in every later year."""
    OVER_BUDGET = auto()
    """Its average year fits the budget, but its dearest does not."""


@dataclass(frozen=True)
class PassedOver:
    """One of the user's plans that seems to beat the search's answer, and why it does not."""

    point: Point
    objection: Objection


def changes_hunting(scenario: Scenario, plan: Plan) -> bool:
    """Whether a plan ever departs from current management in a lever that has no price."""
    model = build_model(scenario, plan)
    return any(
        phase.of(name) != scenario.so_far.of(name)
        for phase in filter(None, (model.management, model.maintenance))
        for name in LEVERS.keys() - PAID_LEVERS.keys()
    )


def passed_over(scenario: Scenario, point: Point, criterion: Criterion) -> PassedOver | None:
    """Why this plan is ruled out, or ``None`` if it is not, or if the table makes that plain."""
    if criterion.allows(point):
        hunts = changes_hunting(scenario, point.plan)
        return PassedOver(point, Objection.CHANGES_HUNTING) if hunts else None
    if criterion.kind in FOR_A_BUDGET:
        fits = outcome(build_model(scenario, point.plan)).yearly_cost.mean <= criterion.budget
        return PassedOver(point, Objection.OVER_BUDGET) if fits else None
    if scenario.due == scenario.horizon:
        return None
    at_deadline = outcome(build_model(scenario, point.plan)).years[scenario.due].chance or 0
    return PassedOver(point, Objection.SLIPS_BACK) if at_deadline >= criterion.chance else None
