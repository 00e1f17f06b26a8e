"""Whether the work that a program has recorded is what its plan ordered."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from goosemodel.engine.model import build_model
from goosemodel.engine.projection import Projection
from goosemodel.monitoring.program.adoption import program_in
from goosemodel.monitoring.program.ledger import PAID_ACTIONS, ProgramYear
from goosemodel.monitoring.program.seasons import rows_by_year, work_in
from goosemodel.planning.variants import continuous
from goosemodel.scenario.linked.flocks import flocks
from goosemodel.scenario.schema import Scenario, assumed_by

_NEAR_ENOUGH, _FEW = 0.9, 3
"""Work is short below this share of the least that was planned, if by this many nests or birds."""


@dataclass(frozen=True)
class Shortfall:
    """Nests or birds that a season's plan ordered, and that were not taken."""

    calendar_year: int
    action: str
    site: str | None
    """``None`` is the whole flock."""
    done: float
    due: float
    """The mean that was planned, scaled down if there were fewer geese than forecast."""


class _Work(NamedTuple):
    """The nests or birds of one action: those taken, those due, and the least that would do."""

    done: float = 0
    due: float = 0
    least: float = 0

    @property
    def is_short(self) -> bool:
        return self.done < self.least and self.due - self.done >= _FEW


def recorded_seasons(years: Sequence[ProgramYear]) -> list[ProgramYear]:
    """The years that record any of the program's own nests or birds, if only as none."""
    return [x for x in years if any(x.work[key].done is not None for key in PAID_ACTIONS)]


def shortfalls(scenario: Scenario, years: Sequence[ProgramYear]) -> list[Shortfall]:
    """The work that fell short in each recorded season, and in the latest at each linked site."""
    found, recorded = [], recorded_seasons(years)
    for year in recorded:
        for key in PAID_ACTIONS:
            work = _work_in_year(scenario, year, key)
            if work.is_short:
                found.append(Shortfall(year.calendar_year, key, None, work.done, work.due))
    if recorded and scenario.sites[1:]:
        found += _at_sites(scenario, recorded[-1].calendar_year)
    return found


def fell_short(scenario: Scenario, years: Sequence[ProgramYear]) -> tuple[bool, bool]:
    """Whether these years' nests or birds add up to too few, and to under half of those due."""
    short = []
    for key in PAID_ACTIONS:
        each_year = [_work_in_year(scenario, year, key) for year in years]
        total = _Work(*map(sum, zip(*each_year, strict=True)))
        if total.is_short:
            short.append(total)
    return bool(short), any(work.done < work.due / 2 for work in short)


def _work_in_year(scenario: Scenario, year: ProgramYear, key: str) -> _Work:
    """One action's work beside its plan. All is 0 where either is unknown."""
    planned, done = year.work[key].planned, year.work[key].done
    adoption = program_in(scenario).plan_for(year.calendar_year)
    if planned is None or done is None or adoption is None:
        return _Work()
    test, share_present = year.tested, 1.0
    if test and test.observed < test.predicted.median:
        share_present = test.observed / test.predicted.median
    # A plan that eases off at the objective may rightly have done nothing.
    least = max(_NEAR_ENOUGH * planned.low, 0 if adoption.plan.maintenance else planned.mean / 2)
    return _Work(done, planned.mean * share_present, least * share_present)


def _at_sites(scenario: Scenario, calendar_year: int) -> Iterator[Shortfall]:
    """Each site's work, against half of what the adopted plan takes there in average years."""
    adoption = program_in(scenario).plan_for(calendar_year)
    if adoption is None or adoption.plan.maintenance or calendar_year >= adoption.last_year:
        return
    assumed = continuous(assumed_by(adoption))
    projection = Projection.of(build_model(assumed, adoption.plan), average=True)
    year = projection.year(calendar_year - adoption.start_year)
    seasons = {x.name: own.season for x, own in zip(assumed.sites, year.sites, strict=True)}
    for flock in flocks(scenario):
        row, season = rows_by_year(flock).get(calendar_year), seasons.get(flock.name)
        if row is None or season is None:
            continue
        share_present = 1 if row.count is None else min(row.count / (season.spring.item() or 1), 1)
        for key, done in work_in(flock, row).items():
            due = season.of_action(key).taken.item() * share_present
            if key in PAID_ACTIONS and done is not None and done < min(due / 2, due - _FEW):
                yield Shortfall(calendar_year, key, flock.name, done, due)
