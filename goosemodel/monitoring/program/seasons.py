"""What each year's row records of a season, and adding a row."""

from collections.abc import Mapping

from goosemodel.errors import InputError, Problem
from goosemodel.monitoring.history import number_done
from goosemodel.scenario import edits
from goosemodel.scenario.edits import with_first_count
from goosemodel.scenario.history import Counted
from goosemodel.scenario.levers import TAKING
from goosemodel.scenario.schema import Scenario
from goosemodel.scenario.site_edits import with_site_rows

_MOST_SKIPPED = 10
_OF_A_LOG = {"year", "nests_found", "nests_treated"}
_COLUMNS = {x.action.key: x.records["count"].key for x in TAKING.values() if x.records}
"""The key of a row of counts that records each of the program's own actions."""


def rows_by_year(scenario: Scenario) -> dict[int, Counted]:
    """The scenario's rows of counts and work, by calendar year."""
    return {row.year: row for row in scenario.counts.rows} if scenario.counts else {}


def work_in(scenario: Scenario, row: Counted | None) -> dict[str, float | None]:
    """The nests or birds that a row records for each action, by its key. ``None`` is a blank."""
    if row is None:
        return {}
    own = {x.action.key: number_done(scenario, row, x.name) for x in TAKING.values() if x.records}
    return own | {"shot": row.harvested}


def year_to_record(scenario: Scenario) -> int:
    """The year that a manager who opens the file most likely comes to enter.

    A year that has only its nests, as from a nest log, is still to be entered.
    """
    first = scenario.program.adoptions[0].first_season if scenario.program else 0
    entered = (
        x for x, row in rows_by_year(scenario).items() if row.model_dump().keys() - _OF_A_LOG
    )
    return max(first, *(year + 1 for year in entered), scenario.start_year or 0)


def _unplanned_work(scenario: Scenario, year: int, cells: Mapping[str, float]) -> dict[str, float]:
    """A 0 for each kind of work that was neither planned nor entered, in a year with other work.

    Left blank, it would be work that a plan could still order for a season that is over.
    """
    adoption = scenario.program.plan_for(year) if scenario.program else None
    foreseen = adoption.in_year(year) if adoption else None
    if foreseen is None or not cells.keys() & _COLUMNS.values():
        return {}
    done = work_in(scenario, rows_by_year(scenario).get(year))
    return {
        column: 0
        for key, column in _COLUMNS.items()
        if (planned := foreseen.work(key)) and not planned.mean and done.get(key) is None
    }


def with_season(scenario: Scenario, year: int, cells: Mapping[str, float]) -> Scenario:
    """Set these cells of one year's row, by the keys of ``Counted``, and keep its others.

    The forecast is not brought up to date. In a program with no counts the population becomes the
    count of its first year, unless the new count is from that year or before.
    """
    _check_year(scenario, year)
    row = {"year": year, **_unplanned_work(scenario, year, cells), **cells}
    is_first = scenario.counts is None and "count" in cells and year <= (scenario.start_year or 0)
    scenario = with_first_count(scenario)
    rows = [row] if is_first else edits.merged_counts(scenario, [row])
    return edits.with_entry(scenario, "counts", "rows", rows)


def with_site_seasons(
    scenario: Scenario, year: int, cells: Mapping[str, Mapping[str, float]]
) -> Scenario:
    """``with_season`` for linked sites, whose ``cells`` are by the site's name."""
    _check_year(scenario, year)
    rows = {name: [{"year": year, **own}] for name, own in cells.items() if own}
    return with_site_rows(scenario, rows)


def _check_year(scenario: Scenario, year: int) -> None:
    if year > (expected := year_to_record(scenario)) + _MOST_SKIPPED:
        message = f"{year} is far ahead of {expected}, the next year to record. Correct the year."
        raise InputError(Problem(message, "year", "Year"))
