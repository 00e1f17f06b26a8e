"""Linked sites' results: the total, each site's chart, which feed the others, and where to work."""

from functools import partial
from html import escape

import streamlit as st

from goosemodel.engine.forecast import Forecast
from goosemodel.engine.springs import SiteOutlook
from goosemodel.errors import InputError, Problem
from goosemodel.fields import Field
from goosemodel.planning.allocation.result import Allocation, allocate
from goosemodel.planning.finalists import CHEAPEST, SMALLEST
from goosemodel.reporting import site
from goosemodel.reporting.chart_style import points, year_axis
from goosemodel.reporting.forecast import charts, forecast_tables, narrative
from goosemodel.reporting.plans import comparison, description
from goosemodel.reporting.sites import allocation, outlook
from goosemodel.scenario import parameters as p
from goosemodel.scenario.history import Counts
from goosemodel.scenario.linked.counts import counts_at
from goosemodel.scenario.schema import Scenario
from goosemodel.ui.framework import controls, display
from goosemodel.ui.framework.jobs import forecast_of, remembered
from goosemodel.ui.framework.state import visit
from goosemodel.ui.parts import adoption, links

_YEARS_BACK = 15
"""Older counts would squeeze the forecast off a chart."""
_ADD = "add_allocation"
_QUESTION = Field("What to find", "Either way, each site gets only the methods that it allows.")
_QUESTIONS = {
    SMALLEST: "The fewest geese for a yearly budget",
    CHEAPEST: "The total's objective at least cost",
}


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


def where_to_work() -> None:
    """Draw the question, and its answer once it has been asked for."""
    views = visit().views
    kind = SMALLEST if views.get("best", SMALLEST) == SMALLEST else CHEAPEST
    spare = views.get("no_killing", False)
    with display.card("Where to work", "where"):
        with st.grid(2, min_column_width=300):
            controls.radio("best", _QUESTION, _QUESTIONS, kind, controls.view("best"))
            with st.container(gap="xsmall"):
                with st.container():
                    if kind == SMALLEST:
                        controls.top_number("budget", p.BUDGET, optional="Such as 15000", step=1000)
                        controls.refusals("budget")
                controls.toggle("no_killing", p.NO_KILLING, spare, controls.view("no_killing"))

        scenario = visit().scenario.model_copy(update={"plans": (), "program": None})
        key = ("allocation", scenario, kind, spare)
        is_asked = st.button("Find where to work", key="allocate", type="primary")
        if not is_asked and key not in visit().results:
            return
        try:
            if kind == SMALLEST and scenario.budget is None:
                message = "Give the most that can be spent in a year."
                raise InputError(Problem(message, label=p.BUDGET.label))
            budget = scenario.budget if kind == SMALLEST else None
            job = partial(allocate, scenario, budget, killing=not spare)
            result = remembered(key, "Trying work at each site…", job, long=True)
        except InputError as error:
            display.refusal(error)
            return
        _result(scenario, result)


def _result(scenario: Scenario, result: Allocation) -> None:
    display.finding(allocation.headline(scenario, result))
    by_site = allocation.by_site(scenario, result)
    display.table(by_site, "The work at each site")
    beside = allocation.beside_the_same_effort(scenario, result)
    st.subheader("Beside the same effort everywhere", anchor=False)
    display.table(beside, "The allocation beside the same effort everywhere")
    display.hint(allocation.key(scenario, result))
    display.notice("note", *allocation.left_out(visit().scenario, visit().plan, result))
    with st.empty():
        if unquoted := comparison.placeholders(scenario):
            display.notice(
                "warning", f"{unquoted} Enter yours under Compare plans, or site by site."
            )
    with st.container(horizontal=True):
        args = (_ADD, result.best.levers)
        st.button("Add it to the plans", key=_ADD, on_click=visit().keep_plan, args=args)
        display.download(by_site, "where_to_work")
    controls.refusals(_ADD)
    links.added(_ADD)
    with st.container(gap="xxsmall"):
        adoption.button(result.best.levers)
