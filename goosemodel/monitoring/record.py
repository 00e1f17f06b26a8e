"""A site's years of counts and work, made ready for the filter."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from goosemodel.engine.draws import draw_rates
from goosemodel.engine.model import FlockModel, flock_model, neighbours_ages
from goosemodel.engine.projection import SiteProjection
from goosemodel.engine.start import find_start
from goosemodel.monitoring.history import recent_work, work_done
from goosemodel.monitoring.priors import Priors
from goosemodel.runs.arrays import Array
from goosemodel.scenario.edits import as_real_flock, population_as_counts
from goosemodel.scenario.history import Counted
from goosemodel.scenario.levels import NONE
from goosemodel.scenario.levers import PAID_LEVERS
from goosemodel.scenario.linked.counts import totals
from goosemodel.scenario.linked.flocks import each_flock, flocks, shares_moving
from goosemodel.scenario.management import Given, Plan
from goosemodel.scenario.schema import Scenario
from goosemodel.scenario.site_edits import as_one_flock

MOST_YEARS = 40
"""Older counts say next to nothing of a site whose level drifts, and are left out."""
MOST_RUNS = 40_000
_RUN_YEARS, _FEWEST_RUNS = 300_000, 5_000


@dataclass(frozen=True)
class SiteRecord:
    """Every year from the first count to the last, and the models that step through them."""

    rows: tuple[Counted, ...]
    in_summer: bool
    """Whether the counts are totals with goslings."""
    priors: Priors
    done: FlockModel
    """From the first count, with the work recorded. Its current management is that before it."""
    untouched: FlockModel
    """Without the nest treatment and round-ups that the counts list, and with the same hunting."""
    usual: FlockModel
    """With the management so far that a stated trend came about under."""
    trend_row: int
    nests_row: int
    """The positions in ``rows`` of the years that the stated trend and the nests found are of."""
    notes: tuple[str, ...]
    exchange: dict[str, Array]
    """For a linked site, the rates by which it gained and lost geese to the others."""

    def projection(self, model: FlockModel) -> SiteProjection:
        """The steps of ``done``, ``untouched`` or ``usual``, all through the same years."""
        draws = draw_rates(self.done.scenario).with_drift(self.priors.drift)
        draws = replace(draws, rates=draws.rates | self.exchange)
        plain = SiteProjection.of(model, draws)
        ages = neighbours_ages(model.scenario, model.start)[:, np.newaxis]
        flock = replace(plain.flock, arrival_ages=ages, has_room=self.priors.site.room == "yes")
        return replace(plain, flock=flock)


@dataclass(frozen=True)
class Neighbours:
    """The geese that a site is taken to have exchanged with the other listed sites.

    With these in its filter, the refill that it estimates is only that from outside.
    """

    until: int
    """The year of the latest count at any site, which every site is brought up to."""
    staying: tuple[float, float]
    """The shares of its new yearlings and older geese that do not leave."""
    sent: tuple[tuple[tuple[int, ...], tuple[float, ...]], ...]
    """For each other site, the years of its counts and the geese that so many send here."""

    def rates(self, years: range) -> dict[str, Array]:
        """The exchange in each of these years and one more, as ``[year, 1]``, for ``step``."""
        springs = np.arange(years.start, years.stop + 1) + 1
        moving_in = sum((np.interp(springs, *site) for site in self.sent), np.zeros(len(springs)))
        young, adults = (np.full(len(springs), share) for share in self.staying)
        rates = {"moving_in": moving_in, "young_staying": young, "adults_staying": adults}
        return {name: values[:, np.newaxis] for name, values in rates.items()}


def one_record(scenario: Scenario) -> Scenario:
    """A real flock with all the scenario's counts: its only site's, or its sites' added up."""
    scenario = as_real_flock(scenario)
    if scenario.sites[1:]:
        return as_one_flock(scenario.replace(sites=scenario.sites, counts=totals(scenario)))
    flock = each_flock(scenario)[0]
    return flock.model_copy(update={"counts": flock.counts or scenario.counts})


def record_of(
    scenario: Scenario, most_runs: int = MOST_RUNS, neighbours: Neighbours | None = None
) -> SiteRecord:
    """The record of one real flock. The filter always uses its own seed and number of runs."""
    site, nearby = scenario.site_model, scenario.nearby
    assert site is not None
    # The record is made from the inputs alone, and never from an earlier estimate.
    scenario = scenario.model_copy(update={"site_model": None})
    counts = scenario.counts or population_as_counts(scenario)
    last = counts.observed()[-1][0]
    recent = tuple(row for row in counts.rows if last - row.year < MOST_YEARS)
    counts = counts.model_copy(update={"rows": recent})
    observed = counts.observed()
    by_year = {row.year: row for row in counts.rows}
    years = range(observed[0][0], max(observed[-1][0], neighbours.until if neighbours else 0) + 1)
    rows = [by_year.get(year) or Counted(year=year) for year in years]
    size = float(np.median([count for _, count, _ in observed]))

    notes: list[str] = []
    levers = work_done(scenario, counts, rows, notes) if scenario.counts else {}
    undone = {name: NONE for name in PAID_LEVERS if name in levers}
    keys: dict[str, Any] = {
        "population": observed[-1][1],
        "population_range": None,
        "count_type": "summer_total" if counts.with_goslings else "spring",
        "goslings": None,
        "objective": None,
        "start_ages": "current",
        "whole_birds": False,
        "refill_se": 0,
        "seed": 1,
        "years": len(rows),
        "deadline": None,
        "runs": int(np.clip(_RUN_YEARS // len(rows), _FEWEST_RUNS, most_runs)),
    }
    present = scenario.model_copy(update=keys)
    earlier = present.model_copy(
        update={
            "population": observed[0][1] or size,
            "current": scenario.current.with_levers(undone),
            "nest_reach": 1 if "nest_treatment" in levers else scenario.nest_reach,
        }
    )
    plan = Plan.model_validate({"name": "Done", **levers})

    def row_of(year: int | None) -> int:
        return len(rows) - 1 if year is None else int(np.clip(year - years[0], 0, len(rows) - 1))

    # A trend came about under the work that was given with it, or else that recorded before it.
    given = (site.trend_work or scenario.current).named()
    before = recent_work(scenario, before=years[row_of(site.trend_year)]).named()
    paid = {name: levels for name, levels in given.items() if name in PAID_LEVERS}
    usual = present.model_copy(update={"current": Given().with_levers(given | before | paid)})
    return SiteRecord(
        tuple(rows),
        counts.with_goslings,
        Priors.of(scenario, site, nearby, size, has_errors=counts.has("se")),
        flock_model(earlier, plan),
        flock_model(earlier, plan.with_levers(undone)),
        flock_model(usual, Plan(name="Usual")),
        row_of(site.trend_year),
        row_of(site.nests_year),
        tuple(notes),
        neighbours.rates(years) if neighbours else {},
    )


def neighbours_in(scenario: Scenario) -> list[Neighbours]:
    """Each site's neighbours, taking their counts as their flocks, at their usual ages."""
    shares, each, until = shares_moving(scenario), flocks(scenario), scenario.start_year or 0
    series, of_a_count = [], []
    for flock, (young, older) in zip(each, shares.swapaxes(0, 1), strict=True):
        start = find_start(flock.model_copy(update={"site_model": None}), flock.current.complete())
        spring = start.size / flock.population if flock.population else 1
        of_a_count.append(spring * (start.ages[0] * young + (1 - start.ages[0]) * older))
        observed = flock.counts.observed() if flock.counts else [(until, flock.population, None)]
        series.append(([year for year, _, _ in observed], np.array([x for _, x, _ in observed])))
    by_name = sorted(range(len(each)), key=lambda at: each[at].name)
    return [
        Neighbours(
            until,
            (max(1 - float(shares[0, to].sum()), 0), max(1 - float(shares[1, to].sum()), 0)),
            tuple((tuple(series[x][0]), tuple(series[x][1] * of_a_count[x][to])) for x in by_name),
        )
        for to in range(len(each))
    ]
