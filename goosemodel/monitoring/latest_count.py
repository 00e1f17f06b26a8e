"""Start a scenario from its latest count. What the user gave keeps its own year."""

from datetime import date
from typing import Any, TypeVar

from goosemodel.errors import InputError, Problem
from goosemodel.fields import MAX_YEARS
from goosemodel.monitoring.history import counts_in
from goosemodel.monitoring.site_counts import with_whole_counts
from goosemodel.scenario import edits
from goosemodel.scenario import parameters as p
from goosemodel.scenario.basis import rests_on
from goosemodel.scenario.edits import population_as_counts
from goosemodel.scenario.history import SIMULATED, Counts, coming_season
from goosemodel.scenario.levels import NONE, Schedule, from_year, highest_so_far
from goosemodel.scenario.levers import LEVERS, PAID_LEVERS
from goosemodel.scenario.linked.counts import totals
from goosemodel.scenario.linked.flocks import flocks, with_flocks
from goosemodel.scenario.management import Plan, Schedules
from goosemodel.scenario.schema import Scenario

L = TypeVar("L", bound=Schedules)
_MOST_YEARS_AHEAD = 10
"""A count this long after today and every other date in the scenario is a slip of the pen."""


def starting_in(scenario: Scenario, year: int) -> Scenario:
    """The scenario from another first year. Its last year stays, or moves on with a later start.

    A deadline that has passed gives way to the last year.
    """
    later = year - (scenario.start_year or year)
    most_for_sites = p.MAX_SITE_RUN_YEARS // (scenario.runs * max(len(scenario.sites), 1))
    most = min(MAX_YEARS, p.MAX_RUN_YEARS // scenario.runs, most_for_sites)
    years = min(scenario.years - min(later, 0), most)
    due = scenario.due - later
    return scenario.replace(
        start_year=year,
        years=years,
        deadline=due if 1 <= due <= most and (scenario.deadline or due != years) else None,
        current=_shifted(scenario.current, later),
        plans=[plan_from(plan, later) for plan in scenario.plans],
    )


def plan_from(plan: Plan, later: int) -> Plan:
    """The same work in the same calendar years, for a first year that many years ``later``."""
    maintenance = plan.maintenance and _shifted(plan.maintenance, later)
    by_site = {name: _shifted(own, later) for name, own in plan.by_site().items()}
    return _shifted(plan, later).model_copy(update={"maintenance": maintenance}).with_sites(by_site)


def dated(scenario: Scenario) -> Scenario:
    """Give an undated scenario the coming season."""
    if scenario.start_year:
        return scenario
    return scenario.replace(start_year=coming_season(date.today()))


def _shifted(levers: L, later: int) -> L:
    def moved(name: str, levels: Schedule) -> Schedule:
        if LEVERS[name].lasts:
            levels = highest_so_far(levels)
        if later >= 0 or len(levels) == 1:
            return from_year(levels, max(later, 0))
        return ((NONE if name in PAID_LEVERS else levels[:1]) * -later + levels)[:MAX_YEARS]

    return levers.with_levers(
        {name: moved(name, levels) for name, levels in levers.named().items()}
    )


def at_latest_count(scenario: Scenario) -> Scenario:
    """The scenario with the latest count at any site as its first year.

    Schedules and the deadline stay in their calendar years, and later plans still start later.
    """
    scenario = with_whole_counts(scenario) if scenario.sites else _with_own_count(scenario)
    if scenario.counts is None:
        return scenario
    year = scenario.counts.observed()[-1][0]
    _check_year(scenario, scenario.counts, year)
    if not scenario.sites:
        return _recounted(scenario, year)
    each = [_recounted(_with_own_count(flock), year) for flock in flocks(scenario)]
    kinds = {flock.count_type for flock in each}
    top = _from_year(scenario, year)
    if len(kinds) == 1:
        top = top.replace(count_type=kinds.pop())
    moved = with_flocks(top, each)
    return moved.replace(sites=moved.sites, counts=totals(moved))


def _with_own_count(flock: Scenario) -> Scenario:
    """Put into one flock's counts what its population says and they do not."""
    counts, estimate = flock.counts, flock.estimate
    if counts is None:
        return flock
    if estimate and rests_on(estimate, counts):
        return _with_last_row_corrected(flock, counts)
    was_typed = flock.site_model and (estimate is None or rests_on(estimate, None))
    is_first = flock.program and (flock.start_year or 0) < counts.observed()[0][0]
    return _with_population_as_a_row(flock, counts) if was_typed or is_first else flock


def _with_last_row_corrected(flock: Scenario, counts: Counts) -> Scenario:
    """Between new counts, a change of the population or its goslings corrects the last of them."""
    last = counts.observed()[-1][0]
    shown = _as_keys(flock, counts, flock.start_year or last)
    if all(getattr(flock, key) == value for key, value in shown.items()):
        return flock
    cells: dict[str, Any] = {"count": flock.population}
    if flock.goslings != shown["goslings"]:
        cells["goslings"] = flock.goslings
    rows = [dict(row) | (cells if row.year == last else {}) for row in counts.rows]
    in_summer = flock.count_type == "summer_total"
    return flock.replace(counts=dict(counts) | {"rows": rows, "with_goslings": in_summer})


def _with_population_as_a_row(flock: Scenario, counts: Counts) -> Scenario:
    """A population with a year is that year's count, unless the table has another for it.

    After the table's last year it is none if it only repeats the last, or its spring is to come.
    """
    own, year = population_as_counts(flock), flock.start_year
    if year is None or own.with_goslings != counts.with_goslings:
        return flock
    counted = {x: count for x, count, _ in counts.observed()}
    last = max(counted)
    if year > last and (flock.population == counted[last] or year >= coming_season(date.today())):
        return flock
    if counted.get(year, flock.population) != flock.population:
        return flock
    rows = {row.year: row.model_dump() for row in counts.rows}
    rows[year] = own.rows[0].model_dump() | rows.get(year, {})
    return flock.replace(counts=dict(counts) | {"rows": [rows[x] for x in sorted(rows)]})


def _recounted(flock: Scenario, year: int) -> Scenario:
    """One flock from ``year`` on, with its own last count as its population."""
    counts = counts_in(flock)
    flock = flock.replace(**_as_keys(flock, counts, year), population_range=None)
    if counts.source == SIMULATED:
        origin = f"{SIMULATED} of counts."
        flock = edits.with_sources(flock, {"population": flock.population}, origin)
    return _from_year(flock, year)


def _as_keys(flock: Scenario, counts: Counts, year: int) -> dict[str, Any]:
    """The last count as a scenario's keys. Its goslings hold only for its own year."""
    last = [row for row in counts.rows if row.count is not None][-1]
    has_goslings = last.count and last.year == year and flock.model == "full"
    goslings = last.goslings if has_goslings and not counts.with_goslings else None
    kind = "summer_total" if counts.with_goslings else "spring"
    if goslings is not None or (kind, flock.count_type) == ("spring", "summer_adults"):
        kind = "summer_adults"
    return {"population": last.count, "goslings": goslings, "count_type": kind}


def _from_year(scenario: Scenario, year: int) -> Scenario:
    """Move the first year, and date the answers that were given for the one before.

    "The flock has been growing" and "we found 60 nests" are true of the flock and the work of their
    own day. As news of a later year they would say that the geese had shrugged off every round-up.
    """
    site, was = scenario.site_model, scenario.start_year
    if site is None:
        return starting_in(scenario, year)
    plans_from = site.plans_from or was or year
    keys: dict[str, Any] = {"plans_from": plans_from if plans_from > year else None}
    if was and was < year:
        if site.stated_growth() and site.trend_year is None:
            keys |= {"trend_year": was, "trend_work": scenario.current.named()}
        keys["nests_year"] = None if site.nests_found is None else site.nests_year or was
    return starting_in(scenario, year).replace(site_model=dict(site) | keys)


def _check_year(scenario: Scenario, counts: Counts, year: int) -> None:
    """Refuse to start so far ahead, which would leave every schedule and the deadline behind."""
    earlier = [row.year for row in counts.rows if row.year < year]
    if year - max(date.today().year, scenario.start_year or 0, *earlier) > _MOST_YEARS_AHEAD:
        message = f"The last count is dated {year}, which is far in the future. Correct its year."
        raise InputError(Problem(message, "counts", "Counts"))
