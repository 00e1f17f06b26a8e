"""The total, a small chart for each site, and which sites feed the others."""

from html import escape

import streamlit as st

from goosemodel.engine.forecast import Forecast
from goosemodel.engine.springs import SiteOutlook
from goosemodel.reporting import site
from goosemodel.reporting.chart_style import points, year_axis
from goosemodel.reporting.forecast import charts, forecast_tables, narrative
from goosemodel.reporting.plans import description
from goosemodel.reporting.sites import outlook
from goosemodel.scenario.history import Counts
from goosemodel.scenario.linked.counts import counts_at
from goosemodel.ui.framework import display
from goosemodel.ui.framework.state import visit
from goosemodel.ui.parts.forecasts import forecast_of

_YEARS_BACK = 15
"""Older counts would squeeze the forecast off a chart."""


def answer() -> None:
    """Show the total's forecast in a sentence, or what the page is for."""
    scenario = visit().scenario
    if scenario.sites:
        display.answer(narrative.headline(scenario, forecast_of(visit().plan)))
    else:
        display.answer(
            "Several sites, one budget? List them to forecast each one and their total, and to "
            "find where work does most. One pond needs none of this."
        )


def show() -> None:
    """Draw the forecast of the plan on screen."""
    scenario, result = visit().scenario, forecast_of(visit().plan)
    display.notice("warning", *result.warnings)
    _total(result)
    with display.card("Each site", "each_site"):
        display.finding(outlook.summary(result.sites))
        pairs = zip(result.sites, map(counts_at, scenario.sites), strict=True)
        st.html(f'<div class="gm-sites">{"".join(_small_chart(*pair) for pair in pairs)}</div>')
        display.hint(
            "Each chart has its own scale, from 0. Its caption gives the first and last spring, "
            "and the 95% range. Dots are counts, and a dashed line is the site's own objective."
        )
        heading = "Each site's flock, objective and work"
        display.folded(heading, "site_table", lambda: _numbers(result, heading))
    with st.container():
        if any(each.sends for each in result.sites):
            with display.card("Which sites feed the others", "feeding"):
                display.finding(outlook.feeding(result.sites))
                display.numbers(outlook.flows(result.sites), "The geese that move", "flows")


def _total(result: Forecast) -> None:
    scenario, figure = visit().scenario, charts.fan_chart(result)
    summary = narrative.projection_summary(result)
    if counts := _recent(scenario.counts):
        figure.add_trace(points("Counted", list(counts), list(counts.values())))
        years = [*counts, *(x.calendar_year or 0 for x in result.years)]
        figure.update_xaxes(year_axis(range(min(years), max(years) + 1), padded=True))
        summary += (
            f" The dots are counts: {(scenario.counts and scenario.counts.source) or 'your own'}."
        )
    with display.card("The total", "total"):
        display.chart(summary, figure, forecast_tables.projection_table(result), "total")
        plan = description.describe(scenario, visit().plan)
        display.hint(f"The plan: {plan} {site.about_the_model(scenario)}")


def _numbers(result: Forecast, label: str) -> None:
    display.table(outlook.table(visit().scenario, result.sites), label)
    display.download(outlook.by_year(result.sites), "sites")


def _small_chart(each: SiteOutlook, counts: Counts | None) -> str:
    course = outlook.course(each)
    alt = f"The spring flock at {each.name}: {course}"
    chart = display.picture(outlook.small_chart(each, _recent(counts)), alt)
    caption = f"<figcaption><b>{escape(each.name)}</b> {escape(course)}</figcaption>"
    return f"<figure>{caption}{chart}</figure>"


def _recent(counts: Counts | None) -> dict[int, float]:
    first = (visit().scenario.start_year or 0) - _YEARS_BACK
    return {year: x for year, x, _ in counts.observed() if year >= first} if counts else {}
