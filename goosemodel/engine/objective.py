"""Whether and when the runs meet the objective."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from goosemodel.runs.arrays import Array

_DUST = 1e-12
"""A flock that lands on the objective exactly must not miss it by a rounding error."""


@dataclass(frozen=True)
class Goal:
    target: float
    recovery: bool
    """The objective lies above the starting flock, and is met from below."""

    def met(self, flock: Array) -> NDArray[np.bool_]:
        if self.recovery:
            return flock >= self.target * (1 - _DUST)
        return flock <= self.target * (1 + _DUST)


@dataclass(frozen=True)
class ObjectiveOutlook(Goal):
    """The years are ``None`` where that share of the runs never gets there."""

    chance: float
    """The share of runs at or past the objective in the last year."""
    chance_ever: float
    """The share that got there in any year, whether or not they stayed."""
    years_median: int | None
    years_low: int | None
    years_high: int | None


class Tally:
    """Follows the runs from spring to spring, starting with year 0."""

    def __init__(self, goal: Goal, runs: int) -> None:
        self._goal = goal
        self._reached = np.zeros(runs, dtype=np.bool_)
        self._chance_by_then: list[float] = []
        self._chance = 0.0

    def add(self, flock: Array) -> float:
        """Take the next spring, and return the share of runs at or past the objective in it."""
        met = self._goal.met(flock)
        self._reached |= met
        self._chance = int(np.count_nonzero(met)) / met.size
        self._chance_by_then.append(int(np.count_nonzero(self._reached)) / met.size)
        return self._chance

    def outlook(self) -> ObjectiveOutlook:
        return ObjectiveOutlook(
            self._goal.target,
            self._goal.recovery,
            chance=self._chance,
            chance_ever=self._chance_by_then[-1],
            years_median=self._year_by_which(0.5),
            years_low=self._year_by_which(0.025),
            years_high=self._year_by_which(0.975),
        )

    def _year_by_which(self, share: float) -> int | None:
        return next((y for y, chance in enumerate(self._chance_by_then) if chance >= share), None)
