"""SPRAG's results: λ and its interval, next year, the time to the objective and stable stages."""

from contextlib import suppress
from html import escape

import streamlit as st

from goosemodel.engine.forecast import Forecast
from goosemodel.errors import InputError
from goosemodel.reporting.forecast import charts, forecast_tables, narrative, sprag
from goosemodel.reporting.site import QUESTIONS
from goosemodel.results import SITE
from goosemodel.scenario import edits
from goosemodel.scenario.schema import Scenario
from goosemodel.ui.framework import display, menu
from goosemodel.ui.framework.jobs import forecast_of
from goosemodel.ui.framework.state import visit

_CHART_HEIGHT = 225


SPRAG_VIEW = "rates_in_sprag_mode"


def implied() -> Scenario:
    """Return the scenario as this page shows it: asking what its rates imply.

    A real flock is only looked at so, in SPRAG mode too, and stays as it is.
    """
    scenario = visit().scenario
    if scenario.site_model and visit().views.get(SPRAG_VIEW):
        with suppress(InputError):
            return edits.as_rates(scenario).replace(model="sprag")
    return edits.as_rates(scenario)


def real_flock() -> None:
    """Set a real flock's own forecast apart from the page's figures."""
    scenario = visit().scenario
    with st.empty():
        if scenario.site_model:
            display.notice(
                "note",
                f"{narrative.headline(scenario, forecast_of(visit().plan))} The figures below "
                "answer another question: what its rates imply. An edit here counts for both.",
                lead=f"{QUESTIONS[SITE]} By the site model:",
            )


def _shown() -> tuple[Scenario, Forecast]:
    scenario = implied()
    return scenario, forecast_of(visit().plan if scenario.plans else None, scenario)


def show() -> None:
    """Draw the figures, the flock year by year, and the stable stages."""
    scenario, result = _shown()
    display.figures(sprag.key_figures(scenario, result))
    with st.container(key="card_own_forecast"):
        summary = narrative.projection_summary(result)
        figure = charts.fan_chart(result, height=_CHART_HEIGHT)
        figure.update_layout(showlegend=False, xaxis_title=None)
        goal = " Dashed: the objective." if result.objective else ""
        display.hint(f"The median, with half and 95 in 100 of the futures.{goal}")
        st.plotly_chart(
            figure, theme=None, key="own", config={"displayModeBar": False}, alt=summary
        )
        _stable_stages(result)


def cautions() -> None:
    """Draw what the page's boxes do not show, and what looks odd."""
    display.hint(sprag.beyond_the_page(implied(), visit().plan))
    display.notice("warning", *forecast_of(visit().plan).warnings)


def remarks() -> None:
    """Draw what lies under the first screen: the answer in words, and the numbers."""
    scenario, result = _shown()
    if not visit().scenario.site_model:
        display.answer(*narrative.with_caveat(scenario, result))
    display.notice("note", *result.notes)
    heading = "The flock, year by year"
    display.numbers(forecast_tables.projection_table(result), heading, "projection", heading)
    with st.container(horizontal=True):
        st.page_link(menu.page("what-matters"), label="Which rates matter most?")
        st.page_link(menu.page("goal"), label="How much would the objective take?")
        st.page_link(menu.page("forecast"), label="Sources, doubts, newcomers and schedules")


def _stable_stages(result: Forecast) -> None:
    if result.stable_stage is None:
        display.hint("This management leaves no flock, so it has no stable stages.")
        return
    ages = forecast_tables.age_labels(len(result.stable_stage))
    tallest = max(result.stable_stage)
    bars = "".join(
        f'<div><dt>Age {escape(age)}</dt><dd style="--share: {share / tallest:.3f}">'
        f"{share:.1%}</dd></div>"
        for age, share in zip(ages, result.stable_stage, strict=True)
    )
    st.html(f'<h2 class="gm-stages-title">Stable stages</h2><dl class="gm-stages">{bars}</dl>')
