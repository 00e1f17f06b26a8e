"""Each year of a program: the count beside its forecast, and the work done beside that planned."""

from collections.abc import Iterator, Sequence
from dataclasses import astuple, dataclass

import numpy as np

from goosemodel.monitoring.program.adoption import program_in
from goosemodel.monitoring.program.seasons import rows_by_year, work_in
from goosemodel.runs.summaries import Interval, Spread, holds
from goosemodel.scenario.in_use import actions_with
from goosemodel.scenario.levers import ACTIONS, TAKING
from goosemodel.scenario.linked.counts import counts_at, rows_of
from goosemodel.scenario.program import Adoption, FrozenInterval
from goosemodel.scenario.schema import Scenario

PAID_ACTIONS = tuple(dict.fromkeys(x.action.key for x in TAKING.values() if x.pricing))
"""The keys of the actions that are the program's own work."""


@dataclass(frozen=True)
class PlannedAndDone:
    """Nests, birds or money in one year. ``None`` is nothing adopted, or nothing recorded."""

    planned: Interval | None
    done: float | None

    @property
    def was_due(self) -> bool:
        """Whether the plan asked for at least one."""
        return self.planned is not None and self.planned.mean >= 0.5


@dataclass(frozen=True)
class SiteCount:
    """One linked site's count in a year, beside the stored median and 95% range for it."""

    name: str
    observed: float | None
    low: float
    median: float
    high: float


@dataclass(frozen=True)
class Tested:
    """A count beside the forecast for what was counted."""

    observed: float
    predicted: Spread
    uncounted: tuple[str, ...]
    """The linked sites that both leave out."""


@dataclass(frozen=True)
class ProgramYear:
    """One calendar year, past or still to come."""

    calendar_year: int
    observed: float | None
    """``None`` too where some linked sites were not counted."""
    predicted: Spread | None
    """The stored spread for a count, from the plan that ordered the season before it."""
    inside: bool | None
    """Whether the count that is ``tested`` is in its forecast's 95% range."""
    tested: Tested | None
    adoption: int
    """The position of that plan: 0 for the first adopted, and 1 for its first revision."""
    original: Spread | None
    """The stored spread of the first plan adopted."""
    work: dict[str, PlannedAndDone]
    """By the action's key."""
    money: PlannedAndDone
    nests_found: float | None
    sites: tuple[SiteCount, ...]
    """Each linked site that the forecast had."""


def program_years(scenario: Scenario) -> tuple[ProgramYear, ...]:
    """Every year from the first forecast's start to the last that is forecast or recorded."""
    program, rows = program_in(scenario), rows_by_year(scenario)
    first, years = program.adoptions[0], []
    for year in range(first.start_year, max(first.last_year, program.latest.last_year, *rows) + 1):
        row, forecaster, orderer = (
            rows.get(year),
            program.forecast_for(year),
            program.plan_for(year),
        )
        observed, predicted = row.count if row else None, _count(scenario, forecaster, year)
        if first.with_goslings and (year, observed) == (first.start_year, first.assumed.population):
            # This is the count adopted on, whose goslings the plan's nest treatment never met.
            predicted = None
        sites = tuple(_at_sites(scenario, forecaster, year)) if predicted else ()
        if row and row.filled is not None and scenario.sites:
            observed = None
        tested = _tested(observed, predicted, sites) if predicted else None
        plan, done = orderer.in_year(year) if orderer else None, work_in(scenario, row)
        years.append(
            ProgramYear(
                calendar_year=year,
                observed=observed,
                predicted=predicted,
                inside=holds(tested.predicted, tested.observed) if tested else None,
                tested=tested,
                adoption=program.adoptions.index(forecaster),
                original=_count(scenario, first, year),
                work={
                    key: PlannedAndDone(_thawed(plan.work(key) if plan else None), done.get(key))
                    for key in ACTIONS
                },
                money=PlannedAndDone(
                    _thawed(plan.cost if plan else None), row.spent if row else None
                ),
                sites=sites,
                nests_found=row.nests_found if row else None,
            )
        )
    return tuple(years)


def _tested(observed: float | None, whole: Spread, sites: Sequence[SiteCount]) -> Tested | None:
    """The whole flock's count, or else that of the sites which were counted, if any were.

    Sites' errors partly cancel. So the sum of their stored ranges is narrowed: not at all for one
    site, and for more by a growing part of what the stored range of the total shows.
    """
    if observed is not None:
        return Tested(observed, whole, ())
    if not (counted := [site for site in sites if site.observed is not None]):
        return None
    weight, ends = (len(counted) - 1) / max(len(sites) - 1, 1), []
    for key in ("low", "median", "high"):
        some, every = (sum(getattr(x, key) for x in group) + 1 for group in (counted, sites))
        ends.append(max(some * ((getattr(whole, key) + 1) / every) ** weight - 1, 0))
    between = np.interp(astuple(whole), (whole.low, whole.median, whole.high), sorted(ends))
    uncounted = tuple(site.name for site in sites if site.observed is None)
    return Tested(sum(x.observed or 0 for x in counted), Spread(*between.tolist()), uncounted)


def work_shown(years: Sequence[ProgramYear]) -> list[str]:
    """The keys of the program's usual actions, and of any other that is planned or recorded."""

    def has_any(key: str) -> bool:
        return any(year.work[key].planned or year.work[key].done for year in years)

    return list(actions_with(has_any, only_paid=True))


def is_same_kind(scenario: Scenario, adoption: Adoption) -> bool:
    """Whether the counts and an adopted forecast both include goslings, or both leave them out."""
    return scenario.counts is None or scenario.counts.with_goslings == adoption.with_goslings


def _count(scenario: Scenario, adoption: Adoption, year: int) -> Spread | None:
    foreseen = adoption.in_year(year)
    return Spread(**dict(foreseen.count)) if foreseen and is_same_kind(scenario, adoption) else None


def _at_sites(scenario: Scenario, adoption: Adoption, year: int) -> Iterator[SiteCount]:
    counted = {x.name: rows_of(counts_at(x)).get(year, {}).get("count") for x in scenario.sites}
    foreseen = adoption.years[year - adoption.start_year].sites
    for site, band in zip(adoption.assumed.sites, foreseen, strict=True):
        yield SiteCount(site.name, counted.get(site.name), *band)


def _thawed(frozen: FrozenInterval | None) -> Interval | None:
    return Interval(**dict(frozen)) if frozen else None
