"""What a plan is asked to achieve, and how far a set of runs is from it.

A gap is negative exactly when the aim is met. It is a difference of yearly growth rates, which is
close to a straight line in any lever, so a root finder needs few simulations.
"""

import math
from dataclasses import dataclass
from itertools import islice

import numpy as np

from goosemodel.engine.draws import draw_weather
from goosemodel.engine.forecast import growth_rates
from goosemodel.engine.model import Model
from goosemodel.engine.objective import Goal
from goosemodel.engine.projection import project
from goosemodel.errors import InputError, Problem
from goosemodel.runs.arrays import Array
from goosemodel.scenario import parameters as p

HALVING = 0.93
"""The growth rate that halves a flock in ten years (Beston et al. 2016)."""
_TINY = 1e-12


@dataclass(frozen=True)
class GrowthAim:
    """A mean growth rate of at most ``rate``, or for a recovery at least that."""

    years: int
    recovery: bool
    rate: float

    def gap(self, first: Array, last: Array) -> float:
        growth = growth_rates(first, last, self.years)
        excess = (float(growth.mean()) if growth.size else 0) - self.rate
        return (-excess if self.recovery else excess) - _TINY


@dataclass(frozen=True)
class ChanceAim:
    """At or past the objective after ``years``, in at least ``chance`` of the runs."""

    years: int
    recovery: bool
    target: float
    chance: float

    def gap(self, first: Array, last: Array) -> float:
        needed = max(math.ceil(self.chance * len(last) - 1e-9), 1)
        rank = len(last) - needed if self.recovery else needed - 1
        deciding, root = np.partition(last, rank)[rank], 1 / self.years
        size = abs(deciding**root - self.target**root) / (first.mean() or 1) ** root + _TINY
        return float(-size if Goal(self.target, self.recovery).met(deciding) else size)


Aim = GrowthAim | ChanceAim


def growth_aim(model: Model, rate: float) -> GrowthAim:
    if model.start.size < 1e-9:
        message = "An empty flock has no growth rate. Give the number of geese."
        raise InputError(Problem(message, "population", p.POPULATION.label))
    recovery = bool(model.goal and model.goal.recovery and rate >= 1)
    return GrowthAim(model.scenario.years, recovery, rate)


def chance_aim(model: Model, chance: float) -> ChanceAim:
    if model.goal is None:
        message = "This question needs one. Give the number of geese you are aiming for."
        raise InputError(Problem(message, "objective", p.OBJECTIVE.label))
    return ChanceAim(model.scenario.due, model.goal.recovery, model.goal.target, chance)


def gap_of(model: Model, aim: Aim) -> float:
    """Simulate no more than the aim looks at."""
    years = project(model, draw_weather(model.scenario))
    year = next(years)
    first = year.season.spring
    for year in islice(years, aim.years - 1):  # noqa: B007 - only the last is wanted
        pass
    return aim.gap(first, year.next_spring)
