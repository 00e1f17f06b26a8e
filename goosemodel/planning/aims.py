"""What a plan is asked to achieve, and how far a set of runs is from it.

A gap is negative exactly when the aim is met. It is a difference of yearly growth rates, which is
close to a straight line in any lever, so a root finder needs few simulations.
"""

import math
from dataclasses import dataclass

import numpy as np

from goosemodel.engine.model import Model
from goosemodel.engine.objective import Goal
from goosemodel.engine.projection import Projection
from goosemodel.errors import InputError, Problem
from goosemodel.runs.arrays import Array
from goosemodel.runs.summaries import typical_growth
from goosemodel.scenario import parameters as p

HALVING = 0.93
"""The growth rate that halves a flock in ten years (Beston et al. 2016)."""
_TINY = 1e-12


@dataclass(frozen=True)
class GrowthAim:
    """A ``typical_growth`` of at most ``rate``, or for a recovery at least that."""

    years: int
    recovery: bool
    rate: float
    after: int = 0
    """The first years, which are history and do not count."""

    def gap(self, first: Array, last: Array) -> float:
        """How far growth is from the rate, given each run's first and last flock."""
        excess = (typical_growth(first, last, self.years - self.after) or 0) - self.rate
        return (-excess if self.recovery else excess) - _TINY


@dataclass(frozen=True)
class ChanceAim:
    """At or past the objective after ``years``, in at least ``chance`` of the runs."""

    years: int
    recovery: bool
    target: float
    chance: float

    def gap(self, first: Array, last: Array) -> float:
        """How far the deciding run is from the target, given each run's first and last flock.

        Many runs of whole birds tie, which would make the gap move in steps. They are spread evenly
        up to the next bird, which keeps the gap's sign and gives it a slope.
        """
        needed = max(math.ceil(self.chance * len(last) - 1e-9), 1)
        rank = len(last) - needed if self.recovery else needed - 1
        deciding, root = np.partition(last, rank)[rank], 1 / self.years
        flock, target = deciding, self.target
        if deciding and (ties := np.sum(last == deciding)) > 1 and deciding % 1 == 0:
            flock += (rank - np.sum(last < deciding) + 0.5) / ties
            target = math.ceil(target) if self.recovery else math.floor(target) + 1
        size = abs(flock**root - target**root) / (first.mean() or 1) ** root + _TINY
        return float(-size if Goal(self.target, self.recovery).met(deciding) else size)


Aim = GrowthAim | ChanceAim


def growth_aim(model: Model, rate: float) -> GrowthAim:
    """The aim of a growth rate over the years to come. An empty flock is refused."""
    if model.start.size < 1e-9:
        message = "An empty flock has no growth rate. Give the number of geese."
        raise InputError(Problem(message, "population", p.POPULATION.label))
    recovery = bool(model.goal and model.goal.recovery and rate >= 1)
    return GrowthAim(model.scenario.horizon, recovery, rate, model.scenario.years_past())


def chance_aim(model: Model, chance: float) -> ChanceAim:
    """The aim of that chance of the objective at the deadline, which needs an objective."""
    if model.goal is None:
        message = "This question needs one. Give the number of geese you are aiming for."
        raise InputError(Problem(message, "objective", p.OBJECTIVE.label))
    return ChanceAim(model.scenario.due, model.goal.recovery, model.goal.target, chance)


def first_and_last(model: Model, aim: Aim) -> tuple[Array, Array]:
    """Each run's spring flock at the start and the end of the years that an aim looks at."""
    projection = Projection.of(model)
    first, after = projection.start, aim.after if isinstance(aim, GrowthAim) else 0
    for year in projection.years(aim.years):
        if year.end.year == after:
            first = year.end
    return first.flock, year.end.flock


def gap_of(model: Model, aim: Aim) -> float:
    """How far a model is from an aim, simulating only the years that the aim looks at."""
    return aim.gap(*first_and_last(model, aim))
