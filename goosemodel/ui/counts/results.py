"""What the counts say: the trend, and the model run through their years."""

from functools import partial

import streamlit as st

from goosemodel.errors import InputError
from goosemodel.estimation.trend import Trend, fit_trend
from goosemodel.monitoring.hindcast import hindcast
from goosemodel.monitoring.recount import is_other_flock
from goosemodel.reporting import formatting as fmt
from goosemodel.reporting.counts import charts, trend
from goosemodel.reporting.counts import hindcast as hindcast_words
from goosemodel.scenario.history import Counts
from goosemodel.ui.counts import fit, panel
from goosemodel.ui.framework import display, menu
from goosemodel.ui.framework.jobs import is_large, remembered
from goosemodel.ui.framework.state import visit


def show() -> None:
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
        elif visit().views.get("new_flock") == visit().scenario:
            display.notice(
                "note",
                "These counts are not New Jersey's, so the scenario is now your own flock, with "
                "the table's recent work as current practice and no objective yet. Check whether "
                "there are other geese nearby.",
            )
        elif is_other_flock(visit().scenario):
            display.notice(
                "warning",
                f"Your scenario is for {fmt.geese(visit().scenario.population)}, far from these "
                "counts. If they are of another flock, begin with Start here.",
            )
    found = _trend(counts)
    with st.container():
        if len(counts.observed()) > 1 and _hindcast(counts):
            fit.show()
    if found:
        with st.expander("More on the trend: its shape, and whether it changed", key="more_trend"):
            _shape(found)
            _breaks(found)


def _trend(counts: Counts) -> Trend | None:
    with st.container():
        try:
            found = remembered(
                ("trend", counts.rows, panel.span()),
                "Fitting the trend…",
                partial(fit_trend, counts.observed(), *panel.span()),
            )
        except InputError as error:
            display.notice("note", str(error))
            return None
        display.answer(trend.headline(found))
        display.figures(trend.key_figures(found))
        display.notice("warning", *found.warnings)
        with display.card("Your counts and their trend", "trend"):
            summary = trend.summary(found)
            display.chart(summary, charts.trend_chart(found), trend.table(found), "trend")
            display.hint(" ".join([f"Source: {counts.source or 'not given'}.", *found.notes]))
    return found


def _hindcast(counts: Counts) -> bool:
    scenario = visit().scenario.replace(plans=[])
    with display.card("What has your program done?", "hindcast"):
        try:
            found = remembered(
                ("hindcast", scenario),
                "Running the model through your years…",
                partial(hindcast, scenario),
                long=is_large(scenario, counts.rows[-1].year - counts.rows[0].year),
            )
        except InputError as error:
            display.refusal(error, "note")
            return False
        display.finding(hindcast_words.headline(found))
        display.figures(hindcast_words.key_figures(found))
        chart, data = charts.hindcast_chart(found), hindcast_words.table(found)
        display.chart(hindcast_words.summary(found), chart, data, "hindcast")
        display.notice("warning", *found.warnings)
        display.notice("note", *found.notes)
        st.page_link(menu.page("forecast"), label="The model's rates are on the Forecast page")
    return True


def _shape(found: Trend) -> None:
    with display.card("Which curve do the counts follow?", "shape"):
        summary, data = trend.shape_summary(found), trend.shape_table(found)
        if found.shapes[0].fitted:
            display.chart(summary, charts.shape_chart(found), data, "shapes", opened=True)
            display.hint(trend.SHAPE_KEY)
        else:
            display.hint(summary)


def _breaks(found: Trend) -> None:
    with display.card("Did the trend change?", "breaks"):
        summary = trend.break_summary(found.breaks)
        if not found.breaks:
            display.hint(summary)
            return
        data = trend.segment_table(found.breaks)
        display.chart(summary, charts.break_chart(found), data, "periods", opened=True)
        display.table(trend.test_table(found.breaks), "Tests for a change in the trend")
        display.hint(
            "p is how often a flock with no real change shows one this large, after the same "
            "search. Under 0.05 is the usual bar."
        )
