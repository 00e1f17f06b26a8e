"""Warnings about planned work that a program's record leaves blank, or that no total shows."""

from collections.abc import Iterator, Sequence

from goosemodel.grammar import first_few, listed
from goosemodel.monitoring.program.adoption import program_in
from goosemodel.monitoring.program.ledger import PAID_ACTIONS, ProgramYear
from goosemodel.monitoring.program.seasons import next_season, rows_by_year, work_in
from goosemodel.scenario.levels import NONE, Level, Share, in_year, is_none, is_unused
from goosemodel.scenario.levers import ACTIONS, TAKING
from goosemodel.scenario.linked.flocks import each_flock, flocks
from goosemodel.scenario.linked.plans import site_plans
from goosemodel.scenario.program import Adoption
from goosemodel.scenario.schema import Scenario

_MOST_NAMED = 6


def warnings(scenario: Scenario, years: Sequence[ProgramYear]) -> Iterator[str]:
    """Each such gap, with its remedy."""
    yield from _unrecorded(scenario, years)
    yield from _unmade_habitat(scenario)
    yield from _less_hazing(scenario)


def _unrecorded(scenario: Scenario, years: Sequence[ProgramYear]) -> Iterator[str]:
    """Name the planned work that a year's row leaves blank, once its season is over."""
    rows, start = rows_by_year(scenario), scenario.start_year or 0
    # A skipped year has its own warning.
    known = {*rows, years[0].calendar_year}
    over = [
        x for x in years if x.calendar_year in known and x.calendar_year < next_season(scenario)
    ]
    for key in PAID_ACTIONS:
        blank = [x.calendar_year for x in over if x.work[key].was_due and x.work[key].done is None]
        what = ACTIONS[key].heading.lower()
        if earlier := [year for year in blank if year < start]:
            is_listed = any(x.work[key].done is not None for x in years)
            taken = "none" if is_listed else "as before the plan"
            yield (
                f"The plan had {what} in {named(earlier)}, but no number is recorded, so it is "
                f"taken to be {taken}. Enter the number, or 0."
            )
        if later := [year for year in blank if year >= start]:
            yield (
                f"No number of {what} is recorded for {named(later)}, so it is taken to be as "
                "planned. Enter the number, or 0 if there were none."
            )


def _unmade_habitat(scenario: Scenario) -> Iterator[str]:
    """Say if a habitat change was planned for a season that is over, and no row has it as made."""
    latest = program_in(scenario).latest
    due = latest.plan.of("habitat")[: max(next_season(scenario) - latest.start_year, 0)]
    made = any(not is_unused(flock.so_far.of("habitat")) for flock in each_flock(scenario))
    if next_season(scenario) > latest.first_season and not (is_unused(due) or made):
        yield (
            "The record does not have the plan's habitat change as made, so it is taken as still "
            "to be made and paid for. If it was made, enter that year's habitat share."
        )


def _less_hazing(scenario: Scenario) -> Iterator[str]:
    """Name the years with less hazing than was planned, which no count could show."""
    program, short = program_in(scenario), set()
    for flock in each_flock(scenario):
        for year, row in rows_by_year(flock).items():
            if (adoption := program.plan_for(year)) is None or not row.cells_of("hazing"):
                continue
            planned = _planned(adoption, flock.name, "hazing", year)
            if isinstance(planned, Share) and row.cells_of("hazing")["rate"] < planned.rate:
                short.add(year)
    if short:
        yield (
            f"Less hazing is recorded than was planned for {named(sorted(short))}. That changes no "
            "count, but the nuisance will have been higher than the plan foresaw."
        )


def blank_at_sites(scenario: Scenario, year: int) -> Iterator[str]:
    """Name the sites whose planned work is blank in a year that other sites give it.

    An update takes those blanks as 0, so this is for a scenario that has not had one yet.
    """
    if not scenario.sites or (adoption := program_in(scenario).plan_for(year)) is None:
        return
    done = {x.name: work_in(x, rows_by_year(x).get(year)) for x in flocks(scenario)}
    for name, lever in TAKING.items():
        blank = [site for site, work in done.items() if work.get(lever.action.key) is None]
        due = [site for site in blank if not is_none(_planned(adoption, site, name, year))]
        if due and len(blank) < len(done) and lever.action.key in PAID_ACTIONS:
            yield (
                f"{lever.action.heading} at {named(due)}: left empty, and so taken as 0, though "
                f"some were planned. If there were any, enter {year} again with the number."
            )


def _planned(adoption: Adoption, site_name: str, lever: str, year: int) -> Level:
    """An adopted plan's level in a calendar year: at that site, or else for its one flock."""
    assumed, levels = adoption.assumed, adoption.plan.of(lever)
    if assumed.sites:
        parts = zip(assumed.sites, site_plans(assumed, adoption.plan), strict=True)
        levels = next((part.plan.of(lever) for x, part in parts if x.name == site_name), ())
    return in_year(levels or NONE, year - adoption.start_year)


def named(items: Sequence[int | str]) -> str:
    """Years or sites as a list in words, cut short if there are many."""
    if len(items) > _MOST_NAMED:
        return first_few(items, _MOST_NAMED, f" and {len(items) - _MOST_NAMED} more")
    return listed([str(item) for item in items])
