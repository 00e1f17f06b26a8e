"""The yearly report of a program: what it says, as plain data for yearly.typ to set."""

from dataclasses import asdict
from datetime import date
from typing import Any

from goosemodel.monitoring.program.adoption import program_in
from goosemodel.monitoring.program.review import Review
from goosemodel.reporting import site
from goosemodel.reporting.counts import nests
from goosemodel.reporting.pdf.content import AUTHORISATION
from goosemodel.reporting.pdf.render import typeset
from goosemodel.reporting.pdf.shared import FONT, cover, grid
from goosemodel.reporting.plot import Sheet
from goosemodel.reporting.program import drawing, next_season, record, verdict
from goosemodel.reporting.program.summary import totals, warnings
from goosemodel.scenario.schema import Scenario
from goosemodel.version import __version__

_CHARTS = [Sheet(700, height, 13.5, FONT) for height in range(400, 179, -20)]
"""From the tallest down. The page takes the first that it has room for."""
_MOST_YEARS_AHEAD = 12


def to_pdf(scenario: Scenario, result: Review, today: date | None = None) -> bytes:
    """The yearly report as PDF/UA with the scenario attached, dated ``today``."""
    return typeset("yearly.typ", content(scenario, result, today or date.today()), scenario)


def content(scenario: Scenario, result: Review, today: date) -> dict[str, Any]:
    """Every text, table and chart of the report, under the keys that the layout reads."""
    program = program_in(scenario)
    with_goslings = (scenario.counts or program.latest).with_goslings
    title = "Managing Canada geese" + (f": {scenario.name}" if scenario.name else "")
    alt = drawing.alt_text(result)
    return {
        **cover(scenario, title, today),
        "subtitle": f"Yearly report, {record.recorded_years(result)[-1].calendar_year}",
        "headline": verdict.headline(result),
        "warnings": warnings(scenario, result),
        "count": " ".join(filter(None, [verdict.latest_count(result), verdict.why(result)])),
        "charts": [
            {"svg": drawing.counts_on_forecast(result, with_goslings, sheet), "alt": alt}
            for sheet in _CHARTS
        ],
        "chart_key": drawing.key(result, with_goslings),
        "totals": asdict(totals(scenario, result)),
        "next": _next_season(result),
        "years": grid(record.years_table(result)),
        "years_key": record.KEY,
        "ahead": grid(
            record.ahead_table(record.years_ahead(result)[:_MOST_YEARS_AHEAD], result.currency)
        ),
        "ahead_key": (
            f"As foreseen on {program.latest.date}; work and costs are averages. Next season's "
            "work on page 1 starts from the latest count instead."
        ),
        "last_year": str(result.years[-1].calendar_year),
        "adoptions": grid(record.adoptions_table(scenario, result)),
        "nests": _nests(scenario),
        "sites": (by_site := next_season.sites_table(result))
        and {"title": next_season.TITLE, "table": grid(by_site)},
        "notes": [*result.notes, site.about_the_model(scenario)],
        "authorisation": AUTHORISATION,
        "made": (
            f"Made with goosemodel {__version__} from {scenario.runs:,} simulated futures, with "
            f"random seed {scenario.seed}. Adopted "
            "forecasts are never worked out again. The scenario file, with every input and the "
            "whole record, is attached to this PDF."
        ),
    }


def _nests(scenario: Scenario) -> dict[str, Any] | None:
    """The latest year of nests by month and county, if a log has given any."""
    months = scenario.counts.nest_months if scenario.counts else ()
    table = nests.by_month_and_county(scenario.counts, max((x.year for x in months), default=0))
    if table is None:
        return None
    key = f"{nests.HOW_COUNTED} {nests.FOR_REGISTRANTS}"
    return {"title": nests.MONTHS_TITLE, "table": grid(table), "key": key}


def _next_season(result: Review) -> dict[str, Any] | None:
    if (coming := result.next_season) is None:
        return None
    key = "Figures are averages, with the 95% range in brackets."
    if coming.differs:
        key += " The revision is an option, and has not been adopted."
    return {
        "title": f"Next season, {coming.calendar_year}",
        "advice": next_season.in_full(coming),
        "table": grid(next_season.table(coming, result.currency)),
        "key": key,
    }
