"""What a plan does each year, and in all: nests treated, birds culled and birds shot."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from goosemodel.engine.arrays import Array, Values
from goosemodel.engine.projection import Year
from goosemodel.engine.season import Portion, Take
from goosemodel.engine.summaries import Interval, interval

KINDS = {"nests_treated": "nests", "culled": "cull", "shot": "harvest"}
"""Each action, and the part of a season that holds it."""
OFTEN_SHORT = 0.05
"""A plan that asks for too much in this share of runs is worth a note."""

_TOO_MANY = {
    "nests_treated": "to treat more nests than there are, or than can be reached",
    "culled": "to cull more birds than there are",
    "shot": "for more birds to be shot than there are",
}


@dataclass(frozen=True)
class Action(Interval):
    share: float | None
    """Of all there were, over all runs; ``None`` where there were none."""
    short: float
    """The share of runs in which the plan asked for more than there were, or than were in reach."""


@dataclass(frozen=True)
class Actions:
    """The year that begins with spring number ``year``."""

    year: int
    calendar_year: int | None
    nests_treated: Action
    culled: Action
    shot: Action
    arrivals: float
    """The mean number of geese that moved in."""


@dataclass(frozen=True)
class Totals:
    """Over all the years of each run."""

    nests_treated: Interval
    culled: Interval
    shot: Interval


class Ledger:
    """Adds up each run's actions. Summing up each year as well takes longer, and is optional."""

    def __init__(self, start_year: int | None, *, yearly: bool = True) -> None:
        self._start_year, self._yearly = start_year, yearly
        self._sums: dict[str, Values] = dict.fromkeys(KINDS, 0)
        self.years: list[Actions] = []

    def add(self, year: Year, summer: Interval | None = None) -> None:
        """A caller that has summed up the year's ``summer`` flock saves work by passing it."""
        actions = {}
        for kind, part in KINDS.items():
            take = getattr(year.season, part)
            taken = take.taken
            self._sums[kind] += taken
            if self._yearly:
                actions[kind] = _action(take, taken, summer if part == "cull" else None)
        if self._yearly:
            index = len(self.years)
            calendar_year = self._start_year and self._start_year + index
            self.years.append(
                Actions(index, calendar_year, **actions, arrivals=_mean(year.arrivals))
            )

    def notes(self) -> Iterator[str]:
        for kind, excess in _TOO_MANY.items():
            short = [year for year in self.years if getattr(year, kind).short >= OFTEN_SHORT]
            if short:
                first = short[0].calendar_year or f"its year {short[0].year + 1}"
                yield (
                    f"In {len(short)} of its {len(self.years)} years, first in {first}, the plan "
                    f"may ask {excess}. The forecast takes only what is there."
                )

    def totals(self) -> Totals:
        return Totals(**{kind: interval(values, quick=True) for kind, values in self._sums.items()})

    def killed(self) -> Interval:
        return interval(self._sums["culled"] + self._sums["shot"])


def _action(take: Take, taken: Array, there: Interval | None) -> Action:
    if isinstance(take, Portion) and there and there.mean:
        part = float(take.share)
        return Action(part * there.mean, part * there.low, part * there.high, part, 0.0)
    found = interval(taken, quick=True)
    if isinstance(take, Portion) and found.mean:
        return Action(found.mean, found.low, found.high, float(take.share), 0.0)
    available = _mean(take.available)
    share = min(found.mean / available, 1) if available else None
    return Action(found.mean, found.low, found.high, share, _mean(take.short))


def _mean(values: Values) -> float:
    return float(values.sum() / len(values) if isinstance(values, np.ndarray) else values)
