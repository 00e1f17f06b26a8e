"""What a reader of a review must know of the record: its gaps, and what has changed under it."""

from collections.abc import Iterator, Sequence
from datetime import date

from goosemodel.grammar import first_few, listed, number_of
from goosemodel.monitoring.latest_count import plan_from
from goosemodel.monitoring.program.adoption import program_in
from goosemodel.monitoring.program.ledger import PAID_ACTIONS, ProgramYear, is_same_kind
from goosemodel.monitoring.program.seasons import rows_by_year, work_in
from goosemodel.scenario.examples import example_in
from goosemodel.scenario.history import SIMULATED, coming_season
from goosemodel.scenario.levels import NONE, Level, Share, in_year, is_none, is_unused
from goosemodel.scenario.levers import ACTIONS, LEVERS, PAID_LEVERS, TAKING
from goosemodel.scenario.linked.flocks import each_flock, flocks
from goosemodel.scenario.linked.plans import site_plans
from goosemodel.scenario.management import Plan
from goosemodel.scenario.program import Adoption
from goosemodel.scenario.schema import Scenario, assumed_by

_UNDERCOUNT, _FEW = 1.5, 5
"""A flock may be this many times its count, and this many birds more."""
_MOST_NAMED = 6


def warnings(scenario: Scenario, years: Sequence[ProgramYear]) -> Iterator[str]:
    """What is missing from the record, or does not fit it, with the remedy."""
    program, rows = program_in(scenario), rows_by_year(scenario)
    first, latest, last = program.adoptions[0], program.latest, max(rows, default=0)
    example = example_in(assumed_by(first))
    if scenario.counts and scenario.counts.source == SIMULATED:
        yield "These counts are the app's simulated example, and no real flock's."
    elif example and example.site_model:
        yield f'The plan was adopted for the made-up example "{example.name}".'

    if latest is first:
        yield from _about_the_start(scenario, years[0])
    if skipped := [x for x in range(first.start_year + 1, last) if x not in rows]:
        yield (
            f"Nothing is recorded for {named(skipped)}. The review goes on from the other years, "
            f"and takes the work as {'not done' if _lists_work(years) else 'before the plan'}. Add "
            "any count or work that you have."
        )
    since = [row for year, row in rows.items() if year > first.start_year]
    if uncounted := [row.year for row in since if row.count is None and row.has_work]:
        yield (
            f"There is work but no count for {named(uncounted)}. The work is in the forecast, but "
            "only a count can show what came of it."
        )
    yield from work_gaps(scenario, years)
    yield from _too_much_work(scenario)
    yield from _not_allowed(scenario)
    if {x.name for x in scenario.sites} != {x.name for x in latest.assumed.sites}:
        yield (
            "The sites are not those that the plan was adopted for, so the total cannot be held "
            "to its forecast. Put them back, or adopt a revision."
        )
    if filled := [row.year for row in since if row.filled and scenario.sites]:
        yield (
            f"Some sites have no count for {named(filled)}. Only those that were counted are "
            "held to the forecast."
        )
    if not is_same_kind(scenario, latest):
        kinds = ("leave goslings out", "include goslings")
        yield (
            f"Your counts {kinds[not latest.with_goslings]}, but the plan was adopted on counts "
            f"that {kinds[latest.with_goslings]}, so the two cannot be compared. Correct the kind "
            "of count, or adopt a revision."
        )
    if last > latest.last_year:
        yield (
            f"The adopted forecast ends in {latest.last_year}, so later counts have none to be set "
            "against. Adopt a revision."
        )
    deadline, start = program.original.deadline_year, scenario.start_year or 0
    if start < deadline < date.today().year:
        yield (
            f"The deadline of {deadline} has passed, and the last count is of {start}. Add the "
            "later counts to see whether it was met."
        )


def notes(scenario: Scenario) -> Iterator[str]:
    """How to read a review of this record."""
    program, rows = program_in(scenario), rows_by_year(scenario)
    first, latest = program.adoptions[0], program.latest
    counted = [year for year, row in rows.items() if row.count is not None]
    if before := [year for year in counted if year < first.start_year]:
        counts = f"counts up to {before[-1]} are" if before[1:] else f"count of {before[0]} is"
        yield (
            f"The {counts} from before the plan was adopted. Earlier counts help the forecast, but "
            "cannot test the plan."
        )
    if (objective := latest.assumed.objective) not in (None, scenario.objective):
        yield (
            f"The review keeps to the adopted objective of {objective:,.0f}, which is not the one "
            "on the other pages. To change it, adopt a plan under Reach a goal."
        )
    if _is_edited(scenario):
        yield (
            "The adopted plan has since been edited on another page. The review follows it as it "
            "was adopted. To follow the edit, adopt it under Compare plans."
        )
    if program.original.assumed.site_model is None and scenario.site_model:
        yield (
            "The plan was first adopted on what its rates imply, whose range leaves out counting "
            "error and doubt about the site. Today's chance is the site model's, which has both, "
            "so it can differ for that reason alone."
        )
    elif latest.assumed.site_model is None:
        yield (
            "The paper's model takes each count as exact, so real counts will leave its range more "
            "often than 1 year in 20."
        )
    if latest.assumed.costs.placeholders and any(x.cost and x.cost.mean for x in latest.years):
        yield "Planned costs use placeholder prices, where no quote had been entered."


def _about_the_start(scenario: Scenario, start: ProgramYear) -> Iterator[str]:
    """Warn of a plan that was adopted for another flock, or for a season that was over."""
    first = program_in(scenario).adoptions[0]
    if start.inside is False and start.observed is not None:
        yield (
            "The plan was adopted for "
            f"{number_of(round(first.assumed.population), 'goose', 'geese')} in "
            f"{first.start_year}, but that year's count was {start.observed:,.0f}. Later counts "
            "can miss its forecast for that reason alone. Check the count, or adopt a revision."
        )
    coming = coming_season(date.fromisoformat(first.date))
    if first.first_season < coming and scenario.first_open_season == first.first_season:
        yield (
            f"The plan starts in {first.first_season}, a season that was over when it was adopted. "
            f"If its work is still to begin, make the first year {coming} and adopt it afresh."
        )


def _too_much_work(scenario: Scenario) -> Iterator[str]:
    """Question more nests or birds than the year's count could hold, allowing for a poor count."""
    for year, row in rows_by_year(scenario).items():
        if row.count is None:
            continue
        goslings = row.count if row.goslings is None else row.goslings
        for done, most, what in (
            (row.removed, _UNDERCOUNT * (row.count + goslings), "birds removed"),
            (row.nests_treated, _UNDERCOUNT * row.count / 2, "nests treated"),
        ):
            if done is not None and done > most + _FEW:
                yield (
                    f"{done:,.0f} {what} in {year} are too many for a count of {row.count:,.0f}. "
                    "Check both."
                )


def _not_allowed(scenario: Scenario) -> Iterator[str]:
    """Name the work, since the adoption, that is recorded at a site which does not allow it."""
    first = program_in(scenario).adoptions[0].first_season
    for site, flock in zip(scenario.sites, flocks(scenario), strict=True):
        for name in (x for x in PAID_LEVERS if x not in site.methods):
            rows = rows_by_year(flock).values()
            if years := [
                x.year for x in rows if x.year >= first and any(x.cells_of(name).values())
            ]:
                yield (
                    f"{LEVERS[name].label} is recorded at {site.name} for {named(years)}, where it "
                    "is not allowed. Check the record, or the site's methods."
                )


def _is_edited(scenario: Scenario) -> bool:
    """Whether the scenario's plan of the adopted name now does something else."""
    latest = program_in(scenario).latest
    later = (scenario.start_year or 0) - latest.start_year

    def with_zeros(plan: Plan) -> Plan:
        return plan.with_levers({name: NONE for name in PAID_LEVERS if not plan.of(name)})

    same_name = [with_zeros(plan) for plan in scenario.plans if plan.name == latest.plan.name]
    return any(plan != with_zeros(plan_from(latest.plan, later)) for plan in same_name)


def _lists_work(years: Sequence[ProgramYear]) -> bool:
    return any(x.work[key].done is not None for x in years for key in PAID_ACTIONS)


def work_gaps(scenario: Scenario, years: Sequence[ProgramYear]) -> Iterator[str]:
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
        x
        for x in years
        if x.calendar_year in known and x.calendar_year < scenario.first_open_season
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
    due = latest.plan.of("habitat")[: max(scenario.first_open_season - latest.start_year, 0)]
    made = any(not is_unused(flock.so_far.of("habitat")) for flock in each_flock(scenario))
    if scenario.first_open_season > latest.first_season and not (is_unused(due) or made):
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
