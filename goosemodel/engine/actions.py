"""What a plan does each year, and in all: nests treated, birds culled, and any other action."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import TypeVar

import numpy as np

from goosemodel.engine.season import Removal
from goosemodel.engine.step import RegionYear
from goosemodel.runs.arrays import PerRun
from goosemodel.runs.summaries import Interval, interval, share_of_runs
from goosemodel.scenario.levers import ACTIONS, TAKING

OFTEN_SHORT = 0.05
"""A plan that asks for too much in this share of runs is worth a note."""

T = TypeVar("T")


def with_every_action(result: type[T]) -> type[T]:
    """Give a dataclass a field like its ``culled`` for each further action in the registry."""
    fields = result.__annotations__
    result.__annotations__ = fields | dict.fromkeys(ACTIONS, fields["culled"])
    return result


@dataclass(frozen=True)
class Action(Interval):
    """The nests or birds of one action in one year."""

    share: float | None
    """Of all there were, over all runs; ``None`` where there were none."""
    short: float
    """The share of runs in which the plan asked for more than there were, or than were in reach."""


@dataclass(frozen=True)
@with_every_action
class Actions:
    """What is done in the year that begins with spring number ``year``."""

    year: int
    calendar_year: int | None
    nests_treated: Action
    culled: Action
    relocated: Action
    shot: Action
    arrivals: float
    """The mean number of geese that moved in."""


@dataclass(frozen=True)
@with_every_action
class Totals:
    """The nests or birds of each action, added up over all the years of each run."""

    nests_treated: Interval
    culled: Interval
    relocated: Interval
    shot: Interval


class Ledger:
    """Keeps a row of actions for each year that it is given, and each run's running totals."""

    def __init__(self, start_year: int | None) -> None:
        self.years: list[Actions] = []
        self._start_year = start_year
        self._sums: dict[str, PerRun] = dict.fromkeys(ACTIONS, 0)

    def add(self, year: RegionYear) -> None:
        """Enter the next year."""
        actions, number = {}, year.start.year
        for key in ACTIONS:
            removal = year.season.of_action(key)
            if not any(year.is_past(n) for n, x in TAKING.items() if x.action.key == key):
                self._sums[key] = self._sums[key] + removal.taken
            else:
                removal = replace(removal, short=False)
            actions[key] = _summarised(removal)
        dated = self._start_year and self._start_year + number
        arrivals = sum(float(np.mean(site.arrivals)) for site in year.sites)
        self.years.append(Actions(number, dated, **actions, arrivals=arrivals))

    def totals(self) -> Totals:
        """Each action over the years so far."""
        return Totals(**{key: interval(total) for key, total in self._sums.items()})

    def killed(self) -> Interval:
        """The birds killed by all actions together, over the years so far."""
        return interval(sum(self._sums[key] for key, action in ACTIONS.items() if action.kills))

    def notes(self) -> Iterator[str]:
        """A sentence for each action that often asks for more than there is."""
        for key, action in ACTIONS.items():
            if short := [year for year in self.years if getattr(year, key).short >= OFTEN_SHORT]:
                first = short[0].calendar_year or f"its year {short[0].year + 1}"
                yield (
                    f"In {len(short)} of its {len(self.years)} years, first in {first}, "
                    f"the plan may ask {action.too_many}. The forecast takes only what is there."
                )


def _summarised(removal: Removal) -> Action:
    taken, available = interval(removal.taken), float(removal.available.mean())
    share = min(taken.mean / available, 1) if available else None
    return Action(**vars(taken), share=share, short=share_of_runs(removal.short))
