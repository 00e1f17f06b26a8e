"""What a plan does each year, and in all: nests treated, birds culled and birds shot."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from goosemodel.engine.projection import Year
from goosemodel.engine.season import Portion
from goosemodel.runs.arrays import Values
from goosemodel.runs.summaries import Interval, Series, interval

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
        self._short: dict[str, list[float]] = {kind: [] for kind in KINDS}
        self._ranges = Series(Interval, quick=True)
        self._entries: list[dict[str, _Entry]] = []
        self._arrivals: list[float] = []

    def add(self, year: Year) -> None:
        entries = {}
        for kind, part in KINDS.items():
            take = getattr(year.season, part)
            taken = take.taken
            self._sums[kind] += taken
            self._short[kind].append(_mean(take.short))
            if not self._yearly:
                continue
            if isinstance(take, Portion) and take.share and part == "cull":
                entries[kind] = _Entry(of_summer=float(take.share))
            else:
                entries[kind] = _Entry(available=_mean(take.available))
                self._ranges.add(taken)
        if self._yearly:
            self._entries.append(entries)
            self._arrivals.append(_mean(year.arrivals))

    def years(self, summers: Sequence[Interval]) -> Iterator[Actions]:
        """A fixed share's cull takes its range from that year's summer flock."""
        ranges = iter(self._ranges.results())
        for index, entries in enumerate(self._entries):
            actions, flock = {}, summers[index]
            for kind, (part, available) in entries.items():
                if part:
                    taken = Interval(part * flock.mean, part * flock.low, part * flock.high)
                    available = flock.mean
                else:
                    taken = next(ranges)
                share = min(taken.mean / available, 1) if available else None
                actions[kind] = Action(**vars(taken), share=share, short=self._short[kind][index])
            calendar_year = self._start_year and self._start_year + index
            yield Actions(index, calendar_year, **actions, arrivals=self._arrivals[index])

    def notes(self) -> Iterator[str]:
        for kind, excess in _TOO_MANY.items():
            years = self._short[kind]
            if short := [index for index, share in enumerate(years) if share >= OFTEN_SHORT]:
                start = self._start_year
                first = start + short[0] if start else f"its year {short[0] + 1}"
                yield (
                    f"In {len(short)} of its {len(years)} years, first in {first}, the plan "
                    f"may ask {excess}. The forecast takes only what is there."
                )

    def totals(self) -> Totals:
        totals = Series(Interval, quick=True)
        for values in self._sums.values():
            totals.add(values)
        return Totals(**dict(zip(KINDS, totals.results(), strict=True)))

    def killed(self) -> Interval:
        return interval(self._sums["culled"] + self._sums["shot"])


class _Entry(NamedTuple):
    """One action in one year: a fixed share of the summer flock, or the mean that there was."""

    of_summer: float = 0
    available: float = 0


def _mean(values: Values) -> float:
    return float(values.sum() / len(values) if isinstance(values, np.ndarray) else values)
