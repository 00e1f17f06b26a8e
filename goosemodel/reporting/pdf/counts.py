"""The memo's section on the counts so far, and on how forecasts have done against them."""

from typing import Any

from goosemodel.grammar import plural
from goosemodel.monitoring.backtest import Backtest
from goosemodel.monitoring.program.ledger import program_years
from goosemodel.reporting import formatting as fmt
from goosemodel.reporting import palette
from goosemodel.reporting.counts import backtest
from goosemodel.reporting.pdf.shared import FONT, grid
from goosemodel.reporting.plot import Plot, Sheet
from goosemodel.reporting.tables import Column, Table
from goosemodel.scenario import parameters as p
from goosemodel.scenario.history import Counted, Counts
from goosemodel.scenario.schema import Scenario

_SHEET = Sheet(700, 170, 13, FONT)


def section(scenario: Scenario, tested: Backtest | None) -> dict[str, Any] | None:
    """The counts as a chart and a table, with the track record; ``None`` without counts."""
    if (counts := scenario.counts) is None:
        return None
    kind = "They include goslings." if counts.with_goslings else "They leave out goslings."
    lead = [kind, f"Source: {counts.source.rstrip('.')}." if counts.source else ""]
    if any(row.filled for row in counts.rows):
        lead.append("Sites that were not counted in a year are filled in from the others.")
    return {
        "lead": " ".join(filter(None, lead)),
        "chart": _chart(counts) if counts.observed()[1:] else None,
        "table": grid(_table(counts)),
        "record": " ".join(filter(None, [_against_the_plan(scenario), _tested(scenario, tested)])),
    }


def _chart(counts: Counts) -> dict[str, str]:
    by_year = {year: count for year, count, _ in counts.observed()}
    years = range(min(by_year), max(by_year) + 1)
    plot = Plot(_SHEET, years, max(*by_year.values(), 1), 2 * _SHEET.size, "Geese counted")
    plot.line(values := [by_year.get(year) for year in years], palette.GREY, (), bold=0.5)
    plot.dots(values, palette.INK)
    first, last = (f"{fmt.exactly(round(by_year[x]))} in {x}" for x in (years[0], years[-1]))
    return {"svg": plot.svg(), "alt": f"Chart of the counts, from {first} to {last}."}


def _table(counts: Counts) -> Table:
    def cell(row: Counted, key: str) -> str:
        if (value := getattr(row, key)) is None:
            return ""
        return fmt.percent(value) if p.HISTORY[key].percent else fmt.exactly(round(value, 1))

    keys = [key for key in p.HISTORY if key != "year" and counts.has(key)]
    columns = (Column(p.HISTORY[x].label, [cell(row, x) for row in counts.rows]) for x in keys)
    return Table([Column("Year", [row.year for row in counts.rows]), *columns])


def _against_the_plan(scenario: Scenario) -> str | None:
    """How the counts since an adoption have fallen in the forecasts frozen before them."""
    if scenario.program is None:
        return None
    start = scenario.program.adoptions[0].start_year
    years = [x for x in program_years(scenario) if x.calendar_year > start]
    if not (inside := [x.inside for x in years if x.inside is not None]):
        return None
    return (
        f"Since a plan was adopted, {sum(inside)} of {len(inside)} {plural(len(inside), 'count')} "
        "fell in the range of 19 in 20 that was forecast beforehand."
    )


def _tested(scenario: Scenario, tested: Backtest | None) -> str:
    if tested:
        return f"{backtest.headline(tested)} {backtest.summary(tested)}"
    if scenario.sites[1:]:
        return "Forecasts for linked sites have not been tested on earlier counts."
    if scenario.site_model:
        return "There are too few counts to test the model on earlier years."
    return "This forecast does not follow the counts, and has not been tested on them."
