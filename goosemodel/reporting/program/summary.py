"""What the yearly report and the workbook's sheet both put first: the totals and the warnings."""

from dataclasses import dataclass

from goosemodel.monitoring.program.adoption import program_in
from goosemodel.monitoring.program.ledger import (
    PAID_ACTIONS,
    PlannedAndDone,
    ProgramYear,
    work_shown,
)
from goosemodel.monitoring.program.review import Review
from goosemodel.reporting import formatting as fmt
from goosemodel.reporting.plans.council import changes_hunting
from goosemodel.reporting.program import verdict
from goosemodel.reporting.program.record import recorded_years
from goosemodel.reporting.tables import Figure
from goosemodel.scenario.levers import ACTIONS
from goosemodel.scenario.schema import Scenario, assumed_by
from goosemodel.scenario.sources import example_data


@dataclass(frozen=True)
class Totals:
    """The work and money under a title, and a line on any hunting that no plan changes."""

    title: str
    figures: list[Figure]
    hunting: str | None


def warnings(scenario: Scenario, result: Review) -> list[str]:
    """The review's warnings, after one for any input that was fitted to example data."""
    return list(filter(None, [example_data(scenario), *result.warnings]))


def totals(scenario: Scenario, result: Review) -> Totals:
    """The work and money so far, or before the first season all that is planned to the deadline.

    Birds killed are stated even where there are none. Birds shot are among the figures if an
    adopted plan changes the hunting, and otherwise in the sentence.
    """
    if seasons := verdict.seasons_so_far(result):
        title, figures = f"Work and money, {seasons}", verdict.key_figures(result)
        years = recorded_years(result)
    else:
        years = _seasons_to_the_deadline(result)
        title, figures = f"Work and money planned, {_span(years)}", _planned(years, result.currency)
    for key in PAID_ACTIONS:
        action = ACTIONS[key]
        if action.kills and action.heading not in [figure.label for figure in figures]:
            figures.append(Figure(action.heading, "None", ("Planned: 0",)))
    shot, adoptions = _shot(years), program_in(scenario).adoptions
    if shot is None:
        return Totals(title, figures, None)
    if any(changes_hunting(assumed_by(x)) for x in adoptions):
        return Totals(title, [*figures, shot], None)
    return Totals(title, figures, f"Hunting is apart from these. {in_a_line(shot)}")


def in_a_line(figure: Figure) -> str:
    """A figure with its label and its details, as sentences."""
    return f"{figure.label}: {'. '.join([figure.value, *figure.details])}."


def _seasons_to_the_deadline(result: Review) -> list[ProgramYear]:
    planned = [x for x in result.years if x.money.planned]
    return [x for x in planned if x.calendar_year < result.adoptions[-1].deadline_year] or planned


def _planned(years: list[ProgramYear], currency: str) -> list[Figure]:
    details = ("Planned, on average",)
    figures = [
        Figure(ACTIONS[key].heading, fmt.about(_sum([x.work[key] for x in years])), details)
        for key in work_shown(years)
    ]
    return [*figures, Figure("Cost", fmt.money(_sum([x.money for x in years]), currency), details)]


def _shot(years: list[ProgramYear]) -> Figure | None:
    """The birds recorded as shot in these years, or else those forecast, if there are any."""
    label, foreseen = ACTIONS["shot"].heading, [x for x in years if x.work["shot"].planned]
    forecast = _sum([x.work["shot"] for x in foreseen])
    recorded = [x for x in years if x.work["shot"].done is not None]
    if recorded:
        done = sum(x.work["shot"].done or 0 for x in recorded)
        details = [f"Recorded in {fmt.years(len(recorded))}"]
        if foreseen:
            details.append(f"Forecast for {_span(foreseen)}: {fmt.roughly(forecast)}")
        return Figure(label, fmt.exactly(round(done)), tuple(details))
    if forecast < 0.5:
        return None
    return Figure(label, fmt.roughly(forecast), (f"Forecast for {_span(foreseen)}, not counted",))


def _sum(cells: list[PlannedAndDone]) -> float:
    return sum(x.planned.mean for x in cells if x.planned)


def _span(years: list[ProgramYear]) -> str:
    return " to ".join(dict.fromkeys(str(x.calendar_year) for x in (*years[:1], *years[-1:])))
