"""What the counts say: the trend, and the model run through their years."""

from functools import partial

import streamlit as st

from goosemodel.errors import InputError
from goosemodel.estimation.trend import Trend, fit_trend
from goosemodel.monitoring.hindcast import hindcast
from goosemodel.monitoring.recount import is_other_flock
from goosemodel.reporting import formatting as fmt
from goosemodel.reporting.counts import charts, trend
from goosemodel.reporting.counts import hindcast as hindcast_report
from goosemodel.scenario.history import Counts
from goosemodel.ui.counts import fit, panel
from goosemodel.ui.framework import display, menu
from goosemodel.ui.framework.jobs import is_large, remembered
from goosemodel.ui.framework.state import visit


def show() -> None:
    """Show the trend, the hindcast and the tuning, or offer the example if there are no counts."""
    counts, reading = visit().scenario.counts, panel.COUNTS.reading
    if counts is None:
        display.answer(
            "Is your program working? Give your yearly counts to see the trend, what would have "
            "happened with no action, and a forecast tuned to your flock."
        )
        panel.example_button()
        return
    with st.empty():
        if reading and reading.error:
            display.notice("warning", "The results below are still those of the earlier counts.")
        elif is_other_flock(visit().scenario):
            display.notice(
                "warning",
                f"Your scenario is for {fmt.geese(visit().scenario.population)}, far from these "
                "counts. If they are of another flock, begin with Start here.",
            )
    result = _trend(counts)
    with st.container():
        if len(counts.observed()) > 1 and _hindcast(counts):
            fit.show()
    if result:
        with st.expander("More on the trend: its shape, and whether it changed", key="more_trend"):
            _shape(result)
            _breaks(result)


def _trend(counts: Counts) -> Trend | None:
    """Show the trend and return it, or say why there is none."""
    with st.container():
        try:
            result = remembered(
                ("trend", counts.rows, panel.span()),
                "Fitting the trend…",
                partial(fit_trend, counts.observed(), *panel.span()),
            )
        except InputError as error:
            display.notice("note", str(error))
            return None
        display.answer(trend.headline(result))
        display.figures(trend.key_figures(result))
        display.notice("warning", *result.warnings)
        with display.card("Your counts and their trend", "trend"):
            summary = trend.summary(result)
            display.chart(summary, charts.trend_chart(result), trend.table(result), "trend")
            display.hint(" ".join([f"Source: {counts.source or 'not given'}.", *result.notes]))
    return result


def _hindcast(counts: Counts) -> bool:
    """Show the hindcast, and return whether one could be made."""
    scenario = visit().scenario.replace(plans=[])
    with display.card("What has your program done?", "hindcast"):
        try:
            result = remembered(
                ("hindcast", scenario),
                "Running the model through your years…",
                partial(hindcast, scenario),
                long=is_large(scenario, counts.rows[-1].year - counts.rows[0].year, forecasts=3),
            )
        except InputError as error:
            display.refusal(error, "note")
            return False
        display.finding(hindcast_report.headline(result))
        display.figures(hindcast_report.key_figures(result))
        chart, data = charts.hindcast_chart(result), hindcast_report.table(result)
        display.chart(hindcast_report.summary(result), chart, data, "hindcast")
        display.notice("warning", *result.warnings)
        display.notice("note", *result.notes)
        st.page_link(menu.page("forecast"), label="The model's rates are on the Forecast page")
    return True


def _shape(result: Trend) -> None:
    with display.card("Which curve do the counts follow?", "shape"):
        summary, data = trend.shape_summary(result), trend.shape_table(result)
        if result.shapes[0].fitted:
            display.chart(summary, charts.shape_chart(result), data, "shapes", opened=True)
            display.hint(trend.SHAPE_KEY)
        else:
            display.hint(summary)


def _breaks(result: Trend) -> None:
    with display.card("Did the trend change?", "breaks"):
        summary = trend.break_summary(result.breaks)
        if not result.breaks:
            display.hint(summary)
            return
        data = trend.segment_table(result.breaks)
        display.chart(summary, charts.break_chart(result), data, "periods", opened=True)
        display.table(trend.test_table(result.breaks), "Tests for a change in the trend")
        display.hint(
            "p is how often a flock with no real change shows one this large, after the same "
            "search. Under 0.05 is the usual bar."
        )
