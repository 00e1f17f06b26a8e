"""The forecast as the page shows it."""

import time

import plotly.graph_objects as go
import streamlit as st

from goosemodel.engine.forecast import Forecast
from goosemodel.engine.model import MATRIX_NOTE
from goosemodel.monitoring.program.ledger import PAID_ACTIONS
from goosemodel.reporting import formatting as fmt
from goosemodel.reporting import site
from goosemodel.reporting.forecast import charts, forecast_tables, narrative
from goosemodel.reporting.tables import Column, Table
from goosemodel.scenario.examples import is_papers
from goosemodel.ui.framework import controls, display
from goosemodel.ui.framework.jobs import forecast_of
from goosemodel.ui.framework.state import visit
from goosemodel.ui.parts import ways_in


def _result() -> Forecast:
    return forecast_of(visit().plan)


def answer() -> None:
    """Draw the forecast in one sentence. Beside the paper's example go the ways to one's own."""
    scenario = visit().scenario
    said = narrative.with_caveat(scenario, _result())
    with st.container(horizontal=True, key="first_screen", vertical_alignment="center"):
        display.answer(*said)
        if is_papers(scenario):
            ways_in.show("first")


def show() -> None:
    """Draw the key figures, charts and tables of the plan on screen."""
    scenario, result = visit().scenario, _result()
    display.figures(narrative.key_figures(scenario, result))
    display.notice("warning", *result.warnings)
    _projection(result)
    if visit().views.pop(controls.SLID, False):
        # Let the browser draw the answer and its chart. Each later element would restart that.
        time.sleep(0.1)
    _actions(result)
    cards: dict[str, tuple[str, str, go.Figure, Table]] = {}
    if result.objective and charts.chance_moves(result):
        cards["chance"] = (
            "Chance of being at the objective",
            narrative.chance_summary(scenario, result, result.objective),
            charts.chance_chart(result),
            forecast_tables.chance_table(result),
        )
    if charts.ages_change(result):
        cards["ages"] = (
            "Ages in the flock",
            narrative.ages_summary(result),
            charts.ages_chart(result),
            forecast_tables.ages_table(result),
        )
    with st.grid(max(len(cards), 1), min_column_width=330):
        for key, (title, summary, figure, table) in cards.items():
            with display.card(title, key):
                display.chart(summary, figure, table, key)
    display.notice("note", *(note for note in result.notes if not note.startswith(MATRIX_NOTE)))
    heading = "What the ranges and the growth rate mean"
    display.folded(heading, "small_print", lambda: _small_print(result))


def _actions(result: Forecast) -> None:
    """With no work of the program's own, the yearly table is of hunting alone, and is folded."""
    totals, label = result.totals, "Nests treated and birds killed each year"

    def numbers() -> None:
        display.table(forecast_tables.actions_table(result), label)
        display.download(forecast_tables.actions_download(result), "actions")

    with display.card("What it takes each year", "actions"):
        display.hint(narrative.actions_summary(visit().scenario, result))
        if any(getattr(totals, key).mean for key in PAID_ACTIONS):
            numbers()
        else:
            display.folded("See the numbers", "actions_numbers", numbers)


def _projection(result: Forecast) -> None:
    baseline = None if narrative.is_current(visit().scenario, result) else forecast_of(None)
    with display.card("How many geese, year by year", "projection") as title_row:
        season = title_row.segmented_control(
            "Season shown",
            ["Spring", "Summer"],
            default="Spring",
            required=True,
            key="season",
            size="small",
            label_visibility="collapsed",
        )
        summer = season == "Summer"
        display.chart(
            narrative.projection_summary(result, summer=summer),
            charts.fan_chart(result, baseline, summer=summer),
            forecast_tables.projection_table(result, baseline, summer=summer),
            "projection",
        )
        scenario = visit().scenario
        display.hint(
            " ".join(filter(None, [site.about_the_model(scenario), site.narrowing(scenario)]))
        )


def _small_print(result: Forecast) -> None:
    st.markdown(
        f"The model plays out {visit().scenario.runs:,} possible futures, each with its own "
        "good and bad years. A **95% range** holds the middle 95 of every 100 of them, and the "
        "**median** has half above it and half below."
        "\n\n"
        "**λ** (lambda) is what the flock is multiplied by in a year: above 1 it grows, and "
        "below 1 it shrinks. Biologists use three kinds, and this page leads with the first."
    )
    rows = {
        "Average over the forecast": result.lambda_,
        "In any single year": result.lambda_annual,
    }
    values = [
        rate and f"{rate.mean:.3f}" + fmt.bracketed(f"{rate.low:.3f}", f"{rate.high:.3f}")
        for rate in rows.values()
    ]
    kinds = Column("Kind", [*rows, "If every year were average"])
    growth = Column("λ (95% range)", [*values, fmt.decimal(result.lambda_deterministic)])
    display.table(Table([kinds, growth]), "Three growth rates")
    display.hint(narrative.ages_summary(result))
    display.table(forecast_tables.ages_table(result), "The share of the flock at each age")
    display.hint(" ".join(note for note in result.notes if note.startswith(MATRIX_NOTE)))
    if estimate := visit().scenario.estimate:
        display.table(site.estimate_table(estimate), "What the site model estimates")
