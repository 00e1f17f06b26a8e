"""Whether and when the runs meet the objective."""

from dataclasses import dataclass

from goosemodel.runs.arrays import Array, Mask
from goosemodel.runs.summaries import share_of_runs
from goosemodel.scenario.keys import Keys

_DUST = 1e-12
"""A flock that lands on the objective exactly must not miss it by a rounding error."""


@dataclass(frozen=True)
class Goal:
    """A spring flock to reach, in geese."""

    target: float
    recovery: bool
    """The flock is to be at or above the target, where usually it is to be at or below it."""

    @staticmethod
    def of(scenario: Keys) -> "Goal | None":
        """A scenario's goal, if it has an objective."""
        return (
            None if scenario.objective is None else Goal(scenario.objective, scenario.is_recovery)
        )

    def met(self, flock: Array) -> Mask:
        """Whether each run's spring flock is at or past the target."""
        if self.recovery:
            return flock >= self.target * (1 - _DUST)
        return flock <= self.target * (1 + _DUST)


@dataclass(frozen=True)
class ObjectiveOutlook(Goal):
    """A goal with its chances, and the years by which half, 2.5% and 97.5% of runs first meet it.

    Those are ``None`` where that share of the runs never gets there.
    """

    chance: float
    """The share of runs at or past the objective in the last year."""
    chance_ever: float
    """The share that got there in any year, whether or not they stayed."""
    years_median: int | None
    years_low: int | None
    years_high: int | None


class Tally:
    """Follows the runs from spring to spring, starting with year 0."""

    def __init__(self, goal: Goal) -> None:
        self._goal = goal
        self._reached: bool | Mask = False
        self._chance_by_then: list[float] = []
        self._chance = 0.0

    def add(self, flock: Array) -> float:
        """Take the next spring, and return the share of runs at or past the objective in it."""
        met = self._goal.met(flock)
        self._reached = self._reached | met
        self._chance = share_of_runs(met)
        self._chance_by_then.append(share_of_runs(self._reached))
        return self._chance

    def outlook(self) -> ObjectiveOutlook:
        """The chances and times, over the springs so far."""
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
