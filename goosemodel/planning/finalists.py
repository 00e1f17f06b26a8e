"""Judging a search's few best candidates on all the runs."""

from collections.abc import Callable
from dataclasses import dataclass
from enum import StrEnum, auto
from functools import cache

import numpy as np

from goosemodel.engine.model import build_model
from goosemodel.engine.projection import Projection
from goosemodel.planning.candidates import Space, handicap
from goosemodel.planning.compare import outcome
from goosemodel.planning.roots import closest, first_met
from goosemodel.planning.side_by_side import Scores, score
from goosemodel.runs.arrays import Array
from goosemodel.scenario.levers import LEVERS, PAID_LEVERS
from goosemodel.scenario.management import Plan
from goosemodel.scenario.schema import Scenario

CHEAPEST, FEWEST_KILLED, SMALLEST = "cheapest", "fewest_killed", "smallest"
LEAST_NUISANCE, LOWEST_NET = "least_nuisance", "lowest_net"
FOR_THE_GOAL, FOR_A_BUDGET = (CHEAPEST, FEWEST_KILLED), (SMALLEST, LEAST_NUISANCE)
"""The kinds of search that must meet the goal, and those that must fit the budget."""
OF_NUISANCE = (LEAST_NUISANCE, LOWEST_NET)
_DUST = 1e-9
_SCALE_STEP = 0.01


@dataclass(frozen=True)
class Point:
    """A plan with its mean total cost and birds culled, over all the runs."""

    plan: Plan
    scores: Scores

    @property
    def cost(self) -> float:
        """The mean total cost, discounted."""
        return self.scores.cost.item()

    @property
    def culled(self) -> float:
        """The mean number of birds that the program kills."""
        return self.scores.culled.item()

    @property
    def chance(self) -> float:
        """The lowest chance of the objective in any year from the deadline on."""
        return self.scores.chance.item()

    @property
    def dearest_year(self) -> float:
        """The cost that no year exceeds, in 39 of 40 runs."""
        return self.scores.dearest_year.item()


@dataclass(frozen=True)
class Criterion:
    """What makes a plan the best, with the chance or the yearly budget that it must keep to."""

    kind: str
    chance: float
    budget: float

    def gap(self, scores: Scores) -> Array:
        """Negative for a plan that meets the goal or fits the budget, where it has to."""
        if self.kind == LOWEST_NET:
            return np.full_like(scores.cost, -1)
        if self.kind in FOR_A_BUDGET:
            return scores.dearest_year - self.budget * (1 + _DUST) - _DUST
        return self.chance - scores.chance - _DUST

    def allows(self, point: Point) -> bool:
        """Whether one plan meets the goal or fits the budget, where it has to."""
        return bool(self.gap(point.scores).item() < 0)

    def marks(self, scores: Scores) -> Array:
        """What the criterion makes least, for each candidate."""
        # Between flocks that round to the same goose, the cost decides.
        marks = {
            CHEAPEST: scores.cost,
            FEWEST_KILLED: scores.culled,
            SMALLEST: scores.flock.round(),
            LEAST_NUISANCE: scores.goose_days,
            LOWEST_NET: scores.net_cost,
        }
        return marks[self.kind]

    def judge(self, scores: Scores) -> Array:
        """A mark for each candidate: lower is better, and infinite is ruled out."""
        return np.where(self.gap(scores) < 0, self.marks(scores), np.inf)

    def standing(self, point: Point) -> tuple[float, ...]:
        """Orders plans by their figures alone, best first, whether or not they are allowed."""
        return self.marks(point.scores).item(), point.cost, point.culled

    def rank(self, finalist: "Finalist") -> tuple[float, ...]:
        """Ties go to the cheaper plan, and then to the one that kills fewer."""
        factor, point = handicap(finalist.candidate).item(), finalist.point
        return self.judge(point.scores).item() * factor, point.cost * factor, point.culled


@dataclass(frozen=True)
class Finalist:
    """A candidate of some space, with how it did on all the runs."""

    space: Space
    candidate: Array
    point: Point


def measure(scenario: Scenario, plan: Plan, *, with_nuisance: bool = True) -> Point:
    """Score one plan on all of a scenario's runs."""
    model = build_model(scenario, plan)
    return Point(plan, score(model, Projection.of(model), with_nuisance=with_nuisance))


def trim(
    space: Space, candidate: Array, scenario: Scenario, criterion: Criterion
) -> Finalist | None:
    """Scale a candidate until it only just meets the goal, or fits the budget, if it can."""
    scaled = _scaling(space, candidate, scenario, criterion)

    def gap(factor: float) -> float:
        return criterion.gap(scaled(factor).point.scores).item()

    if criterion.kind == LOWEST_NET:
        return scaled(1)
    if criterion.kind in FOR_A_BUDGET:
        factor = first_met(gap, 1, 0, _SCALE_STEP)
    elif gap(1) < 0:
        # With whole birds each trial is slow, and the candidate has been trimmed without them.
        factor = 1 if scenario.has_whole_birds else first_met(gap, 0.9, 1, _SCALE_STEP)
    else:
        # A plan that stops at the objective falls and rebounds, and meets the goal only where its
        # timing is right. That can be a narrow band of effort, which halving would step over.
        factor = closest(gap, 1, 1.15, _SCALE_STEP, may_rise=True)
        if gap(factor) >= 0:
            factor = first_met(gap, 1.15, 3, _SCALE_STEP)
    # Less effort can cost more, where it takes an extra year of fixed prices.
    return None if factor is None else min(scaled(factor), scaled(1), key=criterion.rank)


def _scaling(
    space: Space, candidate: Array, scenario: Scenario, criterion: Criterion
) -> Callable[[float], Finalist]:
    """A function that multiplies the candidate's efforts by a factor, and measures the result."""
    # A level at its limit is there for a reason, so the others do the adjusting.
    pinned = (candidate == 1) & (criterion.kind in FOR_THE_GOAL) & ((candidate % 1) > 0).any()

    @cache
    def measured(efforts: tuple[float, ...]) -> Finalist:
        trial = np.reshape(efforts, candidate.shape)
        point = measure(scenario, space.plan(trial), with_nuisance=space.with_nuisance)
        return Finalist(space, trial, point)

    def scaled(factor: float) -> Finalist:
        return measured(tuple(space.tidy(np.where(pinned, 1, candidate * factor)[np.newaxis]).flat))

    return scaled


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
