"""A program's years and its adoptions, as tables."""

from collections.abc import Callable, Sequence

from goosemodel.grammar import listed
from goosemodel.monitoring.latest_count import plan_from
from goosemodel.monitoring.program.ledger import (
    PAID_ACTIONS,
    PlannedAndDone,
    ProgramYear,
    work_shown,
)
from goosemodel.monitoring.program.review import Review
from goosemodel.monitoring.program.seasons import rows_by_year
from goosemodel.reporting import formatting as fmt
from goosemodel.reporting.plans import description
from goosemodel.reporting.plans.names import letters
from goosemodel.reporting.tables import Column, Table, birds, optional
from goosemodel.scenario import parameters as p
from goosemodel.scenario.history import OF_FILLING
from goosemodel.scenario.levers import ACTIONS
from goosemodel.scenario.program import Adoption, Program
from goosemodel.scenario.schema import Scenario, assumed_by

BLANK = "–"
KEY = (
    "Work and money are as done, of what was planned. A dash is nothing recorded. Each count is "
    "set against the plan that ordered the season before it."
)
_MOST_LINES = 8


def recorded_years(result: Review) -> list[ProgramYear]:
    """The years up to the last with anything recorded, and at least the first."""

    def is_recorded(year: ProgramYear) -> bool:
        cells = (year.observed, year.tested, year.money.done, *(x.done for x in year.work.values()))
        return any(cell is not None for cell in cells)

    last = max((n for n, year in enumerate(result.years) if is_recorded(year)), default=0)
    return list(result.years[: last + 1])


def years_table(result: Review) -> Table:
    """Each year so far, with what was done beside what was planned."""
    years = recorded_years(result)

    def money(amount: float) -> str:
        return fmt.money(round(amount), result.currency, exact=True)

    columns = [
        Column("Year", [x.calendar_year for x in years]),
        Column("Count", list(map(_count_cell, years))),
        Column("Forecast, 95% range", [forecast_cell(x) for x in years]),
    ]
    for key in work_shown(result.years):
        cells = [_done_of_planned(x.work[key], birds, fmt.about) for x in years]
        columns.append(Column(ACTIONS[key].sheet_heading, cells))
    spent = [
        _done_of_planned(x.money, money, lambda x: fmt.money(x, result.currency)) for x in years
    ]
    return Table([*columns, Column("Money spent", spent)])


def _count_cell(year: ProgramYear) -> str:
    if year.tested and (missed := len(year.tested.uncounted)):
        sites = len(year.sites)
        return f"{birds(year.tested.observed)}\nat {sites - missed} of {sites} sites"
    return BLANK if year.observed is None else birds(year.observed)


def forecast_cell(year: ProgramYear) -> str:
    """The count that was forecast for a year, over its range if it has one."""
    if (band := year.tested.predicted if year.tested else year.predicted) is None:
        return BLANK
    ends, missed = fmt.span(band.low, band.high), ", missed" if year.inside is False else ""
    middle = f"{fmt.about(band.median)}\n" if " to " in ends else ""
    return middle + ends + missed


def _done_of_planned(
    cell: PlannedAndDone, done: Callable[[float], str], planned: Callable[[float], str]
) -> str:
    text = BLANK if cell.done is None else done(cell.done)
    return f"{text}\nof {planned(round(cell.planned.mean))}" if cell.planned else text


def in_full(result: Review) -> Table:
    """Every year, past and to come, with a number in each cell."""
    years = result.years

    def of(heading: str, values: Sequence[float | None]) -> Column:
        return optional(heading, values, birds)

    columns = [
        Column("Year", [x.calendar_year for x in years]),
        of("Count", [x.observed for x in years]),
        of("Forecast: median", [x.predicted.median if x.predicted else None for x in years]),
        of("Forecast: low (2.5%)", [x.predicted.low if x.predicted else None for x in years]),
        of("Forecast: high (97.5%)", [x.predicted.high if x.predicted else None for x in years]),
        optional(
            "In range", [{True: "Yes", False: "No", None: None}[x.inside] for x in years], str
        ),
        of("First forecast: median", [x.original.median if x.original else None for x in years]),
        of("Nests found", [x.nests_found for x in years]),
    ]
    pairs = {ACTIONS[key].sheet_heading: [x.work[key] for x in years] for key in work_shown(years)}
    for name, cells in (pairs | {"Cost": [x.money for x in years]}).items():
        columns.append(
            of(f"{name}: planned", [x.planned.mean if x.planned else None for x in cells])
        )
        columns.append(of(f"{name}: actual", [x.done for x in cells]))
    return Table(columns)


def planned_for(program: Program, year: int) -> str:
    """What the plan had for a year, to set beside the boxes in which that year is entered."""
    adoption = program.plan_for(year)
    foreseen = adoption.in_year(year) if adoption else None
    if adoption is None or foreseen is None or foreseen.cost is None:
        return f"The adopted plan does not cover {year}."
    work = [
        f"{fmt.so_many(round(planned.mean), ACTIONS[key].thing)} {ACTIONS[key].done}"
        for key in PAID_ACTIONS
        if (planned := foreseen.work(key)) and planned.mean >= 0.5
    ]
    if not work:
        return f"The plan had no work for {year}."
    cost = fmt.money(foreseen.cost.mean, adoption.assumed.costs.currency)
    return f"When adopted, the plan had {listed(work)} for {year}, at about {cost}."


def what_it_does(adoption: Adoption) -> str:
    """An adopted plan in words, from its first season on."""
    assumed = assumed_by(adoption)
    later = min(adoption.first_season - adoption.start_year, assumed.horizon - 1)
    if later <= assumed.horizon - assumed.years_to_plan:
        return description.describe(assumed, adoption.plan)
    ahead = {
        "start_year": adoption.start_year + later,
        "years": assumed.horizon - later,
        "deadline": None,
    }
    ahead_of_it = assumed.model_copy(update=ahead | {"site_model": None})
    return description.describe(ahead_of_it, plan_from(adoption.plan, later))


def adoptions_table(scenario: Scenario, result: Review) -> Table:
    """The plan first adopted and each revision, with the chance that each gave on its day."""
    adoptions = scenario.program.adoptions if scenario.program else ()
    rows = []
    for adoption, brief in zip(adoptions, result.adoptions, strict=True):
        goal = "No objective"
        if brief.objective is not None:
            target = f"{fmt.exactly(brief.objective)} by {brief.deadline_year}"
            goal = f"{fmt.chance(brief.chance or 0)}\nof {target}"
        plan = f"{brief.plan}\n{what_it_does(adoption)}"
        rows.append([brief.date, str(brief.first_season), plan, goal])
    return Table.from_rows(["Adopted", "From", "Plan", "Chance then"], rows)


def among_the_plans(scenario: Scenario) -> str | None:
    """Which of a scenario's plans is the adopted one, and what management so far has become."""
    names = [plan.name for plan in scenario.plans]
    if scenario.program is None or scenario.program.latest.plan.name not in names:
        return None
    letter = letters(scenario.plans)[names.index(scenario.program.latest.plan.name)]
    text = f"Plan {letter} is the one in force."
    in_force = scenario.find_plan(scenario.program.latest.plan.name)
    if scenario.costs_to_pay(in_force) != (in_force.extra_costs or ()):
        text += " Its one-off cost is taken as paid, and is left out."
    return text


def years_ahead(result: Review) -> list[ProgramYear]:
    """The years after the last with anything recorded."""
    return list(result.years[len(recorded_years(result)) :])


def ahead_table(years: list[ProgramYear], currency: str) -> Table:
    """The count forecast and the work planned in each of these years. Ranges are small print."""

    def planned(cell: PlannedAndDone, show: Callable[[float], str]) -> str:
        return show(round(cell.planned.mean)) if cell.planned else BLANK

    columns = [
        Column("Year", [x.calendar_year for x in years]),
        Column("Forecast, 95% range", [forecast_cell(x) for x in years]),
    ]
    for key in work_shown(years):
        cells = [planned(x.work[key], fmt.about) for x in years]
        columns.append(Column(ACTIONS[key].sheet_heading, cells))
    costs = [planned(x.money, lambda amount: fmt.money(amount, currency)) for x in years]
    return Table([*columns, Column("Cost", costs)])


def losses(before: Scenario, after: Scenario) -> list[str]:
    """A line for each year that is gone, and for each figure that is not what it was."""
    if before.program is None or after.program is None or before.counts == after.counts:
        return []
    old, new = rows_by_year(before), rows_by_year(after)
    lines = []
    if gone := [year for year in old if year not in new]:
        years = f"{len(gone)} years, {gone[0]} to {gone[-1]}" if gone[1:] else str(gone[0])
        lines.append(f"The count, work and money of {years} are removed.")
    for year in sorted(old.keys() & new.keys()):
        for key, was in old[year].model_dump(exclude={"year", *OF_FILLING}).items():
            if (now := getattr(new[year], key)) != was:
                field = p.HISTORY[key]
                shown = fmt.percent if field.percent else fmt.exactly
                text = "not recorded" if now is None else shown(now)
                lines.append(f"{field.label} in {year}: {text} (was {shown(was)}).")
    if len(lines) > _MOST_LINES:
        lines[_MOST_LINES - 1 :] = [f"And {len(lines) - _MOST_LINES + 1} more figures."]
    return lines
