"""What the counts say: the trend, and the model run through their years."""

from functools import partial

import streamlit as st

from goosemodel.errors import InputError
from goosemodel.estimation.trend import Trend, trend_of
from goosemodel.monitoring.backtest import FEWEST_COUNTS, backtest
from goosemodel.monitoring.hindcast import hindcast
from goosemodel.monitoring.history import counts_in
from goosemodel.monitoring.record import one_record
from goosemodel.reporting import site
from goosemodel.reporting.counts import backtest as backtest_report
from goosemodel.reporting.counts import charts, trend
from goosemodel.reporting.counts import hindcast as hindcast_report
from goosemodel.reporting.forecast import narrative
from goosemodel.results import SITE
from goosemodel.scenario.history import MOST_SITES, Counts
from goosemodel.scenario.schema import Scenario
from goosemodel.ui.counts import panel
from goosemodel.ui.framework import controls, display, menu
from goosemodel.ui.framework.jobs import forecast_of, remembered
from goosemodel.ui.framework.state import visit
from goosemodel.ui.parts.site import set_basis

_SITES_SHOWN = 20
_MANY_YEARS = 30
"""Up to here a track record takes a second or two."""


_ADDED_UP = "The next two cards take the sites' totals as one flock."


def show() -> None:
    """Show the trend, the forecast, the past and the track record, or offer the example."""
    counts, reading = visit().scenario.counts, panel.COUNTS.reading
    if counts is None:
        display.answer(
            "Is your program working? Give your yearly counts to see the trend, what would have "
            "happened with no action, and a forecast that follows your flock."
        )
        panel.example_button()
        return
    with st.empty():
        if reading and reading.error:
            display.notice("warning", "The results below are still those of the earlier counts.")
    display.set_basis(None)
    result = _trend(counts)
    display.set_basis(site.basis_label(SITE))
    _forecast()
    display.hint(_ADDED_UP if visit().scenario.sites[1:] else None)
    with st.container():
        if len(counts.observed()) > 1:
            _hindcast()
    # The slowest card keeps its place, and is filled last.
    track_record = st.container()
    display.set_basis(None)
    if result:
        with st.expander("More on the trend: its shape, and whether it changed", key="more_trend"):
            _shape(result)
            _breaks(result)
    display.set_basis(site.basis_label(SITE))
    with track_record:
        _track_record()


def _forecast() -> None:
    """Show the forecast that the counts lead to, or offer it to a scenario that ignores them."""
    scenario = visit().scenario
    with display.card("The forecast from your counts", "updated"):
        if scenario.site_model is None:
            display.hint(
                "Your scenario asks what its rates imply, and takes them as right. For a real "
                "flock the site model learns from all your counts, and carries their doubt."
            )
            edit = partial(set_basis, basis=SITE)
            controls.button("use_site_model", "Forecast from my counts", edit, back=False)
            controls.refusals("use_site_model")
            return
        result = forecast_of(visit().plan)
        display.finding(narrative.headline(scenario, result))
        display.hint(site.starting_point(scenario, result.years[0]))
        st.page_link(menu.page("forecast"), label="See the forecast, and try a plan")
        if estimate := scenario.estimate:
            table, heading = site.estimate_table(estimate), "What the counts say of the site"
            display.numbers(table, heading, "estimates", heading)


def _for_the_past() -> Scenario:
    """Return the scenario in the site model, with nothing that only its future depends on."""
    flock = one_record(visit().scenario).for_forecasts(None)
    return flock.model_copy(update={"objective": None, "deadline": None, "years": 1})


def _trend(counts: Counts) -> Trend | None:
    """Show the trend and return it, or say why there is none."""
    # A scenario keeps only so many sites, and the table that it came from has them all.
    table, reading = panel.COUNTS.result, panel.COUNTS.reading
    is_source = table and reading and not reading.waiting and reading.name == counts.source
    sites = table.sites.counts if table and is_source and not counts.sites else {}
    with st.container():
        try:
            result = remembered(
                ("trend", counts.rows, counts.sites, tuple(sites), panel.span()),
                "Fitting the trend…",
                partial(trend_of, counts, *panel.span(), sites),
                long=len(sites) > MOST_SITES,
            )
        except InputError as error:
            display.notice("note", str(error))
            return None
        # A program's review is the page's answer.
        say = display.finding if visit().scenario.program else display.answer
        say(trend.headline(result))
        display.figures(trend.key_figures(result))
        display.notice("warning", *result.warnings)
        with display.card("Your counts and their trend", "trend"):
            summary = trend.summary(result)
            display.chart(summary, charts.trend_chart(result), trend.table(result), "trend")
            display.hint(" ".join([f"Source: {counts.source or 'not given'}.", *result.notes]))
        if result.sites:
            _sites(result, are_saved=bool(counts.sites))
    return result


def _sites(result: Trend, *, are_saved: bool) -> None:
    with display.card("Each site's own trend", "sites"):
        display.finding(trend.sites_headline(result))
        display.table(trend.sites_table(result, _SITES_SHOWN), "Each site's trend")
        hints = [trend.SITES_KEY]
        if len(result.sites) > _SITES_SHOWN:
            hints.append(f"These are the {_SITES_SHOWN} largest. The download has more.")
        if not are_saved:
            hints.append("So many sites are not saved with the scenario. Their totals are.")
        display.hint(" ".join(hints))
        display.download(trend.in_full(result), "sites")
        counts = trend.counts_table(result, _SITES_SHOWN)
        label = "Each site's counts, and what was filled in"
        display.folded(label, "site_counts", partial(display.table, counts, label))


def _hindcast() -> None:
    """Show what the recorded work has done. It is the site model's view under either model."""
    scenario = _for_the_past()
    with display.card("What has your program done?", "hindcast"):
        result = remembered(
            ("hindcast", scenario),
            "Running the model through your years…",
            partial(hindcast, scenario),
        )
        display.finding(hindcast_report.headline(result))
        display.figures(hindcast_report.key_figures(result))
        filled = [row.year for row in counts_in(scenario).rows if row.filled is not None]
        chart, data = charts.hindcast_chart(result, filled), hindcast_report.table(result)
        display.chart(hindcast_report.summary(result), chart, data, "hindcast")
        display.notice("note", *result.notes)


def _track_record() -> None:
    scenario = _for_the_past()
    with display.card("How good have the forecasts been?", "backtest"):
        if scenario.counts is None or len(scenario.counts.observed()) < FEWEST_COUNTS:
            display.hint(
                f"With {FEWEST_COUNTS} counts, forecasts from the first are tried on the rest."
            )
            return
        try:
            result = remembered(
                ("backtest", scenario),
                "Forecasting from your earlier years…",
                partial(backtest, scenario),
                long=len(scenario.counts.rows) > _MANY_YEARS,
            )
        except InputError as error:
            display.refusal(error, "note")
            return
        display.finding(backtest_report.headline(result))
        display.table(backtest_report.scores(result), "The forecasts' scores")
        display.hint(backtest_report.summary(result))
        display.numbers(backtest_report.table(result), "Each forecast and its count", "backtest")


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
