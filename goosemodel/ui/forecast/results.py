"""The forecast as the page shows it."""

import streamlit as st

from goosemodel.engine.forecast import Forecast
from goosemodel.reporting import charts, sentences, tables, words
from goosemodel.reporting.tables import Column, Table
from goosemodel.ui import display
from goosemodel.ui.state import visit


def _result() -> Forecast:
    return visit().forecast(visit().plan)


def answer() -> None:
    display.answer(sentences.headline(visit().scenario, _result()))


def show() -> None:
    current, result = visit(), _result()
    display.figures(sentences.key_figures(result))
    with st.empty():
        display.notice("warning", *result.warnings)

    baseline = None if sentences.is_current(current.scenario, result) else current.forecast(None)
    display.chart(
        "How many geese, year by year",
        sentences.projection_summary(result),
        charts.fan_chart(result, baseline),
        tables.projection_table(result, baseline),
        key="projection",
    )
    with st.grid(2, min_column_width=330):
        if result.objective:
            display.chart(
                "Chance of being at the objective",
                sentences.chance_summary(result, result.objective),
                charts.chance_chart(result),
                tables.chance_table(result),
                key="chance",
            )
        display.chart(
            "Ages in the flock",
            sentences.ages_summary(result),
            charts.ages_chart(result),
            tables.ages_table(result),
            key="ages",
        )
    with st.empty():
        display.notice("note", *result.notes)
    _small_print(result)


def _small_print(result: Forecast) -> None:
    with st.expander("What the ranges and the growth rate mean", key="small_print"):
        st.markdown(
            f"The model plays out {visit().scenario.runs:,} possible futures, each with its own "
            "good and bad years. A **95% range** holds the middle 95 of every 100 of them, and the "
            "**median** has half above it and half below. The ranges allow for luck, but not for "
            "the rates being wrong for your flock, unless you enter a *doubt* under Vital rates."
            "\n\n"
            "**λ** (lambda) is what the flock is multiplied by in a year: above 1 it grows, and "
            "below 1 it shrinks. Biologists use three kinds, and this page leads with the first."
        )
        rows = {
            "Average over the forecast": result.lambda_,
            "In any single year": result.lambda_annual,
        }
        values = [
            f"{rate.mean:.3f} ({rate.low:.3f} to {rate.high:.3f})" if rate else None
            for rate in rows.values()
        ]
        kinds = Column("Kind", [*rows, "If every year were average"])
        growth = Column("λ (95% range)", [*values, words.decimal(result.lambda_deterministic)])
        display.table(Table([kinds, growth]), "Three growth rates")
